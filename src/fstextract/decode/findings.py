"""What the search made of one region."""

from dataclasses import dataclass, field

from fstextract.core.reasons import Reason
from fstextract.decode.region import Region
from fstextract.fst import Lattice
from fstextract.layout.lines import Line
from fstextract.search import Spot
from fstextract.verify.evidence import Evidence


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
