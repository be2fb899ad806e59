"""Options as a list of flags, which is how suites and labels store them."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from fstextract.core.errors import UsageError
from fstextract.pipeline.options import FLAGS, Options, paths_from


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def parse_arguments(arguments: Sequence[str], folder: Path = Path(), others: Sequence[str] = ()) -> dict[str, Any]:
    """The options that are given, by argument. Paths start from `folder`. `others` are more flags, which take text."""
    parser = _Parser(add_help=False, argument_default=argparse.SUPPRESS)
    for name, flag in FLAGS.items():
        if flag.kind is bool:
            parser.add_argument(flag.name, dest=name, action="store_true")
        else:
            parser.add_argument(flag.name, dest=name, type=flag.kind, action="append")
    for other in others:
        parser.add_argument(other, action="append")
    typed = vars(parser.parse_args(arguments))
    for name in typed:
        if name not in FLAGS or not (FLAGS[name].repeats or FLAGS[name].kind is bool):
            typed[name] = only_value(FLAGS[name].name if name in FLAGS else f"--{name}", typed[name])
    return paths_from(folder, parse_typed(typed))


def only_value(flag: str, values: Sequence[Any]) -> Any:
    """Parsers let the last win, and a list or a region would be dropped unseen."""
    if others := [value for value in values if str(value) != str(values[0])]:
        raise UsageError(f"{flag} is given {str(values[0])!r} and {str(others[0])!r}, and takes one. Give it once.")
    return values[0]


def parse_typed(typed: Mapping[str, Any]) -> dict[str, Any]:
    """From each flag's value, or its list of values if it repeats, to the argument of `Options`."""
    return {name: FLAGS[name].parse(value) if name in FLAGS else value for name, value in typed.items()}


def spell_arguments(options: Options) -> list[str]:
    """The flags that give these options again, in any working folder."""
    arguments = []
    for name, value in options.starting_from(Path.cwd()).given().items():
        flag = FLAGS[name]
        values = flag.spell(value) if flag.spell else value if flag.repeats else [value]
        arguments += [flag.name if flag.kind is bool else f"{flag.name}={each}" for each in values]
    return arguments
