from random import Random

import cv2
import numpy as np
import pytest

torch = pytest.importorskip("torch", reason="needs the train extra")

from fstextract.inference.settings import PAGE, SHIPPED_MODEL
from fstextract.training.recapture import Recapture
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.paper import narrow_row
from fstextract.training.synthesis.strings import RAISED

RECAPTURE = Recapture(SHIPPED_MODEL / PAGE)


def hand(seed):
    return Hand(GlyphBank(), Random(seed), rough=False)


def test_a_recaptured_line_keeps_its_writing_and_loses_most_of_its_rules():
    torch.manual_seed(0)
    writing, ruling = [], []
    for seed in range(12):
        own = np.pad(hand(seed).write("20 583 7461").ink, ((0, 0), (30, 30)))
        rules = narrow_row(own.shape[1], Random(seed))
        if (kept := RECAPTURE(own, np.zeros_like(own), rules, False, Random(seed))) is not None:
            assert kept.shape == own.shape
            writing.append(kept[own > 128].mean())
            ruling.append(kept[(rules > 128) & (cv2.dilate(own, np.ones((7, 7), np.uint8)) == 0)].mean())
    assert len(writing) >= 10
    assert np.median(ruling) < np.median(writing) / 4


def test_a_line_that_the_page_network_loses_is_not_taught():
    torch.manual_seed(0)
    rule = narrow_row(400, Random(0))
    taught = [RECAPTURE(rule, 0 * rule, 0 * rule, False, Random(seed)) is not None for seed in range(8)]
    assert sum(taught) <= 2


@pytest.mark.parametrize(
    ("text", "label"), [("40½", "40 1/2"), ("7¾", "7 3/4"), (f"12{RAISED}50", "12.50"), (f"3{RAISED}--", "3--")]
)
def test_small_marks_are_labelled_as_they_are_typed(text, label):
    assert hand(0).can_write(text)
    assert hand(0).write(text).text == label


@pytest.mark.parametrize("seed", range(6))
def test_a_fraction_is_one_glyph_of_about_the_hands_height(seed):
    digit, fraction = hand(seed).place("4½")
    assert 0.6 < len(fraction.ink) / len(digit.ink) < 2
    assert fraction.left > digit.left
