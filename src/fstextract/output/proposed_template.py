"""The template that one copy of a form suggests."""

from collections.abc import Callable
from pathlib import Path

from fstextract.core.errors import FileError
from fstextract.drafting.one_copy import propose
from fstextract.files import open_document
from fstextract.forms.registration import Sample
from fstextract.output.template_files import Draft
from fstextract.pipeline import Plan

MOST_PAGES = 20


def proposed(form: Path, output: Path, plan: Plan, tell: Callable[[str], None]) -> Draft:
    """Raises FileError."""
    pages, has_print = [], True
    try:
        with open_document(form) as document:
            if document.page_count > MOST_PAGES:
                raise FileError(f"It has {document.page_count} pages, and the limit is {MOST_PAGES}. Give one form.")
            draft = Draft(output, document.page_count, plan.options.region)
            for number in range(1, document.page_count + 1):
                scan = document.scan(number)
                reading = plan.pipeline.opened(scan, number)
                pages.append(page := propose(reading))
                draft.add_page(number, scan, [(each.keys, reading.layout.scan_box(each.box)) for each in page.fields])
                has_print &= not page.fields or Sample(reading.layout).is_distinctive
    except FileError as error:
        raise FileError(f"{form}: {error}") from None
    if not draft.tables:
        raise FileError(f"{form}: no label with a place to answer was found. Write the template by hand, with zones.")
    if is_filled := any(page.is_filled for page in pages):
        tell(f"{form} is filled in, so it is not the template's sample. Give five or more copies, or a blank one.")
    draft.sample, draft.title = form if has_print and not is_filled else None, pages[0].title
    return draft
