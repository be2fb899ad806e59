"""Find grammar files, and choose the ones that a field's name and a region ask for."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import TypeAlias

import pynini

from fstextract.core.errors import GrammarError, UsageError
from fstextract.core.suggestions import suggest
from fstextract.grammar.catalogue.regions import FACTS, facts, regional_source
from fstextract.grammar.syntax import fst_files
from fstextract.grammar.syntax.patterns import KEYS
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER, Source, label_of, read_source

DEFAULT_REGIONS = ("FR", "US")
FILE_SUFFIXES = (".toml", *fst_files.SUFFIXES)
LOCAL_FOLDER = Path("grammars")
_MISTAKEN_REGIONS = {"UK": "GB", "EN": "GB", "USA": "US", "EL": "GR"}
_NO_FIELDS = ("parts", "regions", "templates")  # built-in folders
_home: ContextVar[Path] = ContextVar("the folder that holds ./grammars")

Given: TypeAlias = Path | pynini.Fst


@dataclass(frozen=True, eq=False)
class Entry:
    """A file's claim to a name. A broken file still makes it, so that the built-in never steps in unnoticed."""

    name: str
    region: str | None
    aliases: tuple[str, ...]
    label: str
    content: Source | GrammarError

    def source(self) -> Source:
        if isinstance(self.content, GrammarError):
            raise self.content
        return self.content


@contextmanager
def started_in(folder: Path) -> Iterator[None]:
    """Meanwhile ./grammars is looked for there, as for an extractor that was built in that folder and has moved."""
    token = _home.set(folder)
    try:
        yield
    finally:
        _home.reset(token)


class NoSuchForm(UsageError):
    """The field exists, but not in that region."""


class Catalogue:
    """The grammars given by the user, then those in ./grammars, then the built-ins. Files are read afresh."""

    def __init__(self, grammars: Sequence[Given] = (), region: str | None = None) -> None:
        """Raises UsageError for an unknown region."""
        unique = {Path(path).resolve(): Path(path) for path in grammars if not isinstance(path, pynini.Fst)}
        self.given = list({entry.label: entry for path in unique.values() for entry in _given(path)}.values())
        self.given += _unnamed([fst for fst in grammars if isinstance(fst, pynini.Fst)])
        local = _home.get(Path()) / LOCAL_FOLDER
        has_local = local.is_dir() and local.resolve() not in (BUILT_IN_FOLDER, *unique)
        self._users = [self.given, _scan(local) if has_local else []]
        self.region = None if region is None else region.strip().upper()  # as grammar files spell it
        # A built-in is named after its file, so only those that are asked for need reading.
        self._built_in_files = [
            path for path in _files(BUILT_IN_FOLDER) if path.relative_to(BUILT_IN_FOLDER).parts[0] not in _NO_FIELDS
        ]
        self._read_built_ins: dict[str, list[Entry]] = {}
        has_files = self.region is None or any(path.parent.name.upper() == self.region for path in self._built_in_files)
        self._regional = {} if has_files else facts().get(self.region or "", {})
        if not (has_files or self._regional or any(entry.region == self.region for entry in chain(*self._users))):
            meant = _MISTAKEN_REGIONS.get(self.region or "")
            advice = f"Did you mean {meant!r}?" if meant else "Give the country's two-letter ISO code, such as FR."
            raise UsageError(f"Unknown region {region!r}. {advice}")

    def _built_ins(self, key: str) -> list[Entry]:
        if key not in self._read_built_ins:
            self._read_built_ins[key] = _entries(path for path in self._built_in_files if path.stem == key)
            if self.region and key in self._regional:
                self._read_built_ins[key].append(_entry(regional_source(self.region, key)))
        return self._read_built_ins[key]

    @property
    def _tiers(self) -> list[list[Entry]]:
        keys = dict.fromkeys(path.stem for path in self._built_in_files)
        return [*self._users, [entry for key in keys for entry in self._built_ins(key)]]

    @property
    def entries(self) -> list[Entry]:
        """Every file, in order of precedence."""
        return list({entry.label: entry for tier in self._tiers for entry in tier}.values())

    def choose(self, name: str) -> list[Entry]:
        """The files that make up a field."""
        key, region = self._resolve(name), self.region
        named = ([entry for entry in tier if _key(entry.name) == key] for tier in (*self._users, self._built_ins(key)))
        tiers = list(filter(None, named))
        first = tiers[0]
        if region is None and first[0] in self.given and not any(_serving([first], one) for one in DEFAULT_REGIONS):
            return first
        serving = [_serving(tiers, one) for one in ([region] if region else DEFAULT_REGIONS)]
        if chosen := [entry for entry in dict.fromkeys(serving) if entry]:
            return chosen
        regions = sorted({entry.region for tier in tiers for entry in tier if entry.region})
        if len(regions) == 1 and (only := _serving(tiers, regions[0])):
            return [only]
        wanted = region or " or ".join(DEFAULT_REGIONS)
        advice = f"Write a grammar for it, or use --region with one such as {', '.join(regions)}."
        raise NoSuchForm(f"The field {name!r} has no form for {wanted}. {advice}")

    def is_replaced(self, entry: Entry) -> bool:
        """Whether a file of higher precedence is used wherever this one would be."""
        for tier in self._tiers:
            if any(other.label == entry.label for other in tier):
                break
            if any(_key(other.name) == _key(entry.name) and other.region in (None, entry.region) for other in tier):
                return True
        return False

    def _resolve(self, name: str) -> str:
        if self._built_ins(_key(name)):
            return _key(name)
        entries = self.entries
        names = {alias: entry.name for entry in reversed(entries) for alias in entry.aliases}
        names |= {entry.name: entry.name for entry in entries}
        if found := {_key(spelling): target for spelling, target in names.items()}.get(_key(name)):
            return _key(found)
        if name.lower().endswith(FILE_SUFFIXES):
            advice = f"To use a grammar file, write --grammar {name}."
        elif "," in name:
            advice = "Repeat --field for each one."
        else:
            advice = suggest(name, names, "Run 'fstextract fields' for the list.")
        raise UsageError(f"Unknown field {name!r}. {advice}")


