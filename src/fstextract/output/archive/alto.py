"""ALTO 4.2. A field is a String that refers to a named entity, and its line has a type, as kraken reads it."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from fstextract import __version__
from fstextract.core.images import Box
from fstextract.core.transcripts import Points, box_of
from fstextract.output.archive.sheets import (
    CREATOR,
    LONGEST_TYPE,
    Row,
    Sheet,
    Token,
    add,
    root_element,
    serialised,
)
from fstextract.output.formats import printable

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"


class _Tags:
    def __init__(self, root: Element) -> None:
        self._element, self._ids = add(root, "Tags"), dict[tuple[str | None, ...], str]()

    def refer(self, tag: str, kind: str, label: str, description: str | None = None) -> str:
        if (key := (tag, kind, label, description)) not in self._ids:
            self._ids[key] = f"tag{len(self._ids) + 1}"
            kind, label, description = printable(kind), printable(label), description and printable(description)
            add(self._element, tag, ID=self._ids[key], TYPE=kind, LABEL=label, DESCRIPTION=description)
        return self._ids[key]


def alto(image: str, sheets: Sequence[Sheet]) -> bytes:
    root = root_element("alto", NAMESPACE, "http://www.loc.gov/standards/alto/v4/alto-4-2.xsd")
    description = add(root, "Description")
    add(description, "MeasurementUnit", "pixel")
    add(source := add(description, "sourceImageInformation"), "fileName", image)
    if sheets[0].digest:
        add(source, "fileIdentifier", printable(sheets[0].digest), fileIdentifierLocation="sha256")
    software = add(add(description, "Processing", ID="processing"), "processingSoftware")
    add(software, "softwareName", CREATOR)
    add(software, "softwareVersion", __version__)
    tags, layout = _Tags(root), add(root, "Layout")
    for index, sheet in enumerate(sheets, 1):
        width, height = sheet.size
        page = add(layout, "Page", ID=f"p{index}", PHYSICAL_IMG_NR=sheet.number, WIDTH=width, HEIGHT=height)
        space = add(page, "PrintSpace", **_position((0, 0, width, height)))
        if sheet.rows:
            block = add(space, "TextBlock", ID=f"p{index}b1", **_position(sheet.text_box))
            for number, row in enumerate(sheet.rows, 1):
                _add_line(block, row, f"p{index}l{number}", tags)
    return serialised(root)


def _add_line(block: Element, row: Row, name: str, tags: _Tags) -> None:
    line = add(block, "TextLine", ID=name, BASELINE=_points(row.baseline), **_position(box := box_of(row.outline)))
    add(add(line, "Shape"), "Polygon", POINTS=_points(row.outline))
    if first := next((token.field for token in row.tokens if token.field), None):
        line.set("TAGREFS", tags.refer("OtherTag", "type", (first.name or first.field)[:LONGEST_TYPE]))
    for number, token in enumerate(row.tokens or [Token("", box)], 1):  # a line must have a String
        if number > 1:
            add(line, "SP")
        string = add(line, "String", ID=f"{name}w{number}", CONTENT=token.text, **_position(token.box))
        if field := token.field:
            entity = tags.refer("NamedEntityTag", field.field, field.name or field.field, field.value)
            string.set("TAGREFS", f"{entity} {tags.refer('RoleTag', 'status', field.status)}")
            string.set("WC", str(field.confidence))


def _position(box: Box) -> dict[str, int]:
    return {"HPOS": box[0], "VPOS": box[1], "WIDTH": box[2] - box[0], "HEIGHT": box[3] - box[1]}


def _points(points: Points) -> str:
    return " ".join(f"{x} {y}" for x, y in points)
