"""Follow a value that may be anywhere on the page through the stages, to the one where it lost."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import pynini

from fstextract.core.alphabet import DIGITS, LETTERS, fold
from fstextract.core.images import SAME_INK
from fstextract.core.reasons import Why, why_of
from fstextract.decode.evidence import middles
from fstextract.explain.advice import advice_for, advice_on_found
from fstextract.explain.case import Case, Place, is_over_shapes
from fstextract.explain.expectation import Expectation, meanings, refusal
from fstextract.explain.finding import Finding, Outcome
from fstextract.explain.following import RIVAL
from fstextract.explain.reasons import chosen_in, odds_text, reading, standing_of
from fstextract.explain.sighting import Seeker, loosened
from fstextract.explain.subjects import Subject
from fstextract.explain.whereabouts import Seen, Whereabouts
from fstextract.fst.building import literal
from fstextract.fst.determinising import compact
from fstextract.grammar.compile.keywords import WordField
from fstextract.grammar.compile.shape_level import shapes_of
from fstextract.search import SHAPE_KINDS

_CLEARLY_CHEAPER = 4.0
_LEGIBLE_COST = 10.0


def search_for(case: Case, text: str, subject: Subject | None = None) -> Finding:
    """`subject` is a template's field that has no label and no zone."""
    inquiry = _Inquiry(case, text)
    if subject is None and (found := inquiry.found()):
        return found
    lost = inquiry.loss()
    return replace(lost, advice=advice_for(case, lost.outcome, inquiry.field, subject))


