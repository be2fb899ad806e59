"""Run the stages in order, from a document to its fields."""

from fstextract.pipeline.extractor import Extractor

__all__ = ["Extractor"]
