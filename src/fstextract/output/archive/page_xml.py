"""PAGE XML of 2019. Fields are tagged in `custom` attributes, as Transkribus and eScriptorium read them."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from xml.etree.ElementTree import Element

from fstextract import __version__
from fstextract.core.alphabet import unaccented
from fstextract.core.results import FieldResult
from fstextract.core.transcripts import Points, corners
from fstextract.output.archive.sheets import (
    CREATOR,
    LONGEST_TYPE,
    Row,
    Sheet,
    add,
    root_element,
    serialised,
)

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_SYNTAX = re.compile(r"[^ -~\xa1-\ud7ff]|[ {}:;\\]")  # what a `custom` value can't hold


def page_xml(image: str, sheets: Sequence[Sheet]) -> bytes:
    (sheet,) = sheets
    root = root_element("PcGts", NAMESPACE, f"{NAMESPACE}/pagecontent.xsd")
    metadata, now = add(root, "Metadata"), datetime.now(UTC).isoformat(timespec="seconds")
    for tag, text in {"Creator": f"{CREATOR} {__version__}", "Created": now, "LastChange": now}.items():
        add(metadata, tag, text)
    tags = [_custom("source", page=sheet.number)] * (sheet.number > 1)
    source = " ".join(tags + [_custom("scan", sha256=sheet.digest)] * bool(sheet.digest)) or None
    page = add(root, "Page", imageFilename=image, imageWidth=sheet.size[0], imageHeight=sheet.size[1], custom=source)
    if sheet.rows:
        region = add(page, "TextRegion", id="r1", custom=_custom("readingOrder", index=0))
        add(region, "Coords", points=_points(corners(sheet.text_box)))
        for index, row in enumerate(sheet.rows):
            _add_line(region, row, index)
    return serialised(root)


def _add_line(region: Element, row: Row, index: int) -> None:
    line = add(region, "TextLine", id=f"r1l{index + 1}")
    add(line, "Coords", points=_points(row.outline))
    add(line, "Baseline", points=_points(row.baseline))
    tags, offset = [_custom("readingOrder", index=index)], 0
    for number, token in enumerate(row.tokens, 1):
        word = add(line, "Word", id=f"r1l{index + 1}w{number}")
        add(word, "Coords", points=_points(corners(token.box)))
        add(add(word, "TextEquiv", conf=token.field and token.field.confidence), "Unicode", token.text)
        if token.field:
            word.set("custom", _field_tag(token.field, 0, len(token.text)))
            tags.append(_field_tag(token.field, offset, len(token.text)))
        offset += len(token.text) + 1
    if first := next((token.field for token in row.tokens if token.field), None):
        tags.append(_custom("structure", type=_tag_name(first)[:LONGEST_TYPE]))  # last: eScriptorium reads to the end
    add(add(line, "TextEquiv"), "Unicode", row.text)
    line.set("custom", " ".join(tags))


def _field_tag(field: FieldResult, offset: int, length: int) -> str:
    return _custom(
        _tag_name(field), offset=offset, length=length, field=field.field, name=field.name, value=field.value,
        status=field.status, confidence=field.confidence,
    )  # fmt: skip


def _tag_name(field: FieldResult) -> str:
    name = re.sub("[^A-Za-z0-9_-]+", "_", unaccented(field.name or field.field))
    return name if name[:1].isalpha() and name not in ("readingOrder", "structure") else f"field_{name}"


def _custom(tag: str, /, **properties: object) -> str:
    def escaped(value: object) -> str:
        return _SYNTAX.sub(lambda match: f"\\u{ord(match[0]):04x}", str(value))

    return f"{tag} {{{' '.join(f'{key}:{escaped(value)};' for key, value in properties.items() if value is not None)}}}"


def _points(points: Points) -> str:
    return " ".join(f"{x},{y}" for x, y in points)
