"""Read the corpus's training folder, and split off the reserve that no reader trains on."""

import json
import re
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fstextract.core.alphabet import ALPHABET, unaccented
from fstextract.core.errors import UsageError
from fstextract.core.images import Array

RESERVED_SHARE = 0.12
RESERVED_SWISS_SHARE = 0.2  # there are only 21 Swiss writers

_UNREAD = re.compile(r"XXX|[<>\[\]⋎{}|]")
_TYPESETTING = re.compile(r"\^")


def is_reserved(name: str, share: float = RESERVED_SHARE) -> bool:
    """Decide by a hash of the writer's or file's name, so that the split never changes."""
    return zlib.crc32(name.encode()) % 1000 < 1000 * share


def clean_label(text: str) -> str | None:
    """Spell a transcription in the network's alphabet. None if it marks struck or unread text."""
    plain = " ".join(unaccented(_TYPESETTING.sub("", text)).split())
    if not plain or _UNREAD.search(text) or "#" in text or not set(plain.lower()) <= set(ALPHABET):
        return None
    return plain


@dataclass(frozen=True)
class LabelledPage:
    path: Path
    source: str
    reserved: bool
    lines: list[dict[str, Any]]  # rows of lines.jsonl


@dataclass(frozen=True)
class Corpus:
    folder: Path  # the one that holds train/
    without: tuple[str, ...] = ()  # page sources to leave out

    def __post_init__(self) -> None:
        if not (self.folder / "train" / "pages").is_dir():
            raise UsageError(f"{self.folder}: there is no train/pages folder here. Give the corpus folder.")

    def pages(self) -> Iterator[LabelledPage]:
        for source in sorted((self.folder / "train" / "pages").iterdir()):
            if source.name in self.without or not source.is_dir():
                continue
            by_page = defaultdict(list)
            for row in _rows(source / "lines.jsonl"):
                by_page[row["page"]].append(row)
            # Where writers are unknown or there is only one, no page is independent of the rest.
            many_writers = len({rows[0]["writer"] for rows in by_page.values()}) > 1
            for page, rows in by_page.items():
                yield LabelledPage(source / page, source.name, many_writers and is_reserved(rows[0]["writer"]), rows)

    def streets(self) -> Iterator[tuple[Path, str, bool]]:
        """Each image, its text and whether it is reserved."""
        folder = self.folder / "train" / "streets"
        for row in _rows(folder / "labels.jsonl"):
            # One ß folds to two letters, which the network learns from these.
            yield folder / row["file"], row["text"], is_reserved(row["writer"])

    def nist(self) -> Iterator[tuple[Path, dict[str, Any], bool]]:
        """Each strip, its labels and whether it is reserved."""
        folder = self.folder / "train" / "nist"
        for row in _rows(folder / "labels.jsonl"):
            yield folder / row["file"], row, is_reserved(row["file"][:5], 0.2)

    def glyphs(self, name: str) -> tuple[Array, Array, Array, Array]:
        """Images, labels, writers and which are reserved. Sets without writers reserve every tenth glyph."""
        with np.load(self.folder / "train" / "glyphs" / f"{name}.npz") as data:
            images, labels = data["images"], data["labels"]
            if "writers" not in data:
                return images, labels, np.full(len(labels), name), np.arange(len(labels)) % 10 == 0
            writers = data["writers"]
        return images, labels, writers, np.array([is_reserved(writer, RESERVED_SWISS_SHARE) for writer in writers])


def _rows(path: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