def _key(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def _serving(tiers: Sequence[Sequence[Entry]], region: str) -> Entry | None:
    """The first file for that region or for every region."""
    for tier in tiers:
        for wanted in (region, None):
            found = [entry for entry in tier if entry.region == wanted]
            if len(found) > 1:
                first, second = found[:2]
                raise GrammarError(f"{first.label} and {second.label} both define {first.name!r}. Rename one of them.")
            if found:
                return found[0]
    return None


def _given(path: Path) -> list[Entry]:
    if not path.is_dir():
        return _rules(path) if path.suffix.lower() in fst_files.SUFFIXES else [_entry(read_source(path))]
    if entries := _scan(path):
        return entries
    raise GrammarError(f"{path}: this folder holds no grammar. Give a .toml file, or a folder that has some.")


def _rules(path: Path) -> list[Entry]:
    """A field for each transducer of a file. A lone one is named after the file, and answers to its own name too."""
    rules = fst_files.read_rules(path)
    if len(rules) == 1:
        return [_transducer(fst, str(path), path.stem, name) for name, fst in rules.items()]
    return [_transducer(fst, f"{path}, rule {name}", name) for name, fst in rules.items()]


def _unnamed(fsts: Sequence[pynini.Fst]) -> list[Entry]:
    names = ["grammar", *(f"grammar-{number}" for number in range(2, len(fsts) + 1))]
    return [_transducer(fst, f"the pynini.Fst {name!r}", name) for name, fst in zip(names, fsts, strict=False)]


def _transducer(fst: pynini.Fst, label: str, name: str, *aliases: str) -> Entry:
    return _entry(Source(label, {"name": name, "aliases": list(aliases), "pattern": {"fst": fst}}))


def _scan(folder: Path) -> list[Entry]:
    """A checkout's folder is a copy of the built-in one, and some of its files are no fields."""
    skipped = _NO_FIELDS if (folder / FACTS.parent.name / FACTS.name).is_file() else ()
    return _entries(path for path in _files(folder) if path.relative_to(folder).parts[0] not in skipped)


def _files(folder: Path) -> list[Path]:
    """The grammars in a folder and in its direct subfolders."""
    paths = sorted([*folder.glob("*.[tT][oO][mM][lL]"), *folder.glob("*/*.[tT][oO][mM][lL]")])
    return [path for path in paths if path.is_file() and all(part[0] != "." for part in path.relative_to(folder).parts)]


def _entries(paths: Iterable[Path]) -> list[Entry]:
    """Less the files that only hold parts."""
    entries = []
    for path in paths:
        try:
            source = read_source(path)
        except GrammarError as error:
            entries.append(Entry(_declared_name(path), None, (), label_of(path), error))
            continue
        if not _holds_only_parts(source):
            entries.append(_entry(source))
    return entries


def _holds_only_parts(source: Source) -> bool:
    parts = source.table.get("parts")
    return isinstance(parts, dict) and "pattern" not in {*source.table, *parts} and set(source.table) <= set(KEYS)


def _entry(source: Source) -> Entry:
    try:
        region = source.text_at("region").strip().upper()
        return Entry(source.name, region or None, tuple(source.texts_at("aliases")), source.label, source)
    except GrammarError as error:
        return Entry(source.path.stem if source.path else source.label, None, (), source.label, error)


def _declared_name(path: Path) -> str:
    """The name of a file that isn't valid TOML."""
    try:
        declared = re.search(rb"^\W*name\s*=\s*[\"']([\w -]+)", path.read_bytes(), re.MULTILINE)
    except OSError:
        return path.stem
    return declared[1].decode() if declared else path.stem
