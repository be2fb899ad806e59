"""What the search made of one region, and where a form's field or a cell was sought."""

from dataclasses import dataclass, field

from fstextract.core.images import Box
from fstextract.core.reasons import Reason
from fstextract.decode.region import Region
from fstextract.fst import Lattice
from fstextract.layout.lines import Line
from fstextract.search import Spot
from fstextract.verify.evidence import Evidence

CellPlace = tuple[int, int, int]  # table, row and column


@dataclass(frozen=True, slots=True)
class Findings:
    region: Region
    lattice: Lattice
    places: list[Evidence] = field(default_factory=list)  # those that were worth reading
    abandoned: list[tuple[Spot, Reason]] = field(default_factory=list)

    @property
    def line(self) -> Line:
        return self.region.line

    @property
    def spots(self) -> list[Spot]:
        return [each.spot for each in self.places if each.spot] + [spot for spot, _ in self.abandoned]


@dataclass(frozen=True, slots=True)
class Link:
    """For `explain`. Its boxes are on the scan."""

    key: str | CellPlace  # a field's name, or a cell
    label: Box | None
    place: Box | None
    is_inked: bool = False  # something was seen there, whatever became of it
    is_heading: bool = False
