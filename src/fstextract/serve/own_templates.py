"""A template that the page sends with a request: one TOML file, or a zip of some and the files that they name."""

import hashlib
import re
import secrets
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from fstextract.core.errors import UsageError
from fstextract.grammar.syntax.source import read_source
from fstextract.pipeline import Options
from fstextract.serve.copies import Copy, locked_folder

MOST_FILES, MOST_BYTES = 100, 100_000_000  # unpacked
_FIELD_NAME = re.compile(r"[\w -]+")
_OWN = secrets.token_hex(8)  # of this worker


@contextmanager
def unpacked(template: Copy | None, options: Options) -> Iterator[Options]:
    """The options with that template. Its path is the same each time, so that a worker compiles it once."""
    if template is None:
        yield options
        return
    files = _files_in(template)
    digest = hashlib.sha256(Path(template.path).read_bytes()).hexdigest()[:32]
    with locked_folder(f"{_OWN}-{digest}") as folder:
        for name, content in files.items():
            (folder / name).write_bytes(content)
        if not (paths := [folder / name for name in sorted(files) if name.lower().endswith(".toml")]):
            raise UsageError(f"{template.name} holds no template. Choose a .toml file, or a zip that has one.")
        for path in paths:
            _check_names(path.name, read_source(path, "template").table, files)
        yield replace(options, template=paths)


def _files_in(template: Copy) -> dict[str, bytes]:
    if not zipfile.is_zipfile(template.path):
        return {f"{_plain(template.name).removesuffix('.toml')}.toml": Path(template.path).read_bytes()}
    try:
        with zipfile.ZipFile(template.path) as archive:
            members = [each for each in archive.infolist() if not (each.is_dir() or "/._" in f"/{each.filename}")]
            if len(members) > MOST_FILES or sum(each.file_size for each in members) > MOST_BYTES:
                raise UsageError(f"{template.name} is too large for a template. Zip only that and its sample.")
            return {_plain(each.filename): archive.read(each) for each in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
        raise UsageError(f"{template.name} is damaged, or has a password. Zip the template again.") from None


def _plain(name: str) -> str:
    """With no folder."""
    return re.split(r"[/\\]", name.replace("\0", ""))[-1].lstrip(".")[-60:] or "form"


def _check_names(template: str, value: Any, files: Collection[str], key: str = "") -> None:
    """It may name a picture or a list that came with it, and no other file. A grammar file could name more."""
    if isinstance(value, dict):
        for inner, each in value.items():
            _check_names(template, each, files, inner)
    elif isinstance(value, list):
        for each in value:
            _check_names(template, each, files, key)
    elif key in ("sample", "list") and value not in files:
        raise UsageError(f"{template} needs {value!r}. Put the two side by side in a zip, and choose that.")
    elif key == "grammar" and not _FIELD_NAME.fullmatch(str(value)):
        raise UsageError(f"{template} names the grammar file {value!r}, which can't be sent. Give it a pattern.")
