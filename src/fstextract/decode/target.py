"""What is sought, and where."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fstextract.core.images import Box
from fstextract.decode.region import Region
from fstextract.decode.spotter import Spotter
from fstextract.fst import Lattice
from fstextract.grammar import Field
from fstextract.search import Lexicon, Syntax
from fstextract.search.known import KnownValues
from fstextract.search.values import VALUES
from fstextract.verify.context import Context
from fstextract.verify.judge import Judge


@dataclass(frozen=True, eq=False)
class Target:
    """Fields that compete for the same ink. Derive one from another with `dataclasses.replace`."""

    judge: Judge
    fields: Sequence[Field] = ()
    lexicon: Lexicon | None = None
    writing: str = "any"  # which results to keep
    is_strict: bool = False  # a value that no view reads well is dropped, however likely the field is
    is_brisk: bool = False  # places come in thousands, so a clear one keeps fewer values

    @cached_property
    def syntax(self) -> Syntax:
        return Syntax(self.fields)

    @cached_property
    def spotter(self) -> Spotter:
        return Spotter(self.syntax, self.lexicon, self.judge.policy.keyword_bias, self.judge.model)

    @property
    def reader(self) -> str | None:
        """A field with a reader of its own is sought alone."""
        return self.fields[0].reader if self.fields else None

    @property
    def known(self) -> list[KnownValues]:
        return list(self.judge.known.values())

    @property
    def count(self) -> int:
        """How many values a view proposes."""
        return max(self.judge.policy.nbest, VALUES)

    def syntax_for(self, lattice: Lattice) -> Syntax:
        """With the keywords that resemble what is written."""
        keywords = self.lexicon.shortlist(lattice.free_reading.symbols) if self.lexicon else None
        return Syntax([*self.fields, keywords]) if keywords else self.syntax

    def wants(self, printed: bool) -> bool:
        return self.writing != ("hand" if printed else "print")


@dataclass(frozen=True)
class Place:
    """A region that a locator proposes, with what it knows of it."""

    region: Region
    is_whole: bool = False  # all its ink should be one field; otherwise fields are spotted along it
    context: Context = field(default_factory=Context)  # the facts that hold for any field there
    is_labelled: Callable[[Field, Box], bool] = lambda field, box: False  # the box is on the layout's ink
