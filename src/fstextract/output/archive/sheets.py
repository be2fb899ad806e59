"""A page as PAGE and ALTO both see it: lines of words, of which some are fields."""

import os
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fstextract.core.images import Box, enclose, overlap
from fstextract.core.results import FieldResult, PageResult
from fstextract.core.transcripts import Points, TextLine, TranscribedPage, box_of, corners
from fstextract.files.scan import Picture
from fstextract.output.formats import printable

CREATOR = "fstextract"
LONGEST_TYPE = 128  # characters of a line's type, which is what eScriptorium stores
_SAME_INK = 0.5  # of the smaller box
_SCHEMA_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"


@dataclass(frozen=True, slots=True)
class Token:
    text: str
    box: Box
    field: FieldResult | None = None


@dataclass(slots=True)
class Row:
    outline: Points
    baseline: Points
    tokens: list[Token] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens)

    def words_on(self, box: Box) -> list[Token]:
        return [token for token in self.tokens if not token.field and overlap(token.box, box) >= _SAME_INK]

    def add(self, token: Token) -> None:
        """In the place of the words on its ink."""
        (x0, y0), (x1, y1) = self.baseline[0], self.baseline[-1]
        kept = [each for each in self.tokens if each not in self.words_on(token.box)]
        self.tokens = sorted([*kept, token], key=lambda each: each.box[0] * (x1 - x0) + each.box[1] * (y1 - y0))


@dataclass(frozen=True, slots=True)
class Sheet:
    number: int  # of the pages of the image that the XML names
    size: tuple[int, int]
    rows: list[Row]
    digest: str | None = None  # of that image

    @property
    def text_box(self) -> Box:
        return enclose(box_of(row.outline) for row in self.rows)


def archived_fields(result: PageResult) -> list[FieldResult]:
    """Those that are on the page. One that a person added may have no box, and then stands in a corner."""
    return [each for each in result.fields if each.status not in ("missing", "rejected")]


def sheet_of(result: PageResult, picture: Picture, number: int) -> Sheet:
    """In the picture's pixels. A field that lies on no line gets one of its own."""
    width, height = picture.image.size

    def placed(points: Points) -> Points:
        scaled = ((round(x / picture.scale), round(y / picture.scale)) for x, y in points)
        return tuple((min(max(x, 0), width), min(max(y, 0), height)) for x, y in scaled)

    def row_of(line: TextLine) -> Row:
        words = [Token(printable(word.text), box_of(placed(corners(word.box)))) for word in line.words]
        return Row(placed(line.outline), placed(line.baseline), words)

    rows = list(map(row_of, result.lines)) if isinstance(result, TranscribedPage) else []
    for each in archived_fields(result):
        whole = printable((each.value if each.status == "corrected" else each.text) or each.value or "?")
        for index, part in enumerate(each.boxes or [each.box]):
            box = box_of(outline := placed(corners(part)))
            if not (under := [row for row in rows if overlap(box_of(row.outline), box) > _SAME_INK]):
                rows.append(Row(outline, (outline[3], outline[2])))
            row = min(under or rows[-1:], key=lambda row: _distance(row, box))
            # A result doesn't say where its text breaks, so each part keeps what the line itself reads there.
            own = " ".join(token.text for token in row.words_on(box)) if each.boxes else ""
            row.add(Token(own or ("" if index else whole), box, each))
    return Sheet(number, (width, height), rows)


def _distance(row: Row, box: Box) -> float:
    """From the line through the baseline's ends to the box's middle. On a skewed page, many rows' boxes overlap."""
    start, end = complex(*row.baseline[0]), complex(*row.baseline[-1])
    middle = complex(box[0] + box[2], box[1] + box[3]) / 2
    return abs(((middle - start) * (end - start).conjugate()).imag) / max(abs(end - start), 1)


def image_name(path: str | os.PathLike[str]) -> str:
    return printable(os.fspath(path).replace(os.sep, "/"))


def root_element(tag: str, namespace: str, schema: str) -> Element:
    """With no prefix on its tags, which some editors can't read."""
    return Element(
        tag, {"xmlns": namespace, "xmlns:xsi": _SCHEMA_INSTANCE, "xsi:schemaLocation": f"{namespace} {schema}"}
    )


def add(parent: Element, tag: str, text: str | None = None, /, **attributes: Any) -> Element:
    """Attributes that are None are left out."""
    child = ElementTree.SubElement(
        parent, tag, {key: str(each) for key, each in attributes.items() if each is not None}
    )
    child.text = text
    return child


def serialised(root: Element) -> bytes:
    ElementTree.indent(root)
    return ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n"
