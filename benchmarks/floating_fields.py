"""Read rate against substitution, for the four protocols of A2iA's paper on floating fields.

    python benchmarks/floating_fields.py ../shared/corpus [--forms 200] [--plot docs/floating-fields.svg]

The forms are assembled, not real: a fiscal code among three other combs, at a random place, in glyphs that no reader
trained on, with capitals and small letters mixed.
A quarter have their label torn off or smeared. All are turned a little, blurred and grainy.
"""

import argparse
import string
import time
from collections import defaultdict
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from stdnum.it.codicefiscale import calc_check_digit

from fstextract import Extractor
from fstextract.core.images import Array, Box
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER
from fstextract.training.corpus import Corpus

LABEL = "Codice fiscale"
LOST_LABELS = 0.25
TEMPLATE = f'[fields.code]\ngrammar = "fiscal-code"\nanchor = "{LABEL}"\nzone = [0, 0, 1, 1]'
PROTOCOLS = ("Fixed field, no check", "Fixed field, with the check", "Anchor alone", "Anchor, then the whole zone")
COLOURS = ("#999999", "#000000", "#d55e00", "#0072b2")

Glyphs = dict[str, list[Array]]
Outcome = tuple[float, bool]  # a reading's confidence, and whether it is right


def reserved_glyphs(corpus: Corpus) -> Glyphs:
    glyphs = defaultdict(list)
    for name in ("mnist-train", "emnist-letters"):
        images, labels, _, reserved = corpus.glyphs(name)
        for image, label in zip(images[reserved], labels[reserved], strict=True):
            glyphs[str(label).upper()].append(image)
    return glyphs


def fiscal_code(rng: Random) -> str:
    name, day = "".join(rng.choices(string.ascii_uppercase, k=6)), rng.randint(1, 28) + rng.choice([0, 40])
    body = f"{name}{rng.randrange(100):02}{rng.choice('ABCDEHLMPRST')}{day:02}"
    body += f"{rng.choice('ABCDEFGHILM')}{rng.randint(1, 999):03}"
    return body + calc_check_digit(body)


