"""One page while it is being read."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from fstextract.core.images import Box, Grey, enclose
from fstextract.decode.findings import Findings, Link
from fstextract.decode.region import Region
from fstextract.decode.views import Overview, Readers, ReaderSet
from fstextract.layout.graph import PageGraph
from fstextract.readers.hand import Digits, Hand, digits_in
from fstextract.verify.claim import Judgement

MOST_THREADS = 4  # each takes memory, and part of a line's work holds Python's lock


class PageReading:
    """It reads each region once, however many fields are sought there, and remembers what was judged."""

    def __init__(self, grey: Grey, layout: PageGraph, readers: Readers, number: int = 1, cores: int = 1) -> None:
        self.grey, self.layout, self.readers = grey, layout, readers
        self.number = number  # in its file
        self._cores = min(cores, MOST_THREADS)
        self.regions = [Region(layout.ink_of(line), line) for line in layout.lines]  # in reading order
        self.findings: list[Findings] = []
        self.judgements: list[Judgement] = []
        self._overviews: dict[tuple[Region, ReaderSet], Overview] = {}
        self.hand = Hand()
        self.links: list[Link] = []
        self.digits: dict[Region, Digits] = {}  # of the regions that have any

    def overview(self, region: Region, readers: ReaderSet | None = None) -> Overview:
        """By the general readers, unless others are given."""
        if (key := (region, readers or self.readers.general)) not in self._overviews:
            self._keep(*key, self.readers.overview(*key))
        return self._overviews[key]

    def read_every_line(self) -> None:
        """Side by side, if it has spare cores: the networks run outside Python's lock."""
        general = self.readers.general
        unread = [region for region in self.regions if (region, general) not in self._overviews]
        read = partial(self.readers.overview, readers=general)
        with ThreadPoolExecutor(self._cores) as threads:
            overviews = threads.map(read, unread) if self._cores > 1 else map(read, unread)
            for region, overview in zip(unread, overviews, strict=True):
                self._keep(region, general, overview)

    def _keep(self, region: Region, readers: ReaderSet, overview: Overview) -> None:
        self._overviews[region, readers] = overview
        is_general = readers is self.readers.general  # another network's shapes can't be compared
        if is_general and overview.frames and (digits := digits_in(overview.frames, region.on_page)):
            self.digits[region] = digits
            self.hand.add(digits)

    def scan_box(self, region: Region, box: Box | None = None) -> Box:
        """Where a region, or a box in it, lies on the scan."""
        return enclose(self.scan_boxes(region, box or region.line.box))

    def scan_boxes(self, region: Region, box: Box) -> tuple[Box, ...]:
        """One for each line of the page that it is on."""
        return tuple(map(self.layout.scan_box, region.on_page(box)))
