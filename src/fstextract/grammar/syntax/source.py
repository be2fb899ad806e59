"""A grammar's TOML, and errors that point into it."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta

from fstextract.core.errors import GrammarError
from fstextract.core.records import Misshapen, check_version, refuse_unknown_keys, value_at
from fstextract.core.text_files import read_text
from fstextract.grammar.syntax.characters import PatternError
from fstextract.grammar.values.field import Position

BUILT_IN_FOLDER = (Path(__file__).parents[2] / "grammars").resolve()
BUILT_IN_LABEL = "built-in "
FORMAT_VERSION = 1
_TEXTS = Annotated[list[str] | str, Meta(description='a list of quoted texts, as in ["one", "two"]')]
_TABLE = Annotated[dict, Meta(description="a table: its name in square brackets on a line, and its keys below")]
_CARET_CONTEXT = 35  # characters of a long pattern that are shown on each side of the caret


@dataclass(frozen=True, eq=False)
class Source:
    label: str  # what messages call it
    table: Mapping[str, Any]
    path: Path | None = None  # None for --pattern, and for a transducer given from Python
    text: str = ""

    @property
    def name(self) -> str:
        return self.text_at("name").strip() or (self.path.stem if self.path else "")

    def error(self, message: str, key: str = "", value: str = "") -> GrammarError:
        return GrammarError(f"{self.place(key, value)}: {message}")

    def pattern_error(self, error: PatternError, key: str, pattern: str) -> GrammarError:
        """Three lines: the message, the pattern's line, and a caret."""
        start = pattern.rfind("\n", 0, error.position) + 1
        line = pattern[start:].partition("\n")[0]
        column = error.position - start
        hidden = max(0, column - _CARET_CONTEXT) if len(line) > 2 * _CARET_CONTEXT else 0
        shown = "".join(mark if mark.isprintable() else " " for mark in line[hidden : hidden + 2 * _CARET_CONTEXT])
        return self.error(f"{error.message}\n  {shown}\n  {' ' * (column - hidden)}^", key, line)

    def place(self, key: str, value: str = "") -> str:
        """`file:line`. tomllib keeps no positions, so this looks for the key, then for the value after it."""
        name = re.escape(key)
        at_line_start = rf"^[ \t]*\[*(\w+\.)?[\"']?{name}[\"']?[ \t]*[=\].]"
        inline = rf"[{{,][ \t]*[\"']?{name}[\"']?[ \t]*="
        found = re.search(at_line_start, self.text, re.MULTILINE) or re.search(inline, self.text)
        if not key or not found:
            return self.label
        quoted = re.compile(rf"(?<=['\"\n]){re.escape(value)}(?=['\"\n])").search(self.text, found.end())
        line = self.text.count("\n", 0, quoted.start() if value and quoted else found.end()) + 1
        return f"{self.label}:{line}"

    @contextmanager
    def checking(self) -> Iterator[None]:
        try:
            yield
        except Misshapen as error:
            raise self.error(str(error), error.key) from None

    def refuse_unknown_keys(self, table: Mapping[str, Any], known: Collection[str]) -> None:
        with self.checking():
            refuse_unknown_keys(table, known)

    def text_at(self, key: str, default: str = "") -> str:
        with self.checking():
            return value_at(self.table, key, str, default)

    def flag_at(self, key: str) -> bool:
        with self.checking():
            return value_at(self.table, key, bool, False)

    def texts_at(self, key: str, table: Mapping[str, Any] | None = None) -> list[str]:
        with self.checking():
            texts = value_at(self.table if table is None else table, key, _TEXTS, [])
        return [texts] if isinstance(texts, str) else texts

    def table_at(self, key: str) -> Mapping[str, Any]:
        with self.checking():
            return value_at(self.table, key, _TABLE, {})


def label_of(path: Path) -> str:
    resolved = path.resolve()
    if resolved.is_relative_to(BUILT_IN_FOLDER):
        return f"{BUILT_IN_LABEL}{resolved.relative_to(BUILT_IN_FOLDER).as_posix()}"
    return str(path)


def read_source(path: Path, what: str = "grammar") -> Source:
    label = label_of(path)
    text = unicodedata.normalize("NFC", read_text(path))
    try:
        source = Source(label, tomllib.loads(text), path, text)
    except tomllib.TOMLDecodeError as error:
        raise _toml_error(label, text, str(error)) from None
    except (RecursionError, ValueError):
        raise GrammarError(f"{label}: a value is too long or too deeply nested. Simplify it.") from None
    with source.checking():
        check_version(source.table, what, FORMAT_VERSION)
    return source


def _toml_error(label: str, text: str, message: str) -> GrammarError:
    lines = text.rstrip("\n").split("\n")
    cause, _, place = message.partition(" (at ")
    number = min(int(found[1]), len(lines)) if (found := re.match(r"line (\d+)", place)) else len(lines)
    line = lines[number - 1]
    if re.search(r"Unescaped '\\'|hex value|Unicode scalar", cause):
        advice = r"a backslash is an escape inside double quotes. Use single quotes, as in pattern = '\d{5}'."
    elif re.search("=\\s*[\u2018\u2019\u201c\u201d]", line):
        advice = "these quotes are curly. Use straight single quotes, as in pattern = 'A[0-9]+'."
    elif odd_space := re.search("[\u00a0\u202f\u200b\ufeff]", line):
        advice = f"this line has the invisible character U+{ord(odd_space[0]):04X}. Type the line again."
    elif "overwrite" in cause or "twice" in cause:
        advice = "this key is set twice. Delete one."
    else:
        advice = f"this is not valid TOML ({cause}). Write each setting as key = 'text'."
    return GrammarError(f"{label}:{number}: {advice}")


def is_number(value: object) -> bool:
    """TOML's `true` and `nan` are numbers to Python."""
    return type(value) in (int, float) and value == value


def as_position(value: object) -> Position | None:
    """None unless it is left, top, right and bottom, in fractions of the page."""
    if isinstance(value, list) and len(value) == 4 and all(is_number(edge) and 0 <= edge <= 1 for edge in value):
        left, top, right, bottom = map(float, value)
        if left < right and top < bottom:
            return left, top, right, bottom
    return None
