"""What a proposer hands on: where something is to be read, in what way, and what is known of the place."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from fstextract.core.images import Array, Box
from fstextract.core.reasons import Reason
from fstextract.decode.context import Context
from fstextract.decode.query import Query
from fstextract.grammar import Field
from fstextract.recognise.region import Region


@dataclass(frozen=True, slots=True)
class SecondTry:
    """Of ink that a line holds too. It is read only if no field so long and so sure was found there."""

    characters: int
    sureness: float = 0.0
    least: float = 0.0  # the posterior of what it finds, to be kept


@dataclass(frozen=True, slots=True)
class Fallback:
    """Another kind that an answer may be, if those before it don't read well."""

    query: Query
    odds: float = 1.0  # against the first
    doubt: Reason | None = None  # if the first read all the ink


@dataclass(frozen=True, eq=False, kw_only=True)
class Proposal:
    query: Query
    box: Box  # on the scan
    link: float | None = None  # the chance that it is its label's own
    extent: float = 1.0  # and that its answer has no more parts, and no fewer
    doubt: Reason | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Inked(Proposal):
    region: Region
    context: Context = field(default_factory=Context)  # the facts that hold for any field there
    is_labelled: Callable[[Field, Box], bool] = lambda field, box: False  # the box is on the layout's ink
    second_try: SecondTry | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Along(Inked):
    """Fields are spotted along it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Whole(Inked):
    """All its ink should be one field."""

    text: str | None = None  # of an answer, where the field may stand among other words
    fallbacks: tuple[Fallback, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Unread(Proposal):
    """Ink that is reported without being searched, or with no text, a blank."""

    text: str = ""
    stray: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Marks(Proposal):
    states: Mapping[str | None, Array]  # of the box or the ring of each option; a lone tick has no option
    is_ringed: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Signature(Proposal):
    width: float  # of the handwriting in its place, in sizes of print
