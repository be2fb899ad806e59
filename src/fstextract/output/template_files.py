"""Write a template that was proposed or learnt, with its pictures."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fstextract.core.errors import UsageError
from fstextract.core.images import Box
from fstextract.core.results import FieldResult
from fstextract.drafting.one_copy import Keys
from fstextract.files import Scan
from fstextract.forms.survey import names_for
from fstextract.grammar.catalogue.catalogue import Catalogue, NoSuchForm
from fstextract.grammar.syntax.source import FORMAT_VERSION
from fstextract.output.annotation import annotated
from fstextract.output.writing import replacing

CAPTION_LINES = 140  # small, since a form has many fields


@dataclass
class Draft:
    """A template, a page at a time."""

    path: Path
    page_count: int
    region: str | None
    sample: Path | None = None
    title: str | None = None
    is_scanned_whole: bool = False  # with its pages that have no field
    tables: list[Keys] = field(default_factory=list)
    pictures: dict[Path, bytes] = field(default_factory=dict)

    def add_page(self, number: int, scan: Scan, fields: Sequence[tuple[Keys, Box]]) -> None:
        """Each field's box is on the scan."""
        for keys, _ in fields:
            kind: Keys = {"grammar": _available(str(keys["grammar"]), self.region)} if "grammar" in keys else {}
            self.tables.append(keys | kind | ({"page": number} if number > 1 else {}))
        own = list(self._named())[len(self.tables) - len(fields) :]
        shown = [
            FieldResult(f"{name}:", str(keys.get("grammar", "pattern")), "", 1.0, "accepted", None, False, box)
            for (name, keys), box in zip(own, (scan.reported(box) for _, box in fields), strict=True)
        ]
        suffix = f"-fields-{number}.png" if self.page_count > 1 else "-fields.png"
        self.pictures[self.path.with_name(self.path.stem + suffix)] = annotated(scan, shown, CAPTION_LINES)

    def files(self) -> dict[Path, bytes]:
        """The template first."""
        try:
            return {self.path: "\n".join(self._lines()).encode()} | self.pictures
        except UnicodeEncodeError:
            raise UsageError(f"{self.sample}: a template can hold only a path that is UTF-8. Rename it.") from None

    def _named(self) -> Iterator[tuple[str, Keys]]:
        labels = [str(keys.get("anchor", "comb" if "cells" in keys else "")) for keys in self.tables]
        return zip(names_for(labels), self.tables, strict=True)

    def _heading(self) -> Keys:
        keys: Keys = {"version": FORMAT_VERSION}
        if self.sample:
            sample, folder = self.sample.resolve(), self.path.resolve().parent
            is_near = sample.anchor == folder.anchor  # Windows has no path between two drives
            keys["sample"] = (Path(os.path.relpath(sample, folder)) if is_near else sample).as_posix()
        elif self.title:
            keys["title"] = self.title
        keys |= {"pages": self.page_count} if self.is_scanned_whole and self.page_count > 1 else {}
        return keys | ({"region": self.region.upper()} if self.region else {})

    def _lines(self) -> Iterator[str]:
        yield "# Proposed by `fstextract template`. Check each grammar, and delete the fields that you don't need."
        for name, keys in [("", self._heading()), *self._named()]:
            if name:
                yield f"[fields.{name}]"
            # JSON's strings, numbers and lists are TOML too.
            yield from (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in keys.items())
            yield ""


def write_files(templates: Sequence[Mapping[Path, bytes]], scans: Sequence[Path], overwrite: bool) -> None:
    """Each has a template and then its pictures. Nothing is written unless all may be."""
    for template, *pictures in templates:
        for path in (each for each in (template, *pictures) if each.exists()):
            # A picture with no template beside it is none of ours.
            if any(scan.exists() and path.samefile(scan) for scan in scans) or not template.exists():
                raise UsageError(f"{path}: the picture would take the place of this file. Give --output another name.")
            check_free(path, overwrite)
    for path, data in (pair for files in templates for pair in files.items()):
        with replacing(path) as draft:
            draft.write_bytes(data)


def check_free(path: Path, overwrite: bool) -> None:
    if os.path.exists(path) and not overwrite:
        raise UsageError(f"{path}: it exists already. Add --overwrite to replace it.")


def _available(kind: str, region: str | None) -> str:
    try:
        Catalogue(region=region).choose(kind)
    except NoSuchForm:
        return "text"
    return kind
