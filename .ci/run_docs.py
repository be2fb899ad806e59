"""Run the commands and the Python in the README and in docs/, each page in a folder of its own.

Each must exit with 0, unless its `console` block goes on to show `$ echo $?`. That block's output must match too,
except for confidences, boxes and times. A command that ends in `&` runs until its page is done. Commands that install,
start clusters or containers, train or time are left out.
"""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from servers import running

CHECKOUT = Path(__file__).resolve().parent.parent
LEFT_OUT = re.compile(r"^(sudo|pip|conda|docker|dask|python3?) |--scheduler|^fstextract train|--model my-model")
USUAL_URL = "http://127.0.0.1:8000"  # only the service that the page itself started is ever called
BLOCK = re.compile(r"(?:Save this line as `(?P<file>[^`]+)`[^`]*)?```(?P<kind>\w+)\n(?P<text>.*?)```", re.S)
VARYING = re.compile(
    r"""(?x)
    box\W+\d+(,\ ?\d+){3} | confidence\W+[\d.]+ | \b[01]\.\d{3,4}\b  # the last as in a table
    | [\d.]+\ above | costs\ [\d.]+                                   # the logs of probabilities
    | [\d.]+\ (m?s|seconds?|minutes?|pages\ a\ second)\b"""
)


def furnish(folder: Path) -> None:
    """The files that the docs suppose their reader has."""
    shutil.copytree(CHECKOUT / "examples", folder / "examples")
    for name in ("scans", "inbox"):
        (folder / name).mkdir()
        shutil.copy(CHECKOUT / "examples" / "letter.png", folder / name)
    (folder / "labels.csv").write_text("file,field,value\nscans/letter.png,phone,0639980433\n")
    # What the review page would save.
    fields = '"fields": [{"field": "phone", "value": "0639980433", "status": "corrected"}]'
    (folder / "results.corrected.jsonl").write_text(f'{{"file": "inbox/letter.png", "page": 1, {fields}}}\n')
    (folder / "results.labels.jsonl").write_text(f'{{"file": "inbox/letter.png", {fields}}}\n')


def fixed_words(text: str) -> list[str]:
    return VARYING.sub("#", text).split()


def transcript(block: str) -> tuple[str, str, int]:
    """A `console` block's command, its output and its exit code."""
    command, shown = block.removeprefix("$ ").split("\n", 1)
    shown, _, code = shown.partition("$ echo $?\n")
    return command, shown, int(code or 0)


def failures_in(page: Path) -> list[str]:
    failures = []
    url = "no-service-was-started://"
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        furnish(folder := Path(name))
        for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
            kind, text = block["kind"], block["text"]
            commands, shown, code = [], None, 0
            if block["file"]:
                (folder / block["file"]).parent.mkdir(exist_ok=True)
                (folder / block["file"]).write_text(text)
            elif kind == "python":
                commands = [[sys.executable, "-c", text]]
            elif kind in ("sh", "console"):
                lines, shown, code = (text, None, 0) if kind == "sh" else transcript(text)
                kept = [line for line in lines.splitlines() if not LEFT_OUT.search(line)]
                commands = [["bash", "-o", "pipefail", "-c", line] for line in kept]
            for command in commands:
                if kind == "sh" and (words := shlex.split(command[-1], comments=True))[-1:] == ["&"]:
                    url = stack.enter_context(running(words[:-1], cwd=folder)) or url
                    continue
                command = [part.replace(USUAL_URL, url) for part in command]
                done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
                if done.returncode != code or (shown is not None and fixed_words(done.stdout) != fixed_words(shown)):
                    failures.append(f"{page.name}: {command[-1]}\n{done.stdout}{done.stderr}exit {done.returncode}")
    return failures


if __name__ == "__main__":
    pages = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]
    with ThreadPoolExecutor(2) as pool:
        failures = [failure for found in pool.map(failures_in, pages) for failure in found]
    print("\n".join(failures) or f"The commands of {len(pages)} pages work.")
    sys.exit(bool(failures))
