"""Second pass: the N best distinct values of one place, and how likely each view of it finds each one."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import permutations

import numpy as np
import pynini

from fstextract.core.alphabet import SPACE
from fstextract.core.images import Array
from fstextract.fst import Lattice, Path, total_cost
from fstextract.fst.building import literal
from fstextract.fst.packing import pack_arcs
from fstextract.grammar import Field, Value
from fstextract.grammar.compile.gaps import EXTRA_SPACE_COST
from fstextract.search.framing import FIRST_MARK, STRAYS, marked, spacer, trimmer
from fstextract.search.line_model import TEXT_KINDS, needs_digit, symbols_of
from fstextract.search.thinning import Allowance

STRINGS = 8
CHECKED_STRINGS = 100  # a check digit turns most readings down
CHECKED_BEAM = 6.0  # a valid reading that is further behind would be a forced repair
VALUES = 5
MOST_SPELT_STATES = 4000  # a field needs some hundreds; a line of garbage fits in endless ways, all as bad
BEAM = 9.0  # nats above the best string
MOST_ARCS, SMALL_PRODUCT = 9, 1e6  # a frame on average, once arcs times the grammar's states are more
FOR_NUMBERS, FEW_STATES = Allowance((4, 7, 5), 6), 400  # for a grammar with more
STRAY_MARK_SHARE = 0.02  # how often a mark in front of a field is no part of it, though it could be


@dataclass(frozen=True, eq=False)
class Candidate:
    field: Field
    value: Value
    spelling: str  # its likeliest written form, folded
    strings: set[str] = dataclasses.field(default_factory=set)  # every form found, without its spaces
    has_free_gaps: bool = False

    @property
    def key(self) -> tuple[str, str]:
        return self.field.name, self.value.value

    @cached_property
    def acceptor(self) -> pynini.Fst:
        """Its forms with any gaps, at what the grammar charges for them."""
        strings = pynini.union(*map(literal, sorted(self.strings))).rmepsilon().arcsort()
        if self.has_free_gaps:
            charged = pynini.compose(strings, self.field.acceptor).arcsort("ilabel")
            return pynini.compose(spacer(), charged).project("input").arcsort("ilabel")
        spaced = pynini.compose(spacer(), strings).project("input").arcsort("olabel")
        return pynini.compose(spaced, self.field.acceptor).arcsort("ilabel")

    def with_free_gaps(self) -> "Candidate":
        """At no charge for gaps, if it has the same value without them."""
        unspaced = self.field.values(self.spelling.replace(SPACE, ""))
        same = [each for each in unspaced if each.value == self.value.value and each.cost <= self.value.cost]
        return dataclasses.replace(self, value=same[0], has_free_gaps=True) if same else self

    @property
    def is_in_groups(self) -> bool:
        """Whether it has several gaps, and its grammar a use for none. One alone may stand for a decimal point."""
        gaps = len(self.spelling.split()) - 1
        return gaps > 1 and self.value.cost - self.with_free_gaps().value.cost > (gaps - 0.5) * EXTRA_SPACE_COST

    def extends(self, other: "Candidate") -> bool:
        """Whether it is the other with punctuation in front, which changes the value."""
        if self.field is not other.field or self.value.value == other.value.value:
            return False
        pairs = (self.value.value, other.value.value), (self.spelling, other.spelling)
        return any(long != short and long.lstrip(TEXT_KINDS.separators) == short for long, short in pairs)


class View:
    """One reader's lattice of one place: a field, with a separator towards each of its neighbours."""

    def __init__(
        self, lattice: Lattice, symbols: str, neighbours: tuple[str, str], strays: str = STRAYS,
        beam: Array | float = np.inf,
    ) -> None:  # fmt: skip
        """`strays` may stand round the field. The arcs whose excess is over `beam` are never looked at."""
        self.lattice, self._neighbours, self._strays = lattice, neighbours, strays
        self._symbols = symbols + strays + "".join(neighbours)
        self._fst = lattice.fst_for(self._symbols, beam=beam)
        self._beam = beam
        self._paths: dict[Candidate, Path | None] = {}

    def fitted(self, acceptor: pynini.Fst, beam: Array | float = np.inf) -> pynini.Fst:
        """`beam` leaves out the lattice's dearer arcs."""
        if np.all(beam >= self._beam):
            return pynini.compose(self._trimmed, acceptor)
        fst = self.lattice.fst_for(self._symbols, beam=np.minimum(beam, self._beam))
        return pynini.compose(self._trim(fst), acceptor)

    def affordable_beam(self, acceptor: pynini.Fst) -> float:
        """Composition is eager: where every frame offers many letters, it reaches all of a large grammar's states."""
        lattice = self.lattice
        excess, most = lattice.excess[lattice.holds(self._symbols)], MOST_ARCS * lattice.end
        if not lattice.framewise or len(excess) <= most or len(excess) * acceptor.num_states() < SMALL_PRODUCT:
            return np.inf
        return float(np.partition(excess, most)[most])

    def cost_of(self, candidate: Candidate) -> float:
        return self.costs_of([candidate])[0]

    def cost_if_above(self, limit: float, candidate: Candidate) -> float | None:
        """Its best path is needed anyway, and mostly settles it."""
        if (path := self.path_of(candidate)) and path.cost - self.lattice.total_cost <= limit:
            return None
        return cost if (cost := self.cost_of(candidate)) > limit else None

    def costs_of(self, candidates: list[Candidate]) -> list[float]:
        """-log of each one's posterior over all its spellings and their alignments, with the grammar's weights.

        As in a regex, the longest match wins: ink that reads `-12` doesn't also count for `12`.
        """
        costs = dict(zip(candidates, self.summed(tuple(candidates)).tolist(), strict=True)) if candidates else {}
        corrected = dict(costs)
        for short, long in permutations([each for each in candidates if costs[each] < np.inf], 2):
            if long.extends(short):
                explained = np.exp(min((costs[short] - short.value.cost) - (costs[long] - long.value.cost), 0))
                corrected[short] = max(corrected[short], costs[short] - math.log(max(1 - explained, STRAY_MARK_SHARE)))
        return list(corrected.values())

    def path_of(self, candidate: Candidate) -> Path | None:
        if candidate not in self._paths:
            self._paths[candidate] = next(self.lattice.paths(self.fitted(candidate.acceptor)), None)
        return self._paths[candidate]

    def summed(self, candidates: tuple[Candidate, ...]) -> Array:
        """`costs_of`, for each candidate as if there were no other."""
        marks = _marked(candidates, self._neighbours, self._strays)
        # Removing epsilons adds up the paths to each mark.
        sums = pynini.compose(self._summable, marks).project("output").rmepsilon()
        odds = np.full(len(candidates), -np.inf)
        for arc in sums.arcs(sums.start()) if sums.num_states() else ():
            cost, number = float(arc.weight) + float(sums.final(arc.nextstate)), arc.olabel - FIRST_MARK
            odds[number] = np.logaddexp(odds[number], -cost)
        return np.maximum(-odds - self.lattice.total_cost, 0.0)

    def cost_of_any(self, acceptor: pynini.Fst) -> float:
        """-log of the posterior of all that fits. It is too low if the acceptor is not deterministic."""
        framed = pynini.arcmap(pynini.compose(trimmer(*self._neighbours, self._strays), acceptor), map_type="to_log")
        return total_cost(pynini.compose(self._summable, framed)) - self.lattice.total_cost

    @cached_property
    def _trimmed(self) -> pynini.Fst:
        return self._trim(self._fst)

    def _trim(self, fst: pynini.Fst) -> pynini.Fst:
        return pynini.compose(fst, trimmer(*self._neighbours, self._strays)).arcsort("olabel")

    @cached_property
    def _summable(self) -> pynini.Fst:
        return pynini.arcmap(self._fst, map_type="to_log")


