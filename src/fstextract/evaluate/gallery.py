"""The ink of an evaluation's gravest errors."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from fstextract.evaluate.mistakes import Mistake
from fstextract.review.pictures import Picture, Request, take_pictures

MOST_CARDS, MOST_PAGES = 300, 40


@dataclass(frozen=True, slots=True)
class Card:
    mistakes: Sequence[Mistake]  # one with a box, or all of a page's that have none
    picture: Picture | None


def gallery(mistakes: Sequence[Mistake], jobs: int | None = None) -> tuple[list[Card], list[Card]]:
    """Crops for the errors that have a place, and whole pages for the missed labels that have none."""
    placed = list(enumerate([each for each in mistakes if each.box and each.page][:MOST_CARDS]))
    by_page, unplaced = defaultdict(list), defaultdict(list)
    for number, mistake in placed:
        by_page[_page_of(mistake)].append((number, mistake.box or (0, 0, 0, 0)))
    for mistake in mistakes:
        if not (mistake.box and mistake.page):
            unplaced[_page_of(mistake)].append(mistake)
    shown = list(unplaced)[:MOST_PAGES]
    pages = sorted({*by_page, *shown})
    requests = [Request(*page, tuple(box for _, box in by_page[page]), page in shown) for page in pages]
    taken = dict(zip(pages, take_pictures(requests, jobs), strict=True))
    crops = {number: crop for page in pages for (number, _), crop in zip(by_page[page], taken[page].crops, strict=True)}
    return [Card([each], crops[n]) for n, each in placed], [Card(unplaced[page], taken[page].whole) for page in shown]


def _page_of(mistake: Mistake) -> tuple[str, int]:
    return str(mistake.document.path), mistake.page or 1
