"""Second pass: the N best distinct values of one place, with their posterior probabilities."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pynini

from fstextract.grammar import Field, Value
from fstextract.lattice import Lattice, Path
from fstextract.lattice.packing import from_arcs
from fstextract.search.line_model import TEXT_KINDS

SPELLINGS = 24
CHECKED_SPELLINGS = 100  # a check digit turns most readings down
VALUES = 6
BEAM = 13.0  # nats above the best spelling


@dataclass(frozen=True, slots=True)
class Candidate:
    field: Field
    value: Value
    spelling: str  # its likeliest written form, folded
    cost: float  # -log of its posterior over all spellings and alignments, with the grammar's weights

    @property
    def key(self) -> tuple[str, str]:
        return self.field.name, self.value.value


@dataclass(frozen=True, slots=True)
class Reading:
    """What one lattice says of one place."""

    lattice: Lattice
    framed: pynini.Fst  # the lattice without the separators and neighbours at its ends
    candidates: list[Candidate]  # best first; empty if nothing fits

    def path_of(self, candidate: Candidate) -> Path:
        return next(self.lattice.paths(pynini.compose(self.framed, _acceptor(candidate.spelling))))


class Syntax:
    """The fields that compete for the same ink."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields = tuple(fields)
        self._spellings = CHECKED_SPELLINGS if any(field.has_check_digit for field in fields) else SPELLINGS

    @cached_property
    def acceptor(self) -> pynini.Fst:
        return _union([field.acceptor for field in self.fields])

    @cached_property
    def shapes(self) -> pynini.Fst | None:
        shapes = [field.shapes for field in self.fields if field.shapes is not None]
        return _union(shapes) if shapes else None

    def read(self, lattice: Lattice, neighbours: tuple[str, str] = ("", ""), count: int = VALUES) -> Reading:
        """The best values of a lattice that holds one field, and a separator towards each neighbour."""
        trimmer = _trimmer(*neighbours)
        framed = pynini.compose(lattice.fst, trimmer)
        spellings: dict[tuple[Field, str], dict[str, Value]] = defaultdict(dict)
        for spelling in best_strings(pynini.compose(framed, self.acceptor), self._spellings):
            for field in self.fields:
                for value in field.values(spelling):
                    if field.has_check_digit or not value.fault:
                        spellings[field, value.value][spelling] = value
        # The best reading that fails its check stays: it shows how far a valid one was forced.
        faulty = [key for key, values in spellings.items() if all(value.fault for value in values.values())]
        chosen = [key for key in spellings if key not in faulty][:count] + faulty[:1]
        summable = pynini.arcmap(lattice.fst, map_type="to_log")
        everything = _total(summable)
        candidates = []
        for field, name in chosen:
            values = spellings[field, name]
            cost = _total(pynini.compose(summable, _any_of(values, trimmer))) - everything
            spelling, value = next(iter(values.items()))
            candidates.append(Candidate(field, value, spelling, max(cost, 0.0)))
        return Reading(lattice, framed, sorted(candidates, key=lambda candidate: candidate.cost))


def best_strings(composed: pynini.Fst, count: int, beam: float = BEAM) -> dict[str, float]:
    """The cheapest distinct output strings with their costs, cheapest first. Changes `composed`."""
    if composed.num_states() == 0:
        return {}
    strings = composed.prune(weight=beam).project("output").rmepsilon()
    best = pynini.shortestpath(strings, nshortest=count, unique=True, weight=beam)
    found = [(float(cost), text) for _, text, cost in best.paths("utf8", "utf8").items()]
    return {text: cost for cost, text in sorted(found)}


def _union(acceptors: list[pynini.Fst]) -> pynini.Fst:
    return acceptors[0] if len(acceptors) == 1 else pynini.union(*acceptors).rmepsilon().arcsort("ilabel")


def _acceptor(text: str, cost: float = 0.0) -> pynini.Fst:
    return pynini.accep(pynini.escape(text), weight=cost, token_type="utf8")


def _any_of(spellings: dict[str, Value], trimmer: pynini.Fst) -> pynini.Fst:
    """Deterministic, so that summing over it counts each lattice path once."""
    written = pynini.union(*(_acceptor(spelling, value.cost) for spelling, value in spellings.items()))
    framed = pynini.compose(trimmer, written.rmepsilon().arcsort("ilabel")).project("input").rmepsilon()
    return pynini.arcmap(pynini.determinize(framed), map_type="to_log").arcsort("ilabel")


def _total(fst: pynini.Fst) -> float:
    if fst.num_states() == 0:
        return np.inf
    return float(pynini.shortestdistance(fst, reverse=True)[fst.start()])


@lru_cache(maxsize=2048)
def _trimmer(left: str, right: str) -> pynini.Fst:
    """Deletes the separators round a field, and what spills over from a neighbour's frames."""
    start, past_left, lead, inside, trail, past_right = range(6)
    separators = [ord(symbol) for symbol in TEXT_KINDS.separators]
    symbols = separators + [ord(symbol) for symbol in TEXT_KINDS.digits + TEXT_KINDS.letters]
    arcs = [(state, label, 0, 0.0, lead) for state in (start, past_left, lead) for label in separators]
    arcs += [(state, label, 0, 0.0, trail) for state in (inside, trail) for label in separators]
    entries = (lead, inside) if left else (start, lead, inside)
    arcs += [(state, label, label, 0.0, inside) for state in entries for label in symbols]
    arcs += [(start, ord(left), 0, 0.0, past_left)] if left else []
    arcs += [(trail, ord(right), 0, 0.0, past_right)] if right else []
    return from_arcs(arcs, [np.inf, np.inf, np.inf, np.inf if right else 0.0, 0.0, 0.0])
