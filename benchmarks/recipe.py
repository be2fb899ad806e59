"""Run the whole recipe briefly, as docs/rebuild.md gives it, and read the example letter with what it builds.

python benchmarks/recipe.py ../shared/corpus [EFFORT] [OPTION...]
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fstextract import Extractor

LETTER = Path(__file__).parent.parent / "examples" / "letter.png"
WRITTEN = {("date", "2024-03-14"), ("zip", "54000"), ("customer", "61219943"), ("phone", "0639980433")}


def main(corpus: str, effort: str = "0.1", *options: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        model, started = Path(scratch, "model"), time.monotonic()
        folders = "-o", str(model), "--work", str(Path(scratch, "work"))
        command = sys.executable, "-m", "fstextract.training", corpus, *folders, "--effort", effort, *options
        subprocess.run(command, check=True)
        (page,) = Extractor(sorted(name for name, _ in WRITTEN), region="FR", model=model)(LETTER)
    right = WRITTEN & {(field.field, field.value) for field in page.fields}
    print(f"{(time.monotonic() - started) / 60:.0f} minutes; it reads {len(right)} of {len(WRITTEN)} fields")


if __name__ == "__main__":
    main(*sys.argv[1:])
