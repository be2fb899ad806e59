"""The templates that a pile of filled copies teaches: one for each form in it."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice, permutations
from pathlib import Path
from random import Random
from typing import cast

from PIL import Image

from fstextract.core.errors import FileError
from fstextract.drafting.blank_copy import blank_of, unfilled
from fstextract.drafting.consensus import BLANK, LearntField, answers_seen, fields_of
from fstextract.drafting.pile import Copy, Stack, sorted_pile
from fstextract.files import Scan
from fstextract.files.document import LastDocument
from fstextract.forms.registration import Frame, Landmarks, Sample
from fstextract.forms.sheet import Sheet
from fstextract.output.template_files import Draft
from fstextract.pipeline import Plan
from fstextract.propose.all_answers import AllAnswers
from fstextract.recognise.page_reading import PageReading

MOST_PAGES, MOST_COPIES = 200, 20  # that are sorted, and of each form, that are read
ENOUGH_COPIES, FEWEST_COPIES = 5, 3  # of a form: to learn it well, and to tell it from the rest of a pile
IN_TURN = 0.7  # of the copies of two pages, that follow each other in their files if they are one form
LISTED = 3  # files in a message

Tell = Callable[[str], None]


@dataclass(frozen=True)
class Page:
    path: Path
    number: int

    def __str__(self) -> str:
        return f"{self.path}, page {self.number}" if self.number > 1 else str(self.path)


@dataclass(frozen=True)
class Learnt:
    draft: Draft
    sample: bytes
    copies: int


def learnt(paths: Sequence[Path], output: Path, plan: Plan, tell: Tell) -> list[Learnt]:
    """The commonest form first. `plan` reads all answers. Raises FileError."""
    with closing(LastDocument()) as files:
        pile = _Pile(files, plan, tell)
        found = dict(pile.copies(paths))
        pages, fewest = list(found), 2 if len(paths) == 2 else FEWEST_COPIES
        stacks = sorted(sorted_pile(list(found.values()), fewest), key=lambda stack: -len(stack.members))
        del found
        if not stacks:
            raise FileError(
                f"No {fewest} of these {len(pages)} pages are copies of one printed form. Give {ENOUGH_COPIES} or more "
                "copies of it, or one blank copy alone."
            )
        forms = list[Learnt]()
        for form in _forms(stacks, pages):
            path = output.with_stem(f"{output.stem}-{len(forms) + 1}") if forms else output
            forms += filter(None, [pile.learn(form, pages, path)])
    if not forms:
        raise FileError(
            "These copies don't differ, so they show no answers. Give copies that were filled in by different "
            "people, or one copy alone."
        )
    taken = {member for stack in stacks for member in stack.members}
    if strays := [str(page) for number, page in enumerate(pages) if number not in taken]:
        listed = "; ".join(strays[:LISTED]) + f"; and {len(strays) - LISTED} more" * (len(strays) > LISTED)
        tell(f"Left out, as not one of {fewest} or more copies of a form: {listed}.")
    if (least := min(each.copies for each in forms)) < ENOUGH_COPIES:
        tell(f"{least} copies are few to learn from. Give {ENOUGH_COPIES} or more if you have them.")
    return forms


def _forms(stacks: Sequence[Stack], pages: Sequence[Page]) -> Iterator[list[Stack]]:
    """The pages of each form, in their order."""
    held = {stack: {pages[member] for member in stack.members} for stack in stacks}
    after = {}
    for one, other in permutations(stacks, 2):
        count = sum(Page(page.path, page.number + 1) in held[other] for page in held[one])
        starts_later = min(page.number for page in held[one]) < min(page.number for page in held[other])
        if starts_later and count >= IN_TURN * max(len(held[one]), len(held[other])):
            after[one] = other
    for stack in (each for each in stacks if each not in after.values()):
        form = [stack]
        while form[-1] in after:
            form.append(after[form[-1]])
        yield form


@dataclass(frozen=True)
class _Pile:
    files: LastDocument
    plan: Plan
    tell: Tell

    def copies(self, paths: Sequence[Path]) -> Iterator[tuple[Page, Copy]]:
        """Of files from all through the pile. Raises FileError if none can be read."""
        # At random, since every second file may be a back page.
        order, faults = {path: number for number, path in enumerate(paths)}, list[str]()
        pages = list(islice(self._pages(Random(0).sample(paths, len(paths)), faults), MOST_PAGES + 1))
        pages[:MOST_PAGES] = sorted(pages[:MOST_PAGES], key=lambda page: order[page.path])
        if len(pages) > MOST_PAGES:
            self.tell(f"Learning from {MOST_PAGES} of the pages, which is enough.")
        unread = 0
        for page in pages[:MOST_PAGES]:
            try:
                yield page, Copy(self._opened(page).layout.ink)
            except FileError as error:
                unread += 1
                faults.append(f"{page}: {error}")
        if len(pages[:MOST_PAGES]) == unread:
            raise FileError(faults[0])
        for fault in faults:
            self.tell(f"Left out {fault}")

    def learn(self, form: Sequence[Stack], pages: Sequence[Page], path: Path) -> Learnt | None:
        """None if nothing is written on it."""
        sample = path.with_name(f"{path.stem}-sample.{'tif' if len(form) > 1 else 'png'}")
        draft = Draft(path, len(form), self.plan.options.region, sample, is_scanned_whole=True)
        blanks, is_used = [], False
        for number, stack in enumerate(form, 1):
            blank, fields = self._learn_page(stack, pages)
            frame = Frame.of_page(blank.layout)
            shown = [(each.keys, blank.layout.scan_box(frame.box_of(each.place))) for each in fields]
            draft.add_page(number, Scan(blank.grey), shown)
            blanks.append(Image.fromarray(blank.grey))
            is_used |= any(each.is_used for each in fields)
        first, *rest = blanks
        details = {"save_all": True, "append_images": rest, "compression": "tiff_deflate"} if rest else {}
        first.save(data := io.BytesIO(), "TIFF" if rest else "PNG", **details)
        return Learnt(draft, data.getvalue(), len(form[0].members)) if is_used else None

    def _learn_page(self, stack: Stack, pages: Sequence[Page]) -> tuple[PageReading, list[LearntField]]:
        """Its blank, and its fields."""
        members, count = list(stack.members), min(len(stack.members), MOST_COPIES)
        chosen = [members[number * len(members) // count] for number in range(count)]
        copies = [self._opened(pages[each]) for each in chosen]
        inks, maps = unfilled([*map(Sheet, copies)]), [stack.members[each] for each in chosen]
        blank = self.plan.pipeline.opened(Scan(255 - blank_of(inks, maps, stack.shape)))
        reader = cast(AllAnswers, self.plan.pipeline.propose)
        sample = Sample(blank.layout)
        seen, count = list(answers_seen(BLANK, blank, Frame.of_page(blank.layout), reader)), 0
        while copies:  # a page that has been read holds much
            if frame := sample.frame_of(Landmarks((page := copies.pop()).layout.ink)):
                seen += answers_seen(count := count + 1, page, frame, reader)
        return blank, fields_of(seen, count)

    def _pages(self, paths: Sequence[Path], faults: list[str]) -> Iterator[Page]:
        for path in paths:
            try:
                yield from (Page(path, number + 1) for number in range(self.files.open(str(path)).page_count))
            except FileError as error:
                faults.append(f"{path}: {error}")

    def _opened(self, page: Page) -> PageReading:
        return self.plan.pipeline.opened(self.files.open(str(page.path)).scan(page.number))
