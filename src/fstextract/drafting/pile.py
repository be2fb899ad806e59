"""Sort a pile of filled pages by the form that each is a copy of."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Ink
from fstextract.drafting.blank_copy import blank_of, shrunk
from fstextract.forms.registration import LEAST_FOUND, Landmarks
from fstextract.forms.warp import Warp

LEAST_SHARED = 0.3  # of a filled page's ink, that another copy has too; the rest may be handwriting
TRIED, FIRST_COPIES = 8, 5  # likely copies, and the most alike of them, whose blank the others are known by
ALIKE = 0.85  # of the print that those have: a page with less is another form with the same parts
MOST_STRAYS = 12  # pages that are like no other, after which the rest are taken to be so too


class Copy:
    """One page, kept small."""

    def __init__(self, ink: Ink) -> None:
        self.landmarks, self._png = Landmarks(small := shrunk(ink)), cv2.imencode(".png", small)[1]

    @property
    def ink(self) -> Ink:
        return np.asarray(cv2.imdecode(self._png, cv2.IMREAD_GRAYSCALE), np.uint8)


@dataclass(frozen=True, eq=False)
class Stack:
    """The copies of one page of one form."""

    members: Mapping[int, Warp]  # by its place in the pile, the map onto each from an image of the form
    shape: tuple[int, ...]  # of that image


def sorted_pile(copies: Sequence[Copy], fewest: int) -> Iterator[Stack]:
    """The pages of which there are so many copies."""
    left, strays = [number for number, copy in enumerate(copies) if copy.landmarks.is_distinctive], 0
    while len(left) >= fewest and strays < MOST_STRAYS:
        if stack := _stack_of(copies, left, fewest):
            left = [each for each in left if each not in stack.members]
            yield stack
        else:
            left, strays = left[1:], strays + 1


def _stack_of(copies: Sequence[Copy], left: Sequence[int], fewest: int) -> Stack | None:
    """That of the first of these pages."""
    seed, shared = (
        copies[left[0]].landmarks,
        {left[0]: (np.inf, Warp(np.eye(3), np.zeros((0, 2)), np.zeros((0, 2)), 1))},
    )
    for number in left[1:]:
        if len(shared) < TRIED and (seen := seed.found_on(copies[number].landmarks)) and seen.share > LEAST_SHARED:
            shared[number] = seen.share, seen.warp
    if len(core := sorted(shared, key=lambda number: -shared[number][0])[:FIRST_COPIES]) < fewest:
        return None
    first = Landmarks(blank_of((copies[each].ink for each in core), [shared[each][1] for each in core], seed.shape))
    found = {each: (seen.share, seen.warp) for each in left if (seen := first.found_on(copies[each].landmarks))}
    usual = np.median([found[each][0] if each in found else 0 for each in core])
    members = {each: warp for each, (share, warp) in found.items() if share >= max(LEAST_FOUND, ALIKE * usual)}
    return Stack(members, first.shape) if len(members) >= fewest and first.is_distinctive else None
