"""The F1 of each method and of RapidOCR, on each suite.

python benchmarks/suites.py ../shared [SUITE...]
"""

import json
import shlex
import subprocess
import sys
from pathlib import Path

SUITES = ("mail", "phone", "nist", "years", "keywords", "english", "amounts", "cheques", "forms", "fiscal")
WITHOUT_SHAPES = ("keywords", "english", "cheques", "forms", "fiscal")


def score(shared: Path, suite: str, *options: str) -> str:
    command = [sys.executable, str(shared / "score.py"), str(shared / "corpus" / "dev" / suite), "--json", *options]
    row = json.loads(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout)
    return str(row["f1"])


def main(shared: Path, suites: list[str]) -> None:
    peer = shlex.join([sys.executable, str(shared / "peers.py"), "rapidocr"])
    print("| Suite | `fused` | `frames` | `cascade` | RapidOCR plus regex |\n| --- | --- | --- | --- | --- |")
    for suite in suites:
        methods = ("fused", "frames") if suite in WITHOUT_SHAPES else ("fused", "frames", "cascade")
        cells = [score(shared, suite, f"--extra=--method {method}") for method in methods]
        cells += [""] * (3 - len(cells)) + [score(shared, suite, "--command", peer)]
        print(f"| `{suite}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or list(SUITES))
