"""Write a page's lattices as OpenFst files."""

from pathlib import Path

import pynini

from fstextract.core.errors import FileError
from fstextract.explain.case import Case
from fstextract.fst import Lattice
from fstextract.grammar.inspect.export import with_symbols
from fstextract.output.formats import printable

_FST_MAGIC = b"\xd6\xfd\xb2\x7e"


def write_lattices(case: Case, folder: Path) -> list[Path]:
    """One file for each line, and one for each view of each place."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(printable(f"{folder}: {error.strerror}. Choose another place for --lattices.")) from None
    lattices = {f"line-{number}": found.lattice for number, found in enumerate(case.trace.lines, 1)}
    for place in case.places:
        views = place.judgement.evidence.views
        lattices |= {f"place-{place.name}-{name}": view.lattice for name, view in views.items()}
    return [
        case.write(folder / f"{name}.fst", _packed(lattice), "--lattices", _FST_MAGIC)
        for name, lattice in lattices.items()
    ]


def _packed(lattice: Lattice) -> bytes:
    """An acceptor of readings, ready to compose with a grammar. Removing its epsilons would multiply its arcs."""
    return with_symbols(pynini.project(lattice.fst, "output")).write_to_string()
