"""Follow an expected value through the stages, to the one where it lost."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
import pynini

from fstextract.core.alphabet import DIGITS, LETTERS, SPACE, fold
from fstextract.core.errors import UsageError
from fstextract.core.images import Box, overlap
from fstextract.explain.case import Case, Place, is_over_shapes
from fstextract.explain.expectation import meanings, refusal
from fstextract.explain.reasons import chosen_in, cost_text, costs_text, reading, reported, verdict_of, why_abandoned
from fstextract.explain.sighting import Seeker, Sighting, literal, loosened
from fstextract.grammar.automata import compact, shapes_of
from fstextract.grammar.keywords import WordField
from fstextract.inference.model import GLYPHS
from fstextract.lattice import Lattice
from fstextract.readers.glyphs import GlyphReader
from fstextract.search import SHAPE_KINDS
from fstextract.verify.evidence import middles

_LINES_FOR_EDITS = 3  # a search with edits is slow, so it gets only the lines whose free reading is nearest
_CLEARLY_CHEAPER = 4.0


class Outcome(StrEnum):
    FOUND = "found"
    ABSENT = "not in the lattice"
    REFUSED = "refused by the grammar"
    OUTSCORED = "outscored by another value"
    NO_FIELD = "outscored by the no-field path"
    DROPPED = "dropped by the verifier"
    FILTERED = "left out by --writing"


@dataclass(frozen=True, slots=True)
class Finding:
    expected: str
    outcome: Outcome
    details: tuple[str, ...]
    line: int | None = None
    box: Box | None = None  # on the scan
    place: Place | None = None

    @property
    def where(self) -> str:
        return f"line {self.line}, box {','.join(map(str, self.box))}" if self.box else ""

    def in_words(self) -> list[str]:
        headline = f"{self.expected}: {self.outcome}" + (f" ({self.where})" if self.box else "")
        return [headline, *(f"  {detail}" for detail in self.details)]


@dataclass(frozen=True, slots=True)
class _Seen:
    line: int
    sighting: Sighting
    span: tuple[float, float]
    box: Box


def diagnose(case: Case, expected: str) -> Finding:
    if not (text := SPACE.join(expected.split())):
        raise UsageError("--expect is empty. Give the value, or the text as it is written.")
    return _Inquiry(case, text).finding()


class _Inquiry:
    def __init__(self, case: Case, text: str) -> None:
        self._case, self._text = case, text
        self._meanings = meanings(case, text)
        self._valid = [each for each in self._meanings if not each.value.fault]
        self._keys = {each.key for each in self._valid}

    def finding(self) -> Finding:
        if not self._valid:
            return self._refused()
        for result in self._case.trace.fields:
            if (result.field, result.value) in self._keys:
                place = next(place for place in self._case.places if place.judgement.result is result)
                details = f"It is {result.field} {result.value}, written “{result.text}”.", reported(result)
                return self._at(place, Outcome.FOUND, *details, f"Its costs: {costs_text(self._costs(place))}.")
        seen = self._nearest(self._forms)
        cost = seen.sighting.cost if seen else math.inf
        # A place counts if it is where the value shows best, or if its own views see the value as well.
        held = {
            place: best
            for place in self._case.places
            if (best := min(self._costs(place).values())) < math.inf
            and (best <= cost or (seen and overlap(seen.box, place.judgement.result.box) > 0.5))
        }
        cost = min([cost, *held.values()])
        loose = self._best(Seeker(loosened(self._forms)))
        if loose and loose.sighting.cost + _CLEARLY_CHEAPER < cost and (refused := self._miswritten(loose)):
            return refused
        if held:
            place = min(held, key=lambda place: (not self._is_chosen(place), held[place]))
            return self._judged(place)
        if seen is None:
            nothing = "No line holds even half of its characters, in any form that the grammar allows."
            advice = "If it is on the page, see whether a line runs through it, inside any --zone."
            return Finding(self._text, Outcome.ABSENT, (nothing, advice))
        return self._passed_over(seen) if seen.sighting.is_exact else self._absent(seen)

    def _refused(self) -> Finding:
        details = [f"{' '.join(each.key)} fits the pattern, but {each.value.fault}." for each in self._meanings]
        if not details:
            details = [refusal(field, self._text) for field in self._case.fields]
            details += [f"keyword: it is not in {self._case.lexicon.source}."] if self._case.lexicon else []
        ink = "".join(symbol for symbol in fold(self._text) if symbol in DIGITS + LETTERS)
        if ink and (seen := self._nearest(loosened(literal(ink)))):
            return self._near(seen, Outcome.REFUSED, *details, self._free_reading(seen))
        return Finding(self._text, Outcome.REFUSED, tuple(details))

    def _miswritten(self, seen: _Seen) -> Finding | None:
        """The right digits and letters, with separators that the grammar doesn't allow."""
        path, fields = seen.sighting.inside, dict.fromkeys(each.field for each in self._valid)
        if any(field.values(path.symbols) for field in fields):
            return None
        written = f"The page has “{path.text}”, at a cost of {cost_text(seen.sighting.cost)}."
        return self._near(seen, Outcome.REFUSED, written, *(refusal(field, path.text) for field in fields))

    def _judged(self, place: Place) -> Finding:
        judgement, costs = place.judgement, f"Its costs: {costs_text(self._costs(place))}."
        if self._is_chosen(place):
            dropped = judgement.dropped or ""
            outcome = Outcome.OUTSCORED if judgement.verdict.present >= 0.5 else Outcome.DROPPED
            outcome = Outcome.FILTERED if "--writing" in dropped else outcome
            return self._at(place, outcome, "It was the best value of its place.", costs, verdict_of(judgement))
        ranks = (rank for rank, entry in enumerate(judgement.ranked, 1) if entry.candidate.key in self._keys)
        standing = "It is in the lattices, but no view had it among its best values."
        if rank := next(ranks, None):
            standing = f"It came number {rank} of {len(judgement.ranked)}, with a share of "
            standing += f"{judgement.ranked[rank - 1].share:.1%}."
        return self._at(place, Outcome.OUTSCORED, standing, costs, *self._winner(place))

    def _passed_over(self, seen: _Seen) -> Finding:
        """It is in the line's lattice, yet no place that was read holds it."""
        sighting, found = seen.sighting, self._case.trace.lines[seen.line - 1]
        details = [
            f"The lattice has it as “{sighting.inside.text}”, at {cost_text(sighting.cost)} above the no-field path.",
            self._free_reading(seen),
        ]
        grammar = (value.cost for each in self._valid for value in each.field.values(sighting.inside.symbols))
        if charge := min(grammar, default=0.0):
            details.append(f"The grammar adds {charge:g} for this way of writing it.")
        details += self._obstacles(seen)
        if place := self._place_over(seen):
            return self._near(seen, Outcome.OUTSCORED, *details, *self._winner(place))
        spots = [spot for spot in self._case.abandoned(seen.line) if _within(middles(spot.inside.boxes), seen.span)]
        if spots:
            why = why_abandoned(self._case, seen.line, spots[0])
            details.append(f"The search tried “{reading(spots[0].inside)}” here, and gave it up: {why}.")
        elif is_over_shapes(found.lattice):
            return self._by_shapes(seen)
        else:
            details.append("So the best path along the line has no field here.")
        return self._near(seen, Outcome.NO_FIELD, *details)

    def _obstacles(self, seen: _Seen) -> list[str]:
        before, after = seen.sighting.before, seen.sighting.after
        obstacles = []
        if touching := [text for text in (before.text[-1:], after.text[:1]) if text.isalnum()]:
            obstacles.append(f"“{touching[0]}” touches it, and a field must be a whole run.")
        elif beside := [text for text in (before.text[-2:-1], after.text[1:2]) if text.isdigit()]:
            obstacles.append(f"The digit “{beside[0]}” is one separator away, which counts against a field.")
        if self._case.lexicon and all(isinstance(each.field, WordField) for each in self._valid):
            shortlist = self._case.lexicon.shortlist(before.lattice.free_reading.symbols)
            if not shortlist or not shortlist.values(seen.sighting.inside.symbols):
                obstacles.append("The line's free reading is too unlike it, so this keyword was never tried there.")
        return obstacles

    def _by_shapes(self, seen: _Seen) -> Finding:
        """The cascade reads no digit until the shapes fit."""
        lattice = self._case.trace.lines[seen.line - 1].lattice
        left, right = seen.span
        states = np.flatnonzero((lattice.edges >= left) & (lattice.edges <= right))
        part = lattice.between(int(states[0]), int(states[-1])) if len(states) else lattice.between(0, 0)
        shapes = shapes_of(self._forms)
        fit = Seeker(shapes, SHAPE_KINDS).find(part) if shapes and len(part.costs) else None
        glyphs = f"The glyph reader could read “{seen.sighting.inside.text}” here, but the shapes found no field."
        details = [glyphs, f"The no-field path has the shapes {reading(part.free_reading)}.", *self._obstacles(seen)]
        if fit is None:
            return self._near(seen, Outcome.ABSENT, *details, "No path of the shape lattice has the value's shapes.")
        needed = f"The value needs {reading(fit.inside)}, which costs {cost_text(fit.cost)} more."
        return self._near(seen, Outcome.NO_FIELD, *details, needed)

    def _absent(self, seen: _Seen) -> Finding:
        sighting = seen.sighting
        details = [f"This place comes nearest. {self._free_reading(seen)}"]
        if sighting.absent:
            marked = "".join(f"[{c}]" if index in sighting.absent else c for index, c in enumerate(sighting.wanted))
            absent = ", ".join(f"“{sighting.wanted[index]}”" for index in sighting.absent)
            details.append(f"No arc gives {absent} at the place in brackets: {marked}.")
        else:
            details.append(f"Every path through its characters also reads “{sighting.surplus}” among them.")
        place = self._place_over(seen)
        return self._near(seen, Outcome.ABSENT, *details, *(self._winner(place) if place else ()))

    def _winner(self, place: Place) -> list[str]:
        judgement, best = place.judgement, chosen_in(place.judgement).candidate
        costs = costs_text(judgement.evidence.costs[best])
        return [f"Place {place.name} chose {' '.join(best.key)}, whose costs are: {costs}.", verdict_of(judgement)]

    def _costs(self, place: Place) -> dict[str, float]:
        """As they were judged, if the value was; otherwise over all its forms."""
        evidence = place.judgement.evidence
        judged = (evidence.costs[each.candidate] for each in place.judgement.ranked if each.candidate.key in self._keys)
        views = evidence.views.items()
        return next(judged, None) or {name: min(map(view.cost_of, self._valid)) for name, view in views}

    def _is_chosen(self, place: Place) -> bool:
        return chosen_in(place.judgement).candidate.key in self._keys

    def _free_reading(self, seen: _Seen) -> str:
        free, (left, right) = seen.sighting.inside.lattice.free_reading, seen.span
        xs, words = middles(free.boxes), np.cumsum([symbol == SPACE for symbol in free.symbols])
        touched = words[(xs >= left) & (xs <= right) & [symbol != SPACE for symbol in free.symbols]] if len(xs) else []
        return f"With no grammar, the ink there reads “{reading(free[np.isin(words, touched)])}”."

    def _place_over(self, seen: _Seen) -> Place | None:
        over = [place for place in self._case.places if overlap(seen.box, place.judgement.result.box) > 0.5]
        return max(over, key=lambda place: place.judgement.verdict.present, default=None)

    def _at(self, place: Place, outcome: Outcome, *details: str) -> Finding:
        return Finding(self._text, outcome, details, place.line, place.judgement.result.box, place)

    def _near(self, seen: _Seen, outcome: Outcome, *details: str) -> Finding:
        return Finding(self._text, outcome, details, seen.line, seen.box, self._place_over(seen))

    def _nearest(self, texts: pynini.Fst) -> _Seen | None:
        """Where the texts show best: with characters missing only if the same ink can't be read without."""
        exact, rough = Seeker(texts), Seeker(texts, with_edits=True)
        distances = [rough.distance(lattice.free_reading.symbols) for lattice in self._lattices]
        whole, near = self._best(exact), self._best(rough, np.argsort(distances)[:_LINES_FOR_EDITS].tolist())
        if near is None or 2 * len(near.sighting.absent) > len(near.sighting.wanted.replace(SPACE, "")):
            return whole
        if whole and whole.sighting.cost <= near.sighting.cost:
            return whole
        same_ink = self._best(exact, [near.line - 1])
        return same_ink if same_ink and overlap(same_ink.box, near.box) > 0.5 else near

    def _best(self, seeker: Seeker, lines: list[int] | None = None) -> _Seen | None:
        indices = range(len(self._lattices)) if lines is None else lines
        found = [(index + 1, sighting) for index in indices if (sighting := seeker.find(self._lattices[index]))]
        if not found:
            return None
        line, sighting = min(found, key=lambda pair: pair[1].cost)
        ink = self._case.trace.lines[line - 1].line
        span = sighting.span_on(ink)
        return _Seen(line, sighting, span, self._case.box_between(ink, *span))

    @cached_property
    def _forms(self) -> pynini.Fst:
        return compact(pynini.union(*(each.forms for each in self._valid)))

    @cached_property
    def _lattices(self) -> list[Lattice]:
        """Over characters. Shapes can't say where a value is, so the cascade's lines go to the glyph reader."""
        trace, glyphs = self._case.trace, GlyphReader(self._case.model.network(GLYPHS))
        return [
            glyphs.read(trace.layout.ink, found.line.track) if is_over_shapes(found.lattice) else found.lattice
            for found in trace.lines
        ]


def _within(xs: np.ndarray, span: tuple[float, float]) -> bool:
    return bool(np.mean((xs >= span[0]) & (xs <= span[1])) > 0.5)
