"""Fail if a suite's figures are far from those that docs/benchmarks.md publishes, or publish a run's.

python .ci/hold_scores.py ../shared
python .ci/hold_scores.py ../shared --rewrite [SUITE...]       # by default, every suite of the corpus
python .ci/hold_scores.py ../shared --rewrite --run RUN.jsonl  # from what `score.py --json` printed
"""

import argparse
import json
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

Figures = dict[str, float]

PAGE = Path(__file__).resolve().parent.parent / "docs" / "benchmarks.md"
HEADINGS = {
    "fields": "Fields", "f1": "F1", "recall": "Recall", "precision": "Precision", "top5": "Top 5", "auto": "Auto",
    "wrong": "Wrong", "lost": "Lost", "ece": "ECE",
}  # fmt: skip
TOLERANCES = {"f1": 1.5, "auto": 2.0, "wrong": 0.5, "lost": 0.5}  # in points, or one field where that is more
ONE_FIELD = 110  # in percent, with room for rounding
HEADING = f"| Suite | {' | '.join(HEADINGS.values())} |"
TABLE = re.compile(r"^\| Suite \| Fields \| F1 .*\n.*\n((?:\|.*\n)*)", re.MULTILINE)


def published(page: str) -> dict[str, Figures]:
    table = TABLE.search(page)
    if not table or table[0].splitlines()[0] != HEADING:
        sys.exit(f"{PAGE}: it has no table of scores under the heading {HEADING}. Give --rewrite with no suite.")
    rows = [[cell.strip(" *`") for cell in row.split("|")[1:-1]] for row in table[1].splitlines()]
    return {suite: dict(zip(HEADINGS, map(float, cells), strict=True)) for suite, *cells in rows}


def rewritten(page: str, measured: dict[str, Figures]) -> str:
    """The suites that were not measured keep their rows, and new ones come last."""
    listed = re.findall(r"^\| `(.+?)`", "".join(TABLE.findall(page)[:1]), re.MULTILINE)
    earlier = published(page) if set(listed) - set(measured) else {suite: measured[suite] for suite in listed}
    rows = [["Suite", *HEADINGS.values()], ["---"] * (1 + len(HEADINGS))]
    for suite, figures in (earlier | measured).items():
        count, f1, *others = (figures[key] for key in HEADINGS)
        rows.append([f"`{suite}`", f"{count:.0f}", f"**{f1:.1f}**", *(f"{each:.1f}" for each in others)])
    return TABLE.sub(lambda _: "".join(f"| {' | '.join(row)} |\n" for row in rows), page, count=1)


def complaints(expected: dict[str, Figures], measured: dict[str, Figures]) -> Iterator[str]:
    for suite, figures in expected.items():
        if suite not in measured:
            yield f"{suite}: it was not scored"
            continue
        accepted = max(figures["fields"] * figures["auto"] / (100 - figures["wrong"]), 1)
        allowed = {"fields": 0.0} | {
            key: max(points, ONE_FIELD / (accepted if key == "wrong" else figures["fields"]))
            for key, points in TOLERANCES.items()
        }
        for key, tolerance in allowed.items():
            if round(abs(measured[suite][key] - figures[key]), 1) > tolerance:
                yield f"{suite}: {key} is {measured[suite][key]:g}, and published as {figures[key]:g}"


def scored(shared: Path, suites: Iterable[str]) -> str:
    command = [sys.executable, shared / "score.py", "--json", *(shared / "corpus" / "dev" / name for name in suites)]
    done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, check=False)
    print(done.stdout, end="")
    if done.returncode:
        sys.exit("The scoring failed, so its figures count for nothing.")
    return done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shared", type=Path)
    parser.add_argument("--rewrite", nargs="*", metavar="SUITE")
    parser.add_argument("--run", type=Path)
    arguments = parser.parse_args()
    page = PAGE.read_text(encoding="utf-8")
    expected = published(page) if arguments.rewrite is None else {}
    in_corpus = sorted(path.parent.name for path in arguments.shared.glob("corpus/dev/*/truth.jsonl"))
    suites = list(expected) if arguments.rewrite is None else arguments.rewrite or in_corpus
    run = arguments.run.read_text(encoding="utf-8") if arguments.run else scored(arguments.shared, suites)
    measured = {row["suite"]: row for row in map(json.loads, run.splitlines()) if row["suite"] in suites}
    if arguments.rewrite is not None:
        PAGE.write_text(rewritten(page, measured), encoding="utf-8")
    elif moved := list(complaints(expected, measured)):
        sys.exit("\n".join([*moved, "Mend that, or publish the new figures with --rewrite."]))


if __name__ == "__main__":
    main()
