"""Read the corpus's training folder, and split off the reserve that no reader trains on."""

import json
import re
import tarfile
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

import cv2
import numpy as np

from fstextract.core.alphabet import ACCENTED, ALPHABET, LETTERS, LIGATURES, unaccented
from fstextract.core.errors import UsageError
from fstextract.core.images import Array, Grey

T = TypeVar("T")

RESERVED_SHARE = 0.12
RESERVED_SWISS_SHARE = 0.2  # there are only 21 Swiss writers

_MARKED = ACCENTED + LIGATURES
# What the recognisers that we train can write, in the order of their classes.
WRITABLE = dict.fromkeys(ALPHABET + LETTERS.upper() + _MARKED + _MARKED.upper() + "İ").keys()
_UNREAD = re.compile(r"XXX|[<>\[\]⋎{}|]")
_LEADERS = re.compile(r"[ ._]{4,}")
_TYPESETTING = re.compile(r"\^")


def is_reserved(name: str, share: float = RESERVED_SHARE) -> bool:
    """Decide by a hash of the writer's or file's name, so that the split never changes."""
    return zlib.crc32(name.encode()) % 1000 < 1000 * share


def clean_label(text: str) -> str | None:
    """Spell a transcription in the network's alphabet. None if it marks struck or unread text."""
    composed = unicodedata.normalize("NFC", _TYPESETTING.sub("", text))
    spelt = " ".join("".join(c if c in WRITABLE else unaccented(c) for c in composed).split())
    return spelt if spelt and not _UNREAD.search(text) and "#" not in text and set(spelt) <= WRITABLE else None


@dataclass(frozen=True)
class LabelledPage:
    path: Path
    source: str
    reserved: bool
    lines: list[dict[str, Any]]  # rows of lines.jsonl


@dataclass(frozen=True, slots=True)
class PenSample:
    strokes: list[Array]  # points as x, then y downwards
    text: str
    writer: str

    @property
    def reserved(self) -> bool:
        return is_reserved(self.writer)


@dataclass(frozen=True)
class Corpus:
    folder: Path  # the one that holds train/
    without: tuple[str, ...] = ()  # sources to leave out
    share: float = 1.0  # of each source, for a quick trial

    def __post_init__(self) -> None:
        if not (self.folder / "train" / "pages").is_dir():
            raise UsageError(f"{self.folder}: there is no train/pages folder here. Give the corpus folder.")
        if unknown := set(self.without) - set(self.sources()):
            raise UsageError(
                f"--without {min(unknown)}: there is no such source. Choose from {', '.join(self.sources())}."
            )

    def sources(self) -> list[str]:
        train = self.folder / "train"
        folders = [path for pattern in ("pages/*", "words/*", "streets", "nist") for path in train.glob(pattern)]
        names = [path.name for path in folders if path.is_dir()]
        return sorted({*names, *(source_of(path.stem) for path in train.glob("*/*.npz"))})

    def has(self, name: str) -> bool:
        return source_of(name) in self.sources() and source_of(name) not in self.without

    def pages(self) -> Iterator[LabelledPage]:
        for source in sorted((self.folder / "train" / "pages").iterdir()):
            if source.name in self.without or not source.is_dir():
                continue
            by_page = defaultdict(list)
            for row in _rows(source / "lines.jsonl"):
                by_page[row["page"]].append(row)
            # Where writers are unknown or there is only one, no page is independent of the rest.
            many_writers = len({rows[0]["writer"] for rows in by_page.values()}) > 1
            for page, rows in self._some(by_page.items()):
                yield LabelledPage(source / page, source.name, many_writers and is_reserved(rows[0]["writer"]), rows)

    def streets(self) -> Iterator[tuple[Path, str, bool]]:
        """Each image, its text and whether it is reserved."""
        folder = self.folder / "train" / "streets"
        for row in self._some(_rows(folder / "labels.jsonl")) if self.has("streets") else ():
            yield folder / row["file"], row["text"], is_reserved(row["writer"])

    def nist(self) -> Iterator[tuple[Path, dict[str, Any], bool]]:
        """Each strip, its labels and whether it is reserved."""
        folder = self.folder / "train" / "nist"
        for row in self._some(_rows(folder / "labels.jsonl")) if self.has("nist") else ():
            yield folder / row["file"], row, is_reserved(row["file"][:5], 0.2)

    def words(self) -> Iterator[tuple[Grey, str, str, bool]]:
        """Each cut-out word or line, its text, its source and whether it is reserved."""
        for folder in sorted((self.folder / "train").glob("words/*")):
            if self.has(folder.name):
                with tarfile.open(folder / "crops.tar") as crops:
                    files = {member.name: file.read() for member in crops if (file := crops.extractfile(member))}
                for row in self._some(_rows(folder / "labels.jsonl")):
                    grey = cv2.imdecode(np.frombuffer(files[row["file"]], np.uint8), cv2.IMREAD_GRAYSCALE)
                    yield grey, row["text"], folder.name, is_reserved(row["writer"] or row["file"])

    def prose(self) -> Iterator[str]:
        return (line for lines, _ in self.printed_forms() for line in lines)

    def printed_forms(self) -> Iterator[tuple[list[str], bool]]:
        """The lines of print on each blank form, and whether it is reserved."""
        import pypdfium2

        for path in self._some(sorted((self.folder / "train").glob("blank-forms/*.pdf"))):
            with pypdfium2.PdfDocument(path) as document:
                lines = [line for page in document for line in page.get_textpage().get_text_range().splitlines()]
            yield [*filter(None, (clean_label(_LEADERS.sub(" ", line)) for line in lines))], is_reserved(path.name)

    def strokes(self, name: str) -> Iterator[PenSample]:
        if self.has(name):
            with np.load(self.folder / "train" / "strokes" / f"{name}.npz") as data:
                strokes = np.split(data["points"].astype(np.float32), data["stroke_offsets"][1:-1])
                spans, texts, writers = pairwise(data["sample_offsets"]), data["texts"], data["writers"]
            for (first, last), text, writer in self._some(zip(spans, texts, writers, strict=True)):
                yield PenSample(strokes[first:last], str(text), str(writer))

    def glyphs(self, name: str) -> tuple[Array, Array, Array, Array]:
        """Images, labels, writers and which are reserved. Sets without writers reserve every tenth glyph."""
        with np.load(self.folder / "train" / "glyphs" / f"{name}.npz") as data:
            images, labels = data["images"], data["labels"]
            if "writers" not in data:
                return images, labels, np.full(len(labels), name), np.arange(len(labels)) % 10 == 0
            writers = data["writers"]
        return images, labels, writers, np.array([is_reserved(writer, RESERVED_SWISS_SHARE) for writer in writers])

    def _some(self, items: Iterable[T]) -> list[T]:
        return list(items)[:: round(1 / self.share)]


def source_of(name: str) -> str:
    """`unipen-digits` and `unipen-words` are one source."""
    return name.partition("-")[0]


def _rows(path: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
