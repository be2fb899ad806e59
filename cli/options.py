"""Flags for `Options`, and for the few other things that several commands take."""

from collections.abc import Callable
from copy import copy
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperOption

from fstextract.cli.completion import field_names
from fstextract.pipeline.arguments import only_value, parse_typed
from fstextract.pipeline.options import DEFAULTS, FLAGS, WHERE

BATCH = "Batches"

Pages = Annotated[str | None, typer.Option(metavar="1,3-5", help="Read only these pages.", rich_help_panel=WHERE)]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Pages at once. Default, and at most: one a core.", rich_help_panel=BATCH),
]
PageTimeout = Annotated[
    float, typer.Option(metavar="SECONDS", help="Give up on a page after this long.", rich_help_panel=BATCH)
]

Given = dict[str, Any]  # the arguments of `Options` that were on the command line
Command = Callable[..., None]


class StrictCommand(TyperCommand):
    """Refuses two values for an option that takes one."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        params = [copy(each) for each in self.params]
        options = (each for each in params if isinstance(each, TyperOption))
        singles = [each for each in options if not (each.multiple or each.is_flag or each.count)]
        for option in singles:
            option.multiple = True
        typed = TyperCommand(self.name, params=params).make_parser(ctx).parse_args(list(args))[0]
        for option in (each for each in singles if each.name in typed and not ctx.resilient_parsing):
            only_value(option.opts[0], typed[option.name or ""])
        return super().parse_args(ctx, args)


def extractor_options(*only: str) -> Callable[[Command], Command]:
    """Put these options, or all, in the place of a command's first parameter, which receives those that are given."""
    names = only or tuple(FLAGS)

    def decorate(command: Command) -> Command:
        @wraps(command)
        def wrapper(context: typer.Context, **values: Any) -> None:
            typed = {name: values.pop(name) for name in names}
            # A default must not take the place of a suite's own option.
            command(parse_typed({name: typed[name] for name in names if _is_given(context, name)}), **values)

        parameters = [Parameter("context", Parameter.KEYWORD_ONLY, annotation=typer.Context), *map(_parameter, names)]
        parameters += [each.replace(kind=each.KEYWORD_ONLY) for each in [*signature(command).parameters.values()][1:]]
        wrapper.__signature__ = signature(command).replace(parameters=parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
        return wrapper

    return decorate


def _is_given(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return source is not None and source.name != "DEFAULT"


def _parameter(name: str) -> Parameter:
    flag, default = FLAGS[name], None if DEFAULTS[name] == () else DEFAULTS[name]
    kind: Any = list[flag.kind] if flag.repeats else flag.kind  # type: ignore[name-defined]
    option = typer.Option(
        flag.name,
        metavar=flag.metavar or None,
        help=flag.help,
        rich_help_panel=flag.panel,
        autocompletion=field_names if name == "fields" else None,
    )
    annotation: Any = Annotated[kind | None if default is None else kind, option]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
