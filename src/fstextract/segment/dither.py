"""Turn a dithered 1-bit page, as a fax's photo mode makes, back into grey, so that its dots join into strokes."""

import cv2
import numpy as np

from fstextract.core.images import Grey

LONE_SHARE = 0.1  # of the black pixels: thresholded writing seldom has half as many that touch none by a side
BLUR = 1.0  # pixels
_SAMPLE_STEP = 5  # pixels


def undithered(grey: Grey) -> Grey:
    sample = grey[::_SAMPLE_STEP, ::_SAMPLE_STEP]
    if ((sample > 0) & (sample < 255)).any():
        return grey
    black = grey == 0
    lone = black[1:-1, 1:-1] & ~(black[:-2, 1:-1] | black[2:, 1:-1] | black[1:-1, :-2] | black[1:-1, 2:])
    is_dithered = np.count_nonzero(lone) > LONE_SHARE * np.count_nonzero(black)
    return cv2.GaussianBlur(grey, (0, 0), BLUR) if is_dithered else grey
