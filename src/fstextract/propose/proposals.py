"""All that is proposed of one page, and how those proposals belong together."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from fstextract.core.images import Box
from fstextract.core.reasons import Reason
from fstextract.decode.proposal import Proposal
from fstextract.forms.printed_parts import PrintedParts
from fstextract.forms.setting import Setting
from fstextract.forms.template import Slot
from fstextract.recognise.page_reading import PageReading
from fstextract.rules import Rule


@dataclass(frozen=True, eq=False)
class Place:
    """Where a question may be answered."""

    rows: Sequence[Proposal]  # free text may take several
    label: str | None = None
    label_box: Box | None = None  # on the scan
    parts: PrintedParts | None = None
    is_inked: bool = False


@dataclass(frozen=True, eq=False)
class Question:
    """It gets one result."""

    name: str | None
    places: Sequence[Place]
    otherwise: Proposal  # if nothing that is wanted is written in them
    slot: Slot | None = None
    if_differing: Reason | None = None  # the doubt of places that differ; without one, they are a search's
    doubt: Reason | None = None
    caveat: Reason | None = None  # a doubt that gives way to any other
    is_kept_if_unwanted: bool = True  # as a blank, if --writing leaves its answer out


@dataclass(frozen=True, eq=False)
class Cell:
    proposal: Proposal
    row: int
    column: int
    label: str | None
    is_heading: bool = False  # as far as can be told before it is read
    ditto: bool = False
    slot: Slot | None = None


@dataclass(frozen=True, eq=False)
class Table:
    number: int
    cells: Sequence[Cell]
    written: Mapping[tuple[int, int], tuple[Box, bool]]  # every cell with writing, and whether it is a heading
    is_named: bool = False  # among a form's answers, where each result needs a name


@dataclass(frozen=True)
class Proposals:
    sought: Sequence[Proposal] = ()  # fields that may be anywhere
    setting: Callable[[Box, str], Setting | None] = lambda box, text: None  # of what is found there
    questions: Sequence[Question] = ()
    tables: Sequence[Table] = ()
    leftovers: Sequence[Proposal] = ()  # handwriting in no table
    rules: Sequence[Rule] = ()
    template: str | None = None  # which of several the page is

    def __iter__(self) -> Iterator[Proposal]:
        yield from self.sought
        for question in self.questions:
            yield from (row for place in question.places for row in place.rows)
            yield question.otherwise
        yield from (cell.proposal for table in self.tables for cell in table.cells)
        yield from self.leftovers


Proposer = Callable[[PageReading], Proposals]
