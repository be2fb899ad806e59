"""Generated pages as extraction sees them, with the truth about their labels."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, partial
from random import Random
from typing import Any

import cv2
import numpy as np
from rapidfuzz import fuzz

from fstextract.core.images import Box, Grey, overlap
from fstextract.files import Scan
from fstextract.forms.blocks import Block, Role
from fstextract.forms.label_search import Match, key_of
from fstextract.forms.link_graph import link_graph
from fstextract.forms.sheet import Sheet
from fstextract.forms.tick_boxes import find_tick_boxes, possible_labels
from fstextract.inference.model import Model
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.ticks import TickBox
from fstextract.recognise.views import Recognisers
from fstextract.segment.stage import Segmenter
from fstextract.training.links.examples import Linked, LinkedSheet, some_of
from fstextract.training.synthesis.forms.canvas import Filled
from fstextract.training.synthesis.forms.capture import captured, moved_box
from fstextract.training.synthesis.forms.maker import FormMaker
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.pages.maker import make_sheet
from fstextract.training.synthesis.pages.sheet import Plate
from fstextract.training.synthesis.pages.stock import Stock

SOURCES = "set form", "blank form", "set form", "form", "set form"  # in turn
_DRAWS = 2  # ways in which each page is asked
_SIDES = 1400, 900
_CAPTURES = "scan", "scan", "scan", "photo"
_ROWS_SEARCHED = 0.7  # the share of pages whose rows are searched for tick boxes
_LEAST_KEY, _IN_TOOLTIP = 4, 88  # letters, and their likeness out of 100
_NO_NAME = re.compile("text|field|check|box|undefined|form|line|row", re.IGNORECASE)
_NEAREST_OTHER = 2.0  # times as far: a second phrase of the tooltip that is nearer makes the first unsure


@dataclass(frozen=True, slots=True)
class Truth:
    """Of one answer, on the scan."""

    place: Box
    rows: Sequence[Box]
    label: Box | str | None
    kind: str = ""


@dataclass(frozen=True)
class SeenPage:
    source: str
    sheet: Sheet
    ticks: list[TickBox]
    on_scan: Callable[[Box], Box]
    truths: list[Truth]
    tables: list[Box]


class PageSource:
    def __init__(self, stock: Stock, model: Model) -> None:
        self._stock, self._readers = copy(stock), Recognisers(model)
        weights = zip(stock.forms, stock.form_weights, strict=True)
        self._stock.form_weights = [weight * (_named_share(row) ** 2 + 1e-6) for row, weight in weights]
        self._forms = FormMaker(lambda rng: Hand(stock.glyphs, rng))
        self._segment = Segmenter(model, self._readers.general.line.transcribe)

    def seen(self, seed: int) -> SeenPage:
        source, rng = SOURCES[seed % len(SOURCES)], Random(seed)
        grey, truths, tables = self._set_form(seed) if source == "set form" else self._pressed(seed, source, rng)
        page = PageReading(grey, self._segment(Scan(grey)), self._readers)
        sheet = Sheet(page)
        rows = possible_labels(sheet)
        ticks = find_tick_boxes(sheet, self._readers.ticks, rows if rng.random() < _ROWS_SEARCHED else ())
        return SeenPage(source, sheet, ticks, page.layout.scan_box, truths, tables)

    def _set_form(self, seed: int) -> tuple[Grey, list[Truth], list[Box]]:
        form = self._forms.form(seed)
        return form.grey, truths_of(form.answers), []

    def _pressed(self, seed: int, kind: str, rng: Random) -> tuple[Grey, list[Truth], list[Box]]:
        sheet = make_sheet(self._stock, seed, kind, *_SIDES)
        text, tint = sheet.plates[: Plate.CLUTTER].max(axis=0), sheet.plates[Plate.TINT]
        ink = np.where(tint > 127, cv2.subtract(tint, text), cv2.add(tint // 2, text))
        grey, homography = captured(cv2.max(ink, sheet.plates[Plate.CLUTTER] // 2), rng.choice(_CAPTURES), rng)
        move, truths = partial(moved_box, homography=homography), []
        for each in sheet.fields:
            label = move(each.label) if isinstance(each.label, tuple) else each.label
            rows = [move(each.written)] if each.written else []
            truths.append(Truth(move(each.box), rows, label, "tick" * each.is_tick))
        return grey, truths, [move(box) for box, _, _ in sheet.tables]


def truths_of(answers: Iterable[Filled]) -> list[Truth]:
    truths = []
    for each in answers:
        rows = () if each.question.kind == "tick" or not each.box else each.rows or (each.box,)
        truths += [Truth(each.place, rows, each.label, each.question.kind)] if each.place else []
    return truths


def linked_sheets(stock: Stock, model: Model, seeds: Iterable[int]) -> Iterator[LinkedSheet]:
    source = PageSource(stock, model)
    for seed in seeds:
        page, rng = source.seen(seed), Random(seed)
        yield from (linked(page, rng) for _ in range(_DRAWS) if page.sheet.words)


def _named_share(form: dict[str, Any]) -> float:
    """Of a real form's fields, those whose tooltip or name has a word that may be its label's."""
    texts = (_NO_NAME.sub("", f"{each['tooltip'] or ''} {each['name'] or ''}") for each in form["fields"])
    return sum(bool(re.search("[A-Za-z]{3}", text)) for text in texts) / max(len(form["fields"]), 1)


def linked(page: SeenPage, rng: Random) -> LinkedSheet:
    """With some labels asked for. A real form's fields give no label's box, so theirs are found by tooltip."""
    sheet, is_real, asked = page.sheet, page.source == "blank form", some_of(page.truths, rng)
    words = {word: page.on_scan(word.box) for word in sheet.words if asked and not is_real}
    labels_words = (
        tuple(word for word, box in words.items() if overlap(box, truth.label) > 0.6 and word in sheet.printed)
        for truth in asked
        if isinstance(truth.label, tuple)
    )
    blocks = sheet.blocks([Match("", each, 0, True) for each in labels_words if each], page.ticks)
    blocks = [replace(each, words=(), comb_line=None) for each in blocks]  # words hold their pages' lattices
    boxes = {each: page.on_scan(each.box) for each in blocks}
    unsure = {each for each in blocks if any(overlap(boxes[each], table) > 0.5 for table in page.tables)}
    unsure |= {each for each in blocks if is_real and each.role >= Role.BLANK}  # some blanks have no field
    unlinked = LinkedSheet(page.source, blocks, sheet.ruling, sheet.size, (), frozenset(unsure))
    return with_truth(unlinked, boxes, page.truths, asked)


def with_truth(sheet: LinkedSheet, boxes: dict[Block, Box], truths: list[Truth], asked: list[Truth]) -> LinkedSheet:
    """`boxes` are its blocks', where the truths' are."""
    blocks, unsure, is_real = sheet.blocks, set(sheet.unsure), sheet.source == "blank form"
    phrases = [each for each in blocks if each.role is Role.PHRASE]
    graph = cache(partial(link_graph, blocks, sheet.ruling, sheet.size, {}))
    answers: list[Linked] = []
    for truth in truths:
        rows = list(filter(None, _rows(truth, boxes)))
        parts = [part for row in rows for part in row]
        if isinstance(truth.label, str):
            near = graph().sources[graph().targets == blocks.index(parts[0])].tolist() if parts else []
            labels = _named_by(truth.label, [blocks[each] for each in near], parts)
        else:
            labels = [each for each in phrases if truth.label and overlap(boxes[each], truth.label) > 0.5]
        labels = [each for each in labels if each not in parts]
        kind = truth.kind or ("number" if parts and parts[0].digit_share > 0.6 else "text")
        earlier = next((each for each in answers if each.rows and set(each.labels) & set(labels)), None)
        if earlier and is_real and _goes_on(earlier.rows[0][-1], parts[0]):  # as the three boxes of a number do
            answers[answers.index(earlier)] = replace(earlier, rows=[[*earlier.rows[0], *parts]])
            unsure.difference_update(parts)
        elif labels and not earlier and (rows or not truth.rows):
            answers.append(Linked(labels, rows, kind, truth in asked))
            unsure.difference_update(parts)
        else:
            answers.append(Linked((), rows, kind))
            unsure.update(parts)
    return replace(sheet, answers=answers, unsure=frozenset(unsure))


def _rows(truth: Truth, boxes: dict[Block, Box]) -> Iterator[list[Block]]:
    if not truth.rows:
        role = Role.TICK_BOX if truth.kind == "tick" else Role.BLANK
        places = (each for each, box in boxes.items() if each.role is role and overlap(box, truth.place) > 0.4)
        yield sorted(places, key=lambda each: each.centre)[:1]
    for left, top, right, bottom in truth.rows:
        own = [
            block
            for block, box in boxes.items()
            if block.role <= Role.WRITING and overlap(box, (left, top, right, bottom)) > 0.5
            if block.comb or min(box[2], right) - max(box[0], left) > 0.6 * (box[2] - box[0])
        ]
        written = [each for each in own if each.role is Role.WRITING]
        # Print among handwriting is a sign or a hint, unless it is most of the answer.
        is_by_hand = sum(each.characters for each in written) > sum(each.characters for each in own) / 2
        yield sorted(written if is_by_hand else own, key=lambda each: each.centre)


def _named_by(tooltip: str, near: Sequence[Block], parts: Sequence[Block]) -> list[Block]:
    """The nearest phrase that the tooltip repeats, if no other is nearly as near."""
    wanted, found = key_of(tooltip), []
    for phrase in (each for each in near if each.role is Role.PHRASE and each not in parts):
        key = key_of(phrase.text)
        is_long = min(len(key), len(wanted)) >= _LEAST_KEY and phrase.digit_share < 0.5
        if (is_long and fuzz.partial_ratio(key, wanted) > _IN_TOOLTIP) or (key in ("yes", "no") and key in wanted):
            (left, top, right, bottom), box = phrase.box, parts[0].box
            aside, off_row = max(box[0] - right, left - box[2], 0), max(box[1] - bottom, top - box[3], 0)
            found.append((0.15 * aside + off_row + phrase.size / 2, phrase))
    found.sort(key=lambda pair: pair[0])
    return [] if not found or any(far < _NEAREST_OTHER * found[0][0] for far, _ in found[1:]) else [found[0][1]]


def _goes_on(last: Block, part: Block) -> bool:
    is_written = last.role <= Role.WRITING and part.role <= Role.WRITING
    return is_written and abs(last.middle - part.middle) < part.size and 0 < part.box[0] - last.box[2] < 5 * part.size
