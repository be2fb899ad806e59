"""Real isolated glyphs, ready to be written at any size and with any pen."""

from collections import defaultdict
from dataclasses import dataclass, field

import cv2
import numpy as np
from skimage.morphology import skeletonize

from fstextract.core.images import Array, Ink
from fstextract.training.corpus import Corpus
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.traces import Script, load_scripts

SETS = ("mnist-train", "usps-train", "swiss", "semeion", "optdigits", "emnist-letters", "signs")
FONTS = "fonts"
STORED_SIZE = 44
_PAD = 4
_DISTANCE_STEPS = 16  # a pixel, in the stored distance maps


@dataclass(frozen=True, slots=True)
class Glyph:
    ink: Ink
    distance: Array  # from each pixel to the stroke's centre line

    def written(self, columns: int, rows: int, pen: float | None) -> Ink:
        """Scale the glyph, and redraw it with a pen of that width if one is given."""
        if pen is None:
            return cv2.resize(self.ink, (columns, rows), interpolation=cv2.INTER_AREA)
        scale = (rows * columns / self.ink.size) ** 0.5 / _DISTANCE_STEPS
        distance = cv2.resize(self.distance, (columns, rows), interpolation=cv2.INTER_LINEAR) * np.float32(scale)
        return (255 * np.clip(pen / 2 + 0.75 - distance, 0, 1)).astype(np.uint8)


@dataclass
class GlyphBank:
    """Images of glyphs by set, then writer, then character; and pen strokes by set, then writer."""

    sets: dict[str, dict[str, dict[str, list[Glyph]]]] = field(default_factory=dict)
    scripts: dict[str, list[Script]] = field(default_factory=dict)

    def add(self, name: str, writer: str, character: str, image: Ink) -> None:
        if glyph := _prepare(image):
            self.sets.setdefault(name, {}).setdefault(writer, defaultdict(list))[character].append(glyph)


def load_bank(corpus: Corpus, reserved: bool) -> GlyphBank:
    bank = GlyphBank(scripts=load_scripts(corpus, reserved))
    for name in filter(corpus.has, SETS):
        images, labels, writers, in_reserve = corpus.glyphs(name)
        for index in np.flatnonzero(in_reserve == reserved):
            bank.add(name, str(writers[index]), str(labels[index]), images[index])
    for font, digit, image in () if reserved else Fonts().digits(printed=False):
        bank.add(FONTS, font, digit, image)
    return bank


def _prepare(image: Ink) -> Glyph | None:
    x, y, width, height = cv2.boundingRect((image > image.max() // 4).view(np.uint8))
    if max(width, height) < 6:
        return None
    scale = STORED_SIZE / max(width, height)
    padded = np.pad(image, 2)[y + 1 : y + height + 3, x + 1 : x + width + 3]
    ink = cv2.resize(padded, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA)
    ink = np.pad(cv2.convertScaleAbs(ink, alpha=255 / max(int(ink.max()), 1)), _PAD // 2)
    # Thick strokes are thresholded high to keep their loops open, thin ones low to stay joined.
    centre = skeletonize(cv2.GaussianBlur(ink, (3, 3), 0) > (140 if scale > 1.6 else 60))
    if not centre.any():
        return None
    distance = cv2.distanceTransform((~centre).view(np.uint8), cv2.DIST_L2, 5)
    return Glyph(ink, np.minimum(distance * _DISTANCE_STEPS, 255).astype(np.uint8))
