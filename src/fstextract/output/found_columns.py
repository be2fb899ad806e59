"""The columns of a spreadsheet whose forms were read with no template, so that their labels name the fields."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from fstextract.core.results import PageResult

SHORTEST = 6  # characters of a name in which one may be misread
SHORT_WORD = 3  # letters


def with_shared_names(results: Iterable[PageResult]) -> Iterator[PageResult]:
    """A label that is misread by a letter keeps its column, if it has the same neighbour and is not there as well."""
    beside: dict[tuple[int, str], dict[str, None]] = {}  # by a side and a name, those that were seen there
    seen = set[str]()
    for result in results:
        names = [field.name or field.field for field in result.fields]
        taken = set(names)
        for number, (before, name, after) in enumerate(_with_neighbours(names)):
            if name not in seen:
                rivals = (*beside.get((1, before), ()), *beside.get((-1, after), ()))
                names[number] = next((each for each in rivals if each not in taken and _is_alike(each, name)), name)
                taken.add(names[number])
        for before, name, after in _with_neighbours(names):
            beside.setdefault((1, before), {})[name] = beside.setdefault((-1, after), {})[name] = None
        seen.update(names)
        yield replace(result, fields=tuple(replace(f, name=name) for f, name in zip(result.fields, names, strict=True)))


def _with_neighbours(names: list[str]) -> Iterator[tuple[str, str, str]]:
    return zip(["", *names], names, [*names[1:], ""], strict=False)


def _is_alike(one: str, other: str) -> bool:
    """A digit, a short word or an ending is all that tells `line_1`, `part_a` and `employer` from their neighbours."""
    if (
        len(one) < SHORTEST
        or Levenshtein.distance(one, other) > 1
        or re.sub(r"\D", "", one) != re.sub(r"\D", "", other)
    ):
        return False
    pairs = list(zip(one.split("_"), other.split("_"), strict=False))
    is_respaced = one.count("_") != other.count("_")
    return is_respaced or all(a == b or (min(len(a), len(b)) > SHORT_WORD and a[:-1] != b[:-1]) for a, b in pairs)
