"""All that is known of older model folders: their settings are converted as they load, and no file is changed."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fstextract.core.records import value_at
from fstextract.inference.settings import (
    ADAPTED,
    FIGURES_MANIFEST,
    LETTERS_MANIFEST,
    LINKER,
    PAGE,
    SETTINGS,
    SHIPPED_MODEL,
    SPELLING,
    TICKS,
    VERIFIER,
    VERSION,
    digest_of,
)

_RELEASED_VERIFIERS = ("ac08bf71500a97bb", "484b02b5fc871fd7")  # of 0.1.0 and 0.2.0
_RETIRED_KEYS = ("glyph_classes", "glyph_side", "figures_manifest", "skips_glyphs")
_VERIFIER_KEYS = ("view_weights", "verifier_features", "confidence_weights", "thresholds")


def is_old(record: Mapping[str, Any]) -> bool:
    return value_at(record, "version", int, 1) < VERSION


def converted(record: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The settings of version 1 or 2 in today's form."""
    kept = {"version": 1} | {key: value for key, value in record.items() if key not in _RETIRED_KEYS}
    no_figures = [] if record.get("figures_manifest") else [FIGURES_MANIFEST]
    if record.get("habits"):  # adapted readers: the general ones would bring back the errors that these unlearnt
        verifier = digest_of(folder.parent / VERIFIER)
        return kept | {"widened": [*no_figures, LETTERS_MANIFEST], "corrected_verifier": verifier}
    if (folder / ADAPTED).is_dir() and digest_of(folder / VERIFIER) in _RELEASED_VERIFIERS:
        return {"extends_shipped": True}  # the rest is a copy of a release's
    borrowed = no_figures + [name for name in (PAGE, TICKS, SPELLING, LINKER) if not (folder / name).exists()]
    shipped = json.loads((SHIPPED_MODEL / SETTINGS).read_bytes())
    if record.get("verifier_features") != shipped["verifier_features"]:
        borrowed.append(VERIFIER)
        kept |= {key: shipped[key] for key in _VERIFIER_KEYS}
    return kept | {"borrowed": borrowed, "widened": [LETTERS_MANIFEST]}