class _Inquiry:
    def __init__(self, case: Case, text: str) -> None:
        self._case, self._text, self._page = case, text, Whereabouts(case)
        self._meanings = meanings(case, text)
        self._valid = [each for each in self._meanings if not each.value.fault]
        self._keys = {each.key for each in self._valid}
        self.field = next(iter([*(each.field for each in self._meanings), *case.fields]), None)

    def found(self) -> Finding | None:
        case = self._case
        expected = {field.name: Expectation(self._text, field) for field in case.fields}
        for result in case.trace.fields:
            own = expected.get(result.field)
            if (result.field, result.value) in self._keys or (own and own.is_met_by(result)):
                place, box = case.place_of(result), result.box
                advice = advice_on_found(case, result, own.field if own else None, None)
                where = place.line if place else None, box, place, case.scan.reported(box)
                return Finding(self._text, Outcome.FOUND, (standing_of(result),), *where, advice)
        return None

    def loss(self) -> Finding:
        if not self._valid:
            return self._refused()
        if not self._case.trace.lines:
            return Finding(self._text, Outcome.BLANK, ("No writing was seen on the page, or in its --zone.",))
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
            check = "The report shows whether a line was found through it, inside any --zone."
            return Finding(self._text, Outcome.ABSENT, (nothing, check))
        return self._passed_over(seen) if seen.sighting.is_exact else self._absent(seen)

    def _places_holding(self, seen: Seen | None) -> dict[Place, float]:
        """Each place that could have read the value, with its least cost there."""
        costs = {place: min(self._costs(place).values()) for place in self._case.places}
        held = {place: cost for place, cost in costs.items() if cost < (seen.sighting.cost if seen else math.inf)}
        if seen is None:
            return held
        # A clear part of a longer number is dear as a reading of all of it, but that is not why it lost.
        is_part = seen.sighting.is_exact and seen.touching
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
        written = f"The page has “{path.text}”."
        return self._near(seen, Outcome.REFUSED, written, *(refusal(field, path.text) for field in fields))

    def _judged(self, place: Place, obstacles: list[str]) -> Finding:
        verified = place.verified
        if self._is_chosen(place):
            fate = f"It was read right, but left out: {verified.dropped}."
            chance = (
                f"The chance is put at {verified.verdict.present:.1%} that a {verified.result.field} field is here."
            )
            is_taken = any(not other.verified.dropped for other in self._case.places_over(verified.result.box))
            outcome = Outcome.OUTSCORED if is_taken and verified.verdict.is_present else Outcome.DROPPED
            outcome = Outcome.FILTERED if why_of(verified.dropped) is Why.OTHER_WRITING else outcome
            return self._at(place, outcome, fate, *[chance] * (not verified.verdict.is_present), *obstacles)
        share = verified.ranked[rank - 1].share if (rank := self._rank(place)) else 0.0
        chosen = chosen_in(verified).candidate
        is_same_text = any(
            (chosen.field.name, each.value) in self._keys for each in chosen.field.values(chosen.spelling)
        )
        if share < RIVAL and not obstacles and not is_same_text:
            return self._at(place, Outcome.ABSENT, "The ink there hardly looks like it.", _winner(place))
        running = [f"It was in the running, with a chance of {share:.0%}."] * (share >= RIVAL)
        return self._at(place, Outcome.OUTSCORED, *running, *obstacles, _winner(place))

    def _passed_over(self, seen: Seen) -> Finding:
        """It is in the line's lattice, yet no place that was read holds it."""
        sighting, found = seen.sighting, self._case.trace.lines[seen.line - 1]
        odds = f"The ink can be read as “{sighting.inside.text}”, which is {odds_text(sighting.cost)} that."
        details = [_free_reading(seen), *[odds] * (sighting.cost > 0)]
        grammar = (value.cost for each in self._valid for value in each.field.values(sighting.inside.symbols))
        if min(grammar, default=0.0):
            details.append("The grammar counts this way of writing it as unusual.")
        details += self._obstacles(seen)
        if places := self._case.places_over(seen.box):
            outcome = Outcome.OUTSCORED if math.exp(-sighting.cost) >= RIVAL else Outcome.ABSENT
            return self._near(seen, outcome, *details, _winner(places[0]))
        if tried := [each for each in found.abandoned if seen.holds(middles(each[0].inside.boxes)).mean() > SAME_INK]:
            spot, why = tried[0]
            details.append(f"The search tried “{reading(spot.inside)}” here, and gave it up: {why}.")
        elif is_over_shapes(found.lattice):
            return self._by_shapes(seen)
        elif not self._case.options.crop:
            details.append("So the line was read as having no field here.")
        return self._near(seen, Outcome.NO_FIELD, *details)

    def _obstacles(self, seen: Seen) -> list[str]:
        before, after = seen.sighting.before, seen.sighting.after
        obstacles = []
        if self._case.options.crop and any(map(str.isalnum, before.text + after.text)):
            obstacles.append("With --crop, all the writing must be the field. Crop closer, or leave it out.")
        elif touching := seen.touching:
            obstacles.append(f"“{touching}” touches it, and a field must be a whole run.")
        elif beside := [text for text in (before.text[-2:-1], after.text[1:2]) if text.isdigit()]:
            obstacles.append(f"The digit “{beside[0]}” is one separator away, which counts against a field.")
        if self._case.lexicon and all(isinstance(each.field, WordField) for each in self._valid):
            shortlist = self._case.lexicon.shortlist(before.lattice.best_path.symbols)
            if not shortlist or not shortlist.values(seen.sighting.inside.symbols):
                obstacles.append("The line reads too unlike it, so this keyword was never tried there.")
        return obstacles

    def _by_shapes(self, seen: Seen) -> Finding:
        """The cascade reads no digit until the shapes fit."""
        lattice = self._case.trace.lines[seen.line - 1].lattice
        states = np.flatnonzero(seen.holds(lattice.edges))
        part = lattice.between(int(states[0]), int(states[-1])) if len(states) else lattice.between(0, 0)
        shapes = shapes_of(self._forms)
        fit = Seeker(shapes, SHAPE_KINDS).find(part) if shapes and len(part.costs) else None
        glyphs = f"The glyph reader could read “{seen.sighting.inside.text}” here, but the shapes found no field."
        details = [glyphs, f"Its shapes were seen as {reading(part.best_path)}.", *self._obstacles(seen)]
        if fit is None:
            return self._near(seen, Outcome.ABSENT, *details, "The value's shapes were never seen there.")
        needed = f"The value needs {reading(fit.inside)}, which is {odds_text(fit.cost)} that."
        return self._near(seen, Outcome.NO_FIELD, *details, needed)

    def _absent(self, seen: Seen) -> Finding:
        sighting = seen.sighting
        details = [f"This place comes nearest. {_free_reading(seen)}"]
        if sighting.absent:
            marked = "".join(f"[{c}]" if index in sighting.absent else c for index, c in enumerate(sighting.wanted))
            absent = ", ".join(f"“{sighting.wanted[index]}”" for index in sighting.absent)
            details.append(f"No reader saw {absent} at the place in brackets: {marked}.")
        else:
            details.append(f"Every reading that has its characters also reads “{sighting.surplus}” among them.")
        return self._near(seen, Outcome.ABSENT, *details, *map(_winner, self._case.places_over(seen.box)[:1]))

    def _rank(self, place: Place) -> int | None:
        """Among the place's values, from 1."""
        ranked = enumerate(place.verified.ranked, 1)
        return next((rank for rank, entry in ranked if entry.candidate.key in self._keys), None)

    def _costs(self, place: Place) -> dict[str, float]:
        """As they were judged, if the value was; otherwise over all its forms."""
        evidence = place.verified.evidence
        judged = (evidence.costs[each.candidate] for each in place.verified.ranked if each.candidate.key in self._keys)
        views = evidence.views.items()
        return next(judged, None) or {name: min(map(view.cost_of, self._valid)) for name, view in views}

    def _is_chosen(self, place: Place) -> bool:
        return chosen_in(place.verified).candidate.key in self._keys

    def _at(self, place: Place, outcome: Outcome, *details: str) -> Finding:
        box = place.verified.result.box
        return Finding(self._text, outcome, details, place.line, box, place, self._case.scan.reported(box))

    def _near(self, seen: Seen, outcome: Outcome, *details: str) -> Finding:
        place = next(iter(self._case.places_over(seen.box)), None)
        return Finding(self._text, outcome, details, seen.line, seen.box, place, self._case.scan.reported(seen.box))

    @cached_property
    def _forms(self) -> pynini.Fst:
        return compact(pynini.union(*(each.forms for each in self._valid)))


def _winner(place: Place) -> str:
    verified, best = place.verified, chosen_in(place.verified).candidate
    fate = f"left that out too: {verified.dropped}" if verified.dropped else "reported that"
    return f"The search chose {' '.join(best.key)} instead, and {fate}."


def _free_reading(seen: Seen) -> str:
    return f"Taken as ordinary writing, the ink there reads “{reading(seen.best_path)}”."
