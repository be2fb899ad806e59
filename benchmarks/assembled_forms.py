"""Ask every question of assembled forms, and count by layout and capture where the answers were looked for.

python benchmarks/assembled_forms.py CORPUS [COUNT [FIRST SEED]]
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from fstextract import Extractor, FieldResult
from fstextract.core.alphabet import fold
from fstextract.core.images import Box, overlap
from fstextract.core.reasons import Why, why_of
from fstextract.grammar import load_fields
from fstextract.training.corpus import Corpus
from fstextract.training.reserve.documents import meanings
from fstextract.training.reserve.forms import assembled_forms
from fstextract.training.synthesis.forms.canvas import Filled
from fstextract.training.synthesis.forms.maker import Form
from fstextract.training.synthesis.glyph_bank import load_bank

COUNT, FIRST_SEED = 100, 10_000  # the verifier is fitted on the lowest seeds
SAME_PLACE, SAME_WIDTH = 0.5, 0.8
COLUMNS = ("placed", "no label", "right", "auto")


def is_same_place(true: Box | None, found: Box) -> bool:
    if not true:
        return False
    narrower, wider = sorted(box[2] - box[0] for box in (true, found))
    return overlap(true, found) > SAME_PLACE and narrower > SAME_WIDTH * wider


def is_right(filled: Filled, result: FieldResult, region: str) -> bool:
    kind, text = filled.question.kind, filled.question.text
    if not (text and result.value):
        return not text and result.status == "missing"
    if kind in ("name", "text", "email", "tick"):
        return [*filter(str.isalnum, fold(text))] == [*filter(str.isalnum, fold(result.value))]
    return (kind, result.value) in meanings(text, load_fields([kind], region=region), 9)


def outcome(filled: Filled, result: FieldResult, region: str) -> dict[str, bool]:
    """An answer is placed if all its ink, and no other, was read; a blank one, if it is `missing`."""
    right, accepted = is_right(filled, result, region), result.status == "accepted"
    return {
        "placed": right or (result.status != "missing" and is_same_place(filled.box, result.box)),
        "no label": why_of(result.reason) is Why.LABEL_NOT_FOUND,
        "right": right,
        "auto": right and result.status != "review",
        "accepted": accepted,
        "wrong": accepted and not right,
    }


def report(readings: Iterable[tuple[Form, Sequence[FieldResult]]]) -> None:
    counts: dict[tuple[int, str], Counter] = defaultdict(Counter)
    for form, results in readings:
        for filled, result in zip(form.answers, results, strict=True):
            layout = "comb" if "comb" in filled.layout else filled.layout
            for group in enumerate((layout, form.capture, "written" if filled.box else "blank", "all")):
                counts[group].update(questions=1, **outcome(filled, result, form.region))
    print("| | Questions |", " | ".join(map(str.capitalize, COLUMNS)), "| Wrong |")
    for (_, name), count in sorted(counts.items()):
        shares = [count[each] / count["questions"] for each in COLUMNS] + [count["wrong"] / max(count["accepted"], 1)]
        print(f"| {name} | {count['questions']} |", " | ".join(f"{100 * each:.1f}" for each in shares), "|")


def read(form: Form) -> tuple[Form, Sequence[FieldResult]]:
    asks = {each.question.label: each.question.kind for each in form.answers}
    return form, Extractor(ask=asks, region=form.region)(form.grey)[0].fields


def main(corpus: Path, count: int = COUNT, seed: int = FIRST_SEED) -> None:
    report(map(read, assembled_forms(load_bank(Corpus(corpus), reserved=True), count, seed)))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
