"""A ditto mark in a table repeats the cell above it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from fstextract.core.reasons import Why
from fstextract.verify.claim import Claim

TALLEST = 0.6  # of the table's usual cell: at full height, two strokes are 11
_TWO_STROKES = re.compile(r"""\W*["=]\W*|[1il!/',()]\ ?[1il!/',()]|[nu4]""", re.IGNORECASE)


def with_dittos(claims: Sequence[Claim], heights: Sequence[int], texts: Sequence[str]) -> Iterator[Claim]:
    """One table's claims, row by row, with the height and the free reading of each one's ink."""
    above: dict[int | None, Claim] = {}
    tallest = TALLEST * median(heights or [0])
    for claim, height, text in zip(claims, heights, texts, strict=True):
        if height < tallest and _TWO_STROKES.fullmatch(text):
            source = above[claim.result.column].result if claim.result.column in above else None
            value, confidence = (source.value, source.confidence) if source else (None, 0.0)
            result = replace(claim.result, value=value, text='"', confidence=confidence, alternatives=())
            claim = Claim(replace(result, field=source.field, known=source.known) if source else result)
            claim = claim.doubted(Why.DITTO())
        above[claim.result.column] = claim
        yield claim
