"""Our figures for each stage of the two-level system, beside those of Chatelain and others (2006).

    python benchmarks/numerical_fields.py ../shared/corpus [WORK]

WORK is the training run's work folder, which holds the aligned reserve.
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any

import cv2
import numpy as np

from fstextract import Extractor
from fstextract.core.alphabet import SHAPES
from fstextract.core.images import Array, Box, Ink, overlap
from fstextract.files import Scan
from fstextract.grammar import load_fields
from fstextract.inference.model import Model
from fstextract.inference.settings import SHIPPED_MODEL
from fstextract.pipeline import Options, resolve
from fstextract.recognise.glyphs import GLYPH_CLASSES, GlyphReader
from fstextract.recognise.pieces import HEIGHT, SIZE, find_pieces, join
from fstextract.recognise.shapes import ShapeReader
from fstextract.search import Syntax
from fstextract.segment.strip import Track, window
from fstextract.training.corpus import Corpus
from fstextract.training.given_lines import read_grey
from fstextract.training.recipe import Recipe
from fstextract.training.shape_networks import shape_examples
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.placed import flatten

Row = tuple[str, float, str]  # what is measured, our share, and the paper's figure
MODEL = Model()
GLYPHS = GlyphReader(MODEL)
MAIL: dict[str, Any] = {"fields": ["zip", "phone", "customer"], "region": "FR"}


def shapes(recipe: Recipe) -> Iterator[Row]:
    strips = shape_examples([line for line in recipe.lines if line.reserved], recipe.banks[1], 300)
    items = [item for _, pieces in strips for item in pieces]
    posteriors = ShapeReader(MODEL).posteriors([item.piece for item in items])
    right = posteriors.argmax(axis=2) == [SHAPES.index(item.shape) for item in items]
    for name, share, paper in zip(("chain code", "structure", "product"), right.mean(1), (69, 63, 76), strict=True):
        yield f"Four shape classes, {name}", share, str(paper)


def single_digits(corpus: Corpus) -> Iterator[Row]:
    digits = [GLYPH_CLASSES.index(digit) for digit in "0123456789"]
    for name in ("mnist-test", "usps-test", "swiss"):
        images, labels, _, reserved = corpus.glyphs(name)
        chosen = reserved if name == "swiss" else slice(None)
        read = [
            GLYPHS.costs(s := on_a_line(image), [join(find_pieces(s))])[0, digits].argmin() for image in images[chosen]
        ]
        yield f"Single digits, `{name}`", float(np.mean(np.array(read) == labels[chosen].astype(int))), "98.0"


def on_a_line(image: Ink) -> Ink:
    x, y, width, height = cv2.boundingRect((image > image.max() // 4).view(np.uint8))
    scale = SIZE / max(width, height)
    glyph = cv2.resize(np.pad(image, 1)[y : y + height + 2, x : x + width + 2], None, fx=scale, fy=scale)
    left, top = (glyph.shape[1] - HEIGHT) // 2, (len(glyph) - HEIGHT) // 2
    return cv2.normalize(window(glyph, left, top, left + HEIGHT, top + HEIGHT), None, 0, 255, cv2.NORM_MINMAX)


def touching_pairs(recipe: Recipe) -> Iterator[Row]:
    rng, syntax, right = Random(0), Syntax(load_fields(pattern=r"\d\d")), list[bool]()
    while len(right) < 1000:
        hand, text = Hand(recipe.banks[1], rng, {"swiss": 1, "mnist-train": 1}), f"{rng.randrange(100):02}"
        hand.spacing = -0.08
        ink = np.pad(flatten(hand.place(text))[0], ((0, 0), (20, 20)))
        if len(find_pieces(ink)) == 1:
            lattice = GLYPHS.read(ink, Track(15, np.full(ink.shape[1] - 30, HEIGHT / 2), hand.size))
            right.append([found.value.value for found in syntax.candidates(syntax.view(lattice))][:1] == [text])
    yield "Touching pairs", float(np.mean(right)), "90"


def mail_pages(corpus: Corpus) -> Iterator[tuple[Array, list[dict]]]:
    folder = corpus.folder / "dev" / "mail"
    for row in map(json.loads, (folder / "truth.jsonl").read_text().splitlines()):
        yield read_grey(folder / row["file"]), row["fields"]


def cut_out_fields(corpus: Corpus) -> Iterator[Row]:
    for method in ("cascade", "fused"):
        readers = {name: Extractor(name, region="FR", crop=True, method=method) for name in MAIL["fields"]}
        right = []
        for grey, fields in mail_pages(corpus):
            for field in fields:
                left, top, end, bottom = field["box"]
                right.append(readers[field["field"]](grey[top:bottom, left:end])[0].fields[0].value == field["value"])
        yield f"Cut-out fields, `{method}`", float(np.mean(right)), "80"


def on_pages(corpus: Corpus, method: str) -> Iterator[Row]:
    plan, ranks, counts = resolve(Options(**MAIL, method=method)), [], Counter[str]()
    for grey, fields in mail_pages(corpus):
        trace = plan.pipeline(Scan(grey))
        spots = [
            (spot.rank, trace.layout.scan_box(span(spot.inside.boxes))) for line in trace.lines for spot in line.spots
        ]
        ranks += [min((rank for rank, box in spots if same_place(box, field["box"])), default=99) for field in fields]
        true = {(field["field"], field["value"]) for field in fields}
        for name, results in (("all", [item.result for item in trace.verified]), ("verified", trace.fields)):
            counts[name] += sum(result.value is not None for result in results)
            counts[f"{name} right"] += len(true & {(result.field, result.value) for result in results})
    for rank, paper in ((1, "69-81"), (2, "81-89"), (5, "89-94")) if method == "cascade" else ((1, "69-81"),):
        yield f"Fields located at rank {rank}, `{method}`", float(np.mean(np.array(ranks) < rank)), paper
    for name, verifier in (("all", "without"), ("verified", "with")):
        yield f"Recall {verifier} the verifier, `{method}`", counts[f"{name} right"] / len(ranks), "54-63"
        yield f"Precision {verifier} the verifier, `{method}`", counts[f"{name} right"] / counts[name], ""


def span(boxes: Array) -> Box:
    return boxes[:, 0].min(), boxes[:, 1].min(), boxes[:, 2].max(), boxes[:, 3].max()


def same_place(found: Box, true: Box) -> bool:
    """Both ends are within about a digit of the true ones."""
    return overlap(found, true) > 0.5 and max(abs(found[0] - true[0]), abs(found[2] - true[2])) < 0.6 * (
        true[3] - true[1]
    )


def main(corpus: Corpus, work: Path) -> None:
    recipe = Recipe(corpus, SHIPPED_MODEL, work)
    print("The data differ: the paper's are its own letters, which are not public.\n")
    print("| Measure | Ours, % | The paper, % |\n| --- | --- | --- |")
    stages = shapes(recipe), single_digits(corpus), touching_pairs(recipe), cut_out_fields(corpus)
    for rows in (*stages, on_pages(corpus, "cascade"), on_pages(corpus, "fused")):
        for name, share, paper in rows:
            print(f"| {name} | {100 * share:.1f} | {paper} |", flush=True)


if __name__ == "__main__":
    main(Corpus(Path(sys.argv[1])), Path(sys.argv[2] if len(sys.argv) > 2 else "build/training"))
