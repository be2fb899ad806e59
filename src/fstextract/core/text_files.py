"""Read the text files that people write, however their editor saved them."""

import codecs
from pathlib import Path

from fstextract.core.errors import GrammarError


def read_text(path: Path) -> str:
    """Decode UTF-8, UTF-16 or Windows-1252, with any line ends, into text with plain newlines."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise GrammarError(f"{path}: {error.strerror}. Check the path.") from None
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if utf16 else ("utf-8-sig", "cp1252"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise GrammarError(f"{path}: this is not a text file. Save it as plain text in UTF-8.")
