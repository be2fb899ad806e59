"""The forms of the regions that have no files of their own: a built-in file, with a region's facts laid over it."""

import json
from functools import cache
from typing import Any

from fstextract.grammar.syntax.source import BUILT_IN_FOLDER, Source, read_source

FACTS = BUILT_IN_FOLDER / "regions" / "regions.json"


@cache
def facts() -> dict[str, dict[str, dict[str, Any]]]:
    """By ISO code and field: the file that it is made `from`, and the keys and parts that replace that file's."""
    return json.loads(FACTS.read_bytes())


def regional_source(region: str, name: str) -> Source:
    keys = dict(facts()[region][name])
    base = read_source(BUILT_IN_FOLDER / f"{keys.pop('from')}.toml")
    parts = {**base.table_at("parts"), **keys.get("parts", {})}
    table = {**base.table, **keys, "name": name, "region": region, "parts": parts}
    return Source(f"{base.label} for {region}", table, base.path, base.text)
