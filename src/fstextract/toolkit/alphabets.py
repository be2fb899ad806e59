"""Name a CTC model's classes, from its alphabet as wav2vec2, kraken, PyLaia or PaddleOCR keeps it."""

import json
import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any

from fstextract.core.alphabet import SPACE
from fstextract.core.errors import FstExtractError, UsageError
from fstextract.core.text_files import read_text

Alphabet = Iterable[Any] | os.PathLike[str]

_BLANKS = {"", "<pad>", "[pad]", "<ctc>", "<blank>", "[blank]"}
_NO_INK = _BLANKS | {"<s>", "</s>"}
_ADDED_TOKENS = 2  # a wav2vec2 tokenizer puts <s> and </s> after those of its vocab.json
_NO_TEXT = "The alphabet must hold text. Give each class's character in order, or a dict from character to class."


def classes_of(alphabet: Alphabet, blank: int | None, shape: tuple[int, ...]) -> tuple[str, ...]:
    """Each class's text, for scores of that shape. The blank's is the empty string."""
    count = shape[1]
    if blank is not None and not -count <= blank < count:
        raise UsageError(f"blank can't be {blank}, with {count:,} classes. Give its class from 0, or -1 for the last.")
    at = None if blank is None else blank % count
    entries = _entries(alphabet)
    is_list = all(isinstance(entry, str) for entry in entries)
    names = _in_order(entries, at, shape) if is_list else _by_number(entries, at, count)
    if at is not None or not _has_blank(names):
        names[at or 0] = ""
    names = ["" if name.lower() in _NO_INK else SPACE if name.lower() == "<space>" else name for name in names]
    return tuple(names if SPACE in names else (SPACE if name == "|" else name for name in names))


def _entries(alphabet: Alphabet) -> list[Any]:
    """Names, or pairs of a name and its class."""
    given = _read(Path(alphabet)) if isinstance(alphabet, os.PathLike) else getattr(alphabet, "c2l", alphabet)
    if not isinstance(given, Iterable):
        raise UsageError(_NO_TEXT)
    return list(given.items() if isinstance(given, Mapping) else given)


def _read(path: Path) -> Any:
    try:
        text = read_text(path)
        if path.suffix.lower() == ".json":
            return json.loads(text)
        return [(name, int(number)) for name, number in map(str.split, filter(str.strip, text.split("\n")))]
    except FstExtractError as error:
        raise UsageError(str(error)) from None
    except ValueError:
        advice = "Give a vocab.json, or a syms.txt with a name and a number on each line."
        raise UsageError(f"{path}: this is no alphabet. {advice}") from None


def _has_blank(names: Iterable[str]) -> bool:
    return any(name.lower() in _BLANKS for name in names)


def _in_order(names: list[str], blank: int | None, shape: tuple[int, ...]) -> list[str]:
    frames, count = shape
    if count - len(names) not in (0, 1):
        advice = "Name each class, with or without the blank."
        if frames - len(names) in (0, 1):
            advice = "Transpose the scores, to frames by classes."
        elif count - len(names) == 2:
            advice = "PaddleOCR adds a space after its list of characters: add it too."
        raise UsageError(f"The alphabet has {len(names):,} classes, and the scores {count:,}. {advice}")
    return [*names[: blank or 0], *[""] * (count - len(names)), *names[blank or 0 :]]


def _by_number(pairs: list[Any], blank: int | None, count: int) -> list[str]:
    names: dict[int, str] = {}
    for name, number in map(_numbered, pairs):
        if number in names or not 0 <= number < count:
            cause = "twice" if number in names else f"and the scores have only {count:,}, from 0"
            raise UsageError(f"The alphabet names class {number}, {cause}. Give this model's own alphabet.")
        names[number] = name
    unnamed = set(range(count)) - set(names)
    spare = set(range(count - _ADDED_TOKENS, count)) if _has_blank(names.values()) else {blank or 0}
    if missing := unnamed - spare - {blank}:
        advice = "Name it, or give it as `blank`. Scores must be frames by classes."
        raise UsageError(f"The alphabet has no name for class {min(missing)} of the scores' {count:,}. {advice}")
    return [names.get(number, "") for number in range(count)]


def _numbered(pair: Any) -> tuple[str, int]:
    """Either may come first. kraken has a list of classes for each character."""
    match pair:
        case (str(name), number) | (number, str(name)):
            match number:
                case Integral() | [Integral()]:
                    return name, int(number if isinstance(number, Integral) else number[0])
                case [_, _, *_]:
                    raise UsageError(f"The alphabet spells {name!r} with several classes. Give each class a name.")
    raise UsageError(_NO_TEXT)
