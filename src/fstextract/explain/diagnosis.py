"""Follow an expected value through the stages, to the one where it lost."""

import math
from functools import cached_property

import numpy as np
import pynini

from fstextract.core.alphabet import DIGITS, LETTERS, SPACE, fold
from fstextract.core.errors import UsageError
from fstextract.core.reasons import Why, why_of
from fstextract.explain.case import Case, Place, is_over_shapes
from fstextract.explain.expectation import meanings, refusal
from fstextract.explain.finding import Finding, Outcome
from fstextract.explain.reasons import chosen_in, cost_text, costs_text, outcome_of, reading, verdict_of
from fstextract.explain.sighting import Seeker, loosened
from fstextract.explain.whereabouts import Seen, Whereabouts
from fstextract.fst.building import literal
from fstextract.fst.determinising import compact
from fstextract.grammar.compile.keywords import WordField
from fstextract.grammar.compile.shape_level import shapes_of
from fstextract.search import SHAPE_KINDS
from fstextract.verify.evidence import middles
from fstextract.verify.settling import SAME_INK

_CLEARLY_CHEAPER = 4.0
_LEGIBLE_COST = 10.0


def diagnose(case: Case, expected: str) -> Finding:
    if not (text := SPACE.join(expected.split())):
        raise UsageError("--expect is empty. Give the value, or the text as it is written.")
    return _Inquiry(case, text).finding()


