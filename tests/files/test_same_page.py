"""The same page gives the same fields in the same places, whatever made the file."""

from concurrent.futures import ThreadPoolExecutor

import documents as make
import numpy as np
import pikepdf
import pytest
from documents import saved
from pages import Page, near, not_yet_learnt, values
from PIL import Image, ImageOps

from fstextract import Extractor
from fstextract.files import Scan
from fstextract.pipeline import Options, resolve

_page = Page(640, 240)
_page.print("Merci de me rappeler", 40, 20, 32)
BOXES = np.array([_page.write("54320", 40, 95), _page.write("06 54 20 04 33", 120, 170)])
PAGE = _page.image
FIELDS = [("zip", "54320"), ("phone", "0654200433")]
SHADOW = np.linspace(0.3, 1, PAGE.width) * np.linspace(1, 0.8, PAGE.height)[:, None]

FORMS = {
    **{kind: lambda kind=kind: saved(PAGE, kind) for kind in ("PNG", "JPEG", "WEBP", "TIFF", "BMP", "GIF", "HEIF")},
    **{f"{kind} with EXIF": lambda kind=kind: make.turned_by_exif(PAGE, kind) for kind in ("JPEG", "TIFF", "HEIF")},
    "BigTIFF": lambda: saved(PAGE, "TIFF", big_tiff=True),
    "shadow": lambda: saved(Image.fromarray((PAGE * SHADOW).astype(np.uint8)), "JPEG"),
    "transparent": lambda: saved(make.on_transparency(PAGE), "PNG"),
    "white ink on transparent": lambda: saved(make.on_transparency(PAGE, "white"), "PNG"),
    "transparent palette": lambda: saved(make.on_transparency(PAGE).quantize(16), "PNG"),
    "palette": lambda: saved(PAGE.convert("RGB").quantize(8), "PNG"),
    "1-bit": lambda: saved(make.bilevel(PAGE), "PNG"),
    "CMYK JPEG": lambda: saved(PAGE.convert("CMYK"), "JPEG"),
    "CMYK TIFF": lambda: saved(PAGE.convert("CMYK"), "TIFF"),
    "16-bit": lambda: saved(make.deep(PAGE), "PNG"),
    "12 bits in 16": lambda: saved(make.deep(PAGE, 4095), "TIFF"),
    "16-bit big-endian": lambda: saved(Image.fromarray(np.array(make.deep(PAGE)).astype(">u2")), "TIFF"),
    "white on black": lambda: saved(ImageOps.invert(PAGE), "PNG"),
    "fax": lambda: saved(make.fax(PAGE), "TIFF", compression="group4", dpi=(204, 98)),
    "fax with EXIF": lambda: make.turned_by_exif(make.fax(PAGE), "TIFF", compression="group4", dpi=(98, 204)),
    "wrong dpi": lambda: saved(PAGE, "PNG", dpi=(2400, 2400)),
    "lopsided dpi": lambda: saved(PAGE, "TIFF", dpi=(300, 72)),
    "zero dpi": lambda: saved(PAGE, "TIFF", dpi=(0, 0)),
    "PDF": lambda: make.pdf_of(PAGE),
    "PDF with /Rotate": lambda: make.pdf_with_rotate(PAGE),
    "PDF with a crop box": lambda: make.pdf_with_crop_box(PAGE),
    "PDF with pen strokes": lambda: make.pdf_with_pen_strokes(PAGE),
    "PDF with an owner password": lambda: make.pdf_of(PAGE, encryption=pikepdf.Encryption(owner="secret", user="")),
    "PDF between a header and padding": lambda: b"From the copier\r\n" + make.pdf_of(PAGE) + bytes(300_000),
    "image": lambda: PAGE,
    "RGB array": lambda: np.array(PAGE.convert("RGB")),
    "float array": lambda: np.array(PAGE) / 255,
}


@pytest.fixture(scope="module")
def extractor():
    return Extractor(["zip", "phone"], region="FR")


def boxes(results):
    return np.array([field.box for page in results for field in page.fields])


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_fields_and_boxes(extractor, form):
    results = extractor(FORMS[form]())
    assert values(results) == FIELDS
    assert near(boxes(results), BOXES)


