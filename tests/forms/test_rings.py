from types import SimpleNamespace

import cv2
import numpy as np

from fstextract.forms.blocks import Block, Role
from fstextract.forms.tick_boxes import is_ringed

WORD = Block.at(Role.PHRASE, (100, 90, 200, 110), 20)


def blurred_word():
    ink = np.zeros((200, 300), np.uint8)
    ink[92:108, 100:200] = 200
    return ink


def looks_ringed(drawn, ink=None):
    layout = SimpleNamespace(ink=drawn if ink is None else ink)
    return is_ringed(SimpleNamespace(size=WORD.size, drawn=drawn, layout=layout), WORD)


def test_letters_that_run_together_and_touch_a_stroke_are_no_ring():
    assert not looks_ringed(cv2.line(blurred_word(), (180, 100), (184, 135), 200, 3))


def test_a_ring_whose_flat_parts_were_taken_for_rules_is_one():
    drawn = cv2.ellipse(blurred_word(), (150, 100), (70, 24), 0, 0, 360, 200, 2)
    ink = drawn.copy()
    ink[:85, 144:156] = ink[115:, 144:156] = 0
    assert looks_ringed(drawn, ink)
