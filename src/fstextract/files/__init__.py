"""Find documents, and decode images and PDFs into grey pages, one at a time."""

from fstextract.files.document import Source, open_document
from fstextract.files.page_ranges import PageRanges
from fstextract.files.scan import Document, Scan

__all__ = ["Document", "PageRanges", "Scan", "Source", "open_document"]
