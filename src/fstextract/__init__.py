"""Find and read fields in handwriting, from their syntax."""

from typing import TYPE_CHECKING

from fstextract.core.errors import FileError, FstExtractError, GrammarError, ModelError, UsageError
from fstextract.core.results import Alternative, FieldResult, PageResult

__version__ = "0.3.0"

if TYPE_CHECKING:
    from fstextract.pipeline import Extractor
else:

    def __getattr__(name: str) -> type:
        """`Extractor` loads nearly everything, so it waits until it is asked for."""
        if name != "Extractor":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from fstextract.pipeline import Extractor

        return Extractor

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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
