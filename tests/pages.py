"""Pages for tests, drawn with the project's own pen paths and Pillow's built-in font."""

from pathlib import Path
from random import Random

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from fstextract.inference.model import Model
from fstextract.recognise.frames import FrameReader
from fstextract.segment.crop import segment_crop
from fstextract.segment.orientation import upright_graph
from fstextract.training.synthesis.pen import Pen

EXAMPLES = Path(__file__).parent.parent / "examples"
DEMO = EXAMPLES / "letter.png"
MODEL = Model()
TRANSCRIBE = FrameReader(MODEL.recogniser).transcribe


def not_yet_learnt(reason):
    """What the page network should do and doesn't. The test fails once it does, so that the mark is taken off."""
    return pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True)


class Page:
    def __init__(self, width=1100, height=500, seed=1):
        self.image = Image.new("L", (width, height), 255)
        self._pen = Pen(Random(seed), sloppiness=0.4)

    def write(self, text, x, y, size=34):
        """Handwrite digits and signs. Returns their box."""
        layer = Image.new("L", self.image.size)
        for character in text:
            if character == " ":
                x += 0.5 * size
                continue
            ink, top = self._pen.draw(character, size, size / 13)
            layer.paste(255, (round(x), round(y + top)), Image.fromarray(ink))
            x += ink.shape[1] + 0.08 * size
        self.image.paste(25, mask=layer)
        return layer.getbbox()

    def print(self, text, x, y, size=38):
        draw, font = ImageDraw.Draw(self.image), ImageFont.load_default(size)
        draw.text((x, y), text, 20, font)
        return draw.textbbox((x, y), text, font)

    def rule(self, *points):
        ImageDraw.Draw(self.image).line(points, 30, 3)

    @property
    def grey(self):
        return np.array(self.image)


def page_with(*lines):
    page = Page(height=120 + 90 * len(lines))
    for number, text in enumerate(lines):
        (page.print if any(map(str.isalpha, text)) else page.write)(text, 80, 70 + 90 * number)
    return page


def graph_of(grey):
    return upright_graph(MODEL.page_network, TRANSCRIBE, np.ascontiguousarray(grey))


def crop_graph_of(grey):
    return segment_crop(MODEL.page_network, grey)


def ink_on_scan(grey):
    layout = graph_of(grey)
    return cv2.warpAffine(layout.ink, layout.to_scan, grey.shape[::-1])


def values(results):
    return [(field.field, field.value) for page in results for field in page.fields]


def near(box, other, tolerance=6):
    return np.abs(np.subtract(box, other)).max() <= tolerance
