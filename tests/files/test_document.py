import io

import numpy as np
import pytest
from pages import page_with
from PIL import Image

from fstextract import FileError, UsageError
from fstextract.files import PageRanges, open_document

PAGE = page_with("75001").image


def saved(image, kind, **options):
    data = io.BytesIO()
    image.save(data, kind, **options)
    return data.getvalue()


def turned_by_exif():
    exif = Image.Exif()
    exif[0x0112] = 6
    return saved(PAGE.rotate(90, expand=True), "JPEG", exif=exif)


def on_transparency():
    image = Image.new("RGBA", PAGE.size, "black")
    image.putalpha(PAGE.point(lambda level: 255 - level))
    return saved(image, "PNG")


SOURCES = {
    **{kind: lambda kind=kind: saved(PAGE, kind) for kind in ("PNG", "JPEG", "WEBP", "TIFF", "BMP")},
    "pdf": lambda: saved(PAGE, "PDF", resolution=200),
    "exif": turned_by_exif,
    "transparent": on_transparency,
    "palette": lambda: saved(PAGE.convert("P"), "PNG"),
    "cmyk": lambda: saved(PAGE.convert("CMYK"), "JPEG"),
    "16-bit": lambda: saved(Image.fromarray(np.array(PAGE).astype(np.uint16) * 257), "PNG"),
    "fax": lambda: saved(PAGE.resize((1100, 105)).convert("1"), "TIFF", compression="group4", dpi=(200, 100)),
    "image": lambda: PAGE,
    "rgb array": lambda: np.array(PAGE.convert("RGB")),
    "float array": lambda: np.array(PAGE) / 255,
}


@pytest.mark.parametrize("name", SOURCES)
def test_every_form_of_a_page_gives_the_same_grey(name):
    with open_document(SOURCES[name]()) as document:
        assert document.page_count == 1
        grey = document.page(1)
    assert np.abs(np.subtract(grey.shape, (PAGE.height, PAGE.width))).max() <= 1
    ink = np.array(PAGE) < 60
    grey = grey[: PAGE.height, : PAGE.width]
    assert grey[ink].mean() < 110
    assert grey[~ink].mean() > 250


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
def test_pages_are_counted_and_picked(kind):
    levels = [Image.new("L", (40, 40), level) for level in (10, 120, 240)]
    with open_document(saved(levels[0], kind, save_all=True, append_images=levels[1:])) as document:
        assert document.page_count == 3
        assert np.median(document.page(2)) == pytest.approx(120, abs=3)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"Dear Sir,", "not a readable image"),
        (saved(PAGE, "JPEG")[:1500], "JPEG is truncated"),
        (saved(PAGE, "PDF")[:300], "PDF is damaged"),
        (saved(Image.new("1", (13000, 13000)), "PNG"), "million pixels"),
        (np.zeros((3, 3, 7)), "no image"),
    ],
    ids=["empty", "text", "jpeg", "pdf", "huge", "array"],
)
def test_a_bad_file_gives_its_cause(data, cause):
    with pytest.raises(FileError, match=cause), open_document(data) as document:
        document.page(1)


def test_page_ranges():
    assert PageRanges.parse("5-, 1,2-3,2").among(6) == [1, 2, 3, 5, 6]
    with pytest.raises(FileError, match="It has 2 pages"):
        PageRanges.parse("3").among(2)


@pytest.mark.parametrize("text", ["", "0", "3-1", "one", "1,,2"])
def test_bad_page_ranges_are_a_usage_error(text):
    with pytest.raises(UsageError, match="--pages"):
        PageRanges.parse(text)
