"""Fail if a suite's F1 is far from the one that docs/benchmarks.md publishes."""

import json
import re
import subprocess
import sys
from pathlib import Path

TOLERANCE = 1.5  # points of F1, or one field where that is more


def published() -> dict[str, float]:
    section = Path("docs/benchmarks.md").read_text(encoding="utf-8").split("\n## ")[1]
    return {suite: float(f1) for suite, f1 in re.findall(r"^\| `([\w-]+)` \| \d+ \| \*\*([\d.]+)\*\*", section, re.M)}


def main(shared: Path) -> None:
    expected = published()
    if not expected:
        sys.exit("docs/benchmarks.md: its first section has no table of scores.")
    command = [sys.executable, shared / "score.py", "--json", *(shared / "corpus" / "dev" / name for name in expected)]
    moved = []
    for line in subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines():
        row = json.loads(line)
        print(f"{row['suite']:10} F1 {row['f1']:5}  published {expected[row['suite']]:5}")
        if abs(row["f1"] - expected[row["suite"]]) > max(TOLERANCE, 110 / row["fields"]):
            moved.append(row["suite"])
    if moved:
        sys.exit(f"{', '.join(moved)}: F1 has moved. Mend it, or publish the new figure in docs/benchmarks.md.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
