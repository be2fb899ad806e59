"""One page that has been read, with all that is needed to explain it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from fstextract.core.alphabet import SHAPES
from fstextract.core.errors import FileError
from fstextract.core.images import SAME_INK, Box, overlap
from fstextract.core.results import FieldResult
from fstextract.decode.hypothesis import Verified
from fstextract.files import Scan, open_document
from fstextract.forms.template import Template
from fstextract.fst import Lattice
from fstextract.grammar import Field
from fstextract.inference.model import Model
from fstextract.output.formats import printable
from fstextract.pipeline import Options, Plan
from fstextract.pipeline.trace import Trace
from fstextract.recognise.region import Region
from fstextract.search import Lexicon

_HEAD = 600  # bytes
_HALF_HEIGHT = 0.7  # of a box round part of a line, in writing sizes


@dataclass(frozen=True, eq=False)
class Place:
    """A stretch of a line that reached the verifier."""

    name: str  # "3.1" is the first place on line 3
    line: int  # from 1
    verified: Verified


@dataclass(frozen=True)
class Case:
    file: Path
    page: int
    scan: Scan
    trace: Trace
    sources: dict[str, tuple[str, ...]]  # by field, the files that it came from
    fields: Sequence[Field]
    lexicon: Lexicon | None
    model: Model
    options: Options
    templates: Sequence[Template]  # --ask makes one too

    @cached_property
    def places(self) -> list[Place]:
        judged = {id(verified.evidence): verified for verified in self.trace.verified}
        return [
            Place(f"{number}.{order}", number, judged[id(evidence)])
            for number, found in enumerate(self.trace.lines, 1)
            for order, evidence in enumerate(sorted(found.places, key=lambda evidence: evidence.place.box), 1)
        ]

    def place_of(self, result: FieldResult) -> Place | None:
        """Where a reported field was judged. Ink that fits no field has no place."""
        return self._kept_places.get(result.box)

    @cached_property
    def _kept_places(self) -> dict[Box, Place]:
        return {place.verified.result.box: place for place in reversed(self.places) if not place.verified.dropped}

    def places_over(self, box: Box) -> list[Place]:
        """The likeliest to be a field comes first."""
        over = [place for place in self.places if overlap(box, place.verified.result.box) > SAME_INK]
        return sorted(over, key=lambda place: -place.verified.verdict.present)

    def box_between(self, region: Region, left: float, right: float) -> Box:
        """On the scan."""
        line = region.line
        middle, reach = float(line.track.y_at((left + right) / 2)), _HALF_HEIGHT * line.track.size
        return self.trace.page.scan_box(region, (int(left), int(middle - reach), int(right), int(middle + reach)))

    def write(self, path: Path, content: bytes, option: str, mark: bytes) -> Path:
        """Write an output, which `option` chose the place of. It replaces only a file with `mark` near its start."""
        try:
            if path.is_file() and path.stat().st_size:
                with path.open("rb") as earlier:
                    is_ours = mark in earlier.read(_HEAD)
                if not is_ours:
                    cause = "this is the document itself" if path.samefile(self.file) else "explain didn't write it"
                    raise FileError(printable(f"{path}: {cause}. Choose another place for {option}."))
            path.write_bytes(content)
        except OSError as error:
            raise FileError(printable(f"{path}: {error.strerror}. Choose another place for {option}.")) from None
        return path


def examine(plan: Plan, file: Path, page: int = 1) -> Case:
    try:
        with open_document(file) as document:
            if not 1 <= page <= (count := document.page_count):
                raise FileError(f"It has {count} page{'s' * (count != 1)}. Give another --page.")
            scan = document.scan(page)
        trace = plan.pipeline(scan, page)
    except FileError as error:
        raise FileError(printable(f"{file}: {error}")) from None
    setup = plan.sources, plan.fields, plan.lexicon, plan.model, plan.options, plan.templates
    return Case(file, page, scan, trace, *setup)


def is_over_shapes(lattice: Lattice) -> bool:
    return any(ord(shape) in lattice.symbols for shape in SHAPES)
