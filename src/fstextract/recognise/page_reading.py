"""The third stage: one page's lattices, each made when it is first asked for, and then kept."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from fstextract.core.images import Box, Grey, enclose
from fstextract.recognise.hand import Digits, Hand, digits_in
from fstextract.recognise.region import PageLine, Region
from fstextract.recognise.views import FirstPass, Recognisers, RecogniserSet
from fstextract.segment.graph import PageGraph

MOST_THREADS = 4  # each takes memory, and part of a line's work holds Python's lock


class PageReading:
    def __init__(self, grey: Grey, layout: PageGraph, readers: Recognisers, number: int = 1, cores: int = 1) -> None:
        self.grey, self.layout, self.readers = grey, layout, readers
        self.number = number  # in its file
        self._cores = min(cores, MOST_THREADS)
        self.regions: list[Region] = [PageLine(layout, line) for line in layout.lines]  # in reading order
        self._passes: dict[tuple[Region, RecogniserSet], FirstPass] = {}
        self.hand = Hand()
        self.digits: dict[Region, Digits] = {}  # of the regions that have any

    def first_pass(self, region: Region, readers: RecogniserSet | None = None) -> FirstPass:
        """By the general recognisers, unless others are given."""
        if (key := (region, readers or self.readers.general)) not in self._passes:
            self._keep(*key, self.readers.first_pass(*key))
        return self._passes[key]

    def text(self, region: Region) -> str:
        """As it reads with no grammar."""
        return self.first_pass(region).lattice.best_path.text.strip()

    def recognise(self, regions: Iterable[Region]) -> None:
        """Side by side, if it has spare cores: the networks run outside Python's lock."""
        general = self.readers.general
        unread = [region for region in dict.fromkeys(regions) if (region, general) not in self._passes]
        read = partial(self.readers.first_pass, readers=general)
        with ThreadPoolExecutor(self._cores) as threads:
            passes = threads.map(read, unread) if self._cores > 1 else map(read, unread)
            for region, first in zip(unread, passes, strict=True):
                self._keep(region, general, first)

    def _keep(self, region: Region, readers: RecogniserSet, first: FirstPass) -> None:
        self._passes[region, readers] = first
        is_general = readers is self.readers.general  # another network's shapes can't be compared
        if is_general and first.frames and (digits := digits_in(first.frames, region.on_page)):
            self.digits[region] = digits
            self.hand.add(digits)

    def scan_box(self, region: Region, box: Box | None = None) -> Box:
        """Where a region, or a box in it, lies on the scan."""
        return enclose(self.scan_boxes(region, box or region.line.box))

    def scan_boxes(self, region: Region, box: Box) -> tuple[Box, ...]:
        """One for each line of the page that it is on."""
        return tuple(map(self.layout.scan_box, region.on_page(box)))
