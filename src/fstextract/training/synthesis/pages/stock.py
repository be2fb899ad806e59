"""What pages are made from: writers, typefaces, words and blank forms. Each is either held out or not."""

import json
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path
from random import Random

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fstextract.training.corpus import Corpus, PenSample, is_reserved
from fstextract.training.synthesis.fonts import FONT_FOLDERS, Fonts
from fstextract.training.synthesis.glyph_bank import load_bank
from fstextract.training.synthesis.pages.sheet import Piece
from fstextract.training.synthesis.strings import Words

TYPEFACE_FOLDER = Path("/usr/local/share/fstextract-typefaces")
_FACES = ("*-latin-[47]00-normal.woff", "*-latin-400-italic.woff")
_SYSTEM_FACES = ("DejaVuS*.ttf", "Liberation*.ttf", "Nimbus*.otf")
_TYPEWRITERS = ("courier", "cutive", "special-elite", "Mono", "cousine", "dotgothic")
_PAGE_WEIGHTS = {"copiste": 1.0, "poilus": 0.6, "peraire": 0.4, "stanford": 1.5, "lyon": 1.0, "lectaurep": 0.5}
_TAX_WEIGHT = 0.25  # those forms are many, and look alike


class Stock:
    def __init__(self, corpus: Corpus, held_out: bool) -> None:
        self.glyphs, self.fonts, self.words = load_bank(corpus, held_out), Fonts(), Words()
        writers: dict[str, list[PenSample]] = defaultdict(list)
        for sample in corpus.strokes("unipen-words"):
            if sample.reserved == held_out:
                writers[sample.writer].append(sample)
        self.pen_writers = [samples for samples in writers.values() if len(samples) > 9]
        self.streets = [(path, text) for path, text, reserved in corpus.streets() if reserved == held_out]
        self.pages = [page for page in corpus.pages() if page.reserved == held_out]
        self.page_weights = [_PAGE_WEIGHTS.get(page.source, 1.0) for page in self.pages]
        self.form_folder = corpus.folder / "train" / "blank-forms"
        rows = map(json.loads, (self.form_folder / "fields.jsonl").read_text("utf-8").splitlines())
        self.forms = [row for row in rows if is_reserved(row["file"]) == held_out]
        self.form_weights = [_TAX_WEIGHT if row["tax"] else 1.0 for row in self.forms]
        system = [path for name in _SYSTEM_FACES for path in sorted(FONT_FOLDERS[0].rglob(name))]
        self._faces = [path for name in _FACES for path in sorted(TYPEFACE_FOLDER.rglob(name))] + 2 * system
        self._sign_faces = [path for path in system if path.name.startswith("DejaVu")]  # they have every currency
        self._typewriters = [path for path in self._faces if any(name in path.name for name in _TYPEWRITERS)]

    def typeface(self, rng: Random, is_typewriter: bool = False) -> "Typeface":
        return Typeface(rng.choice(self._typewriters if is_typewriter else self._faces), rng)

    def sign_face(self, rng: Random) -> "Typeface":
        return Typeface(rng.choice(self._sign_faces), rng)


class Typeface:
    def __init__(self, path: Path, rng: Random) -> None:
        self._path, self._breadth = path, rng.choice((1, 1, rng.uniform(0.75, 1.2)))
        self._weight = rng.choice((1, 1, 1.3, 1.8))  # ink spreads
        self._spread = rng.choice((0, 0, 0, 1))

    def set(self, text: str, size: float) -> Piece:
        """`size` is the height of a capital."""
        fineness = 2 if size < 12 else 1
        font = _font(self._path, max(round(fineness * size), 4))
        height = round(2.4 * size) * fineness
        image = Image.new("L", (int(font.getlength(text)) + height, height))
        ImageDraw.Draw(image).text(
            (height // 4, height / 2 + 0.43 * size * fineness),
            text,
            255,
            font,
            "ls",
            stroke_width=self._spread * size * fineness / 30,
        )
        left, _, width, _ = cv2.boundingRect(ink := np.asarray(image))
        piece = Piece.of(ink[:, left : left + max(width, 1)], text).scaled(self._breadth / fineness, 1 / fineness)
        return Piece(cv2.convertScaleAbs(piece.ink, alpha=self._weight), piece.digits)


@cache
def _capital(path: Path) -> float:
    return ImageFont.truetype(path, 100).getmask("H").size[1] / 100


@lru_cache(64)
def _font(path: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size / _capital(path), layout_engine=ImageFont.Layout.BASIC)
