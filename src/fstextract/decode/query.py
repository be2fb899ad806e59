"""What is sought."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fstextract.decode.rescoring import Rescorer
from fstextract.decode.spotter import Spotter
from fstextract.fst import Lattice
from fstextract.grammar import Field
from fstextract.search import Lexicon, Syntax
from fstextract.search.known import KnownValues
from fstextract.search.lexicon import KEYWORD
from fstextract.search.values import VALUES


@dataclass(frozen=True, eq=False)
class Query:
    """Fields that compete for the same ink. Derive one from another with `dataclasses.replace`."""

    rescorer: Rescorer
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
        return Spotter(self.syntax, self.lexicon, self.rescorer.policy.keyword_bias, self.rescorer.model)

    @property
    def name(self) -> str:
        """What a result is called where nothing fits."""
        return self.fields[0].name if self.fields else KEYWORD

    @property
    def reader(self) -> str | None:
        """A field with a reader of its own is sought alone."""
        return self.fields[0].reader if self.fields else None

    @property
    def known(self) -> list[KnownValues]:
        return list(self.rescorer.known.values())

    @property
    def count(self) -> int:
        """How many values a view proposes."""
        return max(self.rescorer.policy.nbest, VALUES)

    def syntax_for(self, lattice: Lattice) -> Syntax:
        """With the keywords that resemble what is written."""
        keywords = self.lexicon.shortlist(lattice.best_path.symbols) if self.lexicon else None
        return Syntax([*self.fields, keywords]) if keywords else self.syntax

    def wants(self, printed: bool) -> bool:
        return self.writing != ("hand" if printed else "print")
