"""Find and read fields in handwriting, from their syntax."""

from fstextract.core.errors import FileError, FstExtractError, GrammarError, ModelError, UsageError
from fstextract.core.results import Alternative, FieldResult, PageResult
from fstextract.pipeline import Extractor

__all__ = [
    "Alternative",
    "Extractor",
    "FieldResult",
    "FileError",
    "FstExtractError",
    "GrammarError",
    "ModelError",
    "PageResult",
    "UsageError",
]
