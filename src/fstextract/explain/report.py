"""Fill the HTML template."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pynini

from fstextract.core.images import Box
from fstextract.decode.spotter import extent
from fstextract.explain import pictures, reasons
from fstextract.explain.case import Case, Place
from fstextract.explain.cause import overview
from fstextract.explain.close_up import close_up
from fstextract.explain.finding import Finding
from fstextract.fst import Lattice, total_cost
from fstextract.fst.building import literal
from fstextract.output.layers import LEGEND
from fstextract.output.reports import templates_of

_TITLE = b"<title>Why: "  # by which a report is known


@dataclass(frozen=True, slots=True)
class _View:
    name: str
    picture: pictures.LatticePicture
    free_text: str
    free_cost: float


@dataclass(frozen=True, slots=True)
class _Abandoned:
    text: str
    box: Box
    why: str


@dataclass(frozen=True, slots=True)
class _Line:
    number: int
    outline: pictures.LineOutline
    whole: _View
    places: list[tuple[Place, list[_View]]]
    abandoned: list[_Abandoned]


def write_report(case: Case, finding: Finding | None = None, path: Path | None = None) -> Path:
    page = f".{case.page}" * (case.page > 1)
    return case.write(path or Path(f"{case.file.stem}{page}.why.html"), render(case, finding).encode(), "-o", _TITLE)


def render(case: Case, finding: Finding | None = None) -> str:
    environment = templates_of(__package__)
    environment.filters |= {"cost": reasons.cost_text, "status": reasons.status_of, "verdict": reasons.verdict_of}
    return environment.get_template("report.html").render(
        case=case,
        finding=finding,
        close_up=close_up(case.scan.grey, finding) if finding else None,
        answers=overview(case),
        image=pictures.page_image(case.scan.grey),
        lines=[_line(case, number) for number in range(1, len(case.trace.lines) + 1)],
        layers=pictures.layers(case.trace.layout),
        legend=LEGEND,
        ink_height=pictures.INK_HEIGHT,
        row_height=pictures.ROW_HEIGHT,
    )


def _line(case: Case, number: int) -> _Line:
    found = case.trace.lines[number - 1]
    located = [spot.inside for spot in found.spots if spot.rank == 0]
    picture = pictures.draw_lattice(found.region.ink, found.line, found.lattice, [found.lattice], located)
    abandoned = [
        _Abandoned(
            reasons.reading(spot.inside),
            case.box_between(found.region, *extent(found.line, spot.before, spot.inside, spot.after)),
            why,
        )
        for spot, why in found.abandoned
    ]
    places = [(place, list(_views(case, place))) for place in case.places if place.line == number]
    return _Line(
        number, pictures.outline(case.trace.page, found.region), _view("", found.lattice, picture), places, abandoned
    )


def _views(case: Case, place: Place) -> Iterator[_View]:
    evidence, best = place.verified.evidence, reasons.chosen_in(place.verified).candidate
    ink = case.trace.lines[place.line - 1].region.ink
    lattices = [view.lattice for view in evidence.views.values()]
    for name, view in evidence.views.items():
        chosen = [path] if (path := view.path_of(best)) else []
        picture = pictures.draw_lattice(ink, evidence.line, view.lattice, lattices, chosen)
        yield _view(reasons.VIEW_NAMES[name], view.lattice, picture)


def _view(name: str, lattice: Lattice, picture: pictures.LatticePicture) -> _View:
    free = lattice.best_path
    # Summed over its alignments, as a value's cost is.
    alignments = pynini.arcmap(pynini.compose(lattice.fst, literal(free.symbols)), map_type="to_log")
    cost = max(total_cost(alignments) - lattice.total_cost, 0.0)
    return _View(name, picture, reasons.reading(free), cost)
