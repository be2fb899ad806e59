"""From any image that Pillow can hold to the grey page that a viewer shows."""

import cv2
import numpy as np
from PIL import ExifTags, Image

from fstextract.core.errors import FileError
from fstextract.core.images import Array, Grey
from fstextract.files.limits import check_pixels
from fstextract.files.scan import Scan
from fstextract.files.stamps import MOST_COLOUR_PIXELS, without_stamps

_EXIF_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_KEPT_IN_COLOUR = 9e6  # pixels: A4 at 300 dpi fits; the page network looks at fewer
_PALE = 160  # of 255: ink no darker than this was meant for a dark background


def scan_of(image: Image.Image, scale: float = 1.0) -> Scan:
    grey = as_shown(image)
    if Image.getmodebase(image.mode) == "L" or (colour := in_colour(image)).mode != "RGB":
        return Scan(grey, scale)
    step = 1 + int((grey.size / _KEPT_IN_COLOUR) ** 0.5)
    kept = np.asarray(colour.reduce(step) if step > 1 else colour)
    if grey.size > MOST_COLOUR_PIXELS:
        return Scan(grey, scale, colour=kept)
    lifted = without_stamps(np.asarray(colour) if step > 1 else kept, grey)
    return Scan(lifted, scale, colour=kept if lifted is grey else None)


def as_shown(image: Image.Image) -> Grey:
    check_pixels(*image.size)
    if not image.width or not image.height:
        raise FileError("The image has no pixels. Scan it again.")
    # Pillow turns a TIFF as it loads it, so the shape of its pixels must be known before.
    tallness = _pixel_tallness(image)
    if image.format == "TIFF" and _orientation(image) >= 5:
        tallness = 1 / tallness
    image.load()
    grey = _grey(image)
    if tallness != 1:
        size = round(grey.width * max(1 / tallness, 1)), round(grey.height * max(tallness, 1))
        check_pixels(*size)
        grey = grey.resize(size, Image.Resampling.BILINEAR)
    return turned_like(image, grey)


def in_colour(image: Image.Image) -> Image.Image:
    """Of the size of `as_shown`, in mode 1, L or RGB. It is the image itself if that needs no change."""
    check_pixels(*image.size)
    if image.mode not in ("1", "L", "P", "RGB", "CMYK", "YCbCr", "RGBA") or _pixel_tallness(image) != 1:
        return Image.fromarray(as_shown(image))
    if image.has_transparency_data and image.convert("RGBA").getchannel("A").getextrema() != (255, 255):
        return Image.fromarray(as_shown(image))
    is_tagged = _orientation(image) != 1
    image.load()  # which turns a TIFF, and drops its tag
    shown = image if image.mode in ("1", "L", "RGB") and not is_tagged else image.convert(_plain_mode(image))
    turn = _EXIF_TURNS.get(_orientation(image))
    return shown if turn is None else shown.transpose(turn)


def _plain_mode(image: Image.Image) -> str:
    return image.mode if image.mode in ("1", "L") else "RGB"


def resolution_of(image: Image.Image) -> float | None:
    """Cameras and screens write 72 or 96 whatever the page's size."""
    try:
        dpi = max(map(float, image.info["dpi"]))
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None
    return dpi if 99 < dpi <= 1200 else None


def turned_like(image: Image.Image, grey: Image.Image) -> Grey:
    # `ImageOps.exif_transpose` would copy the colour image, and fails on tags that it can't write back.
    turn = _EXIF_TURNS.get(_orientation(image))
    return np.asarray(grey if turn is None else grey.transpose(turn))


def eight_bits(array: Array) -> Grey:
    """Scanners fill 10, 12 or 16 bits, and floats run to 1 or to 255, so the brightest value is taken as white."""
    if array.dtype == np.uint8:
        return array
    if array.dtype != np.uint16:
        array = np.nan_to_num(array.astype(np.float32), copy=False, posinf=0).clip(0)
    return cv2.convertScaleAbs(array, alpha=255 / max(float(array.max()), 1e-6))


def _orientation(image: Image.Image) -> int:
    try:
        tag = image.getexif().get(ExifTags.Base.Orientation)
    except Exception:  # a viewer shows a photo whatever is wrong with its EXIF block
        return 1
    return tag if isinstance(tag, int) and tag in _EXIF_TURNS else 1


def _pixel_tallness(image: Image.Image) -> float:
    """A fax's pixels are twice as tall as wide, or half, and viewers stretch it. Any other ratio is a wrong tag."""
    tags = getattr(image, "tag_v2", None)  # `info` keeps an earlier TIFF page's resolution
    if tags is None and image.mode not in ("1", "L", "P"):
        return 1
    try:
        names = ExifTags.Base.XResolution, ExifTags.Base.YResolution
        across, down = image.info["dpi"] if tags is None else (tags[name] for name in names)
        ratio = float(across) / float(down)
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return 1
    return ratio if 1.85 < ratio < 2.15 or 0.46 < ratio < 0.54 else 1


def _grey(image: Image.Image) -> Image.Image:
    if image.mode in ("I", "F") or image.mode.startswith("I;16"):
        return Image.fromarray(eight_bits(np.asarray(image)))
    if not image.has_transparency_data or (image.mode == "RGBA" and image.getchannel("A").getextrema() == (255, 255)):
        return image.getchannel("L") if image.mode == "LAB" else image.convert("L")
    if image.mode not in ("LA", "RGBA"):
        image = image.convert("LA" if image.mode == "La" else "RGBA")
    ink, opacity = image.convert("L"), image.getchannel("A")
    on_white = Image.composite(ink, Image.new("L", image.size, 255), opacity)
    if np.asarray(on_white).min() < _PALE or np.asarray(opacity).mean() > 127:
        return on_white
    return Image.composite(ink, Image.new("L", image.size, 0), opacity)
