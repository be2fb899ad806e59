"""Labels for pieces of ink, from lines that we composed and from real lines aligned to their text."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from fstextract.core.alphabet import DIGIT_SHAPE, DOUBLE_SHAPE, PUNCTUATION, REJECT_SHAPE, SEPARATOR_SHAPE, unaccented
from fstextract.core.images import Array, Ink
from fstextract.recognise.glyphs import NOISE, REJECT
from fstextract.recognise.pieces import SIZE, Piece, find_pieces
from fstextract.recognise.segmentation import Kind, Segment, segments
from fstextract.segment.strip import stretch
from fstextract.training.given_lines import RealLine
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import DIGIT_SOURCES, Hand
from fstextract.training.synthesis.paper import Paper
from fstextract.training.synthesis.placed import flatten
from fstextract.training.synthesis.strings import field_like, fill

_PRINTED = "printed"
_CODE_SHARE = 0.08


@dataclass(frozen=True, slots=True)
class LabelledPiece:
    piece: Piece
    glyph: str | None  # a class of the glyph network; None where it is unclear
    shape: str | None  # None for a cut or a merge, or where it is unclear
    kind: Kind = Kind.WHOLE


LabelledStrip = tuple[Ink, list[LabelledPiece]]


def composed_pieces(bank: GlyphBank, rng: Random) -> Iterator[LabelledStrip]:
    """Endless fields written with real glyphs, where the owner of every pixel is known."""
    paper = Paper(rng)
    for font, digit, image in Fonts().digits(printed=True):
        bank.add(_PRINTED, font, digit, image)
    while True:
        hand = Hand(bank, rng, DIGIT_SOURCES | {_PRINTED: 7})
        # Combs and codes hold capitals, which fields alone would make too rare.
        wanted = fill("X" * 8, rng) if rng.random() < _CODE_SHARE else field_like(rng, raised_cents=True)
        placed = hand.place("".join(filter(hand.can_write, wanted.replace("°", ""))))
        ink, owners = (np.pad(image, ((0, 0), (12, 12))) for image in flatten(placed))
        # A faint edge belongs to its stroke, but must not count against a piece that leaves it out.
        amounts = np.bincount(owners[ink > 100], minlength=len(placed) + 1)
        strokes = np.where(ink > 100, owners, 0)
        owners = np.where(ink > 30, owners, cv2.dilate(strokes, np.ones((3, 3), np.uint8)))
        strip = stretch(
            paper.soil(ink, rng) if rng.random() < 0.6 else cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.3, 1))
        )
        text = "".join(item.character for item in placed).lower()
        components = find_pieces(strip)
        if len(components) < 3 * len(text):
            yield strip, [_by_pixels(segment, owners, strokes, amounts, text) for segment in segments(components)]


def _by_pixels(segment: Segment, owners: Array, strokes: Array, amounts: Array, text: str) -> LabelledPiece:
    piece, whole = segment.piece, segment.kind == Kind.WHOLE
    purity = np.bincount(owners[piece.area][piece.mask], minlength=len(amounts)) / piece.mask.sum()
    cover = np.bincount(strokes[piece.area][piece.mask], minlength=len(amounts)) / np.maximum(amounts, 1)
    main = 1 + int(purity[1:].argmax())
    fit = min(cover[main], purity[main] / max(1 - purity[0] / 2, 0.01))
    if purity[0] > 0.9:
        # A speck on the baseline can't be told from a full stop.
        dot = piece.width < 0.25 * SIZE and 0.25 < piece.geometry[2] < 0.65
        return LabelledPiece(piece, None if dot else NOISE, REJECT_SHAPE if whole and not dot else None, segment.kind)
    glyph = text[main - 1] if fit > 0.84 else REJECT if fit < 0.7 else None
    held = "".join(text[index] for index in np.flatnonzero(cover[1:] > 0.6))
    return LabelledPiece(piece, glyph, _shape(held) if whole and held else None, segment.kind)


def aligned_pieces(line: RealLine) -> LabelledStrip:
    """Label each component by the characters that the line network placed on it."""
    assert line.places is not None and line.costs is not None
    strip, text = line.phrase.ink, [unaccented(character).lower() for character in line.phrase.text]
    pieces = find_pieces(strip)
    boxes = np.array([piece.box for piece in pieces]).reshape(-1, 4)
    marks = np.array([character in tuple(".,-'") for character in text])
    small = boxes[:, 3:4] - boxes[:, 1:2] < 0.4 * SIZE
    on = (line.places > boxes[:, :1] - 3) & (line.places < boxes[:, 2:3] + 3) & (small == marks)
    on &= np.array([character != " " for character in text])
    labelled = []
    for piece, held in zip(pieces, on, strict=True):
        characters = "".join(text[index] for index in np.flatnonzero(held))
        sure = bool(characters) and (on[:, held].sum(axis=0) == 1).all() and line.costs[held].max() < 2
        if not sure:
            # Whatever it is, it is no digit if none is near.
            nearby = np.flatnonzero(np.abs(line.places - (piece.box[0] + piece.box[2]) / 2) < piece.width / 2 + SIZE)
            in_word = all(text[index].isalpha() or text[index] == " " for index in nearby)
            labelled.append(LabelledPiece(piece, None, REJECT_SHAPE if in_word else None))
        elif len(characters) == 1:
            labelled.append(LabelledPiece(piece, characters if piece.width < 1.3 * SIZE else None, _shape(characters)))
        else:
            labelled.append(LabelledPiece(piece, REJECT if piece.width > 0.8 * SIZE else None, _shape(characters)))
    return strip, labelled


def _shape(characters: str) -> str:
    if characters.isdigit() and len(characters) <= 2:
        return DIGIT_SHAPE if len(characters) == 1 else DOUBLE_SHAPE
    return SEPARATOR_SHAPE if len(characters) == 1 and characters in PUNCTUATION else REJECT_SHAPE
