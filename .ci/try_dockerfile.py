"""Take the Dockerfile's steps without Docker, with a scratch folder for /opt, and have its command read a letter.

The base images and the change of user are not tried.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from string import Template

from servers import running

CHECKOUT = Path(__file__).resolve().parent.parent
TOKEN = "only-for-this-check"


def copy_context(to: Path) -> None:
    rules = (CHECKOUT / ".dockerignore").read_text().split()
    ignored = shutil.ignore_patterns(*(rule.removeprefix("**/") for rule in rules if rule.startswith("**/")))
    to.mkdir()
    for name in (rule[1:] for rule in rules if rule.startswith("!")):
        if (CHECKOUT / name).is_dir():
            shutil.copytree(CHECKOUT / name, to / name, symlinks=True, ignore=ignored)
        else:
            shutil.copy(CHECKOUT / name, to)


def build(scratch: str) -> tuple[list[str], dict[str, str], Path]:
    """The image's command, environment and working folder."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command, folder = [], Path(scratch)
    for line in (CHECKOUT / "Dockerfile").read_text().replace("/opt/", f"{scratch}/").splitlines():
        step, _, rest = line.partition(" ")
        if step in ("ARG", "ENV"):
            name, _, value = rest.partition("=")
            environment[name] = Template(value).substitute(environment)
        elif step == "RUN":
            subprocess.run(["sh", "-c", rest], env=environment, cwd=folder, check=True)
        elif step == "COPY" and rest.startswith(". "):
            copy_context(source := Path(rest[2:]))
        elif step == "COPY" and rest.startswith("--from="):
            shutil.rmtree(source)  # the last stage has no source to fall back on
        elif step == "WORKDIR":
            (folder := Path(rest)).mkdir()
        elif step in ("ENTRYPOINT", "CMD"):
            command += json.loads(rest)
        elif step not in ("", "#", "FROM", "USER", "EXPOSE"):
            sys.exit(f"This check can't take the step: {line}")
    return command, environment, folder


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        command, environment, folder = build(scratch)
        del command[command.index("--host") : command.index("--host") + 2]  # a check listens on loopback only
        environment |= {"FSTEXTRACT_TOKEN": TOKEN, "HOME": "/dev/null/home"}
        with running(command, env=environment, cwd=folder) as url:
            upload = "-H", f"Authorization: Bearer {TOKEN}", "-F", f"file=@{CHECKOUT / 'examples/letter.png'}"
            answer = subprocess.check_output(["curl", "-sSf", "--noproxy", "*", *upload, f"{url}/extract?field=phone"])
    if b"0639980433" not in answer:
        sys.exit(f"The Dockerfile's service misread the letter: {answer.decode()}")
    print("The Dockerfile's steps work.")
