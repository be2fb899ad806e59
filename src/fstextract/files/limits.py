"""How much a file may hold. Each limit is checked on a header, before anything is decoded."""

from fstextract.core.errors import FileError

MOST_PIXELS = 150_000_000  # A3 at 600 dpi has 70 million
MOST_PAGES = 10_000
TOO_LARGE = f"The image has more than {MOST_PIXELS // 10**6} million pixels. Scan it at 300 dpi."


class TooLarge(FileError):
    """A sound file that is past a limit."""


def check_pixels(width: int, height: int) -> None:
    if width * height > MOST_PIXELS:
        raise TooLarge(TOO_LARGE)


def check_pages(count: int) -> None:
    if count > MOST_PAGES:
        raise TooLarge(f"It has more than {MOST_PAGES:,} pages. Split it into smaller files.")
