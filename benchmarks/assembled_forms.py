"""Ask every question of assembled forms, and count by layout and capture where the answers were looked for.

python benchmarks/assembled_forms.py CORPUS [COUNT [FIRST SEED]]
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from fstextract import Extractor, FieldResult
from fstextract.core.images import Box, overlap
from fstextract.core.reasons import Why, why_of
from fstextract.training.corpus import Corpus
from fstextract.training.reserve.documents import comparable
from fstextract.training.reserve.forms import answers_to, assembled_forms, questions_of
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
    answers = answers_to(filled.question, region)
    if not answers:
        return why_of(result.reason) in (Why.BLANK, Why.DOUBTFUL_BLANK)
    return comparable(filled.question.kind, result.value or "") in answers


def outcome(filled: Filled, result: FieldResult, region: str) -> dict[str, bool]:
    """An answer is placed if all its ink, and no other, was read; a blank one, if it is `missing`."""
    right, accepted = is_right(filled, result, region), result.status == "accepted"
    is_missing, is_written = result.status == "missing", bool(filled.box)
    return {
        "placed": right or (not is_missing and is_same_place(filled.box, result.box)),
        "no label": why_of(result.reason) is Why.LABEL_NOT_FOUND,
        "right": right,
        "auto": right and result.status != "review",
        "accepted": accepted,
        "wrong": accepted and not right,
        "missing": is_missing,
        "lost": is_missing and is_written,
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
    print("{lost} of {missing} `missing` results have writing.".format_map(counts[3, "all"]))


def count_surplus(form: Form) -> tuple[int, int]:
    """The results of `--all` that are not blank, and those of them that lie on no question's place."""
    results = [each for each in _all(form.region)(form.grey)[0].fields if each.text or each.value]
    places = [box for each in form.answers for box in (each.box, each.place) if box]
    return len(results), sum(not any(overlap(each.box, box) > SAME_PLACE / 2 for box in places) for each in results)


@cache
def _all(region: str) -> Extractor:
    return Extractor(all=True, region=region)


def read(form: Form) -> tuple[Form, Sequence[FieldResult]]:
    return form, Extractor(ask=questions_of(form), region=form.region)(form.grey)[0].fields


def main(corpus: Path, count: int = COUNT, seed: int = FIRST_SEED) -> None:
    report(map(read, forms := list(assembled_forms(load_bank(Corpus(corpus), reserved=True), count, seed))))
    results, surplus = map(sum, zip(*map(count_surplus, forms[::2]), strict=True))
    print(f"With --all, on half of the forms, {surplus} of {results} results answer no field.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
