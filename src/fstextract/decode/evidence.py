"""All that is known of one place on a page when it comes to be judged."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from fstextract.core.images import Array
from fstextract.decode.context import Context
from fstextract.fst import Lattice, Path
from fstextract.grammar import Field
from fstextract.inference.model import Model
from fstextract.inference.settings import Settings
from fstextract.search import Candidate, Spot, View
from fstextract.segment.lines import Line

_SEEN_WELL = 4.0  # nats above the view that sees a value best


@dataclass(frozen=True)
class Evidence:
    line: Line
    place: Line  # the field's own ink
    lattice: Lattice  # of the whole line
    spot: Spot | None  # None for a crop, which needs no locating
    views: dict[str, View]
    costs: dict[Candidate, dict[str, float]]  # what each view makes of each value that any of them proposed
    printed: float  # the probability that it is print
    adapted: bool = False  # read by the readers that were trained on the user's documents
    lexicon_size: int = 0
    hand_costs: Mapping[Candidate, float] = field(default_factory=dict)  # by the page's other digits
    spelling_costs: Mapping[Candidate, float] = field(default_factory=dict)  # of an address's names, or of case
    contexts: Mapping[Field, Context] = field(default_factory=dict)

    @property
    def fields(self) -> list[Field]:
        return list(dict.fromkeys(candidate.field for candidate in self.costs))

    def settings_in(self, model: Model) -> Settings:
        return ((self.adapted and model.adapted) or model).settings

    def context(self, of: Field) -> Context:
        """What stands round this place, as it bears on one field."""
        return self.contexts.get(of, Context())

    def path_of(self, candidate: Candidate) -> Path:
        """Its characters, in the first view that sees it well."""
        costs = self.costs[candidate]
        # A view that is forgiven a missed point has a cost, and may have no path.
        views = sorted(self.views, key=lambda view: costs[view] > min(costs.values()) + _SEEN_WELL)
        return next(path for view in views if (path := self.views[view].path_of(candidate)) is not None)

    @cached_property
    def outer_gaps(self) -> tuple[float, float]:
        """The blank between the place and the nearest digit or letter on each side, in writing sizes."""
        if self.spot is None:
            return 3.0, 3.0
        spot, xs = self.spot, middles(self.spot.inside.boxes)
        left = middles(spot.before.boxes)[-len(spot.lead)] if spot.neighbours[0] else xs[0] - 4 * self.line.track.size
        right = (
            middles(spot.after.boxes)[len(spot.trail) - 1] if spot.neighbours[1] else xs[-1] + 4 * self.line.track.size
        )
        return self.gap(left, xs[0]), self.gap(xs[-1], right)

    def gap(self, left: float, right: float) -> float:
        return min(self.line.widest_gap(left, right)[1] / self.place.track.size, 3.0)


def middles(boxes: Array) -> Array:
    return (boxes[:, 0] + boxes[:, 2]) / 2
