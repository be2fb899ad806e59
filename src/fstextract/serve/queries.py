"""From a request's query to options. It chooses among the files that the service was started with, and names none."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fstextract.core.errors import UsageError
from fstextract.core.suggestions import suggest
from fstextract.files import PageRanges
from fstextract.grammar.catalogue.catalogue import Catalogue
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER
from fstextract.pipeline import Options
from fstextract.pipeline.arguments import only_value, parse_arguments
from fstextract.pipeline.options import DEFAULTS, FLAGS
from fstextract.search.lexicon import KEYWORD

_ARGUMENTS = {flag.name.removeprefix("--"): name for name, flag in FLAGS.items()}  # by parameter
_OURS = {
    "template": (
        "string",
        "A built-in template, or one that the service was started with, by its file's name less .toml.",
    ),
    "pages": ("string", "Read only these pages, as in 1,3-5."),
    "pictures": ("boolean", "Also return a picture of each page, in the units of its boxes."),
}
_OPEN = [parameter for parameter, name in _ARGUMENTS.items() if not FLAGS[name].names_files]
_SOUGHT = {"fields", "pattern", "ask", "all", "template", "keywords"}  # a request that gives one replaces them all
# These say where to look, too.
_SAID_BY = {"ask": ("crop", "table"), "all": ("crop", "table"), "template": ("crop", "table", "zone")}
_SWITCH = dict.fromkeys(["", "true", "1", "yes", "on"], True) | dict.fromkeys(["false", "0", "no", "off"], False)
_JSON_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean"}
_NAME = re.compile(r"[\w -]+")


@dataclass(frozen=True, slots=True)
class Query:
    options: Options
    pages: PageRanges
    pictures: bool


class Offer:
    """What requests may choose from, and what they get if they don't."""

    def __init__(self, defaults: Options) -> None:
        self.defaults = defaults
        built_in = sorted(Path(path.stem) for path in BUILT_IN_FOLDER.glob("templates/*/*.toml"))
        self._templates = {path.stem: path for path in (*built_in, *defaults.given().get("template", ()))}
        entries = Catalogue(defaults.given().get("grammars", ())).entries
        self.choices = {
            "fields": sorted({entry.name for entry in entries}) + [KEYWORD] * bool(defaults.keywords),
            "regions": sorted({entry.region for entry in entries if entry.region}),
            "templates": list(self._templates),
            "defaults": {"fields": list(defaults.fields or ()), "region": defaults.region},
        }

    def parse(self, pairs: Iterable[tuple[str, str]]) -> Query:
        """Raises UsageError."""
        arguments, ours, switches = [], dict[str, list[str]](), {}
        for spelt, value in pairs:
            if (parameter := spelt.replace("_", "-")) in _OURS:
                ours.setdefault(parameter, []).append(value)
            elif parameter not in _ARGUMENTS:
                raise UsageError(f"There is no parameter {spelt!r}. {suggest(parameter, [*_OPEN, *_OURS])}")
            elif parameter not in _OPEN:
                raise UsageError(f"A request can't name a file. Start the service with --{parameter}.")
            elif FLAGS[_ARGUMENTS[parameter]].kind is bool:
                switches[_ARGUMENTS[parameter]] = _switch(parameter, value)
            else:
                arguments.append(f"--{parameter}={value}")
        given: dict[str, Any] = parse_arguments(arguments) | switches
        for name in (*given.get("fields", ()), *given.get("ask", {}).values()):
            if not _NAME.fullmatch(name):
                raise UsageError(f"{name!r} is no field's name. A request can't name a file: see /choices.")
        if "template" in ours:
            given["template"] = list(map(self._template, ours["template"]))
        pictures = _switch("pictures", only_value("pictures", ours.get("pictures", ["no"])))
        return Query(
            self._over_defaults(given), PageRanges.parse(only_value("pages", ours.get("pages", [None]))), pictures
        )

    def _template(self, name: str) -> Path:
        if name not in self._templates:
            offered = f"Choose from {', '.join(self._templates)}" if self._templates else "Start it with --template"
            raise UsageError(f"The service has no template {name!r}, and a request can't name a file. {offered}.")
        return self._templates[name]

    def _over_defaults(self, given: dict[str, Any]) -> Options:
        if not any(given.get(name) not in (None, False) for name in _SOUGHT):
            return replace(self.defaults, **given)
        dropped = _SOUGHT | {name for way, said in _SAID_BY.items() if given.get(way) for name in said}
        if self.defaults.keywords and KEYWORD in given.get("fields", ()):
            given["fields"] = [name for name in given["fields"] if name != KEYWORD]
            dropped -= {"keywords"}
        if not given.get("fields") and not given.get("ask"):  # or every field in them would be sought
            dropped |= {"grammars"}
        return replace(self.defaults, **{name: DEFAULTS[name] for name in dropped} | given)


def openapi_parameters() -> list[dict[str, Any]]:
    described: dict[str, tuple[dict[str, Any], str]] = {}
    for parameter in _OPEN:
        flag = FLAGS[_ARGUMENTS[parameter]]
        schema: dict[str, Any] = {"type": _JSON_TYPES[flag.kind]}
        schema |= {"enum": list(flag.choices)} if flag.choices else {}
        schema |= dict(zip(("minimum", "maximum"), flag.limits or (), strict=False))
        described[parameter] = {"type": "array", "items": schema} if flag.repeats else schema, flag.help
    described |= {parameter: ({"type": kind}, help) for parameter, (kind, help) in _OURS.items()}
    return [
        {"name": name, "in": "query", "schema": schema, "description": help}
        for name, (schema, help) in described.items()
    ]


def _switch(parameter: str, value: str) -> bool:
    if value.lower() not in _SWITCH:
        raise UsageError(f"{parameter} can't be {value!r}. Give true or false.")
    return _SWITCH[value.lower()]
