"""The options that say what to look for, shared by extraction and `explain`."""

from pathlib import Path
from typing import Annotated

import typer

from fstextract.cli.completion import field_names
from fstextract.core.errors import UsageError

_WHAT, _WHERE, _HOW, _TRUST = "What to find", "Where to look", "How to read", "What to trust"

Fields = Annotated[
    list[str] | None,
    typer.Option(
        "--field",
        metavar="NAME",
        help="A field to find; repeat for several. Without one: zip, phone and date.",
        autocompletion=field_names,
        rich_help_panel=_WHAT,
    ),
]
Template = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Read the named fields of this form.", rich_help_panel=_WHAT)
]
Region = Annotated[
    str | None,
    typer.Option(
        metavar="CODE",
        help="Regional forms: FR, US, GB, DE, IT or IN. Without it, FR and US compete.",
        rich_help_panel=_WHAT,
    ),
]
Grammars = Annotated[
    list[Path] | None,
    typer.Option("--grammar", metavar="PATH", help="A grammar file, or a folder of them.", rich_help_panel=_WHAT),
]
Pattern = Annotated[
    str | None, typer.Option(metavar="REGEX", help="Find this regular expression.", rich_help_panel=_WHAT)
]
Keywords = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Find these words or phrases, one a line.", rich_help_panel=_WHAT)
]
KeywordBias = Annotated[
    float,
    typer.Option(metavar="G", help="Above 0 finds more keywords; below 0, fewer and surer.", rich_help_panel=_WHAT),
]
Years = Annotated[
    str | None,
    typer.Option(metavar="RANGE", help="Where two-digit years fall: 1850-1949, or past.", rich_help_panel=_WHAT),
]
Writing = Annotated[
    str, typer.Option(metavar="any|hand|print", help="Keep only handwritten or printed fields.", rich_help_panel=_WHAT)
]
Crop = Annotated[
    bool, typer.Option("--crop", help="The image is the field: exactly one comes back.", rich_help_panel=_WHERE)
]
Zone = Annotated[
    str | None,
    typer.Option(
        metavar="X0,Y0,X1,Y1", help="Search only this part, in fractions of the page.", rich_help_panel=_WHERE
    ),
]
Pages = Annotated[str | None, typer.Option(metavar="1,3-5", help="Read only these pages.", rich_help_panel=_WHERE)]
Method = Annotated[
    str,
    typer.Option(metavar="fused|frames|cascade", help="All readers together, or one kind alone.", rich_help_panel=_HOW),
]
Model = Annotated[Path | None, typer.Option(metavar="DIR", help="Use this model folder.", rich_help_panel=_HOW)]
Recogniser = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Use this CTC line recogniser instead of ours.", rich_help_panel=_HOW),
]
Known = Annotated[
    list[str] | None,
    typer.Option(metavar="FIELD=FILE", help="Expect these values; others go to review.", rich_help_panel=_TRUST),
]
MaxError = Annotated[
    float, typer.Option(metavar="SHARE", help="The share of accepted fields that may be wrong.", rich_help_panel=_TRUST)
]
MinConfidence = Annotated[
    float | None,
    typer.Option(metavar="P", help="Report every candidate that is this sure, and no other.", rich_help_panel=_TRUST),
]
NBest = Annotated[
    int, typer.Option("--nbest", metavar="N", help="Readings a field, alternatives included.", rich_help_panel=_TRUST)
]


def parse_known(pairs: list[str] | None) -> dict[str, str]:
    lists: dict[str, str] = {}
    for pair in pairs or ():
        field, _, source = pair.partition("=")
        if not field or not source or field in lists:
            raise UsageError(f"--known can't be {pair!r}. Give each field one list, as in phone=customers.csv.")
        lists[field] = source
    return lists


def parse_zone(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise UsageError(f"--zone can't be {text!r}. Give four numbers from 0 to 1, as in 0.5,0,1,0.3.") from None
