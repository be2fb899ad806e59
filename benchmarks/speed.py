"""Us, RapidOCR and Tesseract side by side: time, peak memory, a cold start, and our time by stage.

    python benchmarks/speed.py ../shared [SUITE...] [--limit N] [--engines fstextract,rapidocr,tesseract] [--quick]

Run it on an idle machine. Times are wall times, start-up included. It needs the test extra and Debian's tesseract-ocr.
"""

import argparse
import json
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import cv2
import psutil

from fstextract.batch import available_cores
from fstextract.batch.plans import Plans
from fstextract.core.timing import Stopwatch
from fstextract.evaluate.suite import read_suite
from fstextract.files import open_document
from fstextract.pipeline import Options

SUITES = ("mail", "years", "nist", "keywords", "filled", "answers")
CORES = available_cores()
COLD_STARTS = 3
QUICK_PAGES = 4  # of each suite, for the time by stage
SECONDS_A_DAY = 86_400
# peers.py, with RapidOCR held to one thread so that its processes don't fight over the cores.
ONE_THREAD = """
import runpy, sys, cv2, rapidocr
cv2.setNumThreads(1)
engine, threads = rapidocr.RapidOCR, {"EngineConfig.onnxruntime.intra_op_num_threads": 1}
rapidocr.RapidOCR = lambda params: engine(params=params | threads)
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


@dataclass(frozen=True)
class SetUp:
    engine: str
    title: str
    command: list[str]
    processes: int = 1
    is_fastest: bool = True  # of its engine's, on many pages


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float


def set_ups(shared: Path) -> list[SetUp]:
    python, peers = sys.executable, str(shared / "peers.py")
    return [
        SetUp("fstextract", "fstextract", [str(Path(python).with_name("fstextract"))]),
        SetUp("rapidocr", "RapidOCR, threads", [python, peers, "rapidocr"], is_fastest=False),
        SetUp("rapidocr", "RapidOCR, a process a core", [python, "-c", ONE_THREAD, peers, "rapidocr"], CORES),
        SetUp("tesseract", "Tesseract, a process a core", [python, peers, "tesseract"], CORES),
    ]


def resident_megabytes() -> float:
    total = 0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 2**20


def rows_of(suite: Path) -> list[dict]:
    return [json.loads(line) for line in (suite / "truth.jsonl").read_text().splitlines()]


def commands_for(set_up: SetUp, suite: Path, rows: list[dict]) -> list[list[str]]:
    """All the files share a command, so a file's own region is left out for every engine.

    Where each has its own questions, `eval` asks them. A peer takes as long to read a page whatever is asked.
    """
    if set_up.engine == "fstextract" and "--ask" in rows[0].get("args", ()):
        return [[*set_up.command, "eval", ".", "--limit", str(len(rows))]]
    options = [*json.loads((suite / "suite.json").read_text())["args"], "--format", "jsonl"]
    shares = ([row["file"] for row in rows[start :: set_up.processes]] for start in range(set_up.processes))
    return [[*set_up.command, *share, *options] for share in shares if share]


def run(set_up: SetUp, suite: Path, rows: list[dict]) -> Run:
    started, peak, nowhere = time.perf_counter(), 0.0, subprocess.DEVNULL
    commands = commands_for(set_up, suite, rows)
    for process in [subprocess.Popen(each, cwd=suite, stdout=nowhere, stderr=nowhere) for each in commands]:
        while process.poll() is None:
            peak = max(peak, resident_megabytes())
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
        if process.returncode:
            sys.exit(f"{set_up.title} failed on {suite.name}. Is it installed?")
    return Run(time.perf_counter() - started, peak)


def side_by_side(suites: list[Path], chosen: list[SetUp], limit: int | None) -> None:
    print("| Suite | Engine | Pages a second | Peak MB | Our speed-up |\n| --- | --- | --- | --- | --- |")
    for suite in suites:
        rows, runs = rows_of(suite)[:limit], []
        for set_up in chosen:
            runs.append(done := run(set_up, suite, rows))
            ratio = f"{done.seconds / runs[0].seconds:.1f}" if set_up is not chosen[0] else ""
            figures = f"{len(rows) / done.seconds:.2f} | {done.megabytes:.0f} | {ratio}"
            print(f"| `{suite.name}` | {set_up.title} | {figures} |", flush=True)


def cold_start(suite: Path, chosen: list[SetUp]) -> None:
    print(f"\n| One page of `{suite.name}`, from a cold start | Seconds |\n| --- | --- |")
    for set_up in chosen:
        seconds = sorted(run(set_up, suite, rows_of(suite)[:1]).seconds for _ in range(COLD_STARTS))[COLD_STARTS // 2]
        print(f"| {set_up.title} | {seconds:.2f} |", flush=True)


def stages(suite: Path, limit: int | None) -> Iterator[tuple[str, float]]:
    """The lines that a proposer reads count as proposing, and the close-ups of a place as decoding."""
    documents, seconds, plans = read_suite(suite, {})[:limit], Counter[str](), Plans()
    for number, document in enumerate([documents[0], *documents]):  # the first loads the networks
        plan, watch = plans.of(Options(**document.options)), Stopwatch()
        with watch("image"), open_document(document.path) as opened:
            scan = opened.scan(1)
        seconds.update(watch.seconds | dict(plan.pipeline(scan).seconds) if number else {})
    yield from ((stage.capitalize(), 1000 * each / len(documents)) for stage, each in seconds.items())
    yield "All", 1000 * seconds.total() / len(documents)
    yield "Cores for a million pages a day", 1e6 * seconds.total() / len(documents) / SECONDS_A_DAY


def by_stage(suites: list[Path], limit: int | None) -> None:
    cv2.setNumThreads(1)
    columns = [dict(stages(suite, limit)) for suite in suites]
    print("\n| Milliseconds of one core a page | " + " | ".join(f"`{suite.name}`" for suite in suites) + " |")
    print("| --- " * (len(suites) + 1) + "|")
    for stage in columns[0]:
        print(f"| {stage} | " + " | ".join(f"{column[stage]:.1f}" for column in columns) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shared", type=Path)
    parser.add_argument("suites", nargs="*", default=SUITES)
    parser.add_argument("--limit", type=int, help="only the first N files of each suite")
    parser.add_argument("--engines", default="fstextract,rapidocr,tesseract")
    parser.add_argument(
        "--quick", action="store_true", help="no Tesseract, RapidOCR at its fastest only, stages on a few pages"
    )
    given = parser.parse_args()
    shared = given.shared.resolve()
    suites = [shared / "corpus" / "dev" / name for name in given.suites]
    chosen = [each for each in set_ups(shared) if each.engine in ("fstextract", *given.engines.split(","))]
    chosen = [each for each in chosen if not (given.quick and each.engine == "tesseract")]
    side_by_side(suites, [each for each in chosen if each.is_fastest or not given.quick], given.limit)
    cold_start(suites[0], [each for each in chosen if each.processes == 1 or not given.quick])
    by_stage(suites, QUICK_PAGES if given.quick else given.limit)


if __name__ == "__main__":
    main()
