from pathlib import Path

import cv2
import numpy as np
from pages import TRANSCRIBE


def test_print_in_another_script_is_seldom_read_as_digits():
    """The image is 40 strips from `OtherScripts`, one under the other."""
    strips = np.split(255 - cv2.imread(str(Path(__file__).with_name("other_scripts.png")), cv2.IMREAD_GRAYSCALE), 40)
    assert sum(any(map(str.isdigit, TRANSCRIBE(strip)[0])) for strip in strips) <= 6
