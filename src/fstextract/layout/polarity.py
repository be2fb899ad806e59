"""Tell white writing on black from dark writing on paper, however dim the paper is."""

import cv2
import numpy as np

from fstextract.core.images import Grey

LIGHT_PAPER = 170  # of 255: a page that is mostly lighter is no negative
_LOOK_PIXELS = 500_000
_WIDEST_STROKE = np.ones((15, 15), np.uint8)


def dark_on_light(grey: Grey) -> Grey:
    """Writing is what stands out from its surroundings, so a negative stands out on the bright side."""
    if np.median(grey[:: 1 + len(grey) // 100, :: 1 + grey.shape[1] // 100]) > LIGHT_PAPER:
        return grey
    step = round((grey.size / _LOOK_PIXELS) ** 0.5 + 0.5)
    small = np.ascontiguousarray(grey[::step, ::step])  # averaging would fade thin strokes
    contrast = small - cv2.medianBlur(small, 41).astype(np.float32)
    # Only thin marks count: the corners of a sheet on a dark table stand out too.
    brighter = np.sum(contrast.clip(0, cv2.morphologyEx(small, cv2.MORPH_TOPHAT, _WIDEST_STROKE)) ** 3)
    darker = np.sum((-contrast).clip(0, cv2.morphologyEx(small, cv2.MORPH_BLACKHAT, _WIDEST_STROKE)) ** 3)
    return cv2.bitwise_not(grey) if brighter > 2 * darker else grey
