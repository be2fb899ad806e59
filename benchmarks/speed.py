"""Us, RapidOCR and Tesseract side by side: accuracy, time, peak memory, a cold start, and our time by stage.

    python benchmarks/speed.py ../shared [SUITE...] [--limit N] [--engines fstextract,rapidocr,tesseract] [--quick]

Run it on an idle machine. Times are wall times, start-up included. It needs the test extra and Debian's tesseract-ocr.
"""

import argparse
import json
import runpy
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import cv2
import psutil

from fstextract.batch import available_cores
from fstextract.batch.plans import Plans
from fstextract.decode.rescoring import Rescorer
from fstextract.evaluate.suite import read_suite
from fstextract.files import open_document
from fstextract.inference.network import Network
from fstextract.pipeline import Options, laying_out

SUITES = ("mail", "years", "nist", "filled", "keywords")
CORES = available_cores()
COLD_STARTS = 3
QUICK_PAGES = 8  # of each suite, for the time by stage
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
    fields: dict[str, list[dict]]  # by file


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


def run(set_up: SetUp, suite: Path, files: list[str]) -> Run:
    """One command for all the files, so a file's own arguments, such as its region, are left out for every engine."""
    options = [*json.loads((suite / "suite.json").read_text())["args"], "--format", "jsonl"]
    shares = [share for start in range(set_up.processes) if (share := files[start :: set_up.processes])]
    with ExitStack() as stack:
        outputs = [stack.enter_context(tempfile.TemporaryFile()) for _ in shares]
        started, peak = time.perf_counter(), 0.0
        processes = [
            subprocess.Popen([*set_up.command, *share, *options], cwd=suite, stdout=output, stderr=subprocess.DEVNULL)
            for share, output in zip(shares, outputs, strict=True)
        ]
        for process in processes:
            while process.poll() is None:
                peak = max(peak, resident_megabytes())
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.25)
            if process.returncode:
                sys.exit(f"{set_up.title} failed on {suite.name}. Is it installed?")
        seconds, fields = time.perf_counter() - started, defaultdict[str, list](list)
        for output in outputs:
            output.seek(0)
            for page in map(json.loads, output):
                fields[Path(page["file"]).name] += page["fields"]
    return Run(seconds, peak, fields)


def side_by_side(shared: Path, suites: list[Path], chosen: list[SetUp], limit: int | None) -> None:
    score = runpy.run_path(str(shared / "score.py"))["score"]
    print("| Suite | Engine | F1 | Pages a second | Peak MB | Our speed-up |\n| --- | --- | --- | --- | --- | --- |")
    for suite in suites:
        truth = [json.loads(line) for line in (suite / "truth.jsonl").read_text().splitlines()][:limit]
        runs = []
        for set_up in chosen:
            runs.append(done := run(set_up, suite, [row["file"] for row in truth]))
            ratio = f"{done.seconds / runs[0].seconds:.1f}" if set_up is not chosen[0] else ""
            figures = f"{score(truth, done.fields, None, False)['f1']} | {len(truth) / done.seconds:.2f}"
            print(f"| `{suite.name}` | {set_up.title} | {figures} | {done.megabytes:.0f} | {ratio} |", flush=True)


def cold_start(suite: Path, chosen: list[SetUp]) -> None:
    page = json.loads((suite / "truth.jsonl").read_text().splitlines()[0])["file"]
    print(f"\n| One page of `{suite.name}`, from a cold start | Seconds |\n| --- | --- |")
    for set_up in chosen:
        seconds = sorted(run(set_up, suite, [page]).seconds for _ in range(COLD_STARTS))[COLD_STARTS // 2]
        print(f"| {set_up.title} | {seconds:.2f} |", flush=True)


def timed(function: Callable, stage: Callable[..., str], seconds: dict[str, float], running: list[str]) -> Callable:
    """A stage's time leaves out that of the stages that it calls."""

    def wrapper(*arguments: Any, **options: Any) -> Any:
        running.append(stage(*arguments))
        started = time.thread_time()
        try:
            return function(*arguments, **options)
        finally:
            spent = time.thread_time() - started
            seconds[running.pop()] += spent
            seconds[running[-1]] -= spent

    return wrapper


def stages(suite: Path, limit: int | None) -> Iterator[tuple[str, float]]:
    documents, seconds, running = read_suite(suite, {})[:limit], defaultdict[str, float](float), ["Search"]
    plans = Plans()
    plan = plans.of(Options(**documents[0].options))
    with open_document(documents[0].path) as opened:
        plan.read(opened.scan(1))  # loads the networks
    networks = {"lines": "Line networks", "figures": "Line networks", "glyphs": "Glyph network", "verifier": "Verifier"}
    networks |= {"page": "Page network", "letters": "Line networks"}
    with ExitStack() as stack:
        for owner, function, name_of in (
            (laying_out, laying_out.upright_graph, lambda *_: "Layout"),
            (Network, Network.__call__, lambda network, *_: networks[network.path.stem.split("-")[0]]),
            (Rescorer, Rescorer.judge, lambda *_: "Verifier"),
        ):
            stack.enter_context(patch.object(owner, function.__name__, timed(function, name_of, seconds, running)))
        for document in documents:
            plan = plans.of(Options(**document.options))
            started = time.thread_time()
            with open_document(document.path) as opened:
                scan = opened.scan(1)
            seconds["Decoding"] += (decoded := time.thread_time()) - started
            plan.read(scan)
            seconds["Search"] += time.thread_time() - decoded
    for stage in ("Decoding", "Page network", "Layout", "Line networks", "Glyph network", "Search", "Verifier"):
        yield stage, 1000 * seconds[stage] / len(documents)
    yield "All", 1000 * sum(seconds.values()) / len(documents)
    yield "Cores for a million pages a day", 1e6 * sum(seconds.values()) / len(documents) / SECONDS_A_DAY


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
    side_by_side(shared, suites, [each for each in chosen if each.is_fastest or not given.quick], given.limit)
    cold_start(suites[0], [each for each in chosen if each.processes == 1 or not given.quick])
    by_stage(suites, given.limit or (QUICK_PAGES if given.quick else None))


if __name__ == "__main__":
    main()
