"""`fstextract template`: one copy of a form proposes a template, and a pile of copies teaches one."""

import os
import re
import shlex
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from fstextract.core.errors import FileError, UsageError
from fstextract.files import open_document
from fstextract.files.folders import files_under
from fstextract.output.guarding import check_replaceable
from fstextract.output.learnt_template import ENOUGH_COPIES, MOST_PAGES, Learnt, learnt
from fstextract.output.proposed_template import proposed
from fstextract.output.template_files import Draft, check_free, write_files
from fstextract.pipeline import Options, Plan, resolve


def write_templates(
    given: Sequence[Path], output: Path, options: Options, overwrite: bool, tell: Callable[[str], None]
) -> list[Path]:
    """`options` give the region and the model. Raises UsageError or FileError."""
    if output.suffix.lower() != ".toml":
        raise UsageError(f"{output}: a template is a TOML file. End its name in .toml.")
    scans = _scans(given, output)
    check_replaceable(output, scans)
    check_free(output, overwrite)
    if not os.path.isdir(output.parent):
        raise FileError(f"{output}: there is no such folder. Make it first.")
    plan = resolve(Options(all=True, region=options.region, model=options.model))
    forms = learnt(scans, output, plan, tell) if len(scans) > 1 else _in_one_file(scans[0], output, plan, tell)
    if not forms:
        draft = proposed(scans[0], output, plan, tell)
        write_files([draft.files()], scans, overwrite)
        tell(_wrote(draft))
        return [output]
    write_files([each.draft.files() | {Path(each.draft.sample or ""): each.sample} for each in forms], scans, overwrite)
    for each in forms:
        tell(_wrote(each.draft, f", from {each.copies} copies"))
    written = [each.draft.path for each in forms]
    flags = shlex.join(part for path in written for part in ("--template", str(path)))
    pile = shlex.quote(str(given[0])) if len(given) == 1 else "SCAN..."
    tell(f"To read the pile: fstextract {pile} {flags} -o pile.xlsx")
    return written


def _scans(given: Sequence[Path], output: Path) -> list[Path]:
    """Each once. A folder may hold what an earlier run wrote."""
    ours = re.compile(rf"{re.escape(output.stem)}(-\d+)?(\.toml|-sample\.(png|tif)|-fields(-\d+)?\.png)")
    found: dict[str, Path] = {}
    for path in given:
        if not os.path.exists(path):
            raise FileError(f"{path}: There is no such file. Check the path.")
        inside = (Path(each) for each in files_under(str(path))) if os.path.isdir(path) else None
        for scan in [path] if inside is None else (each for each in inside if not ours.fullmatch(each.name)):
            found.setdefault(os.path.realpath(scan), scan)
    if not found:
        raise FileError(f"{given[0]}: this folder has no scans. Check the path.")
    return list(found.values())


def _in_one_file(scan: Path, output: Path, plan: Plan, tell: Callable[[str], None]) -> list[Learnt]:
    """A long file may be a stack of copies, or one form whose pages are alike."""
    with suppress(FileError), open_document(scan) as document:  # proposing names the fault
        if (count := document.page_count) >= ENOUGH_COPIES:
            forms = learnt([scan], output, plan, (notes := list[str]()).append)
            if 2 * sum(each.copies * each.draft.page_count for each in forms) > min(count, MOST_PAGES):
                for note in notes:
                    tell(note)
                return forms
    return []


def _wrote(draft: Draft, source: str = "") -> str:
    count, pictures = len(draft.tables), ", ".join(map(str, draft.pictures))
    return f"Wrote {count} field{'s' * (count != 1)} to {draft.path}{source}. Check them against {pictures}."
