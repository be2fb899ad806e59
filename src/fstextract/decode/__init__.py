"""The fourth stage: from a proposal's lattices and a grammar to hypotheses, each with its posterior."""

from fstextract.decode.hypothesis import Hypothesis, Kind, Verified
from fstextract.decode.query import Query

__all__ = ["Hypothesis", "Kind", "Query", "Verified"]
