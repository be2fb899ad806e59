"""From a grey page to its fields, keeping a trace of how each was decided."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fstextract.core.images import Array, Box, Grey, overlap
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode.spotter import LineFindings, Spotter
from fstextract.grammar import Field
from fstextract.layout.given_lines import with_given_lines
from fstextract.layout.page import Layout, analyse_crop
from fstextract.locate.near_words import find_labels
from fstextract.locate.odds import field_odds
from fstextract.readers.orientation import Orienter
from fstextract.verify.damage import damage
from fstextract.verify.judge import Judge, Judgement

Zone = tuple[float, float, float, float]

BLANK = "nothing is written here"
MISFIT = "the writing doesn't fit this field"


@dataclass(frozen=True, slots=True)
class Trace:
    layout: Layout
    lines: list[LineFindings]
    judgements: list[Judgement]  # of every place that was read, dropped ones too
    fields: tuple[FieldResult, ...]


@dataclass(frozen=True)
class PageReader:
    spotter: Spotter
    judge: Judge
    fields: Sequence[Field]
    crop_name: str | None  # the field that a crop is reported as when nothing fits; None for a page
    zone: Zone
    writing: str
    orienter: Orienter

    def lay_out(self, grey: Grey, outlines: Sequence[Array] | None = None) -> Layout:
        height, width = grey.shape
        left, top, right, bottom = (np.array(self.zone) * (width, height, width, height)).round().astype(int).tolist()
        left, top = min(left, width - 1), min(top, height - 1)
        part = grey[top : max(bottom, top + 1), left : max(right, left + 1)]
        analyse = analyse_crop if self.crop_name else self.orienter.upright_layout
        layout = analyse(part).placed_at(left, top, width, height)
        return layout if outlines is None or self.crop_name else with_given_lines(layout, outlines)

    def read(self, grey: Grey, outlines: Sequence[Array] | None = None) -> Trace:
        layout = self.lay_out(grey, outlines)
        search = self.spotter.read_crop if self.crop_name else self.spotter.search_line
        lines = [search(layout.ink, line) for line in layout.lines]
        labels = list(find_labels(lines, self.fields))
        judgements = []
        for evidence in (place for line in lines for place in line.places):
            box = layout.scan_box(evidence.place.box)
            centre = layout.upright_centre(box)
            odds = partial(field_odds, labels, evidence, centre)
            judgements.append(self.judge.judge(evidence, box, odds, partial(damage, grey, box)))
        if self.crop_name:
            return Trace(layout, lines, judgements, (_crop_result(self.crop_name, layout, lines, judgements),))
        judgements = [self._filtered(judgement) for judgement in _one_field_a_place(judgements)]
        found = [(item.evidence.line, item.result) for item in judgements if not item.dropped]
        for label in labels if self.writing != "print" else ():
            if number := label.number_after():
                misfit = _misfit(label.field.name, number[0], layout.scan_box(number[1].box))
                taken = [item.result for item in judgements if item.verdict.present > 0.5] + [r for _, r in found]
                if all(overlap(misfit.box, result.box) < 0.5 for result in taken):
                    found.append((label.line, misfit))
        order = {id(line): number for number, line in enumerate(layout.lines)}
        found.sort(key=lambda pair: (order[id(pair[0])], layout.upright_centre(pair[1].box)[0]))
        return Trace(layout, lines, judgements, tuple(result for _, result in found))

    def _filtered(self, judgement: Judgement) -> Judgement:
        if not judgement.dropped and self.writing == ("hand" if judgement.result.printed else "print"):
            return replace(judgement, dropped=f"left out by --writing {self.writing}")
        return judgement


def _one_field_a_place(judgements: list[Judgement]) -> list[Judgement]:
    """Where places overlap, the surer keeps the ink. If both are sure of the same ink, a person decides."""
    settled: list[Judgement] = []
    for item in sorted(judgements, key=lambda item: -item.verdict.right):
        for index, kept in enumerate(settled):
            if not item.dropped and not kept.dropped and overlap(kept.result.box, item.result.box) > 0.5:
                if item.result.field != kept.result.field and item.result.text == kept.result.text:
                    settled[index] = replace(kept, result=_shared(kept.result, item.result))
                item = replace(item, dropped=f"its ink belongs to {kept.result.field} {kept.result.text}")
        settled.append(item)
    return settled


def _shared(kept: FieldResult, other: FieldResult) -> FieldResult:
    if other.value is None or kept.value is None:
        return kept
    alternative = Alternative(other.field, other.value, round(other.confidence / 2, 4))
    return replace(
        kept,
        confidence=round(kept.confidence / 2, 4),
        status="review",
        reason=f"it also fits {other.field}",
        alternatives=(alternative, *kept.alternatives),
    )


def _crop_result(name: str, layout: Layout, lines: list[LineFindings], judgements: list[Judgement]) -> FieldResult:
    if judgements and not judgements[0].dropped:
        return judgements[0].result
    if not lines or not (text := lines[0].lattice.free_reading.text.strip()):
        height, width = layout.ink.shape
        box = layout.scan_box((0, 0, width, height))
        return FieldResult(name, None, "", 0.0, "missing", BLANK, False, box)
    misfit = _misfit(name, text, layout.scan_box(lines[0].line.box))
    if judgements and (nearest := judgements[0].result).value is not None:
        alternatives = (Alternative(nearest.field, nearest.value, nearest.confidence), *nearest.alternatives)
        return replace(misfit, printed=nearest.printed, alternatives=alternatives)
    return misfit


def _misfit(name: str, text: str, box: Box) -> FieldResult:
    return FieldResult(name, None, text, 0.0, "review", MISFIT, False, box)
