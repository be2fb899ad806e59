"""A hole in a scan is an error, wherever the scan is stored, and a sound one with quirks is read."""

import io
import zlib

import documents as make
import numpy as np
import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pages import EXAMPLES
from PIL import Image

from fstextract import FileError
from fstextract.files import open_document
from fstextract.files.jpeg import without_metadata

LETTER = Image.open(EXAMPLES / "letter.png").convert("L")
JPEGS = {
    "grey": make.saved(LETTER, "JPEG"),
    "colour": make.saved(LETTER.convert("RGB"), "JPEG", quality=95),
    "CMYK": make.saved(LETTER.convert("CMYK"), "JPEG"),
    "progressive": make.saved(LETTER.convert("RGB"), "JPEG", progressive=True),
    "with restarts": make.saved(LETTER, "JPEG", restart_marker_rows=1),
    "optimised, on blank paper": make.saved(LETTER.point(lambda level: 255 * (level > 150)), "JPEG", optimize=True),
}
DAMAGE = {
    "half zeroed": lambda data: data[: len(data) // 2].ljust(len(data), b"\0"),
    "half zeroed but for its end": lambda data: data[: len(data) // 2].ljust(len(data) - 2, b"\0") + data[-2:],
}


def page(data):
    with open_document(data) as document:
        return document.page(1)


def in_pdf(data, codec, space="/DeviceGray"):
    def edit(_, page):
        (image,) = page.Resources.XObject.values()
        image.write(data, filter=pikepdf.Name(codec))
        image.ColorSpace = pikepdf.Name(space)

    return make.pdf_of(LETTER, edit)


@pytest.mark.parametrize("kind", JPEGS)
def test_a_jpeg_needs_no_end_marker_and_may_be_padded(kind):
    data = JPEGS[kind]
    for quirky in (data[:-2], data[:-1], data[:-2] + bytes(20) + data[-2:], data + b"a film" * 1000):
        assert np.array_equal(page(quirky), page(data))


@pytest.mark.parametrize("kind", JPEGS)
@pytest.mark.parametrize("damage", [*DAMAGE.values(), lambda data: data[:-400], lambda data: data[:-400] + data[-2:]])
def test_a_jpeg_with_a_hole_is_refused(kind, damage):
    with pytest.raises(FileError, match="truncated or damaged"):
        page(damage(JPEGS[kind]))


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize(
    ("codec", "data"),
    [
        ("/DCTDecode", JPEGS["grey"]),
        ("/FlateDecode", zlib.compress(LETTER.tobytes())),
        ("/FlateDecode", zlib.compress(LETTER.tobytes())[:-4]),
        ("/JPXDecode", make.saved(LETTER, "JPEG2000")),
    ],
    ids=["JPEG", "Flate", "Flate with no checksum", "JPEG 2000"],
)
def test_a_damaged_image_in_a_pdf_is_refused(codec, data, damage):
    assert np.abs(page(in_pdf(data, codec)) - np.array(LETTER, int)).mean() < 3
    with pytest.raises(FileError, match="An image in the PDF is damaged"):
        page(in_pdf(DAMAGE[damage](data), codec))


@pytest.mark.parametrize("code", ["PDF", "group3", "group4", "jpeg", "tiff_lzw", "tiff_adobe_deflate"])
def test_a_hole_in_a_fax_or_a_tiff_is_refused(code):
    image = LETTER if code == "jpeg" else make.bilevel(LETTER)
    data = make.saved(image, "PDF", resolution=200) if code == "PDF" else make.saved(image, "TIFF", compression=code)
    assert page(data).shape == LETTER.size[::-1]
    with pytest.raises(FileError, match="damaged"):
        page(data[:1000] + bytes(2048) + data[3048:])


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(st.sampled_from([b"\xff", b"\xd9", b"\xda", b"\0", b"\xe1"])).map(b"".join), st.booleans())
def test_metadata_goes_and_the_pixels_stay(noise, progressive):
    image, secret = LETTER.resize((64, 48)).convert("RGB"), noise + b"secret"
    data = make.saved(image, "JPEG", exif=b"Exif\0\0" + secret, comment=secret, xmp=secret, progressive=progressive)
    bare = without_metadata(data + secret)
    assert bare == make.saved(image, "JPEG", progressive=progressive)
    assert Image.open(io.BytesIO(bare)).size == image.size
