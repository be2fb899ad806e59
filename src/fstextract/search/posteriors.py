"""The N best values of a whole lattice, by their posteriors and not by their best paths."""

from dataclasses import dataclass, replace

import numpy as np
import pynini

from fstextract.core.alphabet import SPACE
from fstextract.core.images import Array
from fstextract.fst import BLANK, Lattice
from fstextract.fst.building import arc_count
from fstextract.grammar import Value
from fstextract.search.values import Candidate, Spellings, Syntax, View

_SMALL = 128  # arcs that the grammar can use. With no more, all are kept and every string is listed, up to the most.
_BEAMS = 6.0, 9.0, 20.0  # nats, for a larger lattice's arcs: the next is tried if too few values are found
_MOST_ARCS, MOST_RIVALS = 12, 1200  # a state, on average; and in all, beside each state's best
_MOST_ALIGNED = 100_000  # rivals times states: each rival may shift a value against all later frames
# Nats above the best path. The next is taken while there are more states or arcs within them, beside the best path's.
_REACHES, _MOST_STATES, _MOST_SPELT_ARCS = (20.0, 14.0, 10.0, 7.0, 5.0, 3.0, 2.0, 1.0, 0.5, 0.1), 2000, 20_000
_MOST_WORK = 2 * 10**7  # strings, times the arcs that spell them, times frames
_NO_SPACES = [(ord(SPACE), 0)]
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
    is_usable = lattice.holds(syntax.symbols + SPACE + BLANK + "\0")
    if is_usable.sum() <= _SMALL:
        return _best_in(View(lattice, syntax.symbols, ("", ""), SPACE), syntax, count, _MOST_STRINGS, np.inf)
    beams = affordable_beams(lattice, is_usable)
    for nats in sorted({min(nats, lattice.excess[beams > 0].max(initial=0)) for nats in _BEAMS}):
        view = View(lattice, syntax.symbols, ("", ""), SPACE, np.minimum(beams, nats))
        if len(found := _best_in(view, syntax, count, _STRINGS_A_VALUE * count, _MOST_SPELT_ARCS)) == count:
            break
    return found


def affordable_beams(lattice: Lattice, among: Array | bool = True, rivals: int | None = None) -> Array:
    """A beam for each arc, which lets through only each state's best and the likeliest `rivals` of those.

    They are counted, since any number may cost the same. By default they are as many as a value can be aligned with.
    """
    rivals = rivals or min(MOST_RIVALS, _MOST_ALIGNED // max(lattice.end, 1))
    most = min(_MOST_ARCS * lattice.end, lattice.end + rivals)
    excess = np.where(among, lattice.excess, np.inf)
    rank = np.arange(len(excess)) - np.searchsorted(lattice.sources, lattice.sources)  # so that ties are shared out
    kept = np.lexsort((rank, excess))[:most]
    beams = np.full(len(excess), -1.0)
    beams[kept[np.isfinite(excess[kept])]] = np.inf
    return beams


def _spelt(fitted: pynini.Fst, frames: int, most_arcs: float) -> tuple[pynini.Fst, int]:
    """The strings as near to the best as keeps their automaton small, and its arcs once spaces are left out."""
    # With each cost relative to the best path's, rounding can't lead the N best astray among near ties.
    fitted.project("output").push(remove_total_weight=True)
    for reach in _REACHES:
        if fitted.prune(weight=reach).num_states() <= _MOST_STATES + 2 * frames:
            spelt = pynini.rmepsilon(fitted, weight=reach)
            arcs = arc_count(spelt.copy().relabel_pairs(ipairs=_NO_SPACES, opairs=_NO_SPACES).rmepsilon())
            if arcs <= most_arcs + 2 * frames:
                return spelt, arcs
    return pynini.shortestpath(fitted), frames


def _best_in(view: View, syntax: Syntax, count: int, wanted: int, most_arcs: float) -> list[Posterior]:
    """Strings are taken by their best paths, `wanted` at first, until the rest can't hold a better value."""
    if not (fitted := view.fitted(syntax.acceptor)).num_states():
        return []
    spelt, arcs = _spelt(fitted, view.lattice.end, most_arcs)
    spellings = Spellings(spelt)
    most = _MOST_STRINGS if most_arcs == np.inf else min(_MOST_STRINGS, _MOST_WORK // max(arcs * view.lattice.end, 1))
    wanted = min(wanted, most := max(most, count))
    unseen, seen = np.exp(-view.cost_of_any(syntax.acceptor)), set[str]()
    found: dict[tuple[str, str], Posterior] = {}
    while True:
        strings = spellings.best(wanted, _REACHES[0])
        new = [_string(syntax, spellings.spaced(string)) for string in strings if string not in seen]
        for string, cost in zip(new, view.summed(tuple(new)) if new else (), strict=True):
            unseen -= (probability := float(np.exp(-cost)))
            _credit(found, Posterior(string, probability, view))
        seen.update(strings)
        best = sorted(found.values(), key=lambda each: -each.probability)[:count]
        if len(strings) < wanted or wanted >= most or _is_settled(best, count, unseen):
            return best
        wanted = min(wanted * _GROWTH, most)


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
