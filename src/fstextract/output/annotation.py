"""Draw a page with its fields' boxes and values."""

import hashlib
import io
import os
import re
from collections.abc import Sequence
from pathlib import PurePath

from PIL import Image, ImageDraw, ImageFont

from fstextract.core.alphabet import unaccented
from fstextract.core.results import FieldResult
from fstextract.files import Scan
from fstextract.output.layers import layers_picture
from fstextract.segment.graph import PageGraph

ACCEPTED_COLOUR, REVIEW_COLOUR = (0, 125, 60), (205, 80, 0)
_LINE_HEIGHT = 1.25  # of a caption, in sizes of its font


def annotated(scan: Scan, fields: Sequence[FieldResult], lines: int = 70, page: PageGraph | None = None) -> bytes:
    """A PNG of the page as a viewer shows it, with the layers of `page`. So many `lines` of caption would fill it."""
    image = Image.fromarray(scan.grey).convert("RGB")
    if page:
        layers = layers_picture(page, *image.size)
        image.paste(layers, mask=layers)
    draw, size = ImageDraw.Draw(image), max(max(image.size) // lines, 12)
    font, stroke = ImageFont.load_default(size), max(size // 8, 2)
    for field in fields:
        colour = ACCEPTED_COLOUR if field.status == "accepted" else REVIEW_COLOUR
        left, top, right, bottom = (edge / scan.scale for edge in field.box)
        left, top, right, bottom = left - 2 * stroke, top - 2 * stroke, right + 2 * stroke, bottom + 2 * stroke
        draw.rectangle((left, top, right, bottom), outline=colour, width=stroke)
        label = _label(field)
        width, height = font.getlength(label) + 2 * stroke, _LINE_HEIGHT * size
        x = max(min(left, image.width - width), 0)
        y = top - height if top >= height else min(bottom, image.height - height)
        draw.rectangle((x, y, x + width, y + height), colour)
        draw.text((x + stroke, y), label, "white", font)
    picture = io.BytesIO()
    image.save(picture, "PNG", compress_level=3)
    return picture.getvalue()


def picture_name(file: str, page: int) -> str:
    """Scanners give the same names in every folder, so a digest of the whole path keeps them apart."""
    readable = re.sub(r"[^\w.-]+", "_", "_".join(PurePath(file).parts[-2:]))[-50:].lstrip("._-") or "piped"
    return f"{readable}-p{page:04}-{hashlib.sha256(os.fsencode(file)).hexdigest()[:12]}.png"


def _label(field: FieldResult) -> str:
    doubt = "" if field.status == "accepted" else f" ({field.status})"  # colour alone doesn't tell everyone
    return unaccented(f"{field.name or field.field} {field.value or '?'}{doubt}")  # Pillow's own font has few accents
