"""How results were extracted. They don't say, and a review needs their grammars and their scans."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Self

from fstextract.batch.journal import state_path
from fstextract.search.lexicon import KEYWORD

PATTERN = "pattern"
_USUAL = {"writing": "any", "zone": [0, 0, 1, 1]}


@dataclass(frozen=True, slots=True)
class Origin:
    fields: Sequence[str] = ()
    region: str | None = None
    grammars: Sequence[Path] = ()
    pattern: str | None = None
    keywords: Path | None = None
    years: str | None = None
    writing: str | None = None
    crop: bool = False
    zone: Sequence[float] | None = None
    folder: Path | None = None  # where the results' paths start
    template: Path | None = None

    def completed(self, results: Path) -> Self:
        """With what is not given taken from the record that `--output` keeps, which names no file."""
        try:
            state = json.loads(state_path(results).read_bytes())
            settings = {name.removeprefix("--"): value for name, value in state["settings"].items()}
            kept = {name: settings[name] for name in ("region", "pattern", "years", "writing", "crop", "zone")}
            kept |= {"fields": settings["field"], "folder": results.parent / state["working_folder"]}
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return self
        unset = [each.name for each in fields(self) if not getattr(self, each.name)]
        return replace(
            self, **{name: kept[name] for name in unset if kept.get(name) and kept[name] != _USUAL.get(name)}
        )

    def located(self, results: Path, files: Sequence[str]) -> Self:
        """With the likely folder that holds most of the files."""
        folders = [folder.resolve() for folder in (self.folder, Path(), results.parent) if folder]
        exists = os.path.exists  # pathlib's raises for a name that is too long
        return replace(self, folder=max(folders, key=lambda folder: sum(exists(folder / file) for file in files)))

    def arguments(self) -> list[str]:
        """As a suite's `args`, for any working folder."""
        pairs = [
            *(("field", name) for name in self.fields if name not in (PATTERN, KEYWORD) and not self.template),
            *(("grammar", path.resolve()) for path in self.grammars),
            ("keywords", self.keywords and self.keywords.resolve()),
            ("template", self.template and self.template.resolve()),
            ("zone", ",".join(map(str, self.zone or ()))),
            *((name, getattr(self, name)) for name in ("region", "pattern", "years", "writing")),
        ]
        return [f"--{name}={value}" for name, value in pairs if value] + ["--crop"] * self.crop
