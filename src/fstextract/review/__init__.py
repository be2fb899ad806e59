"""One offline page on which a person checks results, and saves corrections and labels."""

from fstextract.review.origin import SEEKING, Origin
from fstextract.review.page import write_review

__all__ = ["SEEKING", "Origin", "write_review"]
