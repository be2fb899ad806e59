"""What the search made of one region."""

from dataclasses import dataclass, field

from fstextract.core.reasons import Reason
from fstextract.decode.evidence import Evidence
from fstextract.fst import Lattice
from fstextract.recognise.region import Region
from fstextract.search import Spot
from fstextract.segment.lines import Line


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
