"""Tell which files an earlier run read. A scanner uses a name again, and people move what was read."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from fstextract.batch.inputs import Input
from fstextract.core.results import PageResult
from fstextract.files.segmentations import digest_of, image_named_by


def identity(name: str | None) -> str:
    """`scans/a.png` and `./scans/a.png` are one file."""
    return os.path.abspath(name or "")


def recognised(inputs: Sequence[Input], done: Iterable[PageResult], tell: Callable[[str], None]) -> list[Input]:
    """With the digest of each that may have been read. One that was moved since has its old name."""
    digest_at = cache(lambda path: digest_of(image_named_by(path) or path) if os.path.isfile(path) else None)
    names = {(identity(result.file), result.digest): result.file or "" for result in done if result.digest}
    paths, gone = {path for path, _ in names}, defaultdict[str | None, list[str]](list)
    for (path, earlier), name in names.items():
        if digest_at(path) != earlier:
            gone[earlier].append(name)
    found, moves = [], []
    for source in inputs:
        path = identity(source.name)
        digest = digest_at(path) if gone or path in paths else None
        if gone.get(digest) and (path, digest) not in names:
            found.append(Input(gone[digest].pop(0), path, digest=digest))
            moves.append(f"{source.name}: it was read as {found[-1].name}, so it is not read again.")
        else:
            found.append(replace(source, digest=digest))
    if moves:
        tell(moves[0] + f" Nor are {len(moves) - 1:,} more that were moved." * (len(moves) > 1))
    return found


def has_grown(path: str, failure: PageResult) -> bool:
    """Whether the file starts with all that was there when the page failed."""
    digest, left = hashlib.sha256(), failure.size or 0
    with suppress(OSError), Path(image_named_by(path) or path).open("rb") as stream:
        while left > 0 and (chunk := stream.read(min(left, 1 << 20))):
            digest.update(chunk)
            left -= len(chunk)
    return digest.hexdigest() == failure.digest
