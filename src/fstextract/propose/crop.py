"""The image is the field."""

from dataclasses import dataclass

from fstextract.decode import Query
from fstextract.decode.proposal import Marks, Proposal, Signature, Unread, Whole
from fstextract.grammar.values.field import SIGNATURE, TICK
from fstextract.propose.proposals import Place, Proposals, Question
from fstextract.recognise.joined import join
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region


@dataclass(frozen=True)
class CropProposer:
    query: Query

    def __call__(self, page: PageReading) -> Proposals:
        query, (height, width), regions = self.query, page.layout.ink.shape, page.regions
        box = page.layout.scan_box((0, 0, width, height))
        nothing = Unread(query=query, box=box)
        proposal: Proposal = nothing
        if query.reader == TICK:
            grey = page.grey[box[1] : max(box[3], box[1] + 1), box[0] : max(box[2], box[0] + 1)]
            proposal = Marks(query=query, box=box, states={None: page.readers.ticks.read_crop(grey)})
        elif len(regions) > 2:  # only the crop of a phrase has several lines
            proposal = Unread(query=query, box=box, text=" ".join(map(page.text, regions)))
        elif len(regions) == 2:
            proposal = whole(page, query, join(page.layout.ink, regions[0].line, regions[1].line))
        elif regions:
            proposal = whole(page, query, regions[0])
        elif query.reader == SIGNATURE:
            proposal = Signature(query=query, box=box, width=0)
        return Proposals(questions=[Question(None, [Place([proposal])] if proposal is not nothing else [], nothing)])


def whole(page: PageReading, query: Query, region: Region) -> Proposal:
    """All of a region, as any kind of field."""
    left, top, right, bottom = box = page.scan_box(region)
    if query.reader == TICK:
        margin = (bottom - top) // 3
        grey = page.grey[max(top - margin, 0) : bottom + margin + 1, max(left - margin, 0) : right + margin + 1]
        return Marks(query=query, box=box, states={None: page.readers.ticks.read_crop(grey)})
    if query.reader == SIGNATURE:
        return Signature(query=query, box=box, width=2 * len(region.line.track.centre) / region.line.track.size)
    return Whole(query=query, box=box, region=region)
