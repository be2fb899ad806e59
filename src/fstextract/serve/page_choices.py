"""What the page offers, so that all its choices work together."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from fstextract.core.errors import FstExtractError
from fstextract.grammar.catalogue.catalogue import Catalogue
from fstextract.grammar.catalogue.regions import facts
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER
from fstextract.pipeline import Options
from fstextract.pipeline.options import DEFAULTS
from fstextract.search.lexicon import KEYWORD

_WAYS = ("fields", "pattern", "keywords", "grammars", "ask", "all", "template", "table", "crop", "zone")


def choices_for(defaults: Options, region: str | None) -> dict[str, Any]:
    """Raises UsageError for an unknown region."""
    given = defaults.given()
    catalogue, fields = Catalogue(given.get("grammars", ()), region or defaults.region), []
    for name in sorted({entry.name for entry in catalogue.entries}):
        with suppress(FstExtractError):  # the region lacks it
            table = catalogue.choose(name)[0].source().table
            fields.append({"name": name, "needs_label": "reader" in table})
    built_in = BUILT_IN_FOLDER.glob("templates/*/*.toml")
    templates = [path.stem for path in built_in if path.parent.name.upper() == catalogue.region]
    return {
        "fields": fields,
        "has_keywords": bool(defaults.keywords),
        "templates": list(dict.fromkeys([*(path.stem for path in given.get("template", ())), *templates])),
        "regions": sorted({entry.region for entry in catalogue.entries if entry.region} | set(facts())),
        "region": defaults.region and defaults.region.strip().upper(),
        "usual": _in_words(defaults),
    }


def seeking_nothing(options: Options) -> Options:
    """Less what the service was started to find, and where."""
    return replace(options, **{name: DEFAULTS[name] for name in _WAYS})


def _in_words(options: Options) -> str | None:
    """What the service seeks unless it is told otherwise, if it was started with any such thing."""
    given = options.given()
    grammars = [] if options.fields else [Path(each).stem for each in given.get("grammars", ())]
    fields = [*options.fields, *grammars, *given.get("pattern", ()), *[f"{KEYWORD}s"] * bool(options.keywords)]
    parts = [
        options.template and "the template " + " or ".join(path.stem for path in given["template"]),
        "the answers to " + ", ".join(options.ask) if options.ask else ", ".join(fields),
        options.all and "everything on the form",
        options.table and "in every cell of each table",
        options.crop and "with each image taken as one field",
        options.zone and "in one part of the page",
    ]
    return ", ".join(part for part in parts if isinstance(part, str) and part) or None
