"""The real forms of NAF, by Davis and others, which has their boxes and pairs but not their images."""

import gzip
import json
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate
from random import Random
from typing import Any

import numpy as np

from fstextract.forms.blocks import Block, Role
from fstextract.recognise.ticks import TickBox
from fstextract.segment.ruling import Ruling, Segments
from fstextract.training.corpus import Corpus, is_reserved
from fstextract.training.links.examples import Linked, LinkedSheet, some_of
from fstextract.training.links.phrasebook import Phrasebook

_COPIES = 3  # of one form: some have hundreds
_FIELDS = "field", "fieldP", "fieldCheckBox"
_LETTER_SIZE = 0.6  # of the height of a box round print
_UNDERLINED = 0.75  # of the forms


def naf_sheets(corpus: Corpus, book: Phrasebook, held_out: bool, rng: Random) -> Iterator[LinkedSheet]:
    by_form = defaultdict(list)
    with gzip.open(corpus.folder / "train" / "naf-links.jsonl.gz", "rt", encoding="utf-8") as lines:
        for row in map(json.loads, lines):
            by_form[row["form"]].append(row)
    for rows in (rows for form, rows in by_form.items() if is_reserved(form) == held_out):
        yield from filter(None, (_sheet(row, book, rng) for row in rng.sample(rows, min(len(rows), _COPIES))))


def _sheet(row: dict[str, Any], book: Phrasebook, rng: Random) -> LinkedSheet | None:
    """Answers get a length and a place in their fields, as writing has."""
    boxes = {each["id"]: each for each in row["boxes"] if _is_level(each)}
    texts = {key: _phrase(each, book, rng) for key, each in boxes.items() if each["type"].startswith("text")}
    fields = {key: each for key, each in boxes.items() if each["type"] in _FIELDS}
    if len(texts) < 3 or len(fields) < 2:
        return None
    size = float(np.median([each.size for each in texts.values()]))
    has_rules, hand = rng.random() < _UNDERLINED, size * rng.uniform(1.1, 1.9)
    entries = {key: one for key, each in fields.items() if (one := _entry(each, size, hand, has_rules, book, rng))}
    floors = [_box(each) for each in fields.values() if has_rules and each["type"] != "fieldCheckBox"]
    rules = np.array([(left, right, bottom, bottom) for left, _, right, bottom in floors], float).reshape(-1, 4)
    paired, answers, unsure, taken = defaultdict[str, list[str]](list), [], set(entries.values()), set[Block]()
    for pair in row["pairs"]:
        for text, field in pair, pair[::-1]:
            paired[field] += [text] * (text in texts and field in entries)
    asked = some_of(list(entries), rng)
    continued = {key for pair in row["same_pairs"] for key in pair}
    for key, entry in entries.items():
        # Prose is paired with the blanks on both its sides, and captions with the blank that a label has too.
        own = [each for each in paired[key] if boxes[each]["type"] != "textP" or texts[each].centre < entry.centre]
        own = [each for each in own if boxes[each]["type"] in ("text", "textP")] or own
        if own and key not in continued and taken.isdisjoint(labels := [texts[each] for each in own]):
            kind = "tick" if entry.tick else "number" if entry.digit_share > 0.6 else "text"
            answers.append(Linked(labels, [[entry]], kind, key in asked))
            unsure.remove(entry)
            taken.update(labels)
    blocks = [*texts.values(), *entries.values()]
    return LinkedSheet("naf", blocks, Ruling(Segments(rules)), size, answers, frozenset(unsure)) if answers else None


def _box(item: dict[str, Any]) -> tuple[int, int, int, int]:
    xs, ys = np.sort(item["corners"], axis=0).T
    return int(xs[0]), int(ys[:2].mean()), int(xs[-1]) + 1, int(ys[2:].mean()) + 1


def _is_level(item: dict[str, Any]) -> bool:
    (left, top), (right, level), *_ = item["corners"]
    return right - left > 5 * abs(level - top)


def _cut(make: Callable[[Random], str], length: float, rng: Random) -> str:
    """Whole words of about so many characters."""
    words = " ".join(make(rng) for _ in range(1 + int(length / 12))).split()
    return " ".join(words[: max(bisect([*accumulate(map(len, words))], length), 1)])


def _phrase(item: dict[str, Any], book: Phrasebook, rng: Random) -> Block:
    left, top, right, bottom = box = _box(item)
    size = max(_LETTER_SIZE * (bottom - top), 4)
    text = item["text"] or _cut(book.label, (right - left) / size / 0.75, rng)
    return Block.at(
        Role.PHRASE, box, size, text=text, print_share=rng.uniform(0.9, 1), typed_share=rng.random() ** 8 / 4
    )


def _entry(
    item: dict[str, Any], size: float, hand: float, has_rules: bool, book: Phrasebook, rng: Random
) -> Block | None:
    left, top, right, bottom = box = _box(item)
    if item["type"] == "fieldCheckBox":
        return Block.at(Role.TICK_BOX, box, size, tick=TickBox(box, rng.uniform(0.8, 1), np.zeros(3)))
    if item["content"] == "blank":
        return Block.at(Role.BLANK, (left, round(bottom - 1.7 * size), right, bottom), size) if has_rules else None
    is_typed = item["content"] == "print"
    own = size * rng.uniform(1, 1.2) if is_typed else hand * rng.uniform(0.85, 1.15)
    width = min((right - left) * rng.uniform(0.4, 1), own * rng.uniform(3, 25))
    left += round((right - left - width) * rng.betavariate(1, 4))
    bottom = round(bottom - rng.random() * max(min(bottom - top, 2.5 * own) - 1.3 * own, 0))
    text = _cut(book.answer, width / own / 0.8, rng)
    role, box = (
        Role.PHRASE if is_typed else Role.WRITING,
        (left, round(bottom - 1.3 * own), round(left + width), bottom),
    )
    return Block.at(role, box, own, text=text, print_share=float(is_typed), typed_share=rng.random() ** 2 * is_typed)
