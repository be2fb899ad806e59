"""A form's fields, by the vote of its copies: where each is, what its label says, and what kind it is."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from rapidfuzz.distance import Levenshtein

from fstextract.core.images import Array, Box, enclose, overlap
from fstextract.core.reading_order import in_reading_order, placing_of
from fstextract.core.results import FieldResult
from fstextract.decode.stage import Decoder
from fstextract.drafting.one_copy import Keys, anchor_of
from fstextract.forms.answers import Answer
from fstextract.forms.blocks import Block, Role
from fstextract.forms.kinds import NAME, NUMBER, SIGNATURE, TEXT
from fstextract.forms.registration import Frame
from fstextract.forms.sheet import Sheet
from fstextract.forms.survey import label_of, survey
from fstextract.forms.template import SIDES
from fstextract.forms.writing import writing_among
from fstextract.grammar.values.field import Position
from fstextract.propose.all_answers import AllAnswers
from fstextract.propose.proposals import Proposals
from fstextract.recognise.page_reading import PageReading
from fstextract.resolve.questions import answer_to
from fstextract.resolve.usual_values import SURE, usual_among

GRID = 10_000  # boxes are in so many parts of the form's width and height
BLANK = 0  # the number of the copy that was made from the others
SAME_PLACE, TOUCHING = 0.5, 0.2  # of the smaller box
# Shares of the copies.
LEAST_LABELLED, LEAST_UNLABELLED, LEAST_UNSHOWN = 0.25, 0.4, 0.75
# Shares of a field's answers. A misread one seldom turns into a date or a phone, so a minority of those is enough.
KIND_SHARES, STRICT_SHARE = {NUMBER: 2 / 3, NAME: 0.5}, 1 / 3
FEWEST_CODES, SHORTEST_CODE = 5, 4  # different answers, and characters in each, that show a pattern
ZONE_MARGIN = 0.25  # of its height


@dataclass(frozen=True, eq=False)
class Seen:
    """An answer on one copy."""

    copy: int
    box: Box
    label: Box | None
    anchor: str
    side: str | None  # None for a tick box
    result: FieldResult

    @property
    def is_written(self) -> bool:
        return self.result.status != "missing" and (self.result.field, self.result.value) != (SIGNATURE, "no")


@dataclass(frozen=True)
class LearntField:
    keys: Keys  # of its table in the template
    box: Box
    is_used: bool  # some copy has writing there

    @property
    def place(self) -> Position:
        return self.box[0] / GRID, self.box[1] / GRID, self.box[2] / GRID, self.box[3] / GRID


def answers_seen(copy: int, page: PageReading, frame: Frame, reader: AllAnswers) -> Iterator[Seen]:
    """Those that have a label, and all other writing."""

    def on_form(box: Box) -> Box:
        xs, ys = (GRID * np.array([frame.fractions(x, y) for x in box[::2] for y in box[1::2]])).T
        return round(xs.min()), round(ys.min()), round(xs.max()), round(ys.max())

    linked, answers = survey(sheet := Sheet(page, preprint=frame.preprint), page.readers)
    loose = [each for each in linked.entries if not any(overlap(each.box, other.box) for other in answers)]
    for writing in (each for each in writing_among(loose, sheet) if each.line):
        answers.append(Answer(Block.at(Role.PHRASE, writing.box, sheet.size), (writing,), 1.0))
    # What passes for an answer on the blank is print.
    answers = [each for each in answers if copy != BLANK or each.is_blank or each.head.tick]
    questions = [reader.question(sheet, each, "") for each in answers]
    decoded = Decoder(page)(Proposals(questions=questions))
    for answer, question in zip(answers, questions, strict=True):
        if not (found := answer_to(question, decoded)).dropped:
            anchor = "" if answer.heading else anchor_of(label_of(answer))
            label = on_form(answer.label.box) if anchor else None
            side = None if answer.head.tick else answer.side if answer.side in SIDES else SIDES[0]
            yield Seen(copy, on_form(answer.box), label, anchor, side, found.result)


def fields_of(seen: Sequence[Seen], copies: int) -> list[LearntField]:
    """In reading order."""
    ticks = _by_place([each for each in seen if each.side is None])
    written = [each for each in seen if each.side]
    named = [each for each in written if each.label]
    labelled = map(_at_one_place, _groups(named, _overlapping([each.label for each in named if each.label])))
    kept: list[list[Seen]] = []
    for group in [*ticks, *sorted(labelled, key=lambda group: -_count(group) - _count(_written(group)))]:
        if _is_vouched_for(group, copies) and not any(_is_taken(group, each) for each in kept):
            kept.append(group)
    taken = _boxes(kept)
    rest = [each for each in _written(written) if not any(overlap(each.box, box) > TOUCHING for box in taken)]
    for group in _by_place(rest):
        if _count(group) >= max(LEAST_UNLABELLED * copies, 2):
            kept.append([replace(each, label=None, anchor="") for each in group])
    walls = _boxes(kept)
    return in_reading_order((_field(group, walls) for group in kept), lambda each: placing_of(each.box))


def _is_vouched_for(group: Sequence[Seen], copies: int) -> bool:
    """Writing vouches for an answer, and the blank for a tick box. Otherwise it takes most of the copies."""
    is_shown = _written(group) if group[0].side else any(each.copy == BLANK for each in group)
    return _count(group) >= max((LEAST_LABELLED if is_shown else LEAST_UNSHOWN) * copies, 2)


def _groups(seen: Sequence[Seen], alike: Array) -> Iterator[list[Seen]]:
    """Largest first. Each starts with the one that the others are like. `alike` is by pair, and is used up."""
    copies = np.array([each.copy for each in seen])[:, None] == np.unique([each.copy for each in seen])
    counts = alike.astype(np.float32) @ copies
    while counts.any():
        # A box that takes in two answers of a copy is a poor one to go by.
        first = int(np.where(counts.any(axis=1), (counts == 1).sum(axis=1), -1).argmax())
        members = np.flatnonzero(alike[first]).tolist()
        yield [seen[first], *(seen[each] for each in members if each != first)]
        counts -= alike[:, members].astype(np.float32) @ copies[members]
        alike[members] = alike[:, members] = alike[first] = counts[members] = counts[first] = False


def _overlapping(boxes: Sequence[Box]) -> Array:
    """By pair, whether they are at the same place. A pile has thousands, which is too many for `overlap`."""
    left, top, right, bottom = np.array(boxes, np.float32).reshape(-1, 4).T
    areas, alike = (right - left) * (bottom - top), np.zeros((len(boxes), len(boxes)), bool)
    for row, box in zip(alike, boxes, strict=True):
        width, height = right.clip(max=box[2]) - left.clip(box[0]), bottom.clip(max=box[3]) - top.clip(box[1])
        row[:] = width.clip(0) * height.clip(0) > SAME_PLACE * areas.clip(
            1, max((box[2] - box[0]) * (box[3] - box[1]), 1)
        )
    return alike


def _by_place(seen: Sequence[Seen]) -> Iterator[list[Seen]]:
    return _groups(seen, _overlapping([each.box for each in seen]))


def _shares_label(one: Seen, other: Seen) -> bool:
    return bool(one.label and other.label and overlap(one.label, other.label) > SAME_PLACE)


def _at_one_place(group: list[Seen]) -> list[Seen]:
    """Without the copies that linked the label to something on another row. Writing says more than an empty line."""
    sides = np.array([each.side for each in group])
    rows = _groups(
        group, _overlapping([(0, each.box[1], 1, each.box[3]) for each in group]) & (sides[:, None] == sides)
    )
    return max(rows, key=lambda row: _count(row) + _count(_written(row)), default=group)


def _written(group: Sequence[Seen]) -> list[Seen]:
    return [each for each in group if each.is_written]


def _count(group: Sequence[Seen]) -> int:
    return len({each.copy for each in group})


def _median(boxes: Sequence[Box]) -> Box:
    left, top, right, bottom = np.median(boxes, axis=0).round().astype(int).tolist()
    return left, top, right, bottom


def _usual_box(group: Sequence[Seen]) -> Box:
    return _median([each.box for each in _written(group) or group])


def _label_box(group: Sequence[Seen]) -> Box | None:
    return _median(boxes) if (boxes := [each.label for each in group if each.label]) else None


def _extent(group: Sequence[Seen]) -> Box:
    """As wide as nearly all its answers, and its empty line."""
    _, top, _, bottom = usual = _usual_box(group)
    if group[0].side is None:
        return usual
    lefts, rights = (sorted(each.box[edge] for each in _written(group) or group) for edge in (0, 2))
    spare = len(lefts) // 10
    blanks = [each.box for each in group if not each.is_written]
    left, _, right, _ = enclose([(lefts[spare], top, rights[-1 - spare], bottom), _median(blanks) if blanks else usual])
    return left, top, right, bottom


def _boxes(groups: Sequence[Sequence[Seen]]) -> list[Box]:
    return [box for group in groups for box in (_extent(group), _label_box(group)) if box]


def _is_taken(group: Sequence[Seen], other: Sequence[Seen]) -> bool:
    return overlap(_usual_box(group), _usual_box(other)) > SAME_PLACE or (
        other[0].side is None and not _written(group) and _shares_label(group[0], other[0])
    )


def _field(group: Sequence[Seen], walls: Sequence[Box]) -> LearntField:
    left, top, right, bottom = box = _extent(group)
    margin = round(ZONE_MARGIN * (bottom - top))
    if side := group[0].side:  # a later copy may have a longer answer
        row = [each for each in walls if each != box and top < (each[1] + each[3]) / 2 < bottom]
        right = min(
            [2 * right - left, *(each[0] - margin for each in row if (each[0] + each[2]) / 2 > (left + right) / 2)]
        )
        right = max(right, _usual_box(group)[2])
    zone = (np.array([left - margin, top - margin, right + margin, bottom + margin]) / GRID).clip(0, 1)
    anchors = [each.anchor for each in group if each.anchor]
    keys = _grammar([each.result for each in _written(group) or group])
    if anchors:
        keys["anchor"] = min(anchors, key=lambda one: sum(Levenshtein.distance(one, other) for other in anchors))
        keys |= {"side": side} if side else {}
    return LearntField(keys | {"zone": zone.round(4).tolist()}, box, bool(_written(group)))


def _grammar(results: Sequence[FieldResult]) -> Keys:
    read = [each for each in results if each.value is not None] or results
    votes = Counter(each.field for each in read)
    by_strictness = sorted(votes, key=lambda kind: (kind in KIND_SHARES, -votes[kind]))
    fit = (
        kind
        for kind in by_strictness
        if kind != TEXT and votes[kind] >= KIND_SHARES.get(kind, STRICT_SHARE) * len(read)
    )
    kind = next(fit, TEXT)
    if kind in (TEXT, NAME, NUMBER, "zip") and (usual := usual_among([each for each in read if each.field == kind])):
        return {"grammar": kind, "usual": usual}
    sure = {each.text for each in read if each.confidence > SURE}
    shape, *others = {_shape(text) for text in sure} or {None}
    is_code = kind in (NUMBER, TEXT) and len(sure) >= FEWEST_CODES and not others
    return {"pattern": shape} if is_code and shape else {"grammar": kind}


def _shape(text: str) -> str | None:
    r"""`\d{7}`, or `[A-Z]{2}-\d{4}`. None unless it looks like a code."""
    if not re.fullmatch(r"(?=.*\d)[A-Z\d/-]+", text := text.replace(" ", "").upper()) or len(text) < SHORTEST_CODE:
        return None
    runs = re.findall(r"\d+|[A-Z]+|.", text)
    classes = (r"\d" if run.isdigit() else "[A-Z]" if run.isalpha() else run for run in runs)
    return "".join(each + f"{{{len(run)}}}" * (len(run) > 1) for each, run in zip(classes, runs, strict=True))
