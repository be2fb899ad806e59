"""Tables for tests."""

from pages import Page
from PIL import ImageDraw

WIDTH, HEIGHT = 150, 58
NUMBERS = [
    ["20", "385", "46", "902"],
    ["63", "", "508", "34"],
    ["", "", "", ""],
    ["825", "60", "", "43"],
    ["96", "234", "85", "650"],
]
FULL = [row for row in NUMBERS if any(row)]


class Sheet(Page):
    def table(self, rows, x, y, rules="both", level=40):
        """`rules` is both, level, upright, dotted or none. Returns the box of each entry, by its row and column."""
        draw, boxes = ImageDraw.Draw(self.image), {}
        right, bottom = x + WIDTH * len(rows[0]), y + HEIGHT * len(rows)
        for top in range(y, bottom + 1, HEIGHT) if rules in ("both", "level", "dotted") else ():
            for left in range(x, right, 7 if rules == "dotted" else right):
                draw.line((left, top, left + 3 if rules == "dotted" else right, top), level, 2)
        for left in range(x, right + 1, WIDTH) if rules in ("both", "upright", "dotted") else ():
            draw.line((left, y, left, bottom), level, 2)
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                left, top = x + WIDTH * column + 22 + 5 * (row % 3), y + HEIGHT * row + 12
                if text:
                    put = self.print if text[0].isalpha() else self.write
                    boxes[row + 1, column + 1] = put(text, left, top, size=30)
        return boxes
