"""Image files, through Pillow."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import BinaryIO, Self

from PIL import ExifTags, Image

from fstextract.core.errors import FileError
from fstextract.core.images import Array
from fstextract.files import jpeg
from fstextract.files.limits import TOO_LARGE, TooLarge, check_pages, check_pixels
from fstextract.files.pixels import eight_bits, in_colour, resolution_of, scan_of
from fstextract.files.scan import Document, Picture, Scan
from fstextract.files.stamps import MOST_COLOUR_PIXELS

# Pillow's names and ours. Its rarer decoders never see a file.
_FORMATS = {
    "PNG": "PNG", "JPEG": "JPEG", "WEBP": "WebP", "TIFF": "TIFF", "BMP": "BMP", "GIF": "GIF", "PPM": "PNM",
    "JPEG2000": "JPEG 2000", "HEIF": "HEIC",
}  # fmt: skip
_PLUGINS = "Png", "Jpeg", "WebP", "Tiff", "Bmp", "Gif", "Ppm", "Jpeg2K"
_PILLOW_NAMES = {ours: name for name, ours in _FORMATS.items()}
_LOSSY = ("JPEG", "WebP", "HEIC", "JPEG 2000")
_LIKE_TEXT = ("BMP", "PNM")  # their signatures are two letters, with which any note may start


class ImageDocument(Document):
    """One page. A JPEG's further frames are previews or depth maps."""

    page_count = 1

    def __init__(self, image: Image.Image, kind: str = "image") -> None:
        self._image, self._kind = image, kind

    @classmethod
    def from_array(cls, array: Array) -> Self:
        array = array[..., 0] if array.ndim == 3 and array.shape[2] == 1 else array
        grey_or_colour = array.ndim >= 2 and array.shape[2:] in ((), (3,), (4,))
        if not (array.size and grey_or_colour and array.dtype.kind in "buif"):
            raise FileError(f"An array of shape {array.shape} and type {array.dtype} is no image. Give grey or RGB(A).")
        check_pixels(*array.shape[:2])
        return cls(Image.fromarray(eight_bits(array)))

    def scan(self, number: int) -> Scan:
        with decoding(self._kind):
            if self._kind == "JPEG" and self._image.width * self._image.height > MOST_COLOUR_PIXELS:
                self._image.draft("L", None)
            return scan_of(self._image)

    @property
    def orientation(self) -> object:
        """Its EXIF tag."""
        with decoding(self._kind):
            return self._image.getexif().get(ExifTags.Base.Orientation)

    def picture(self, number: int) -> Picture:
        with decoding(self._kind):
            return Picture(in_colour(self._image), 1, resolution_of(self._image), self._kind in _LOSSY)


class FramesDocument(ImageDocument):
    """A page for each frame, as converters write a document to GIF, WebP or HEIC."""

    def __init__(self, image: Image.Image, kind: str) -> None:
        super().__init__(image, kind)
        with decoding(kind):
            check_pages(count := getattr(image, "n_frames", 1))
        self.page_count = count

    def scan(self, number: int) -> Scan:
        self._turn_to(number)
        return super().scan(number)

    def picture(self, number: int) -> Picture:
        self._turn_to(number)
        return super().picture(number)

    def _turn_to(self, number: int) -> None:
        with decoding(self._kind):
            check_pixels(*self._image.size)  # seeking may decode the frames before
            self._image.seek(number - 1)


class JpegDocument(ImageDocument):
    """Pillow refuses one that lacks only its end marker, and takes one with a hole in it."""

    def __init__(self, stream: BinaryIO) -> None:
        check_pixels(*open_image(stream, "JPEG").size)
        stream.seek(0)
        self._data = stream.read()
        super().__init__(open_image(io.BytesIO(self._data + jpeg.END), "JPEG"), "JPEG")

    def scan(self, number: int) -> Scan:
        if jpeg.is_damaged(self._data):
            raise FileError("The JPEG is truncated or damaged. Scan it again.")
        return super().scan(number)


def format_of(head: bytes) -> str | None:
    """By Pillow's own tests, which unlike `Image.open` also name a file that is too damaged to open."""
    return next((_FORMATS[name] for name, accepts in _signature_tests().items() if accepts(head) is True), None)


def unknown_format() -> FileError:
    return FileError("This is not a readable image or PDF. Give a PNG, JPEG, WebP, BMP, TIFF, HEIC or PDF file.")


def open_image(stream: BinaryIO, kind: str) -> Image.Image:
    """Read the header only."""
    with decoding(kind):
        try:
            return Image.open(stream, formats=[_PILLOW_NAMES[kind]])
        except (OSError, ValueError) as error:
            raise unknown_format() if kind in _LIKE_TEXT else error from None


@contextmanager
def decoding(kind: str) -> Iterator[None]:
    try:
        yield
    except (FileError, MemoryError):
        raise
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):  # a host may make warnings errors
        raise TooLarge(TOO_LARGE) from None
    except Exception:  # Pillow's decoders raise a dozen kinds of error on damaged data
        raise FileError(f"The {kind} is truncated or damaged. Scan it again.") from None


@cache
def _signature_tests() -> dict[str, Callable[[bytes], bool | str]]:
    for plugin in _PLUGINS:  # a fifth of those that `Image.init` loads
        import_module(f"PIL.{plugin}ImagePlugin")
    # pi-heif gets no more releases, and its successor is only an extra, since it holds an encoder under the GPL.
    heif = import_module("pillow_heif" if find_spec("pillow_heif") else "pi_heif")
    heif.register_heif_opener(decode_threads=1)  # pages run side by side
    return {name: test for name, (_, test) in Image.OPEN.items() if name in _FORMATS and test}
