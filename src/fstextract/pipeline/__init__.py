"""Resolve options into a plan, and run its stages in order, from a document to its fields."""

from fstextract.pipeline.extractor import Extractor
from fstextract.pipeline.options import Options
from fstextract.pipeline.plan import Plan, resolve

__all__ = ["Extractor", "Options", "Plan", "resolve"]
