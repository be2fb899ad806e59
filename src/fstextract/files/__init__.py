"""Decode images and PDFs into grey pages, one at a time."""

from fstextract.files.document import Document, Source, open_document
from fstextract.files.page_ranges import PageRanges

__all__ = ["Document", "PageRanges", "Source", "open_document"]