def draw_form(code: str, glyphs: Glyphs, rng: Random) -> tuple[Array, Box]:
    """The scan, and a box round the code's comb."""
    page, pitch, boxed = Image.new("L", (1300, 620)), rng.randint(42, 54), rng.random() < 0.5
    draw, left, height = ImageDraw.Draw(page), rng.randint(270, 380), round(1.15 * pitch)
    rows = [(LABEL, code), ("Partita IVA", "".join(rng.choices(string.digits, k=11))), ("Comune", "")]
    rows.append(("Cognome", "".join(rng.choices(string.ascii_uppercase, k=rng.randint(5, 12)))))
    rng.shuffle(rows)
    for number, (label, text) in enumerate(rows):
        floor = 125 + 130 * number + rng.randint(-12, 12)
        if label != LABEL or rng.random() > LOST_LABELS:
            draw.text((left - 220, floor - 12), label, 230, ImageFont.load_default(28), "ls")
        elif rng.random() < 0.5:
            draw.ellipse((left - 220, floor - 38, left - 50, floor - 8), 120)
        for y in (floor, floor - height)[: 1 + boxed]:
            draw.line((left, y, left + 16 * pitch, y), 210, 2)
        for x in range(left, left + 17 * pitch, pitch):
            draw.line((x, floor, x, floor - (height if boxed else height // 3)), 210, 2)
        for cell, character in enumerate(text):
            side = round(pitch * rng.uniform(0.8, 1.05) * (1.25 if character.isdigit() else 1))  # MNIST has a margin
            glyph = Image.fromarray(rng.choice(glyphs[character])).resize((side, side), Image.Resampling.BICUBIC)
            across, down = left + (cell + 0.5) * pitch + rng.gauss(0, 3), floor - height / 2 + rng.gauss(0, 3)
            page.paste(235, (round(across - side / 2), round(down - side / 2)), glyph)
        if label == LABEL:
            box = left - 15, floor - height - 25, left + 16 * pitch + 15, floor + 25
    ink = cv2.GaussianBlur(np.asarray(page.rotate(rng.uniform(-1.2, 1.2), Image.Resampling.BICUBIC)), (0, 0), 0.7)
    grain = np.random.default_rng(rng.getrandbits(32)).normal(0, 4, ink.shape)
    return (245.0 - ink + grain).clip(0, 255).astype(np.uint8), box


def outcomes(corpus: Corpus, count: int, folder: Path) -> dict[str, list[Outcome]]:
    grammar = (BUILT_IN_FOLDER / "it" / "fiscal-code.toml").read_text().partition("[examples]")[0]
    (folder / "unchecked.toml").write_text(grammar.replace('check = "it.codicefiscale"', ""))
    (folder / "form.toml").write_text(TEMPLATE)
    (folder / "anchored.toml").write_text(TEMPLATE.rpartition("\n")[0])
    extractors = (
        Extractor(grammars=folder / "unchecked.toml", crop=True),
        Extractor("fiscal-code", crop=True),
        Extractor(template=folder / "anchored.toml"),
        Extractor(template=folder / "form.toml"),
    )
    rng, glyphs, found = Random(0), reserved_glyphs(corpus), defaultdict[str, list](list)
    for _ in range(count):
        page, (left, top, right, bottom) = draw_form(code := fiscal_code(rng), glyphs, rng)
        for protocol, extractor in zip(PROTOCOLS, extractors, strict=True):
            fields = extractor(page[top:bottom, left:right] if protocol.startswith("Fixed") else page)[0].fields
            # Without a zone, what is found with no anchor only goes to review.
            read = [field for field in fields if field.value and "not found" not in (field.reason or "")]
            found[protocol] += [(field.confidence, field.value == code) for field in read]
    return found


def curve(found: list[Outcome], count: int) -> tuple[Array, Array]:
    """Substitution and read rate, in percent, as the threshold falls."""
    confidences, right = np.array(sorted(found, reverse=True)).T
    read, ends = np.arange(1, len(right) + 1), np.append(np.diff(confidences) != 0, True)
    return (100 * np.cumsum(1 - right) / read)[ends], (100 * read / count)[ends]


def plot(curves: dict[str, tuple[Array, Array]]) -> str:
    """As SVG, with 0-10% of substitution across."""
    parts = ['<rect width="560" height="400" fill="white"/>', '<text x="240" y="392">Substitution, %</text>']
    parts.append('<text transform="translate(16 220) rotate(-90)">Read rate, %</text>')
    for step in range(6):
        x, y = 55 + 96 * step, 355 - 68 * step
        parts.append(f'<path d="M{x} 15V355M55 {y}H535" stroke="#ddd"/><text x="{x - 4}" y="372">{2 * step}</text>')
        parts.append(f'<text x="48" y="{y + 4}" text-anchor="end">{20 * step}</text>')
    for number, ((name, (wrong, read)), colour) in enumerate(zip(curves.items(), COLOURS, strict=True)):
        points = " ".join(f"{55 + 4.8 * n:.0f},{355 - 3.4 * read_at(n / 10, wrong, read):.0f}" for n in range(101))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(f'<text x="335" y="{285 + 18 * number}" fill="{colour}">{name}</text>')
    opening = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 560 400" font-family="sans-serif" font-size="13">'
    return "\n".join([opening, *parts, "</svg>\n"])


def read_at(substitution: float, wrong: Array, read: Array) -> float:
    return float(read[wrong <= substitution].max(initial=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--forms", type=int, default=200)
    parser.add_argument("--plot", type=Path, default=Path("floating-fields.svg"))
    options = parser.parse_args()
    cv2.setNumThreads(1)
    with TemporaryDirectory() as folder:
        found = outcomes(Corpus(options.corpus), options.forms, Path(folder))
    curves = {protocol: curve(found[protocol], options.forms) for protocol in PROTOCOLS}
    print("| Protocol | Not read or wrong | Read at 1% substitution | At 2% | At 5% |\n" + "| --- " * 5 + "|")
    for protocol, points in curves.items():
        errors = 100 - 100 * sum(right for _, right in found[protocol]) / options.forms
        print(f"| {protocol} | {errors:.1f} | " + " | ".join(f"{read_at(n, *points):.1f}" for n in (1, 2, 5)) + " |")
    options.plot.write_text(plot(curves))
    print(f"{options.forms} forms, {time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main()
