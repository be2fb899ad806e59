"""Keep an output from taking the place of anything that would then be lost."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from fstextract.core.errors import UsageError
from fstextract.files.document import is_document
from fstextract.output.writing import writing

_EARLIER_PDF = b"% made by fstextract\n"  # stands just before the end of release 0.2.0's
_TAIL = 100  # bytes


@contextmanager
def locked(output: Path, folder: Path | None = None) -> Iterator[None]:
    """One writer at a time. Forked workers don't inherit the lock, and a kill frees it.

    The lock is a file beside the output, or in `folder`.
    """
    from filelock import FileLock, Timeout  # slow to import, and only runs that write a file need it

    target = output.resolve()
    path = folder / "lock" if folder else target.with_name(f".{target.name[-100:]}.lock")
    with ExitStack() as stack:
        with writing(output):
            os.stat(f"{path.parent}{os.sep}")  # or the lock would make a mistyped folder
            try:
                stack.enter_context(FileLock(path, timeout=0))
            except Timeout:
                raise UsageError(f"{output}: another fstextract is writing it. Wait for it to end.") from None
        try:
            yield
        finally:
            with suppress(OSError):
                path.unlink()


def check_replaceable(output: Path, read: Iterable[str | Path]) -> None:
    """Even --overwrite replaces neither a file that the run reads, nor any scan."""
    if not os.path.isfile(output):
        return
    if any(os.path.exists(name) and output.samefile(name) for name in read):
        raise UsageError(f"{output}: this is one of the files to read. Give --output another file.")
    if is_document(output) and not _is_our_pdf(output):
        raise UsageError(f"{output}: this is a scan, which results never replace. Give --output another file.")


def _is_our_pdf(path: Path) -> bool:
    import pikepdf  # few runs need it

    with suppress(pikepdf.PdfError, pikepdf.PasswordError), path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - _TAIL, 0))
        if _EARLIER_PDF in stream.read():
            return True
        stream.seek(0)
        with pikepdf.open(stream, attempt_recovery=False) as pdf:
            return pdf.docinfo.get("/Producer") == "fstextract"
    return False