class Spellings:
    """What a fitted view may say. Gaps are left out of its N best, which they would fill with copies of one reading."""

    def __init__(self, fitted: pynini.Fst) -> None:
        """Changes `fitted`."""
        spelt = fitted.project("output").rmepsilon().arcsort("olabel")
        self._unspaced = spelt.relabel_pairs(opairs=[(ord(SPACE), 0)]).arcsort("olabel")

    def best(self, count: int, beam: float = BEAM) -> list[str]:
        """With no spaces, likeliest first."""
        return list(best_strings(self._unspaced.copy(), count, beam))

    def spaced(self, string: str) -> str:
        """One of the best, with its likeliest gaps."""
        return pynini.shortestpath(pynini.compose(self._unspaced, literal(string))).project("input").string("utf8")


class Syntax:
    """The fields that compete for the same ink."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields = tuple(fields)
        self._parts: dict[tuple[Field, ...], Syntax] = {}

    @cached_property
    def acceptor(self) -> pynini.Fst:
        return _union([field.acceptor for field in self.fields])

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(name for field in self.fields for name in field.names)

    @cached_property
    def shapes(self) -> pynini.Fst | None:
        shapes = [field.shapes for field in self.fields if field.shapes is not None]
        return _union(shapes) if shapes else None

    def narrowed(self, fields: Iterable[Field]) -> "Syntax":
        """The syntax of only some of its fields."""
        wanted = set(fields)
        kept = tuple(field for field in self.fields if field in wanted)
        return self if kept == self.fields else self._parts.setdefault(kept, Syntax(kept))

    def of_at_most(self, length: int) -> "Syntax":
        """The syntax of the fields that can be written with so few digits and letters."""
        return self.narrowed(field for field, least in self._least_lengths.items() if least <= length)

    def view(self, lattice: Lattice, neighbours: tuple[str, str] = ("", ""), beam: float = np.inf) -> View:
        return View(lattice, self.symbols, neighbours, beam=beam)

    def candidates(self, view: View, count: int = VALUES, beam: float = np.inf) -> list[Candidate]:
        """The best distinct values in a view, best first. Empty if nothing fits within the beam."""
        found: dict[tuple[str, str], Candidate] = {}
        for field, value, spelling in self._meanings(view, beam, max(STRINGS, 2 * count - 2)):
            candidate = found.setdefault((field.name, value.value), Candidate(field, value, spelling))
            candidate.strings.add(spelling.replace(SPACE, ""))
        valid = [candidate for candidate in found.values() if not candidate.value.fault][:count]
        # The best reading that fails its check stays: it shows how far a valid one was forced.
        faulty = [candidate for candidate in found.values() if candidate.value.fault][:1]
        return [candidate for candidate in found.values() if candidate in valid or candidate in faulty]

    def meaning_of(self, spelling: str) -> Candidate | None:
        """The cheapest valid value of one written form."""
        valid = [(field, value) for field in self.fields for value in field.values(spelling) if not value.fault]
        best = min(valid, key=lambda pair: pair[1].cost, default=None)
        return best and Candidate(*best, spelling, {spelling.replace(SPACE, "")})

    def _meanings(self, view: View, beam: float, count: int) -> Iterator[tuple[Field, Value, str]]:
        if self._is_large_and_numeric:
            fitted = view.fitted(self.acceptor, FOR_NUMBERS.beams(view.lattice, beam))
        else:
            fitted = view.fitted(self.acceptor, min(beam, view.affordable_beam(self.acceptor)))
        if fitted.num_states() == 0:
            return
        spellings = Spellings(fitted.prune(weight=min(BEAM, beam), nstate=MOST_SPELT_STATES))
        strings = spellings.best(count)
        for number, string in enumerate(strings):
            spelling = spellings.spaced(string)
            fields = self.fields if number < count else [field for field in self.fields if field.has_check_digit]
            meanings = [(field, value) for field in fields for value in field.values(spelling)]
            if number == 0 and any(value.fault and field.has_check_digit for field, value in meanings):
                strings += spellings.best(CHECKED_STRINGS, CHECKED_BEAM)[count:]
            yield from ((f, value, spelling) for f, value in meanings if f.has_check_digit or not value.fault)

    @cached_property
    def _is_large_and_numeric(self) -> bool:
        """As dates are: their months' names fit any doubtful letters in a great many ways."""
        return self.acceptor.num_states() > FEW_STATES and needs_digit(self.acceptor)

    @cached_property
    def _least_lengths(self) -> dict[Field, float]:
        ink = TEXT_KINDS.digits + TEXT_KINDS.letters
        counter = pack_arcs([(0, ord(s), ord(s), float(s in ink), 0) for s in ink + TEXT_KINDS.separators], [0.0])
        return {
            f: total_cost(pynini.compose(pynini.arcmap(f.acceptor, map_type="rmweight"), counter)) for f in self.fields
        }

    @cached_property
    def symbols(self) -> str:
        return symbols_of(self.acceptor)


