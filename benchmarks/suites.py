"""Score each method and RapidOCR on the suites, one after another, and time many fields against one.

python benchmarks/suites.py ../shared [SUITE...]
"""

import json
import shlex
import subprocess
import sys
import time
from pathlib import Path

SUITES = ("mail", "phone", "nist", "years", "keywords", "english", "amounts", "forms", "fiscal")
WITHOUT_SHAPES = ("keywords", "english", "fiscal")
TEN_FIELDS = ("phone", "zip", "date", "customer", "time", "iban", "card", "siret", "nir", "routing-number")


def score(shared: Path, suite: str, *options: str) -> str:
    command = [sys.executable, shared / "score.py", shared / "corpus" / "dev" / suite, "--json", *options]
    row = json.loads(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout)
    return f"{row['f1']} ({row['ms']} ms)"


def seconds_a_page(pages: list[Path], fields: tuple[str, ...]) -> float:
    started = time.perf_counter()
    subprocess.run(["fstextract", *pages, *(f"--field={name}" for name in fields)], capture_output=True, check=True)
    return (time.perf_counter() - started) / len(pages)


def main(shared: Path, suites: list[str]) -> None:
    peer = shlex.join([sys.executable, str(shared / "peers.py"), "rapidocr"])
    print("| Suite | `fused` | `frames` | `cascade` | RapidOCR plus regex |\n| --- | --- | --- | --- | --- |")
    for suite in suites:
        methods = ("fused", "frames") if suite in WITHOUT_SHAPES else ("fused", "frames", "cascade")
        cells = [score(shared, suite, f"--extra=--method {method}") for method in methods]
        cells += [""] * (3 - len(cells)) + [score(shared, suite, "--command", peer)]
        print(f"| `{suite}` | {' | '.join(cells)} |", flush=True)
    pages = sorted((shared / "corpus" / "dev" / "mail").glob("*.webp"))
    one, ten = seconds_a_page(pages, TEN_FIELDS[:1]), seconds_a_page(pages, TEN_FIELDS)
    print(f"\nA page of `mail`: {one:.2f} s for one field, {ten:.2f} s for ten ({ten / one:.1f} times).")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or list(SUITES))
