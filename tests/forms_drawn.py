"""Forms for tests."""

import cv2
import numpy as np
from pages import EXAMPLES, Page
from PIL import ImageDraw, ImageFont

EXAMPLE = EXAMPLES / "forms"
PITCH, HEIGHT = 48, 56


class Form(Page):
    def comb(self, text, x, y, style="boxes", hint="", shift=0):
        """A cell for each character; a space leaves it empty, and `|` parts two groups. `y` is the top."""
        draw, hints = ImageDraw.Draw(self.image), iter(hint)
        for character in text:
            if character == "|":
                x += 0.7 * PITCH
                continue
            if style == "ticks":
                draw.line((x, y + 38, x, y + HEIGHT, x + PITCH, y + HEIGHT, x + PITCH, y + 38), 40, 2)
            elif style == "trays":
                draw.line((x, y + 44, x, y + HEIGHT, x + PITCH - 9, y + HEIGHT, x + PITCH - 9, y + 44), 40, 2)
            else:
                draw.rectangle((x, y, x + PITCH + (-7 if style == "separate" else 1), y + HEIGHT), outline=40, width=2)
            draw.text((x + PITCH / 2, y + HEIGHT / 2), next(hints, ""), 200, ImageFont.load_default(30), "mm")
            if character.isalpha():
                draw.text((x + PITCH / 2, y + HEIGHT / 2), character, 20, ImageFont.load_default(40), "mm")
            elif character != " ":
                self.write(character, x + 8 + shift, y + 10, size=32)
            x += PITCH
        return self

    def frame(self, *box):
        ImageDraw.Draw(self.image).rectangle(box, outline=30, width=2)

    def tick_box(self, x, y, mark="", side=30):
        """`mark` is a cross, a tick or a scribble."""
        self.frame(x, y, x + side, y + side)
        turns = np.arange(0, 40, 0.5)
        loops = np.column_stack([np.sin(turns) * np.cos(turns / 7), np.sin(turns + 1.4) * np.cos(turns / 5)])
        cross = [[(0.1, 0.05), (0.95, 1)], [(1, 0), (0.05, 0.9)]]
        strokes = {
            "cross": cross,
            "tick": [[(0.15, 0.5), (0.4, 0.85), (1.2, -0.2)]],
            "scribble": [*cross, 0.5 + 0.9 * loops],
        }
        for stroke in strokes.get(mark, ()):
            ImageDraw.Draw(self.image).line([(x + side * a, y + side * b) for a, b in stroke], 25, 3)

    def options(self, x, y, marks, boxes_first=True):
        """A row of labelled boxes."""
        for label, mark in marks.items():
            end = self.print(label, x + 45 * boxes_first, y, 28)[2]
            self.tick_box(x if boxes_first else end + 15, y + 2, mark)
            x = end + (40 if boxes_first else 85)
        return self


def under_headings(headings, questions):
    """Two rows of two boxes. The first question has the first crossed, and the second the second."""
    form = Form(900, 300)
    for x, heading, marks in zip((500, 650), headings, (("cross", ""), ("", "cross")), strict=True):
        form.print(heading, x - 6, 30, 28)
        for y, mark in zip((100, 190), marks, strict=True):
            form.tick_box(x, y, mark)
    for y, question in zip((100, 190), questions, strict=True):
        form.print(question, 40, y, 28)
    return form


def photographed(grey):
    """Askew on a dark table, in uneven light."""
    height, width = grey.shape
    corners = np.float32([[0, 0], [1, 0], [1, 1], [0, 1]])
    seen = np.float32([[0.25, 0.2], [1.36, 0.26], [1.4, 1.4], [0.2, 1.37]])
    warp = cv2.getPerspectiveTransform(corners * np.float32([width, height]), seen * np.float32([width, height]))
    photo = cv2.warpPerspective(grey, warp, (round(1.5 * width), round(1.55 * height)), borderValue=90)
    return cv2.GaussianBlur(photo * np.linspace(0.9, 0.6, photo.shape[1]), (0, 0), 0.8).astype(np.uint8)
