"""The extractor's arguments as options, declared once for every command that takes them."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from fstextract.cli.completion import field_names
from fstextract.core.errors import UsageError
from fstextract.pipeline import Extractor

_WHAT, _WHERE, _HOW, _TRUST = "What to find", "Where to look", "How to read", "What to trust"
BATCH = "Batches"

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
Jobs = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Pages at once. Default, and at most: one a core.", rich_help_panel=BATCH),
]
PageTimeout = Annotated[
    float, typer.Option(metavar="SECONDS", help="Give up on a page after this long.", rich_help_panel=BATCH)
]

Given = dict[str, Any]  # the extractor's arguments that were on the command line
Command = Callable[..., None]
_BY_ARGUMENT = {
    "fields": Fields, "template": Template, "region": Region, "grammars": Grammars, "pattern": Pattern,
    "keywords": Keywords, "keyword_bias": KeywordBias, "years": Years, "writing": Writing, "crop": Crop, "zone": Zone,
    "method": Method, "model": Model, "recogniser": Recogniser, "known": Known, "max_error": MaxError,
    "min_confidence": MinConfidence, "nbest": NBest,
}  # fmt: skip


def extractor_options(*only: str) -> Callable[[Command], Command]:
    """Put these options, or all, in the place of a command's first parameter, which receives those that are given."""
    names, arguments = only or tuple(_BY_ARGUMENT), signature(Extractor).parameters
    parsers: dict[str, Callable] = {"zone": _parse_zone, "known": _parse_known}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def wrapper(context: typer.Context, **values: Any) -> None:
            given = {}
            for name in names:
                value, source = values.pop(name), context.get_parameter_source(name)
                if source and source.name != "DEFAULT":  # a default must not take the place of a suite's own option
                    given[name] = parsers[name](value) if name in parsers else value
            command(given, **values)

        defaults = {name: None if arguments[name].default == () else arguments[name].default for name in names}
        parameters = [Parameter("context", Parameter.KEYWORD_ONLY, annotation=typer.Context)]
        parameters += [
            Parameter(n, Parameter.KEYWORD_ONLY, default=defaults[n], annotation=_BY_ARGUMENT[n]) for n in names
        ]
        parameters += [each.replace(kind=each.KEYWORD_ONLY) for each in [*signature(command).parameters.values()][1:]]
        wrapper.__signature__ = signature(command).replace(parameters=parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
        return wrapper

    return decorate


def _parse_known(pairs: list[str]) -> dict[str, str]:
    lists: dict[str, str] = {}
    for pair in pairs:
        field, _, source = pair.partition("=")
        if not field or not source or field in lists:
            raise UsageError(f"--known can't be {pair!r}. Give each field one list, as in phone=customers.csv.")
        lists[field] = source
    return lists


def _parse_zone(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise UsageError(f"--zone can't be {text!r}. Give four numbers from 0 to 1, as in 0.5,0,1,0.3.") from None
