"""How results were extracted. They don't say, and a review needs their grammars and their scans."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from fstextract.batch.journal import state_path
from fstextract.core.errors import UsageError
from fstextract.pipeline import Options
from fstextract.pipeline.arguments import parse_arguments, spell_arguments
from fstextract.pipeline.options import FLAGS, WHAT, WHERE
from fstextract.search.lexicon import KEYWORD
from fstextract.segment.stage import WHOLE_PAGE

PATTERN = "pattern"
CORRECTED = ".corrected"  # ends the stem of what the page saves
# The options that say what was sought. How it was read is for each run of `eval` or `train` to choose.
SEEKING = tuple(name for name, flag in FLAGS.items() if flag.panel in (WHAT, WHERE))
_UNREADABLE = OSError, ValueError, KeyError, TypeError, AttributeError, UsageError


@dataclass(frozen=True, slots=True)
class Origin:
    options: Options
    folder: Path | None = None  # where the results' paths start

    def completed(self, results: Path, records: Iterable[Mapping[str, Any]]) -> Self:
        """With what is not given taken from an earlier review, or from the record that `--output` keeps."""
        uncorrected = results.with_name(results.stem.removesuffix(CORRECTED) + results.suffix)
        kept = _reviewed_with(records) or _extracted_with(results) or _extracted_with(uncorrected)
        if kept is None:
            return self
        return replace(self, options=replace(kept.options, **self.options.given()), folder=self.folder or kept.folder)

    def located(self, results: Path, files: Sequence[str]) -> Self:
        """With the likely folder that holds most of the files."""
        folders = [folder.resolve() for folder in (self.folder, Path(), results.parent) if folder]
        exists = os.path.exists  # pathlib's raises for a name that is too long
        return replace(self, folder=max(folders, key=lambda folder: sum(exists(folder / file) for file in files)))

    def arguments(self, fields: Iterable[str]) -> list[str]:
        """As a suite's `args`, for any working folder. `fields` are those sought outside any form."""
        return spell_arguments(
            replace(self.options, fields=[name for name in fields if name not in (PATTERN, KEYWORD)])
        )


def _reviewed_with(records: Iterable[Mapping[str, Any]]) -> Origin | None:
    """As templates/saving.js wrote it."""
    try:
        kept = next(record["origin"] for record in records if "origin" in record)
        given = Options(**parse_arguments(kept["args"])).given()
        options = {name: value for name, value in given.items() if name in SEEKING and _is_usable(name, value)}
        return Origin(Options(**options), Path(kept["folder"]))
    except (StopIteration, *_UNREADABLE):
        return None


def _is_usable(name: str, value: object) -> bool:
    """A review can do without a grammar that has moved. It can't without a template, which may also be built in."""
    paths = [each for each in (value if isinstance(value, tuple) else [value]) if isinstance(each, Path)]
    return name == "template" or all(path.exists() for path in paths)


def _extracted_with(results: Path) -> Origin | None:
    """The record holds digests of files, and not their names."""
    try:
        state = json.loads(state_path(results).read_bytes())
        settings = {name: state["settings"].get(FLAGS[name].name) for name in SEEKING if not FLAGS[name].names_files}
        options = {name: value for name, value in settings.items() if value and value != list(WHOLE_PAGE)}
        return Origin(Options(**options), results.parent / state["working_folder"])
    except _UNREADABLE:
        return None
