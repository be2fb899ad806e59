"""Image files, through Pillow."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import BinaryIO, Self

import cv2
import numpy as np
from PIL import Image

from fstextract.core.errors import FileError
from fstextract.core.images import Array
from fstextract.files.limits import TOO_LARGE, check_pixels
from fstextract.files.pixels import as_shown, eight_bits, turned_like
from fstextract.files.scan import Document, Scan

# Knowing the format first keeps Pillow's rarer decoders away from the file, and names it when it won't open.
_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "WebP": rb"RIFF....WEBP",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "BMP": rb"BM.{12}[\x0c-\x7c]\0\0\0",
    "GIF": rb"GIF8[79]a",
    "PNM": rb"P[1-6]\s+[\d#]",
    "JPEG 2000": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    "HEIC": rb"....ftyp(he[iv][cxms]|mif1|msf1)",
}
_PILLOW_NAMES = {"WebP": "WEBP", "PNM": "PPM", "JPEG 2000": "JPEG2000", "HEIC": "HEIF"}

# Pillow warns of large images and odd tags, which are dealt with here. `catch_warnings` is not thread-safe.
warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)
warnings.filterwarnings("ignore", category=UserWarning, module=r"PIL\.(Tiff|Jpeg|Png)ImagePlugin")


class ImageDocument(Document):
    """One page. Outside TIFF, further frames are animations, previews or depth maps."""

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
            return Scan(as_shown(self._image))


class WebPDocument(ImageDocument):
    """OpenCV gives the same pixels in half of Pillow's time."""

    def __init__(self, stream: BinaryIO) -> None:
        super().__init__(open_image(stream, "WebP"), "WebP")
        self._stream = stream

    def scan(self, number: int) -> Scan:
        if self._image.mode == "RGB" and not getattr(self._image, "is_animated", False):
            check_pixels(*self._image.size)
            self._stream.seek(0)
            flags = cv2.IMREAD_GRAYSCALE | cv2.IMREAD_IGNORE_ORIENTATION
            with suppress(cv2.error):  # Pillow will say what is wrong
                if (grey := cv2.imdecode(np.frombuffer(self._stream.read(), np.uint8), flags)) is not None:
                    return Scan(turned_like(self._image, Image.fromarray(grey)))
        return super().scan(number)


def format_of(head: bytes) -> str | None:
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, head, re.DOTALL)), None)


def open_image(stream: BinaryIO, kind: str) -> Image.Image:
    """Read the header only."""
    if kind == "HEIC":
        _register_heic()
    with decoding(kind):
        image = Image.open(stream, formats=[_PILLOW_NAMES.get(kind, kind)])
        if kind == "JPEG":
            image.draft("L", None)  # its colour is then never decoded
        return image


@contextmanager
def decoding(kind: str) -> Iterator[None]:
    try:
        yield
    except (FileError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise FileError(TOO_LARGE) from None
    except Exception as error:  # Pillow's decoders raise a dozen kinds of error on damaged data
        state = "truncated" if "truncated" in str(error).lower() else "truncated or damaged"
        raise FileError(f"The {kind} is {state}. Scan it again.") from None


@cache
def _register_heic() -> None:
    import pi_heif  # pillow-heif without its encoder, which is under the GPL

    pi_heif.register_heif_opener(decode_threads=1)  # pages run side by side
