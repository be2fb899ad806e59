"""What each rule gains over reading its fields apart, on forms assembled from real cut-out numbers.

python benchmarks/rules.py ../shared/corpus [FORMS]
"""

import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import cv2
import numpy as np

from fstextract import Extractor
from fstextract.core.images import Grey
from fstextract.evaluate.suite import read_suite

ROW, WIDTH, WRITING = 160, 900, 70  # pixels
LISTED_ROWS = 2000
RULES = {
    "same": 'same = ["a", "b"]',
    "row": 'row = ["a", "b"]\nlist = "rows.csv"',
    "sum": 'sum = ["a", "b"]\ntotal = "c"',
    "before": 'before = ["a", "b"]',
}
Crops = dict[str, list[Path]]  # by value


def crops_of(corpus: Path) -> Crops:
    crops = defaultdict(list)
    for document in read_suite(corpus / "dev" / "numbers", {}):
        if (value := document.labels[0].value)[0] != "0":
            crops[value].append(document.path)
    return crops


def values_for(rule: str, crops: Crops, rng: Random) -> Iterator[list[str]]:
    """Without end, values that keep the rule."""
    while True:
        a, b = sorted(rng.sample(sorted(crops), 2), key=int)
        if rule == "same" and len(crops[a]) > 1:
            yield [a, a]
        elif rule == "sum" and (total := str(int(a) + int(b))) in crops:
            yield [a, b, total]
        elif rule in ("row", "before"):
            yield [a, b]


def assembled(values: list[str], crops: Crops, rng: Random) -> Grey:
    page, paths = np.full((3 * ROW, WIDTH), 255, np.uint8), {v: rng.sample(crops[v], len(crops[v])) for v in values}
    for row, value in enumerate(values):
        crop = cv2.imread(str(paths[value].pop()), cv2.IMREAD_GRAYSCALE)
        crop = cv2.resize(crop, (min(crop.shape[1] * WRITING // len(crop), WIDTH - 100), WRITING))
        top = row * ROW + (ROW - WRITING) // 2
        page[top : top + WRITING, 50 : 50 + crop.shape[1]] = cv2.convertScaleAbs(crop, alpha=255 / np.median(crop))
    return page


def extractor(folder: Path, rule: str) -> Callable:
    zones = {name: [0, number / 3, 1, (number + 1) / 3] for number, name in enumerate("abc")}
    fields = "".join(
        f"[fields.{name}]\ngrammar = 'n.toml'\nzone = {zone}\nwhole = true\n" for name, zone in zones.items()
    )
    (folder / "n.toml").write_text(r"pattern = '\d([., ]?\d){0,9}[-.,=/ ]{0,3}'" + "\ndrop = '-.,=/ '")
    (folder / "form.toml").write_text(fields + (rule and f"[[rules]]\n{rule}"))
    return Extractor(template=folder / "form.toml")


def main(corpus: Path, count: int, folder: Path) -> None:
    crops, rng = crops_of(corpus), Random(0)
    print("| Rule | Fields | Right | Accepted and right | Accepted and wrong |\n| --- | --- | --- | --- | --- |")
    for name, rule in RULES.items():
        made = values_for(name, crops, rng)
        rows = [next(made) for _ in range(LISTED_ROWS if name == "row" else count)]
        (folder / "rows.csv").write_text("\n".join(map(",".join, rows)))
        forms = [(dict(zip("abc", values, strict=False)), assembled(values, crops, rng)) for values in rows[:count]]
        tallies = []
        for read in (extractor(folder, ""), extractor(folder, rule)):
            found = ((true.get(field.name), field) for true, page in forms for field in read(page)[0].fields)
            tally = Counter((field.value == true, field.status == "accepted") for true, field in found)
            tallies.append((tally[True, True] + tally[True, False], tally[True, True], tally[False, True]))
        changes = " | ".join(f"{apart} → {together}" for apart, together in zip(*tallies, strict=True))
        print(f"| `{name}` | {sum(len(true) for true, _ in forms)} | {changes} |", flush=True)


if __name__ == "__main__":
    cv2.setNumThreads(1)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 200, Path(scratch))
