"""Start `fstextract serve` for a check, on a free port of the loopback address."""

import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def running(command: list[str], **options: Any) -> Iterator[str | None]:
    """Gives a service's URL once it is up, or None for `watch`. It must then end well on SIGTERM."""
    pairs = zip(["", *command], command, strict=False)
    command = [word for before, word in pairs if not {before, word} & {"--host", "--port"}]
    place = ["--host", "127.0.0.1", "--port", "0"] if "serve" in command else []
    with subprocess.Popen([*command, *place], stderr=subprocess.PIPE, text=True, **options) as process:
        assert process.stderr
        try:
            said = ""
            while not (up := re.search(r"Serving at (http://127\.0\.0\.1:\d+)|Watching ", said)):
                if not (line := process.stderr.readline()):
                    raise SystemExit(f"{' '.join(command)} did not start:\n{said}")
                said += line
            yield up[1]
        finally:
            process.terminate()
            said += process.stderr.read()
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} ended with {process.returncode}:\n{said}")
