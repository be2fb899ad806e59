"""Cheque amounts: an assembled suite of every spelling, and what `fstextract train` gains from more labels.

    python benchmarks/amounts.py ../shared/corpus spellings
    python benchmarks/amounts.py ../shared/corpus training [LABELS:MINUTES...]

Models and labels are kept in build/amounts, and a model that is already there is not trained again.
"""

import json
import subprocess
import sys
from collections import Counter, defaultdict
from itertools import count, islice
from pathlib import Path
from random import Random

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from fstextract import Extractor
from fstextract.evaluate.suite import read_suite
from fstextract.files import Scan
from fstextract.pipeline import Options, resolve
from fstextract.training.corpus import Corpus
from fstextract.training.given_lines import read_grey
from fstextract.training.synthesis.amounts import REGIONS, regional_amount
from fstextract.training.synthesis.glyph_bank import load_bank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.paper import Paper
from fstextract.training.synthesis.strings import RAISED

WORK = Path("build/amounts")
RUNS = ("0:0", "100:3", "500:5", "all:20")
RANKS = (1, 2, 5, 10, 16)
AMOUNTS_A_REGION, RAISED_A_REGION = 100, 50


def spellings(corpus: Corpus) -> None:
    """Digits are real, by reserved writers. Signs and punctuation are drawn."""
    rng, bank, right = Random(1), load_bank(corpus, reserved=True), defaultdict(list)
    paper = Paper(rng)

    def read(extractor: Extractor, text: str) -> str | None:
        hand = Hand(bank, rng, {"swiss": 1, "mnist-train": 1}, rough=False)
        ink = paper.soil(np.pad(hand.write(text).ink, ((0, 0), (12, 12))), rng)
        return extractor(255 - ink)[0].fields[0].value

    for region in REGIONS:
        extractor = Extractor("amount", region=region, crop=True)
        amounts = (regional_amount(region, rng) for _ in count())
        for text, value, spelling in islice(amounts, AMOUNTS_A_REGION):
            is_right = read(extractor, text) == value
            for group in ("All", region, f"`{spelling}`"):
                right[group].append(is_right)
        for text, value, _ in islice((each for each in amounts if RAISED in each[0]), RAISED_A_REGION):
            right["More raised cents"].append(read(extractor, text) == value)
    print("| Amounts | Count | Read, % |\n| --- | --- | --- |")
    for group in sorted(right, key=lambda group: (group.startswith("`"), group)):
        print(f"| {group} | {len(right[group])} | {100 * np.mean(right[group]):.1f} |")


def trained(corpus: Corpus, labels: str, minutes: str) -> Path | None:
    if labels == "0":
        return None
    model, suite = WORK / f"model-{labels}", (corpus.folder / "research" / "amounts-train").resolve()
    if not model.exists():
        rows = [json.loads(line) for line in (suite / "truth.jsonl").read_text().splitlines()]
        rows = rows if labels == "all" else Random(0).sample(rows, int(labels))
        (table := WORK / f"labels-{labels}.jsonl").parent.mkdir(parents=True, exist_ok=True)
        table.write_text("".join(json.dumps(row | {"file": str(suite / row["file"])}) + "\n" for row in rows))
        options = ["--grammar", str(suite / "figures.toml"), "--crop", "--minutes", minutes]
        subprocess.run(["fstextract", "train", table, "-o", model, *options], stdout=sys.stderr, check=False)
    return model if model.exists() else None


def cause(true: str, read: str | None) -> str:
    if read is None:
        return "not read"
    if Levenshtein.distance(true, read) > 1:
        return "several digits"
    return "one digit misread" if len(read) == len(true) else "one added" if len(read) > len(true) else "one missed"


def training(corpus: Corpus, runs: list[str]) -> None:
    documents = read_suite(corpus.folder / "dev" / "amounts", {})
    print("| Labels | Minutes | " + " | ".join(f"Rank {rank}" for rank in RANKS) + " | Errors at rank 1 |")
    print("| --- " * (len(RANKS) + 3) + "|")
    for labels, minutes in (run.split(":") for run in runs):
        plan = resolve(Options(**documents[0].options, model=trained(corpus, labels, minutes), nbest=max(RANKS)))
        ranks, causes = [], Counter[str]()
        for document in documents:
            true, trace = document.labels[0].value, plan.pipeline(Scan(read_grey(document.path)))
            values = [entry.candidate.value.value for item in trace.verified for entry in item.ranked]
            read = trace.fields[0].value
            ranks.append(0 if read == true else max(values.index(true), 1) if true in values else np.inf)
            causes.update([cause(true, read)] if read != true else ())
        shares = " | ".join(f"{100 * np.mean(np.array(ranks) < rank):.1f}" for rank in RANKS)
        errors = ", ".join(f"{name} {count}" for name, count in causes.most_common())
        print(f"| {labels} | {minutes} | {shares} | {errors} |", flush=True)


if __name__ == "__main__":
    cv2.setNumThreads(1)
    if sys.argv[2] == "spellings":
        spellings(Corpus(Path(sys.argv[1])))
    else:
        training(Corpus(Path(sys.argv[1])), sys.argv[3:] or list(RUNS))
