"""What the page network finds on generated pages: held-out blank forms, and tables, all in held-out hands.

python benchmarks/pages.py CORPUS [PAGES]
"""

import sys
from collections import Counter
from pathlib import Path

import cv2
import numpy as np
import torch

from fstextract.core.images import Array, Box, overlap
from fstextract.inference.model import Model
from fstextract.segment.channels import Layer
from fstextract.segment.graph import PageGraph
from fstextract.segment.page import segment_page
from fstextract.segment.tables import find_tables
from fstextract.training.corpus import Corpus
from fstextract.training.page_capture import CAPTURES, Camera, planes_of
from fstextract.training.synthesis.pages.maker import make_sheet
from fstextract.training.synthesis.pages.sheet import Sheet
from fstextract.training.synthesis.pages.stock import Stock

WIDTH, HEIGHT, MARGIN = 1120, 1440, 128
NETWORK = Model().page_network


def captured(sheet: Sheet, capture: str) -> tuple[PageGraph, Array]:
    """The graph of its image, and for each pixel of that image the x and y on the sheet."""
    planes = (torch.from_numpy(each)[None] for each in planes_of(sheet))
    tiles = Camera(1, HEIGHT + MARGIN, WIDTH + MARGIN, torch.device("cpu"), capture).capture(*planes, is_whole=True)
    colour = np.ascontiguousarray((255 * tiles.images[0]).byte().permute(1, 2, 0).numpy())
    page = segment_page(NETWORK, cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY), colour)
    return page, (tiles.sources[0].numpy() + 1) / 2 * (WIDTH, HEIGHT)


def on_sheet(page: PageGraph, sources: Array, box: Box) -> Box:
    left, top, right, bottom = page.scan_box(box)
    xs, ys = (
        sources[min(top, bottom - 1) : max(bottom, 1), min(left, right - 1) : max(right, 1)][::2, ::2].reshape(-1, 2).T
    )
    return int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1


def count_answers(sheet: Sheet, capture: str) -> Counter[str]:
    page, sources = captured(sheet, capture)
    found = [(entry.layer, on_sheet(page, sources, entry.box)) for entry in page.entries]
    written, counts = [each.written for each in sheet.fields if each.written], Counter[str]()
    invented = [box for layer, box in found if layer == Layer.HAND and not any(overlap(box, ink) for ink in written)]
    for place, ink in ((each.box, each.written) for each in sheet.fields if not each.is_tick):
        if place[0] < 0 or place[2] > WIDTH or place[3] > HEIGHT:
            continue
        if ink is None:
            counts.update(blank=1, invented=any(overlap(box, place) > 0.5 for box in invented))
        else:
            is_found, is_lone = any(overlap(box, ink) > 0.5 for _, box in found), ink[2] - ink[0] < ink[3] - ink[1]
            counts.update(written=1, found=is_found, lone=is_lone, lone_found=is_lone and is_found)
    return counts


def count_tables(sheet: Sheet, capture: str) -> Counter[str]:
    page, sources = captured(sheet, capture)
    found, counts = [(on_sheet(page, sources, table.box), table) for table in find_tables(page)], Counter[str]()
    for box, rows, columns in (table for table in sheet.tables if table[0][3] < HEIGHT):
        shapes = [(table.rows, table.columns) for own, table in found if overlap(own, box) > 0.5]
        counts.update(tables=1, right=shapes == [(rows, columns)])
    return counts


def main(corpus: Path, pages: int) -> None:
    stock = Stock(Corpus(corpus), held_out=True)
    torch.manual_seed(0)
    torch.set_num_threads(1)
    print("| Capture | Answers found | Lone characters found | Blanks with ink invented | Tables with the right grid |")
    print("| --- | --- | --- | --- | --- |")
    for number, capture in enumerate(CAPTURES):
        counts = Counter[str]()
        for seed in range(number * pages, (number + 1) * pages):
            counts += count_answers(make_sheet(stock, seed, "blank form", WIDTH, HEIGHT), capture)
            counts += count_tables(make_sheet(stock, seed, "table", WIDTH, HEIGHT), capture)
        pairs = ("found", "written"), ("lone_found", "lone"), ("invented", "blank"), ("right", "tables")
        shares = (f"{100 * counts[part] / max(counts[whole], 1):.1f}% of {counts[whole]:,}" for part, whole in pairs)
        print(f"| {capture} | {' | '.join(shares)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 30)
