"""Fill and write the single-file pages of `explain`, `review` and `eval`."""

import base64
import io
import os
from collections.abc import Iterable
from pathlib import Path

import jinja2
from PIL import Image

from fstextract.core.errors import UsageError
from fstextract.output.formats import printable
from fstextract.output.writing import replacing, writing

_HEAD = 400  # bytes, within which a report names its generator


def templates_of(package: str) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(package), autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True,
        lstrip_blocks=True,
    )  # fmt: skip
    environment.filters["printable"] = printable
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}  # keys keep their order
    return environment


def data_uri(image: Image.Image, kind: str, **settings: int) -> str:
    buffer = io.BytesIO()
    image.save(buffer, kind, **settings)
    return f"data:image/{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def check_place(path: Path, generator: str) -> None:
    """Before the work starts. Only an earlier report of the same generator may be replaced."""
    if not os.access(path.parent, os.W_OK):
        raise UsageError(f"{path}: its folder is missing or can't be written. Give --output another place.")
    with writing(path):
        if path.exists():
            with path.open("rb") as stream:
                head = stream.read(_HEAD)
            if head and f'"{generator}"'.encode() not in head:
                raise UsageError(f"{path}: it exists, and {generator} didn't write it. Give --output another file.")


def write_text(path: Path, pieces: Iterable[str]) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="backslashreplace") as stream:
        stream.writelines(pieces)
