"""Every option of extraction, declared once. The Python API, the flags and a suite's `args` all derive from it."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self

import pynini

from fstextract.core.errors import UsageError
from fstextract.core.results import WRITINGS
from fstextract.recognise.methods import FUSED, METHODS

PathLike = str | os.PathLike[str]

WHAT, WHERE, HOW, TRUST = "What to find", "Where to look", "How to read", "What to trust"


@dataclass(frozen=True)
class Flag:
    """How an option is typed, and what it may be."""

    panel: str  # its heading in --help
    metavar: str
    help: str
    kind: type = str  # of one typed value: str, int, float, Path, or bool for a switch
    name: str = ""  # where it isn't the argument's own, with dashes
    repeats: bool = False
    parse: Callable[[Any], Any] = lambda typed: typed  # to the argument, from the value or the list of them
    spell: Callable[[Any], Iterable[object]] | None = None  # and back
    choices: tuple[str, ...] = ()
    limits: tuple[float, float] | None = None
    names_files: bool = False  # though its kind is not Path

    def check(self, value: Any) -> None:
        if self.choices and value not in self.choices:
            raise UsageError(f"{self.name} can't be {value!r}. Choose from {', '.join(self.choices)}.")
        if self.limits and value is not None and not self.limits[0] <= value <= self.limits[1]:
            raise UsageError(f"{self.name} can't be {value}. Give a number from {self.limits[0]} to {self.limits[1]}.")


def _option(default: Any, *description: Any, **details: Any) -> Any:
    return field(default=default, metadata={"flag": Flag(*description, **details)})


def _parse_known(pairs: list[str]) -> dict[str, Path]:
    lists: dict[str, Path] = {}
    for pair in pairs:
        name, _, source = pair.partition("=")
        if not name or not source or name in lists:
            raise UsageError(f"--known can't be {pair!r}. Give each field one list, as in phone=customers.csv.")
        lists[name] = Path(source)
    return lists


def _parse_asks(pairs: list[str]) -> dict[str, str]:
    asks: dict[str, str] = {}
    for pair in pairs:
        label, _, kind = (part.strip() for part in pair.rpartition("="))
        if not label or not kind:
            raise UsageError(f"--ask can't be {pair!r}. Give a label and a kind, as in 'Date of birth=date'.")
        if asks.setdefault(label, kind) != kind:
            raise UsageError(f"--ask gives {label!r} two kinds, {asks[label]} and {kind}. Leave one out.")
    return asks


def _spell_pairs(pairs: Mapping[str, object]) -> list[str]:
    return [f"{name}={value}" for name, value in pairs.items()]


def _parse_zone(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise UsageError(f"--zone can't be {text!r}. Give four numbers from 0 to 1, as in 0.5,0,1,0.3.") from None


@dataclass(frozen=True)
class Options:
    """Raises UsageError. It opens no file: `resolve` does.

    Once it is built, an option that repeats is a tuple or a dict, and whatever names a file is a Path.
    """

    # fmt: off
    fields: str | Sequence[str] = _option(
        (), WHAT, "NAME", "A field to find; repeat for several. Without one: zip, phone and date.",
        name="--field", repeats=True,
    )
    _: KW_ONLY
    ask: Mapping[str, str] | None = _option(
        None, WHAT, "LABEL=KIND", "Read the answer to this label on a form, as in 'Date of birth=date'.",
        repeats=True, parse=_parse_asks, spell=_spell_pairs,
    )
    all: bool = _option(False, WHAT, "", "Read every answer, tick box and table of a form, with its label.", bool)
    template: PathLike | Sequence[PathLike] | None = _option(
        None, WHAT, "FILE", "Read the named fields of this form; repeat to sort a mixed pile.", Path, repeats=True
    )
    region: str | None = _option(
        None, WHAT, "CODE", "The country whose forms to read, such as GB. Without it, FR and US compete."
    )
    grammars: PathLike | pynini.Fst | Sequence[PathLike | pynini.Fst] = _option(
        (), WHAT, "PATH", "A .toml, .fst or .far grammar, or a folder.", Path, name="--grammar", repeats=True
    )
    pattern: str | Sequence[str] | None = _option(
        None, WHAT, "REGEX", "Find this regular expression; repeat for several.", repeats=True
    )
    keywords: PathLike | Iterable[str] | None = _option(
        None, WHAT, "FILE", "Find these words or phrases, one a line.", Path
    )
    keyword_bias: float = _option(
        0.0, WHAT, "G", "Above 0 finds more keywords; below 0, fewer and surer.", float, limits=(-20, 20)
    )
    years: str | None = _option(None, WHAT, "RANGE", "Where two-digit years fall: 1850-1949, or past.")
    crop: bool = _option(False, WHERE, "", "The image is the field: exactly one comes back.", bool)
    table: bool = _option(False, WHERE, "", "Read every cell of each table; without --field, as what it holds.", bool)
    zone: Sequence[float] | None = _option(
        None, WHERE, "X0,Y0,X1,Y1", "Search only this part, in fractions of the page.",
        parse=_parse_zone, spell=lambda zone: [",".join(map(str, zone))],
    )
    writing: str = _option(
        "any", WHAT, "|".join(WRITINGS), "Keep only handwritten or printed fields.", choices=WRITINGS
    )
    method: str = _option(
        FUSED.name, HOW, "|".join(METHODS), "All readers together, or one kind alone.", choices=tuple(METHODS)
    )
    model: PathLike | None = _option(None, HOW, "DIR", "Use this model folder.", Path)
    recogniser: PathLike | None = _option(None, HOW, "DIR", "Use this CTC line recogniser instead of ours.", Path)
    known: Mapping[str, PathLike] | None = _option(
        None, TRUST, "FIELD=FILE", "Expect these values; others go to review.",
        repeats=True, parse=_parse_known, spell=_spell_pairs, names_files=True,
    )
    max_error: float = _option(
        0.01, TRUST, "SHARE", "The share of accepted fields that may be wrong.", float, limits=(0, 1)
    )
    min_confidence: float | None = _option(
        None, TRUST, "P", "Report every candidate that is this sure, and no other.", float, limits=(0, 1)
    )
    nbest: int = _option(5, TRUST, "N", "Readings a field, alternatives included.", int, limits=(1, 100))
    checks: Mapping[str, Callable[[str], object]] | None = None  # by field. It has no flag: only Python can give code
    # fmt: on

    def __post_init__(self) -> None:
        for name, flag in FLAGS.items():
            flag.check(value := getattr(self, name))
            object.__setattr__(self, name, _settled(value, flag))
        if self.table and self.crop:
            raise UsageError("--crop reads the image as one field, and --table as many. Give only one.")
        if self.zone is not None:
            left, top, right, bottom = self.zone if len(self.zone) == 4 else (math.nan,) * 4
            if not (0 <= left < right <= 1 and 0 <= top < bottom <= 1):
                given = ",".join(f"{value:g}" for value in self.zone)
                raise UsageError(f"--zone can't be {given}. Give left,top,right,bottom from 0 to 1, as in 0.5,0,1,0.3.")

    def __hash__(self) -> int:
        return hash(tuple(self.given()))  # a value may be a dict

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults, by argument."""
        return {name: value for name in FLAGS if (value := getattr(self, name)) not in (DEFAULTS[name], (), {})}

    def starting_from(self, folder: Path) -> Self:
        """With its relative paths taken from that folder."""
        return replace(self, **paths_from(folder, self.given()))


def _completed(name: str, flag: Flag) -> Flag:
    return replace(
        flag, name=flag.name or "--" + name.replace("_", "-"), names_files=flag.names_files or flag.kind is Path
    )


# Both by argument.
FLAGS = {each.name: _completed(each.name, each.metadata["flag"]) for each in fields(Options) if each.metadata}
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Options) if each.metadata}


def paths_from(folder: Path, value: Any) -> Any:
    """An argument, or a dict of them, with each Path taken from a folder."""
    if isinstance(value, dict):
        return {name: paths_from(folder, each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(paths_from(folder, each) for each in value)
    return folder / value if isinstance(value, Path) else value


def _settled(value: Any, flag: Flag) -> Any:
    """In one form, and safe from the caller's later changes."""

    def one(each: Any) -> Any:
        if isinstance(each, pynini.Fst):
            return each.copy()
        return Path(each) if flag.names_files else each

    if isinstance(value, Mapping):
        return {name: one(each) for name, each in value.items()}
    if isinstance(value, str | os.PathLike | pynini.Fst):
        return (one(value),) if flag.repeats else one(value)
    if isinstance(value, Iterable):
        return tuple(map(one, value) if flag.repeats else value)
    return value
