"""The options that say what to look for, shared by extraction and `explain`."""

from pathlib import Path
from typing import Annotated

import typer

from fstextract.core.errors import UsageError

_WHAT, _WHERE, _HOW = "What to find", "Where to look", "How to read"

Fields = Annotated[
    list[str] | None,
    typer.Option(
        "--field",
        metavar="NAME",
        help="A field to find; repeat for several. Without one: zip, phone and date.",
        rich_help_panel=_WHAT,
    ),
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


def parse_zone(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise UsageError(f"--zone can't be {text!r}. Give four numbers from 0 to 1, as in 0.5,0,1,0.3.") from None
