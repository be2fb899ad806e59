"""The next step to offer after a misspelt name."""

import difflib
from collections.abc import Iterable

_LONGEST_LIST = 12
_LEAST_LIKENESS = 0.65


def suggest(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """A sentence that gives the closest known name, or else all of them, or else `otherwise`."""
    spellings = {candidate.lower(): candidate for candidate in sorted(known)}
    if closest := difflib.get_close_matches(name.lower(), spellings, n=1, cutoff=_LEAST_LIKENESS):
        return f"Did you mean '{spellings[closest[0]]}'?"
    if 0 < len(spellings) <= _LONGEST_LIST or not otherwise:
        return f"Choose from: {', '.join(spellings.values())}."
    return otherwise
