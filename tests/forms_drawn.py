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
            else:
                draw.rectangle((x, y, x + PITCH + (-7 if style == "separate" else 1), y + HEIGHT), outline=40, width=2)
            draw.text((x + PITCH / 2, y + HEIGHT / 2), next(hints, ""), 200, ImageFont.load_default(30), "mm")
            if character.isalpha():
                draw.text((x + PITCH / 2, y + HEIGHT / 2), character, 20, ImageFont.load_default(40), "mm")
            elif character != " ":
                self.write(character, x + 8 + shift, y + 10, size=32)
            x += PITCH
        return self


def photographed(grey):
    """Askew on a dark table, in uneven light."""
    height, width = grey.shape
    corners = np.float32([[0, 0], [1, 0], [1, 1], [0, 1]])
    seen = np.float32([[0.25, 0.2], [1.36, 0.26], [1.4, 1.4], [0.2, 1.37]])
    warp = cv2.getPerspectiveTransform(corners * np.float32([width, height]), seen * np.float32([width, height]))
    photo = cv2.warpPerspective(grey, warp, (round(1.5 * width), round(1.55 * height)), borderValue=90)
    return cv2.GaussianBlur(photo * np.linspace(0.9, 0.6, photo.shape[1]), (0, 0), 0.8).astype(np.uint8)