def pool(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Several views' candidates, with each value once. It keeps the spelling of the first view that found it."""
    groups = defaultdict(list)
    for candidate in candidates:
        groups[candidate.key].append(candidate)
    pooled = []
    for first, *others in groups.values():
        strings = first.strings.union(*(each.strings for each in others))
        # One that gains no form keeps the automaton and the paths that it already has.
        pooled.append(first if strings == first.strings else dataclasses.replace(first, strings=strings))
    return pooled


def score_in_views(candidates: Iterable[Candidate], views: Mapping[str, View]) -> dict[Candidate, dict[str, float]]:
    """Each value once, with its cost in every view."""
    pooled = pool(candidates)
    costs = {name: view.costs_of(pooled) for name, view in views.items()}
    return {each: {name: costs[name][index] for name in views} for index, each in enumerate(pooled)}


def best_strings(composed: pynini.Fst, count: int, beam: float = BEAM) -> dict[str, float]:
    """The cheapest distinct output strings with their costs, cheapest first. Changes `composed`."""
    if composed.num_states() == 0:
        return {}
    best = pynini.shortestpath(composed.project("output").rmepsilon(), nshortest=count, unique=True, weight=beam)
    found = [(float(cost), text) for _, text, cost in best.paths("utf8", "utf8").items()]
    return {text: cost for cost, text in sorted(found)}


@lru_cache(maxsize=8)  # a place's views mostly share their neighbours
def _marked(candidates: tuple[Candidate, ...], neighbours: tuple[str, str], strays: str) -> pynini.Fst:
    return marked([each.acceptor for each in candidates], neighbours, strays)


def _union(acceptors: list[pynini.Fst]) -> pynini.Fst:
    return acceptors[0] if len(acceptors) == 1 else pynini.union(*acceptors).rmepsilon().arcsort("ilabel")
