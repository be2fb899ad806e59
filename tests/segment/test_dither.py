import numpy as np
from pages import page_with
from PIL import Image

from fstextract.files import Scan
from fstextract.pipeline import Options, resolve
from fstextract.segment.dither import undithered


def test_a_dithered_fax_of_light_writing_has_whole_characters():
    fax = page_with("06 39 98 04 53").image.point(lambda level: max(level, 170)).convert("1").convert("L")
    (line,) = resolve(Options("phone")).pipeline.segment(Scan(np.asarray(fax))).lines
    assert 10 <= len(line.components) <= 14


def test_a_thresholded_page_and_a_grey_one_stay_sharp():
    page = page_with("06 39 98 04 53").image
    for grey in map(np.asarray, (page, page.convert("1", dither=Image.Dither.NONE).convert("L"))):
        assert undithered(grey) is grey
