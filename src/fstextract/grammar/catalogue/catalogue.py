"""Find grammar files, and choose the ones that a field's name and a region ask for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fstextract.core.errors import GrammarError, UsageError
from fstextract.core.suggestions import suggest
from fstextract.grammar.syntax.patterns import KEYS
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER, Source, label_of, read_source

DEFAULT_REGIONS = ("FR", "US")
LOCAL_FOLDER = Path("grammars")
_MISTAKEN_REGIONS = {"UK": "GB"}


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


class Catalogue:
    """The grammars given by the user, then those in ./grammars, then the built-ins. Files are read afresh."""

    def __init__(self, grammars: Sequence[Path] = ()) -> None:
        unique = {Path(path).resolve(): Path(path) for path in grammars}
        self.given = list({entry.label: entry for path in unique.values() for entry in _given(path)}.values())
        has_local = LOCAL_FOLDER.is_dir() and LOCAL_FOLDER.resolve() not in (BUILT_IN_FOLDER, *unique)
        self._tiers = [self.given, _scan(LOCAL_FOLDER) if has_local else [], _scan(BUILT_IN_FOLDER)]

    @property
    def entries(self) -> list[Entry]:
        """Every file, in order of precedence."""
        return list({entry.label: entry for tier in self._tiers for entry in tier}.values())

    def region(self, text: str | None) -> str | None:
        """The region as grammar files spell it."""
        if text is None:
            return None
        region, known = text.strip().upper(), {entry.region for entry in self.entries if entry.region}
        if region not in known:
            raise UsageError(f"Unknown region {text!r}. {suggest(_MISTAKEN_REGIONS.get(region, region), known)}")
        return region

    def choose(self, name: str, region: str | None) -> list[Entry]:
        """The files that make up a field."""
        key = self._resolve(name)
        tiers = [found for tier in self._tiers if (found := [entry for entry in tier if _key(entry.name) == key])]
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
        raise UsageError(f"The field {name!r} has no form for {wanted}. Use --region with one of {', '.join(regions)}.")

    def is_replaced(self, entry: Entry) -> bool:
        """Whether a file of higher precedence is used wherever this one would be."""
        for tier in self._tiers:
            if any(other.label == entry.label for other in tier):
                break
            if any(_key(other.name) == _key(entry.name) and other.region in (None, entry.region) for other in tier):
                return True
        return False

    def _resolve(self, name: str) -> str:
        entries = self.entries
        names = {alias: entry.name for entry in reversed(entries) for alias in entry.aliases}
        names |= {entry.name: entry.name for entry in entries}
        if found := {_key(spelling): target for spelling, target in names.items()}.get(_key(name)):
            return _key(found)
        if name.lower().endswith(".toml"):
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
        return [_entry(path, read_source(path))]
    if entries := _scan(path):
        return entries
    raise GrammarError(f"{path}: this folder holds no grammar. Give a .toml file, or a folder that has some.")


def _scan(folder: Path) -> list[Entry]:
    """The grammars in a folder and in its direct subfolders, less the files that only hold parts."""
    entries = []
    for path in sorted([*folder.glob("*.[tT][oO][mM][lL]"), *folder.glob("*/*.[tT][oO][mM][lL]")]):
        if not path.is_file() or any(part.startswith(".") for part in path.relative_to(folder).parts):
            continue
        try:
            source = read_source(path)
        except GrammarError as error:
            entries.append(Entry(_declared_name(path), None, (), label_of(path), error))
            continue
        if not _holds_only_parts(source):
            entries.append(_entry(path, source))
    return entries


def _holds_only_parts(source: Source) -> bool:
    parts = source.table.get("parts")
    return isinstance(parts, dict) and "pattern" not in {*source.table, *parts} and set(source.table) <= set(KEYS)


def _entry(path: Path, source: Source) -> Entry:
    try:
        name, region = source.text_at("name").strip() or path.stem, source.text_at("region").strip().upper()
        return Entry(name, region or None, tuple(source.texts_at("aliases")), source.label, source)
    except GrammarError as error:
        return Entry(path.stem, None, (), source.label, error)


def _declared_name(path: Path) -> str:
    """The name of a file that isn't valid TOML."""
    try:
        declared = re.search(rb"^\W*name\s*=\s*[\"']([\w -]+)", path.read_bytes(), re.MULTILINE)
    except OSError:
        return path.stem
    return declared[1].decode() if declared else path.stem
