"""Shell completion. Each subcommand is an app of its own, so the words typed so far must choose the app too."""

import os

from fstextract.core.errors import FstExtractError
from fstextract.grammar.catalogue.catalogue import Catalogue

SUBCOMMANDS = {
    "fields": "list the fields",
    "inspect": "look inside a grammar",
    "explain": "show why a page gave its fields",
    "eval": "score it on labelled documents",
    "review": "make a page for checking doubtful fields",
    "template": "propose a template from a blank or filled form",
    "export": "convert results to a spreadsheet, PDF, PAGE or ALTO",
    "watch": "read each scan that arrives in a folder",
    "serve": "read scans that are sent over HTTP",
    "train": "adapt the model to your own documents",
}
REQUEST = "_FSTEXTRACT_COMPLETE"  # the variable by which a shell asks


def typed_words() -> list[str]:
    """The finished words after `fstextract`, if a shell is asking how to complete the next."""
    if os.environ.get(REQUEST) == "complete_bash":
        return os.environ.get("COMP_WORDS", "").split()[1 : int(os.environ.get("COMP_CWORD", 1))]
    return (os.environ.get("_TYPER_COMPLETE_ARGS", "") + "_").split()[1:-1]


def subcommands(incomplete: str) -> list[str]:
    """Offering nothing makes the shell offer files, so an empty word gets none."""
    return [name for name in SUBCOMMANDS if name.startswith(incomplete)] if incomplete and not typed_words() else []


def field_names(incomplete: str) -> list[str]:
    try:
        names = {name for entry in Catalogue().entries for name in (entry.name, *entry.aliases)}
    except FstExtractError:
        return []
    return sorted(name for name in names if name.startswith(incomplete))
