"""The forms of the regions that have no files of their own: a built-in file, with a region's facts laid over it."""

import json
from functools import cache
from typing import Any

from fstextract.grammar.syntax.source import BUILT_IN_FOLDER, Source, read_source

FACTS = BUILT_IN_FOLDER / "regions" / "regions.json"


@cache
def facts() -> dict[str, dict[str, dict[str, Any]]]:
    """By ISO code and field: the files that it is made `from`, and the keys and parts that replace theirs."""
    return json.loads(FACTS.read_bytes())


def regional_source(region: str, name: str) -> Source:
    """Each file is laid over the one before, so that even the first one's patterns use the region's parts."""
    keys = dict(facts()[region][name])
    files = [read_source(BUILT_IN_FOLDER / f"{each}.toml") for each in keys.pop("from")]
    table: dict[str, Any] = {"parts": {}}
    for layer in (*(each.table for each in files), keys, {"name": name, "region": region}):
        table |= {**layer, "parts": table["parts"] | layer.get("parts", {})}
    base = files[-1]
    return Source(f"{base.label} for {region}", table, base.path, base.text)
