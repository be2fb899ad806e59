"""Processor time for tables of 50, 500 and 5,000 cells.

    python benchmarks/table_size.py [CELLS...]

The tables are assembled: ruled, and filled with random numbers of two or three digits from the project's pen paths.
"""

import sys
import time
from random import Random

import cv2
from PIL import Image, ImageDraw

from fstextract import Extractor
from fstextract.training.synthesis.pen import Pen

WIDTH, HEIGHT, MARGIN, SIZE = 76, 38, 30, 22


def draw_table(cells: int) -> tuple[Image.Image, dict[tuple[int, int], str]]:
    rng, columns = Random(cells), round((cells / 2) ** 0.5 / 5) * 5
    rows, pen = cells // columns, Pen(rng, sloppiness=0.4)
    page = Image.new("L", (2 * MARGIN + WIDTH * columns, 2 * MARGIN + HEIGHT * rows), 255)
    values = {(row + 1, column + 1): str(rng.randrange(10, 1000)) for row in range(rows) for column in range(columns)}
    for (row, column), value in values.items():
        x, y = MARGIN + WIDTH * (column - 1), MARGIN + HEIGHT * (row - 1)
        ImageDraw.Draw(page).rectangle((x, y, x + WIDTH + 1, y + HEIGHT + 1), outline=80, width=2)
        for digit in value:
            ink, top = pen.draw(digit, SIZE, SIZE / 11)
            page.paste(25, (x + 7, round(y + 8 + top)), Image.fromarray(ink))
            x += ink.shape[1] + 1
    return page, values


def main(sizes: list[int]) -> None:
    cv2.setNumThreads(1)
    extractor = Extractor(table=True)
    extractor(draw_table(50)[0])  # loads the networks
    print("| Cells | Read right | Processor seconds | Milliseconds a cell |\n| --- | --- | --- | --- |")
    for size in sizes:
        page, values = draw_table(size)
        started = time.process_time()
        (result,) = extractor(page)
        seconds = time.process_time() - started
        right = sum(values.get((cell.row or 0, cell.column or 0)) == cell.value for cell in result.fields)
        print(f"| {len(values):,} | {right:,} | {seconds:.1f} | {1000 * seconds / len(values):.0f} |", flush=True)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or [50, 500, 5000])
