"""Write the template that a form suggests, and a picture of each of its pages."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fstextract.core.alphabet import fold
from fstextract.core.errors import FileError, UsageError
from fstextract.core.results import FieldResult
from fstextract.decode import PageReading
from fstextract.files import open_document
from fstextract.forms.proposal import Keys, ProposedPage, propose
from fstextract.forms.registration import Sample
from fstextract.grammar.catalogue.catalogue import Catalogue, NoSuchForm
from fstextract.grammar.syntax.source import FORMAT_VERSION
from fstextract.output.annotation import annotated
from fstextract.output.guarding import check_replaceable
from fstextract.output.writing import replacing
from fstextract.pipeline import Options, resolve

MOST_PAGES = 20
NAME_WORDS = 4
CAPTION_LINES = 140  # small, since a form has many fields


@dataclass(frozen=True)
class Written:
    fields: int
    pictures: Sequence[Path]
    is_filled: bool


def write_template(form: Path, output: Path, options: Options, overwrite: bool = False) -> Written:
    """`options` give the region and the model. Raises UsageError or FileError."""
    if output.suffix.lower() != ".toml":
        raise UsageError(f"{output}: a template is a TOML file. End its name in .toml.")
    check_replaceable(output, [form])
    names, pages, pictures, tables, has_print = Counter[str](), [], {}, [], True
    plan = resolve(Options("number", region=options.region, model=options.model))
    try:
        with open_document(form) as document:
            if document.page_count > MOST_PAGES:
                raise FileError(f"It has {document.page_count} pages, and the limit is {MOST_PAGES}. Give one form.")
            for number in range(1, document.page_count + 1):
                scan = document.scan(number)
                reading = PageReading(scan.grey, plan.lay_out(scan.grey), plan.readers, number)
                pages.append(page := propose(reading))
                shown = []
                for field in page.fields:
                    keys = field.keys | {"grammar": _available(str(field.keys["grammar"]), options.region)}
                    tables.append((name := _name(keys, names), keys | ({"page": number} if number > 1 else {})))
                    box = scan.reported(reading.layout.scan_box(field.box))
                    shown.append(FieldResult(f"{name}:", str(keys["grammar"]), "", 1.0, "accepted", None, False, box))
                has_print &= not page.fields or Sample(reading.layout).is_distinctive
                suffix = f"-fields-{number}.png" if document.page_count > 1 else "-fields.png"
                pictures[output.with_name(output.stem + suffix)] = annotated(scan, shown, CAPTION_LINES)
    except FileError as error:
        raise FileError(f"{form}: {error}") from None
    if not tables:
        raise FileError(f"{form}: no label with a place to answer was found. Write the template by hand, with zones.")
    _check_places(form, output, list(pictures), overwrite)
    is_filled = any(page.is_filled for page in pages)
    sample = form if has_print and not is_filled else None
    with replacing(output) as draft:
        draft.write_text("\n".join(_lines(_heading(sample, output, pages[0], options.region), tables)), "utf-8")
    for path, picture in pictures.items():
        with replacing(path) as draft:
            draft.write_bytes(picture)
    return Written(len(tables), list(pictures), is_filled)


def _check_places(form: Path, output: Path, pictures: Sequence[Path], overwrite: bool) -> None:
    for path in (each for each in (output, *pictures) if each.exists()):
        # A picture with no template beside it is none of ours.
        if path.samefile(form) or not output.exists():
            raise UsageError(f"{path}: the picture would take the place of this file. Give --output another name.")
        if not overwrite:
            raise UsageError(f"{path}: it exists already. Add --overwrite to replace it.")


def _available(kind: str, region: str | None) -> str:
    try:
        Catalogue(region=region).choose(kind)
    except NoSuchForm:
        return "text"
    return kind


def _name(keys: Keys, taken: Counter[str]) -> str:
    words = re.findall(r"[a-z\d]+", re.sub(r"\(.*?\)", "", fold(str(keys.get("anchor", "comb")))))
    name = "_".join(words[:NAME_WORDS]) or "field"
    taken[name] += 1
    return name if taken[name] == 1 else f"{name}-{taken[name]}"


def _heading(sample: Path | None, output: Path, first: ProposedPage, region: str | None) -> Keys:
    keys: Keys = {"version": FORMAT_VERSION}
    if sample:
        is_near = sample.resolve().anchor == output.resolve().anchor  # Windows has no path between two drives
        path = Path(os.path.relpath(sample.resolve(), output.resolve().parent)) if is_near else sample.resolve()
        keys["sample"] = path.as_posix()
    elif first.title:
        keys["title"] = first.title
    return keys | ({"region": region.upper()} if region else {})


def _lines(heading: Keys, tables: Sequence[tuple[str, Keys]]) -> Iterator[str]:
    yield "# Proposed by `fstextract template`. Check each grammar, and delete the fields that you don't need."
    for name, keys in [("", heading), *tables]:
        if name:
            yield f"[fields.{name}]"
        # JSON's strings, numbers and lists are TOML too.
        yield from (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in keys.items())
        yield ""
