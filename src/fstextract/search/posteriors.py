"""The N best values of a whole lattice, by their posteriors and not by their best paths."""

from dataclasses import dataclass, replace

import numpy as np

from fstextract.core.alphabet import SPACE
from fstextract.fst import BLANK, Lattice
from fstextract.grammar import Value
from fstextract.search.values import Candidate, Spellings, Syntax, View

_SMALL = 128  # arcs that the grammar can use. With no more, all are kept and every string is listed, up to the most.
_BEAMS = 6.0, 9.0, 20.0  # nats, for a larger lattice's arcs: the next is tried if too few values are found
_MOST_ARCS = 12  # a state, on average
_REACH, _MOST_STATES = 20.0, 2000  # nats above the best path, and states that lie within them
_STRINGS_A_VALUE, _GROWTH, _MOST_STRINGS = 3, 3, 256
# What the strings not yet seen may hold, as shares of the best value's probability: at most, and whatever they are.
_TOLERANCE, _NEGLIGIBLE = 0.05, 0.002


@dataclass(frozen=True, slots=True)
class Posterior:
    candidate: Candidate  # with the value's likeliest string
    probability: float  # of all its strings and their alignments, times the grammar's weights
    view: View


def best_values(lattice: Lattice, syntax: Syntax, count: int) -> list[Posterior]:
    """Likeliest first. Only spaces may stand round a value, and one that fails its check is none."""
    excesses = np.sort(lattice.excess[lattice.holds(syntax.symbols + SPACE + BLANK + "\0")])
    if len(excesses) <= _SMALL:
        return _best_in(View(lattice, syntax.symbols, ("", ""), SPACE), syntax, count, _MOST_STRINGS)
    dearest = excesses[min(_MOST_ARCS * lattice.end, len(excesses) - 1)]
    for beam in sorted({min(nats, dearest) for nats in _BEAMS}):
        view = View(lattice, syntax.symbols, ("", ""), SPACE, beam)
        if len(found := _best_in(view, syntax, count, _STRINGS_A_VALUE * count)) == count:
            break
    return found


def _best_in(view: View, syntax: Syntax, count: int, wanted: int) -> list[Posterior]:
    """Strings are taken by their best paths, `wanted` at first, until the rest can't hold a better value."""
    if not (fitted := view.fitted(syntax.acceptor)).num_states():
        return []
    spellings = Spellings(fitted.prune(weight=_REACH, nstate=_MOST_STATES))
    unseen, seen = np.exp(-view.cost_of_any(syntax.acceptor)), set[str]()
    found: dict[tuple[str, str], Posterior] = {}
    while True:
        strings = spellings.best(wanted, _REACH)
        new = [_string(syntax, spellings.spaced(string)) for string in strings if string not in seen]
        for string, cost in zip(new, view.summed(tuple(new)) if new else (), strict=True):
            unseen -= (probability := float(np.exp(-cost)))
            _credit(found, Posterior(string, probability, view))
        seen.update(strings)
        best = sorted(found.values(), key=lambda each: -each.probability)[:count]
        if len(strings) < wanted or wanted >= _MOST_STRINGS or _is_settled(best, count, unseen):
            return best
        wanted = min(wanted * _GROWTH, _MOST_STRINGS)


def _string(syntax: Syntax, spelling: str) -> Candidate:
    """A candidate for one string, whatever it means."""
    (field,) = syntax.fields
    return Candidate(field, Value(spelling), spelling, {spelling.replace(SPACE, "")})


def _credit(found: dict[tuple[str, str], Posterior], string: Posterior) -> None:
    """Add a string's probability to each of its values. It has the weight of the cheapest already."""
    values = string.candidate.field.values(string.candidate.spelling)
    for value in (value for value in values if not value.fault):
        candidate = replace(string.candidate, value=value)
        share = string.probability * float(np.exp(min(each.cost for each in values) - value.cost))
        earlier = found.get(candidate.key, Posterior(candidate, 0.0, string.view))
        found[candidate.key] = replace(earlier, probability=earlier.probability + share)


def _is_settled(best: list[Posterior], count: int, unseen: float) -> bool:
    if len(best) < count:
        return False
    first, last = best[0].probability, best[-1].probability
    return unseen < max(min(last, _TOLERANCE * first), _NEGLIGIBLE * first)