@pytest.mark.parametrize("resolution", [4, 2400], ids=["four metres wide", "a thumbnail"])
def test_boxes_on_a_pdf_page_of_any_size_are_at_200_dpi(extractor, resolution):
    results = extractor(make.pdf_of(PAGE, resolution=resolution))
    assert values(results) == FIELDS
    assert near(boxes(results) * resolution / 200, BOXES, 10)


@pytest.mark.parametrize("angle", [-15, 7, 15])
def test_a_skewed_page_gives_boxes_round_the_skewed_ink(extractor, angle):
    results = extractor(PAGE.rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255))
    assert values(results) == FIELDS
    mask = Image.new("1", PAGE.size)
    mask.paste(1, BOXES[1].tolist())
    assert near(boxes(results)[1], mask.rotate(angle, expand=True).getbbox(), 8)


def test_a_value_in_a_form_widget_is_read(extractor):
    assert values(extractor(make.pdf_with_widget("54320"))) == FIELDS[:1]


def test_the_content_decides_the_format_whatever_the_name(extractor, tmp_path):
    (path := tmp_path / "reçu n° 1.jpg").write_bytes(make.pdf_of(PAGE))
    assert values(extractor(path)) == FIELDS


def test_a_negative_crop_is_read():
    crop = ImageOps.invert(PAGE.crop((25, 80, 220, 145)))
    assert values(Extractor("zip", crop=True)(crop)) == FIELDS[:1]


def test_a_slip_photographed_on_a_dark_table_is_no_negative(extractor):
    table = Image.new("L", (1100, 700), 40)
    table.paste(PAGE.point(lambda level: 0.8 * level), (200, 200))
    assert values(extractor(table)) == FIELDS


def test_threads_share_an_extractor_on_pdfs(extractor):
    pdfs = [make.pdf_of(PAGE), make.pdf_with_widget("54320"), make.pdf_with_rotate(PAGE)]
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(extractor, pdfs * 4)) == list(map(extractor, pdfs)) * 4


@pytest.mark.parametrize("size", [(1, 1), (3000, 2), (2, 3000)])
@pytest.mark.parametrize("kind", ["PNG", "PDF"])
def test_a_dot_or_a_sliver_is_a_page_with_no_field(extractor, size, kind):
    noise = Image.fromarray(np.random.default_rng(0).integers(0, 256, size[::-1], np.uint8))
    assert [result.fields for result in extractor(saved(noise, kind))] == [()]


@pytest.fixture(scope="module")
def plan():
    return resolve(Options(["zip", "phone"], region="FR"))


@pytest.mark.parametrize("texture", ["noise", "halftone"])
def test_a_texture_leaves_few_lines_to_search_and_the_writing_beside_it_is_read(plan, texture):
    rng = np.random.default_rng(0)
    photograph = Image.fromarray(rng.integers(0, 256, (12, 12), np.uint8)).resize(
        (1400, 1400), Image.Resampling.BICUBIC
    )
    ys, xs = np.ogrid[:1400, :1400]
    screen = 127 + 127 * np.sin(xs / 1.4) * np.sin(ys / 1.4)
    grey = rng.integers(0, 256, (1400, 1400)) if texture == "noise" else 255 * (screen < np.array(photograph))
    grey = grey.astype(np.uint8)
    grey[: PAGE.height + 40] = 255
    grey[: PAGE.height, : PAGE.width] = PAGE
    trace = plan.pipeline(Scan(grey))
    assert len(trace.lines) <= 40
    assert [(field.field, field.value) for field in trace.fields[:2]] == FIELDS
    assert all(field.status == "review" for field in trace.fields[2:])


@not_yet_learnt("noise leaves about a dozen false lines")
def test_a_small_page_of_noise_leaves_next_to_nothing_to_search(plan):
    noise = np.random.default_rng(0).integers(0, 256, (500, 400)).astype(np.uint8)
    assert len(plan.pipeline.segment(Scan(noise)).lines) <= 3
