"""Learn templates from scans that the page sends. They go back as a zip, which later requests bring with them."""

import base64
import io
import re
import shutil
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fstextract.core.errors import FileError
from fstextract.files import open_document
from fstextract.output.new_templates import write_templates
from fstextract.pipeline import Options
from fstextract.serve.copies import Copy, locked_folder

_ABOUT_FILES = "Wrote ", "To read the pile"  # which the page's user never sees


def learn(options: Options, scans: Sequence[Copy]) -> dict[str, Any]:
    """The `template` in base 64, and `notes` for people. Raises FileError or UsageError."""
    notes = list[str]()
    with locked_folder() as folder:
        names = {
            Path(shutil.copy(each.path, folder / f"scan-{number}-")): each.name for number, each in _openable(scans)
        }

        def named(message: str) -> str:
            known = {str(path): name for path, name in names.items()}
            return re.sub("|".join(map(re.escape, known)), lambda found: known[found[0]], message)

        (made := folder / "made").mkdir()
        try:
            forms = write_templates(list(names), made / "form.toml", options, False, notes.append)
        except FileError as error:
            raise FileError(named(str(error))) from None
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for template in forms:
                template.write_text(_with_own_sample(template, list(names)), encoding="utf-8")
            for path in sorted(made.iterdir()):
                archive.write(path, path.name)
    learnt = f"{len(forms)} forms were" if len(forms) > 1 else "The form was"
    remarks = [named(note) for note in notes if not note.startswith(_ABOUT_FILES)]
    return {
        "template": base64.b64encode(packed.getvalue()).decode(),
        "notes": [f"{learnt} learnt. Download the Template to use it again.", *remarks],
    }


def _openable(scans: Sequence[Copy]) -> list[tuple[int, Copy]]:
    """Each is first opened alone, since a PAGE or ALTO file could name another file. Reading reports the rest."""
    opened, faults = [], []
    for number, scan in enumerate(scans):
        try:
            with open_document(scan.path, alone=True):
                opened.append((number, scan))
        except FileError as error:
            faults.append(f"{scan.name}: {error}")
    if not opened:
        raise FileError(faults[0] if faults else "There is no scan to learn from. Add some.")
    return opened


def _with_own_sample(template: Path, scans: Sequence[Path]) -> str:
    """A blank copy is its own sample, so it must go in the zip too."""
    text = template.read_text(encoding="utf-8")
    for scan in (each for each in scans if f'"../{each.name}"' in text):
        sample = shutil.copy(scan, template.with_name(f"{template.stem}-sample"))
        text = text.replace(f'"../{scan.name}"', f'"{Path(sample).name}"')
    return text
