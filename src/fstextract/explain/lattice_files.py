"""Write a page's lattices as OpenFst files."""

from pathlib import Path

import pynini

from fstextract.core.errors import FileError
from fstextract.explain.case import Case, Place
from fstextract.fst import Lattice
from fstextract.grammar.inspect.export import with_symbols
from fstextract.output.formats import printable
from fstextract.recognise.methods import GLYPHS

_FST_MAGIC = b"\xd6\xfd\xb2\x7e"


def write_lattices(case: Case, folder: Path) -> list[Path]:
    """One file for each line, and one for each view of each place."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(printable(f"{folder}: {error.strerror}. Choose another place for --lattices.")) from None
    lattices = {f"line-{number}": found.lattice for number, found in enumerate(case.trace.lines, 1)}
    for place in case.places:
        lattices |= {f"place-{place.name}-{name}": lattice for name, lattice in _every_view(case, place).items()}
    return [
        case.write(folder / f"{name}.fst", _packed(lattice), "--lattices", _FST_MAGIC)
        for name, lattice in lattices.items()
    ]


def _every_view(case: Case, place: Place) -> dict[str, Lattice]:
    """With the glyphs of a clear value, which extraction has no need of."""
    evidence, readers = place.verified.evidence, case.trace.page.readers
    seen = {name: view.lattice for name, view in evidence.views.items()}
    if GLYPHS in seen:
        return seen
    region, (left, _, right, _) = case.trace.lines[place.line - 1].region, evidence.place.box
    text = evidence.path_of(place.verified.ranked[0].candidate).text
    looks = readers.second_looks(
        readers.of(name for field in evidence.fields for name in field.names),
        region,
        evidence.place,
        (left, right),
        text,
    )
    return dict(looks) | seen


def _packed(lattice: Lattice) -> bytes:
    """An acceptor of readings, ready to compose with a grammar. Removing its epsilons would multiply its arcs."""
    return with_symbols(pynini.project(lattice.fst, "output")).write_to_string()
