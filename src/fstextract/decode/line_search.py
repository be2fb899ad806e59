"""Second pass: have every view propose values for a spot, or for a whole line, and score them all."""

import math
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from fstextract.core.reasons import Reason, Why
from fstextract.decode.cut_offs import HOPELESS_FRAMES, HOPELESS_GLYPHS
from fstextract.decode.evidence import Evidence
from fstextract.decode.findings import Findings
from fstextract.decode.fusion import WORST_COST
from fstextract.decode.query import Query
from fstextract.decode.spelling import respelt_addresses
from fstextract.decode.spotter import extent
from fstextract.decode.unwritten_points import forgiving_missed_points
from fstextract.recognise.frames import Frames
from fstextract.recognise.methods import CLOSE_UP
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.recognise.views import RecogniserSet, Span, is_figures
from fstextract.search import Candidate, Spot, Syntax, View
from fstextract.search.values import score_in_views
from fstextract.segment.lines import Line

FIRST_LOOK_BEAM, SECOND_LOOK_BEAM = 7.0, 4.0  # for proposing values; they are scored on the whole lattice
SECOND_LOOK_VALUES, ADDRESS_VALUES = 3, 10  # the character model chooses among addresses
CLEAR_COST = 0.15  # a value that two views read for less is settled: on the reserve, a third never overturned one
BRISK_VALUES = 2  # that a settled place keeps, where places come in thousands
MOST_UNSEEN = 2  # characters that a spot may have beyond those that located it
WHOLE_BEAMS = (9.0, 20.0)  # the second is tried if nothing fits in the first


@dataclass(frozen=True, slots=True)
class _FirstLook:
    syntax: Syntax
    view: View
    candidates: list[Candidate]
    frames: Frames | None

    @property
    def text(self) -> str:
        """The best value as it is written, with its case."""
        path = self.view.path_of(self.candidates[0])
        return path.text if path else self.candidates[0].spelling


