import cv2
import numpy as np
from pages import Page, crop_graph_of

from fstextract.inference.model import Model
from fstextract.recognise.drop_fall import cuts, reservoir_outlet
from fstextract.recognise.glyphs import GlyphReader
from fstextract.recognise.pieces import find_pieces
from fstextract.recognise.segmentation import segments
from fstextract.recognise.shape_features import chain_code


def touching_zeros():
    strip = np.zeros((72, 100), np.uint8)
    for x in (30, 50):
        cv2.ellipse(strip, (x, 36), (9, 15), 0, 0, 360, 255, 2)
    (piece,) = find_pieces(strip)
    return piece


def test_the_drop_starts_over_the_valley_between_two_digits():
    piece = touching_zeros()
    assert abs(piece.box[0] + reservoir_outlet(piece.mask) - 40) <= 1


def test_every_cut_keeps_all_the_ink_and_parts_the_digits():
    piece = touching_zeros()
    variants = cuts(piece)
    assert variants
    for left, right in variants:
        assert left.mask.sum() + right.mask.sum() == piece.mask.sum()
        assert abs(left.box[2] - 40) <= 3
        assert abs(right.box[0] - 40) <= 3


def test_the_chain_code_of_a_bar_is_vertical():
    strip = np.zeros((72, 40), np.uint8)
    strip[20:50, 19:21] = 255
    directions = (chain_code(*find_pieces(strip)) ** 2).reshape(16, 8).sum(axis=0)
    assert directions[[2, 6]].sum() > 0.9 * directions.sum()


def read(grey):
    layout = crop_graph_of(grey)
    (line,) = layout.lines
    return len(line.components), GlyphReader(Model()).read(layout.ink, line.track).best_path.symbols


def test_touching_digits_are_cut_apart():
    page = Page(200, 70)
    right = page.write("60", 15, 18)[2]
    page.write("8", right - 7, 18)
    assert read(page.grey) == (2, "608")


def test_a_broken_digit_is_merged():
    page = Page(200, 70)
    page.write("638", 15, 18)
    grey = page.grey
    grey[40:43, :42] = 255
    components, text = read(grey)
    assert (components > 3, text) == (True, "638")


def test_a_tangled_pair_is_also_cut_through_the_stroke_that_its_digits_share():
    strip = np.zeros((72, 100), np.uint8)
    for x in (30, 48):
        cv2.ellipse(strip, (x, 36), (9, 15), 0, 0, 360, 255, 2)
    (piece,) = find_pieces(strip)
    usual = {each.step for each in segments([piece])}
    more = [each for each in segments([piece], tangled=[0]) if each.step not in usual]
    assert more
    for left, right in zip(more[::2], more[1::2], strict=True):
        assert left.step.target == right.step.source
        assert left.piece.mask.sum() + right.piece.mask.sum() >= piece.mask.sum()
    assert len({each.step.target for each in more[::2]}) == len(more) / 2
