"""Write results for people and for programs."""

from fstextract.output.formats import FORMATS

__all__ = ["FORMATS"]
