"""Time a form with twelve questions on one core: a drawn A4 page, and with a corpus the real forms of `answers`."""

import json
import statistics
import sys
import time
from pathlib import Path
from random import Random

import cv2
from PIL import Image, ImageDraw, ImageFont
from threadpoolctl import threadpool_limits

from fstextract import Extractor
from fstextract.pipeline.arguments import parse_arguments
from fstextract.training.synthesis.fonts import FONT_FOLDERS
from fstextract.training.synthesis.pen import Pen

WRITTEN = {
    "Last name": ("name", "Doe"),
    "First name": ("name", "Jane"),
    "Date of birth": ("date", "8/17/1989"),
    "Town": ("text", "Portland"),
    "ZIP code": ("zip", "04101"),
    "Phone": ("phone", "207-555-0143"),
    "Member number": ("number", "5432087"),
    "Fee paid": ("amount", "125.50"),
}
TICKED = {"Rower": True, "Coxswain": False, "Coach": False, "Volunteer": True}
PROSE = "I agree to keep the rules of the club, and to pay for any damage that I do to its boats, oars and buildings."
RUNS = 5


def drawn_form() -> Image.Image:
    """A4 at 200 dpi, with twenty lines of small print."""
    page, pen, font = Image.new("L", (1654, 2339), 255), Pen(Random(3), sloppiness=0.4), ImageFont.load_default(30)
    draw, hand = ImageDraw.Draw(page), ImageFont.truetype(next(FONT_FOLDERS[0].rglob("dkg.ttf")), 48)
    draw.text((120, 100), "Rowing club membership", 0, ImageFont.load_default(56))
    for row, (label, (_, text)) in enumerate(WRITTEN.items()):
        x, y = 480, 260 + 110 * row
        draw.text((120, y), f"{label}:", 0, font)
        draw.line((440, y + 40, 1500, y + 40), 60, 2)
        if text.isalpha():
            draw.text((x, y + 28), text, 20, hand, "ls")
        for character in "" if text.isalpha() else text:
            glyph, top = pen.draw(character, 36, 2.8)
            page.paste(20, (x, round(y - 6 + top)), Image.fromarray(glyph))
            x += glyph.shape[1] + 3
    for column, (label, is_ticked) in enumerate(TICKED.items()):
        x = 120 + 330 * column
        draw.rectangle((x, 1180, x + 34, 1214), outline=30, width=2)
        draw.text((x + 50, 1180), label, 0, font)
        if is_ticked:
            draw.line((x + 5, 1197, x + 14, 1210, x + 42, 1172), 20, 3)
    for row in range(20):
        draw.text((120, 1320 + 44 * row), PROSE, 0, ImageFont.load_default(27))
    return page


def seconds(extractor: Extractor, source: Image.Image | Path) -> float:
    start = time.process_time()
    extractor(source)
    return time.process_time() - start


def main(corpus: Path | None) -> None:
    asks = {label: kind for label, (kind, _) in WRITTEN.items()} | dict.fromkeys(TICKED, "tick")
    extractor, page = Extractor(ask=asks, region="US"), drawn_form()
    print("read:", *(field.value for field in extractor(page)[0].fields))
    print(f"drawn form: {statistics.median(seconds(extractor, page) for _ in range(RUNS)):.2f} CPU seconds")
    if corpus:
        suite, times = corpus / "dev" / "answers", []
        for row in map(json.loads, (suite / "truth.jsonl").read_text(encoding="utf-8").splitlines()):
            if len((options := parse_arguments(row["args"]))["ask"]) == len(asks):
                (extractor := Extractor(**options))(suite / row["file"])  # a first page also loads the networks
                times.append(seconds(extractor, suite / row["file"]))
        print(f"{len(times)} real forms: median {statistics.median(times):.2f}, slowest {max(times):.2f} CPU seconds")


if __name__ == "__main__":
    cv2.setNumThreads(1)
    with threadpool_limits(1):
        main(Path(sys.argv[1]) if sys.argv[1:] else None)
