"""Image files, through Pillow."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from fstextract.core.errors import FileError
from fstextract.core.images import Array, Grey

FORMATS = ("PNG", "JPEG", "WEBP", "TIFF", "BMP", "GIF", "PPM", "JPEG2000")
MOST_PIXELS = 150_000_000  # A3 at 600 dpi has 70 million
_TOO_LARGE = f"The image has more than {MOST_PIXELS // 10**6} million pixels. Scan it at 300 dpi."

warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)  # MOST_PIXELS is our limit


class ImageDocument:
    def __init__(self, image: Image.Image, whole_file: bool = True) -> None:
        self._image = image
        # Other formats' frames are animations, previews or depth maps.
        self._paged = whole_file and image.format == "TIFF"

    @classmethod
    def from_stream(cls, stream: BinaryIO) -> "ImageDocument":
        with _decoding("file"):
            return cls(Image.open(stream, formats=FORMATS))

    @classmethod
    def from_array(cls, array: Array) -> "ImageDocument":
        array = array[..., 0] if array.ndim == 3 and array.shape[2] == 1 else array
        if (
            not array.size
            or array.dtype.kind not in "buif"
            or array.shape[2:] not in ((), (3,), (4,))
            or array.ndim < 2
        ):
            raise FileError(f"An array of shape {array.shape} and type {array.dtype} is no image. Give grey or RGB(A).")
        return cls(Image.fromarray(_eight_bits(array)), whole_file=False)

    @property
    def page_count(self) -> int:
        with _decoding("TIFF"):
            return getattr(self._image, "n_frames", 1) if self._paged else 1

    def page(self, number: int) -> Grey:
        image = self._image
        with _decoding(image.format or "image"):
            if self._paged:
                image.seek(number - 1)
            if image.width * image.height > MOST_PIXELS:
                raise FileError(_TOO_LARGE)
            return _grey(ImageOps.exif_transpose(_square_pixels(image)))


@contextmanager
def _decoding(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except FileError:
        raise
    except UnidentifiedImageError:
        raise FileError("This is not a readable image or PDF. Give a PNG, JPEG, WebP, TIFF or PDF file.") from None
    except Image.DecompressionBombError:
        raise FileError(_TOO_LARGE) from None
    except Exception as error:  # Pillow's decoders raise a dozen kinds of error on damaged data
        state = "truncated" if "truncated" in str(error).lower() else "damaged"
        raise FileError(f"The {kind} is {state}. Scan it again.") from None


def _square_pixels(image: Image.Image) -> Image.Image:
    """A fax's pixels are twice as tall as they are wide, and viewers stretch it."""
    across, down = (float(value) for value in image.info.get("dpi", (1, 1)))
    if down > 0 and 1.3 < across / down < 4.5 and image.mode in ("1", "L"):
        return image.convert("L").resize((image.width, round(image.height * across / down)), Image.Resampling.BILINEAR)
    return image


def _grey(image: Image.Image) -> Grey:
    if image.mode in ("I", "F") or image.mode.startswith("I;16"):
        return _eight_bits(np.asarray(image))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return np.asarray(image.getchannel("L") if image.mode == "LAB" else image.convert("L"))


def _eight_bits(array: Array) -> Grey:
    """Scanners fill 10, 12 or 16 bits, and floats run to 1 or to 255, so the brightest value is taken as white."""
    if array.dtype == np.uint8:
        return array
    values = np.nan_to_num(array.astype(np.float32)).clip(0)
    return (values * (255 / max(float(values.max()), 1e-6))).round().astype(np.uint8)
