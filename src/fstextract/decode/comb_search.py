"""Find the fields in a comb. Empty cells part its words, so a field is some of them, whole."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from fstextract.core.alphabet import SPACE
from fstextract.decode.cut_offs import HOPELESS_CELLS
from fstextract.decode.evidence import Evidence
from fstextract.decode.findings import Findings
from fstextract.decode.query import Query
from fstextract.recognise.cells import CellCosts
from fstextract.recognise.methods import CLOSE_UP, GLYPHS, LINE
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.recognise.views import RecogniserSet
from fstextract.search import Candidate, Syntax, View
from fstextract.search.values import CHECKED_BEAM, CHECKED_STRINGS, best_strings, score_in_views

MOST_WORDS = 8
LOOSE_LEAD = 5.0  # nats by which a field of any length must fit better than one that fills the cells exactly
SHORTER_LEAD = 5.0  # and by which fewer words must fit better than more, as two dates do than one long phone
_VIEWS = {LINE: 0, CLOSE_UP: 3, GLYPHS: 2}  # the verifier's names for the looks' mean, and for the two that differ most


@dataclass(frozen=True)
class CombSearch:
    page: PageReading
    region: Region
    query: Query

    def along(self) -> Findings:
        """From left to right, the longest runs of words that fit."""
        return self._findings(self._runs)

    def whole(self) -> Findings:
        """All its writing as one field, if it fits."""
        return self._findings(self._everything)

    def _findings(self, search: Callable[[CellCosts, Syntax], Iterable[Evidence]]) -> Findings:
        first_pass = self.page.first_pass(self.region)
        syntax = self.query.syntax_for(first_pass.lattice)
        places = list(search(first_pass.cells, syntax)) if first_pass.cells and syntax.fields else []
        return Findings(self.region, first_pass.lattice, places)

    def _runs(self, costs: CellCosts, syntax: Syntax) -> Iterator[Evidence]:
        filled = np.array([cell.ink is not None and not cell.is_gap for cell in costs.cells])
        words = np.flatnonzero(np.diff(np.concatenate([[0], filled, [0]]))).reshape(-1, 2).tolist()
        taken = 0
        for number, (start, _) in enumerate(words):
            best, least = None, np.inf
            for _, end in reversed(words[number : number + MOST_WORDS]) if start >= taken else ():
                is_broken = bool((~filled[start : end - 1] & ~filled[start + 1 : end]).any())
                if is_broken or least <= SHORTER_LEAD or not (evidence := self._read(slice(start, end), syntax)):
                    continue
                if (cost := min(each[LINE] for each in evidence.costs.values())) < least - SHORTER_LEAD:
                    best, least, taken = evidence, cost, end
            if best:
                yield best

    def _everything(self, costs: CellCosts, syntax: Syntax) -> list[Evidence]:
        filled = [number for number, cell in enumerate(costs.cells) if cell.ink is not None]
        return [*filter(None, [self._read(slice(filled[0], filled[-1] + 1), syntax)])]

    def _read(self, cells: slice, syntax: Syntax, readers: RecogniserSet | None = None) -> Evidence | None:
        """The general readers say which field it is, and that field's own readers read it."""
        first_pass = self.page.first_pass(self.region, readers)
        assert first_pass.cells
        view = syntax.view((costs := first_pass.cells[cells]).lattice())
        if not (candidates := _tightest(view, syntax.candidates(view, self.query.count))):
            return None
        if readers is None and (own := self.page.readers.of(candidates[0].field.names)).is_adapted:
            return self._read(cells, syntax, own)
        syntax, expected = syntax.narrowed(each.field for each in candidates), list[tuple[int, str]]()
        # A round letter is a round digit too, so a field with letters says which is meant in each cell.
        if (path := view.path_of(candidates[0])) and any(map(str.isalpha, path.symbols)):
            expected = list(zip(path.lattice.sources[path.arcs].tolist(), path.symbols, strict=True))
        views = {name: syntax.view(costs.lattice(look, expected)) for name, look in _VIEWS.items()}
        candidates = syntax.candidates(views[LINE], self.query.count) if expected else candidates
        listed = [each for known in self.query.known for each in known.candidates(candidates, list(views.values()))]
        scored = score_in_views(candidates + listed + _valid_rivals(views[LINE], candidates), views)
        line, limit = self.region.line, HOPELESS_CELLS(len(costs.cells))
        place = line.part(costs.cells[0].box[0], costs.cells[-1].box[2])
        if not place or min((each[LINE] for each in scored.values()), default=np.inf) > limit:
            return None
        return Evidence(line, place, views[LINE].lattice, None, views, scored, first_pass.printed, readers is not None)


def fills_exactly(candidate: Candidate) -> bool:
    """Whether its field would not fit one cell fewer. Any digits fit an amount, so a comb says little for it."""
    return not candidate.field.values(candidate.spelling[:-1])


def _valid_rivals(view: View, candidates: list[Candidate]) -> list[Candidate]:
    """A best reading may pass its check by luck, and would look sure if the next that passes went unseen."""
    if not candidates or candidates[0].value.fault or not (field := candidates[0].field).has_check_digit:
        return []
    strings = best_strings(view.fitted(field.acceptor), CHECKED_STRINGS, CHECKED_BEAM)
    meanings = [(value, string) for string in strings for value in field.values(string) if not value.fault]
    return [Candidate(field, value, string, {string.replace(SPACE, "")}) for value, string in meanings]


def _tightest(view: View, candidates: list[Candidate]) -> list[Candidate]:
    tight = [each for each in candidates if fills_exactly(each)]
    if tight and view.cost_of(tight[0]) < view.cost_of(candidates[0]) + LOOSE_LEAD:
        return [each for each in candidates if any(each.field is other.field for other in tight)]
    return candidates
