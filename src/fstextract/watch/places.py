"""Names in the output folder. Scanners use a name again, and nothing is ever replaced."""

import os
import re
from itertools import count
from pathlib import Path

_LONGEST_NAME = 220  # bytes, which leaves room for an ending
_LONGEST_ENDING = 12
_PLAIN_NAME = 60  # characters


def vacant(base: Path, wanted: Path, also: str = "") -> Path:
    """`wanted` or the like: a.2.pdf for a.pdf, and may.2/ if may is no folder. It is free with `also` added, too."""
    *folders, name = wanted.relative_to(base).parts
    for folder in folders:
        numbered = (base / (folder if number == 1 else f"{_cut(folder)}.{number}") for number in count(1))
        base = next(each for each in numbered if os.path.isdir(each) or not os.path.lexists(each))
    stem, ending = os.path.splitext(name)
    stem, ending = (stem, ending) if len(os.fsencode(ending)) <= _LONGEST_ENDING else (name, "")
    names = (base / (_cut(stem) + f".{number}" * (number > 1) + ending) for number in count(1))
    return next(each for each in names if not os.path.lexists(each) and not os.path.lexists(f"{each}{also}"))


def put(draft: Path, base: Path, wanted: Path, home: Path) -> Path:
    """If the output's file system won't take the name, it goes straight into `home`, under a plain one."""
    plain = "_" + re.sub(r"[^A-Za-z0-9.-]", "_", wanted.name)[-_PLAIN_NAME:]
    try:
        return _rename(draft, wanted if _is_free(base, wanted) else vacant(base, wanted))
    except OSError:
        return _rename(draft, vacant(base, home / plain))


def _is_free(base: Path, path: Path) -> bool:
    folders = (base / each for each in path.relative_to(base).parents)
    return not os.path.lexists(path) and all(os.path.isdir(each) or not os.path.lexists(each) for each in folders)


def _rename(draft: Path, target: Path) -> Path:
    for folder in reversed(target.parents):  # `parents=True` recurses, and fails in a deep tree
        if not os.path.isdir(folder):
            folder.mkdir()
    return draft.rename(target)


def _cut(name: str) -> str:
    while len(os.fsencode(name)) > _LONGEST_NAME:
        name = name[:-1]
    return name