@dataclass(frozen=True)
class LineSearch:
    page: PageReading
    region: Region
    query: Query

    def along(self) -> Findings:
        """Wherever a field may be."""
        first_pass = self.page.first_pass(self.region)
        findings = Findings(self.region, first_pass.lattice)
        for syntax, spot in self.query.spotter.spots(first_pass, self.region.line.track.size):
            if isinstance(outcome := self._read_spot(first_pass.frames, syntax, spot), Evidence):
                findings.places.append(outcome)
            else:
                findings.abandoned.append((spot, outcome))
        return findings

    def whole(self) -> Findings:
        """The whole line is the field, so there is nothing to locate."""
        ink, line, readers = self.region.ink, self.region.line, self.page.readers.of(self.query.syntax.names)
        frames = self.page.first_pass(self.region, readers).frames if self.page.readers.method.reads_lines else None
        for beam in WHOLE_BEAMS if frames else WHOLE_BEAMS[:1]:
            lattice = frames.lattice(beam) if frames else readers.glyphs.read(ink, line.track)
            syntax = self.query.syntax_for(lattice)
            if syntax.fields and (candidates := syntax.candidates(view := syntax.view(lattice), self.query.count)):
                first = _FirstLook(syntax, view, candidates, frames)
                return Findings(self.region, lattice, [self._cross_read(first, readers, line, (0, ink.shape[1]), None)])
        return Findings(self.region, lattice)

    def _read_spot(self, frames: Frames | None, syntax: Syntax, spot: Spot) -> Evidence | Reason:
        """Or why it is given up."""
        within = extent(self.region.line, spot.before, spot.inside, spot.after)
        if (place := self.region.line.part(*within)) is None:
            return Why.TOO_LITTLE_INK()
        is_keyword = syntax is not self.query.syntax
        if frames:
            if len(syntax.fields) > 1:
                syntax = syntax.of_at_most(sum(map(str.isalnum, spot.inside.symbols)) + MOST_UNSEEN)
            view = syntax.view(spot.window(), spot.neighbours)
        else:
            view = syntax.view(self.page.readers.of(syntax.names).glyphs.read(self.region.ink, place.track, within))
        limit = np.inf if is_keyword else self._hopeless(HOPELESS_FRAMES if frames else HOPELESS_GLYPHS)
        # What located the spot is nearly always its best value, and far quicker to weigh than the N best are to find.
        is_doubtful = frames and spot.inside.lattice.costs[spot.inside.arcs].sum() > limit / 2
        located = syntax.meaning_of(spot.inside.symbols) if is_doubtful else None
        if located and (too_dear := _too_dear(view, located, limit)):
            return too_dear
        candidates = syntax.candidates(view, self.query.count, FIRST_LOOK_BEAM if frames and not is_keyword else np.inf)
        if not candidates or not view.path_of(best := candidates[0]):
            return _why_nothing_fits(syntax, spot) if frames else Why.ONLY_THE_SHAPES_FIT(limit=limit)
        if too_dear := _too_dear(view, best, limit):
            return too_dear if frames else Why.ONLY_THE_SHAPES_FIT(limit=limit)
        first = _FirstLook(syntax, view, candidates, frames)
        return self._cross_read(first, self.page.readers.of(best.field.names), place, within, spot)

    def _hopeless(self, usual: float) -> float:
        """A low --min-confidence asks to see what would be given up."""
        least = self.query.rescorer.policy.min_confidence
        return usual if least is None else max(usual, -math.log(least) if least else np.inf)

    def _cross_read(
        self, first: _FirstLook, readers: RecogniserSet, place: Line, within: Span, spot: Spot | None
    ) -> Evidence:
        """Let the other views propose values too, and every view score them all."""
        syntax, candidates = first.syntax.narrowed(each.field for each in first.candidates), list(first.candidates)
        views = {self.page.readers.method.views[0]: first.view}
        has_free_gaps = spot is None and candidates[0].is_in_groups  # all of it is the field, however it is grouped
        may_settle = not self.query.known and not has_free_gaps
        more = ADDRESS_VALUES if (is_address := "@" in first.text) else SECOND_LOOK_VALUES
        for name, lattice in self.page.readers.second_looks(readers, self.region, place, within, first.text):
            views[name] = syntax.view(lattice)
            kept = candidates[:BRISK_VALUES] if self.query.is_brisk else candidates
            if name == CLOSE_UP and may_settle and (costs := _costs_if_clear(kept, views)):
                break
            candidates += syntax.candidates(views[name], more, SECOND_LOOK_BEAM)
        else:
            looks = list(views.values())
            candidates += [each for known in self.query.known for each in known.candidates(candidates, looks)]
            if is_address:
                candidates += respelt_addresses(self.query.rescorer.model, syntax, candidates[0], looks)
            if has_free_gaps:
                candidates = [each.with_free_gaps() for each in candidates]
            checkers = readers.checkers if CLOSE_UP in views and is_figures(first.text) else ()
            lattices = (each.read(self.region.ink, place.track, within).lattice() for each in checkers)
            checks = {str(number): syntax.view(each) for number, each in enumerate(lattices)}
            costs = score_in_views(candidates, views | checks)
        if CLOSE_UP in views:
            costs = {each: _averaged(own, views) for each, own in forgiving_missed_points(costs).items()}
        lattice = spot.inside.lattice if spot else first.view.lattice
        printed = first.frames.print_share(*within) if first.frames else 0.0
        return Evidence(self.region.line, place, lattice, spot, views, costs, printed, readers.is_adapted)


def _costs_if_clear(candidates: list[Candidate], views: dict[str, View]) -> dict[Candidate, dict[str, float]] | None:
    """Those of the first look's values, if it and the close-up leave no doubt of the best."""
    texts = candidates[0].spelling, views[CLOSE_UP].lattice.best_path.symbols
    if len({"".join(filter(str.isalnum, text)) for text in texts}) > 1 or candidates[0].value.fault:
        return None
    costs = score_in_views(candidates, views)
    best = next(iter(costs))
    return costs if max(costs[best].values()) - best.value.cost < CLEAR_COST else None


def _averaged(costs: dict[str, float], views: dict[str, View]) -> dict[str, float]:
    """The checkers see what the close-up does, so the three make one view."""
    checks = [min(cost, WORST_COST) for name, cost in costs.items() if name not in views]
    return {name: fmean([costs[name], *checks]) if name == CLOSE_UP else costs[name] for name in views}


def _too_dear(view: View, best: Candidate, limit: float) -> Reason | None:
    cost = view.cost_if_above(limit + best.value.cost, best)
    return Why.TOO_DEAR(field=best.field.name, value=best.value.value, cost=cost, limit=limit) if cost else None


def _why_nothing_fits(syntax: Syntax, spot: Spot) -> Reason:
    for field in syntax.fields:
        for value in field.values(spot.inside.symbols):
            if value.fault:
                return Why.ONLY_THE_PATTERN_FITS(field=field.name, fault=value.fault)
    return Why.NOTHING_FITS()