class _Inquiry:
    def __init__(self, case: Case, text: str) -> None:
        self._case, self._text, self._page = case, text, Whereabouts(case)
        self._meanings = meanings(case, text)
        self._valid = [each for each in self._meanings if not each.value.fault]
        self._keys = {each.key for each in self._valid}

    def finding(self) -> Finding:
        if not self._valid:
            return self._refused()
        for result in self._case.trace.fields:
            if (result.field, result.value) in self._keys and (place := self._case.place_of(result)):
                written = f"It is {result.field} {result.value}, written “{result.text}”."
                costs = f"Its costs: {costs_text(self._costs(place))}."
                return self._at(place, Outcome.FOUND, written, costs, outcome_of(place.judgement))
        seen = self._page.nearest(self._forms)
        held = self._places_holding(seen)
        cost = min([seen.sighting.cost if seen else math.inf, *held.values()])
        loose = self._page.exactly(loosened(self._forms))
        if loose and loose.sighting.cost + _CLEARLY_CHEAPER < cost and (refused := self._miswritten(loose)):
            return refused
        if held:
            place = min(held, key=lambda place: (not self._is_chosen(place), held[place]))
            is_there = seen and seen.sighting.is_exact and place in self._case.places_over(seen.box)
            return self._judged(place, self._obstacles(seen) if seen and is_there else [])
        if seen is None:
            nothing = "No line holds even half of its characters, in any form that the grammar allows."
            advice = "If it is on the page, see whether a line runs through it, inside any --zone."
            return Finding(self._text, Outcome.ABSENT, (nothing, advice))
        return self._passed_over(seen) if seen.sighting.is_exact else self._absent(seen)

    def _places_holding(self, seen: Seen | None) -> dict[Place, float]:
        """Each place that could have read the value, with its least cost there."""
        costs = {place: min(self._costs(place).values()) for place in self._case.places}
        held = {place: cost for place, cost in costs.items() if cost < (seen.sighting.cost if seen else math.inf)}
        if seen is None:
            return held
        # A clear part of a longer number is dear as a reading of all of it, but that is not why it lost.
        is_part = seen.sighting.is_exact and _touching(seen)
        over = [place for place in self._case.places_over(seen.box) if not is_part or self._rank(place)]
        return held | {place: costs[place] for place in over if costs[place] < math.inf}

    def _refused(self) -> Finding:
        details = [f"{' '.join(each.key)} fits the pattern, but {each.value.fault}." for each in self._meanings]
        if not details:
            details = [refusal(field, self._text) for field in self._case.fields]
            details += [f"keyword: it is not in {self._case.lexicon.source}."] if self._case.lexicon else []
        ink = "".join(symbol for symbol in fold(self._text) if symbol in DIGITS + LETTERS)
        if ink and (seen := self._page.exactly(loosened(literal(ink)))) and seen.sighting.cost < _LEGIBLE_COST:
            return self._near(seen, Outcome.REFUSED, *details, _free_reading(seen))
        return Finding(self._text, Outcome.REFUSED, tuple(details))

    def _miswritten(self, seen: Seen) -> Finding | None:
        """The right digits and letters, with separators that the grammar doesn't allow."""
        path, fields = seen.sighting.inside, dict.fromkeys(each.field for each in self._valid)
        if any(field.values(path.symbols) for field in fields):
            return None
        written = f"The page has “{path.text}”, at a cost of {cost_text(seen.sighting.cost)}."
        return self._near(seen, Outcome.REFUSED, written, *(refusal(field, path.text) for field in fields))

    def _judged(self, place: Place, obstacles: list[str]) -> Finding:
        judgement, costs = place.judgement, f"Its costs: {costs_text(self._costs(place))}."
        if self._is_chosen(place):
            best = "It was the best value of its place."
            is_taken = any(not other.judgement.dropped for other in self._case.places_over(judgement.result.box))
            outcome = Outcome.OUTSCORED if is_taken and judgement.verdict.is_present else Outcome.DROPPED
            outcome = Outcome.FILTERED if why_of(judgement.dropped) is Why.OTHER_WRITING else outcome
            return self._at(place, outcome, best, costs, *obstacles, verdict_of(judgement))
        standing = "It is in the lattices, but no view had it among its best values."
        if rank := self._rank(place):
            standing = f"It came number {rank} of {len(judgement.ranked)}, with a share of "
            standing += f"{judgement.ranked[rank - 1].share:.1%}."
        return self._at(place, Outcome.OUTSCORED, standing, costs, *obstacles, _winner(place))

    def _passed_over(self, seen: Seen) -> Finding:
        """It is in the line's lattice, yet no place that was read holds it."""
        sighting, found = seen.sighting, self._case.trace.lines[seen.line - 1]
        details = [
            f"The lattice has it as “{sighting.inside.text}”, at {cost_text(sighting.cost)} above the no-field path.",
            _free_reading(seen),
        ]
        grammar = (value.cost for each in self._valid for value in each.field.values(sighting.inside.symbols))
        if charge := min(grammar, default=0.0):
            details.append(f"The grammar adds {charge:g} for this way of writing it.")
        details += self._obstacles(seen)
        if places := self._case.places_over(seen.box):
            return self._near(seen, Outcome.OUTSCORED, *details, _winner(places[0]))
        if tried := [each for each in found.abandoned if seen.holds(middles(each[0].inside.boxes)).mean() > SAME_INK]:
            spot, why = tried[0]
            details.append(f"The search tried “{reading(spot.inside)}” here, and gave it up: {why}.")
        elif is_over_shapes(found.lattice):
            return self._by_shapes(seen)
        elif not self._case.is_crop:
            details.append("So the best path along the line has no field here.")
        return self._near(seen, Outcome.NO_FIELD, *details)

    def _obstacles(self, seen: Seen) -> list[str]:
        before, after = seen.sighting.before, seen.sighting.after
        obstacles = []
        if self._case.is_crop and any(map(str.isalnum, before.text + after.text)):
            obstacles.append("With --crop, all the writing must be the field. Crop closer, or leave it out.")
        elif touching := _touching(seen):
            obstacles.append(f"“{touching}” touches it, and a field must be a whole run.")
        elif beside := [text for text in (before.text[-2:-1], after.text[1:2]) if text.isdigit()]:
            obstacles.append(f"The digit “{beside[0]}” is one separator away, which counts against a field.")
        if self._case.lexicon and all(isinstance(each.field, WordField) for each in self._valid):
            shortlist = self._case.lexicon.shortlist(before.lattice.free_reading.symbols)
            if not shortlist or not shortlist.values(seen.sighting.inside.symbols):
                obstacles.append("The line's free reading is too unlike it, so this keyword was never tried there.")
        return obstacles

    def _by_shapes(self, seen: Seen) -> Finding:
        """The cascade reads no digit until the shapes fit."""
        lattice = self._case.trace.lines[seen.line - 1].lattice
        states = np.flatnonzero(seen.holds(lattice.edges))
        part = lattice.between(int(states[0]), int(states[-1])) if len(states) else lattice.between(0, 0)
        shapes = shapes_of(self._forms)
        fit = Seeker(shapes, SHAPE_KINDS).find(part) if shapes and len(part.costs) else None
        glyphs = f"The glyph reader could read “{seen.sighting.inside.text}” here, but the shapes found no field."
        details = [glyphs, f"The no-field path has the shapes {reading(part.free_reading)}.", *self._obstacles(seen)]
        if fit is None:
            return self._near(seen, Outcome.ABSENT, *details, "No path of the shape lattice has the value's shapes.")
        needed = f"The value needs {reading(fit.inside)}, which costs {cost_text(fit.cost)} more."
        return self._near(seen, Outcome.NO_FIELD, *details, needed)

    def _absent(self, seen: Seen) -> Finding:
        sighting = seen.sighting
        details = [f"This place comes nearest. {_free_reading(seen)}"]
        if sighting.absent:
            marked = "".join(f"[{c}]" if index in sighting.absent else c for index, c in enumerate(sighting.wanted))
            absent = ", ".join(f"“{sighting.wanted[index]}”" for index in sighting.absent)
            details.append(f"No arc gives {absent} at the place in brackets: {marked}.")
        else:
            details.append(f"Every path through its characters also reads “{sighting.surplus}” among them.")
        return self._near(seen, Outcome.ABSENT, *details, *map(_winner, self._case.places_over(seen.box)[:1]))

    def _rank(self, place: Place) -> int | None:
        """Among the place's values, from 1."""
        ranked = enumerate(place.judgement.ranked, 1)
        return next((rank for rank, entry in ranked if entry.candidate.key in self._keys), None)

    def _costs(self, place: Place) -> dict[str, float]:
        """As they were judged, if the value was; otherwise over all its forms."""
        evidence = place.judgement.evidence
        judged = (evidence.costs[each.candidate] for each in place.judgement.ranked if each.candidate.key in self._keys)
        views = evidence.views.items()
        return next(judged, None) or {name: min(map(view.cost_of, self._valid)) for name, view in views}

    def _is_chosen(self, place: Place) -> bool:
        return chosen_in(place.judgement).candidate.key in self._keys

    def _at(self, place: Place, outcome: Outcome, *details: str) -> Finding:
        box = place.judgement.result.box
        return Finding(self._text, outcome, details, place.line, box, place, self._case.scan.reported(box))

    def _near(self, seen: Seen, outcome: Outcome, *details: str) -> Finding:
        place = next(iter(self._case.places_over(seen.box)), None)
        return Finding(self._text, outcome, details, seen.line, seen.box, place, self._case.scan.reported(seen.box))

    @cached_property
    def _forms(self) -> pynini.Fst:
        return compact(pynini.union(*(each.forms for each in self._valid)))


def _touching(seen: Seen) -> str:
    """A digit or letter that stands against it, if any does."""
    return next(filter(str.isalnum, (seen.sighting.before.text[-1:], seen.sighting.after.text[:1])), "")


def _winner(place: Place) -> str:
    judgement, best = place.judgement, chosen_in(place.judgement).candidate
    costs = costs_text(judgement.evidence.costs[best])
    return f"Place {place.name} chose {' '.join(best.key)} instead (costs: {costs}). {outcome_of(judgement)}"


def _free_reading(seen: Seen) -> str:
    return f"With no grammar, the ink there reads “{reading(seen.free_reading)}”."
