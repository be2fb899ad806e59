"""One offline page on which a person checks results, and saves corrections and labels."""

from fstextract.review.origin import Origin
from fstextract.review.page import write_review

__all__ = ["Origin", "write_review"]
