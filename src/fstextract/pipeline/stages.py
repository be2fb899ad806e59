"""The six stages, from a scan to its results."""

import logging
from dataclasses import dataclass

from fstextract.confidence.stage import Confidence
from fstextract.core.timing import Stopwatch
from fstextract.decode.proposal import Inked
from fstextract.decode.stage import Decoder
from fstextract.files import Scan
from fstextract.pipeline.trace import Trace
from fstextract.propose.proposals import Proposer
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.views import Recognisers
from fstextract.resolve.stage import resolve
from fstextract.segment.stage import Segmenter

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pipeline:
    segment: Segmenter
    propose: Proposer
    recognisers: Recognisers
    confidence: Confidence

    def __call__(self, scan: Scan, number: int = 1, cores: int = 1) -> Trace:
        """`number` is the page's in its file. Raises WrongForm."""
        watch = Stopwatch()
        with watch("segment"):
            page = self.opened(scan, number, cores)
        with watch("propose"):
            proposals = self.propose(page)
        with watch("recognise"):
            page.recognise(each.region for each in proposals if isinstance(each, Inked))
        with watch("decode"):
            decoded = (decoder := Decoder(page))(proposals)
        with watch("resolve"):
            chosen = resolve(page, proposals, decoded)
        with watch("confidence"):
            decided = self.confidence(page, chosen)
        trace = Trace(page, proposals, decoder, decided, watch.seconds)
        trace.log_to(log)
        return trace

    def opened(self, scan: Scan, number: int = 1, cores: int = 1) -> PageReading:
        """Segmented, and ready to be read."""
        return PageReading(scan.grey, self.segment(scan), self.recognisers, number, cores)
