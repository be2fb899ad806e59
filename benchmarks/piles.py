"""Learn a template from a pile of photographs of an assembled form, and read that pile with it, with no editing.

python benchmarks/piles.py CORPUS [FORMS [COPIES [FIRST SEED]]]
"""

import resource
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import cv2
from assembled_forms import is_right

from fstextract import Extractor, FieldResult
from fstextract.core.images import overlap
from fstextract.core.reasons import Why
from fstextract.output.new_templates import write_templates
from fstextract.pipeline import Options
from fstextract.training.corpus import Corpus
from fstextract.training.reserve.assembler import reserved_hand, varied_glyphs
from fstextract.training.synthesis.forms.maker import Form
from fstextract.training.synthesis.forms.piles import PileMaker
from fstextract.training.synthesis.glyph_bank import load_bank

FORMS, COPIES, FIRST_SEED = 10, 20, 20_000
BLANK = FieldResult("", None, "", 0.0, "missing", Why.BLANK(), False, (0, 0, 0, 0))


def columns_of(pile: Sequence[Form], rows: Sequence[dict[str, FieldResult]]) -> list[str | None]:
    """For each question, the column that most often lies on its answer. A column serves one question."""
    votes = Counter(
        (number, name)
        for form, row in zip(pile, rows, strict=True)
        for number, filled in enumerate(form.answers)
        for name, result in row.items()
        if filled.box and overlap(filled.box, result.box) > 0.5
    )
    names: list[str | None] = [None] * len(pile[0].answers)
    for (number, name), _ in votes.most_common():
        names[number] = names[number] or (None if name in names else name)
    return names


def count_cells(pile: Sequence[Form], rows: Sequence[dict[str, FieldResult]]) -> Counter:
    """A blank answer is right, and accepted, if its cell is empty. A question with no column is wrong."""
    names = columns_of(pile, rows)
    counts = Counter(questions=len(names), found=sum(map(bool, names)))
    counts["surplus"] = len({name for row in rows for name in row} - set(names))
    for form, row in zip(pile, rows, strict=True):
        for filled, name in zip(form.answers, names, strict=True):
            result = row.get(name or "", BLANK)
            right, accepted = bool(name) and is_right(filled, result, form.region), result.status != "review"
            counts.update(cells=1, right=right, accepted=accepted and bool(name), wrong=bool(name) and accepted > right)
    return counts


def measure(pile: Sequence[Form], folder: Path) -> Counter:
    scans = [folder / f"{number}.png" for number in range(len(pile))]
    for scan, form in zip(scans, pile, strict=True):
        cv2.imwrite(str(scan), form.grey)
    start = time.process_time()
    templates = write_templates(scans, folder / "form.toml", Options(region=pile[0].region), False, lambda _: None)
    learnt, extractor = time.process_time(), Extractor(template=templates)
    pages = [extractor(scan)[0] for scan in scans]
    counts = count_cells(pile, [{field.name or "": field for field in page.fields} for page in pages])
    counts.update(refused=sum(bool(page.error) for page in pages))
    counts.update({"learning": learnt - start, "reading": time.process_time() - learnt})
    return counts


def show(name: object, counts: Counter) -> None:
    shares = [counts[each] / counts["cells"] for each in ("right", "accepted")]
    shares.append(counts["wrong"] / max(counts["accepted"], 1))
    cells = [
        f"{counts['found']} of {counts['questions']}",
        counts["surplus"],
        *(f"{100 * each:.1f}" for each in shares),
    ]
    cells += [counts["refused"], f"{counts['learning'] / counts['reading']:.1f}"]
    print(f"| {name} |", " | ".join(map(str, cells)), "|", flush=True)


def main(corpus: Path, forms: int = FORMS, copies: int = COPIES, first_seed: int = FIRST_SEED) -> None:
    glyphs, total = varied_glyphs(load_bank(Corpus(corpus), reserved=True)), Counter[str]()
    maker = PileMaker(lambda rng: reserved_hand(glyphs, rng))
    print("| Form | Fields found | Surplus | Right | Accepted | Wrong | Refused | Learning / reading |")
    for seed in range(first_seed, first_seed + forms):
        with tempfile.TemporaryDirectory() as folder:
            show(seed, counts := measure(maker.pile(seed, copies), Path(folder)))
        total.update(counts)
    show("All", total)
    print(f"Peak memory, with the generator's: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
