"""The one search, in two passes: locate fields on a line, then list the best values of each place."""

from fstextract.search.filler import Filler
from fstextract.search.lexicon import Lexicon
from fstextract.search.line_model import SHAPE_KINDS, TEXT_KINDS, LineModel, Spot
from fstextract.search.values import Candidate, Syntax, View

__all__ = [
    "SHAPE_KINDS", "TEXT_KINDS", "Candidate", "Filler", "Lexicon", "LineModel", "Spot", "Syntax", "View",
]  # fmt: skip
