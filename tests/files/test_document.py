import hashlib
import struct
import zlib

import documents as make
import numpy as np
import pikepdf
import pytest
from documents import many_pages, saved
from pages import page_with
from PIL import Image

from fstextract import FileError, UsageError
from fstextract.files import PageRanges, limits, open_document
from fstextract.files.document import ScanChanged, open_scan_file

PAGE = page_with("75001").image
LEVELS = range(10, 250, 3)


def flat_pages(count=None, side=40):
    return [Image.new("L", (side, side), level) for level in LEVELS[:count]]


def png_header(width, height):
    """With no pixels, so that decoding it would fail as truncated."""
    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n\0\0\0\x0d" + header + struct.pack(">I", zlib.crc32(header)) + b"\0\0\0\0IDAT"


def declare_huge(pdf, page):
    for image in page.Resources.XObject.values():
        image.Width = image.Height = 20_000


def halved(data):
    return data[: len(data) // 2]


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
def test_every_page_of_a_long_document_is_its_own(kind):
    with open_document(many_pages(flat_pages(), kind)) as document:
        levels = [np.median(document.page(number)) for number in range(document.page_count, 0, -1)]
    assert levels[::-1] == pytest.approx(list(LEVELS), abs=1)


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP", "HEIF"])
def test_no_frame_is_left_out(kind):
    with open_document(many_pages(flat_pages()[:60:20], kind)) as document:
        levels = [np.median(document.page(number + 1)) for number in range(document.page_count)]
        assert np.array(document.picture(2).image).mean() == pytest.approx(70, abs=2)
    assert levels == pytest.approx([10, 70, 130], abs=2)


def test_a_tiffs_pages_keep_their_own_resolution_and_its_thumbnail_is_no_page():
    pages = flat_pages(3)
    pages[1].encoderinfo, pages[2].encoderinfo = {"tiffinfo": {254: 1}}, {"dpi": (200, 200)}
    with open_document(many_pages(pages, "TIFF", dpi=(204, 98))) as document:
        assert [document.page(number + 1).shape for number in range(document.page_count)] == [(83, 40), (40, 40)]


@pytest.mark.parametrize("compression", ["raw", "tiff_lzw"])
def test_no_cut_of_a_tiff_loses_pages_silently(compression):
    data = many_pages(flat_pages(3, side=6), "TIFF", compression=compression)
    whole_pages = set()
    for length in range(8, len(data)):
        read = []
        try:
            with open_document(data[:length]) as document:
                read.extend(int(document.page(number + 1).mean()) for number in range(document.page_count))
        except FileError as error:
            assert "truncated" in str(error)
            whole_pages.add(len(read))
        else:
            assert read == [10, 13, 16]
    assert whole_pages == {0, 1, 2}


BAD = {
    "empty": (lambda: b"", "empty"),
    "text": (lambda: b"BMW sent this letter, which is no bitmap.", "not a readable image"),
    **{
        kind: (lambda kind=kind: halved(saved(PAGE, kind.upper())), f"The {kind} is truncated")
        for kind in ("JPEG", "PNG", "WebP", "BMP", "TIFF", "PDF")
    },
    "HEIC": (lambda: halved(saved(PAGE, "HEIF")), "The HEIC is truncated"),
    "linearised PDF": (lambda: halved(make.pdf_of(PAGE, linearize=True)), "The PDF is truncated"),
    "damaged PDF": (lambda: b"%PDF-1.4 nothing %%EOF", "The PDF is damaged"),
    "password": (lambda: make.pdf_of(PAGE, encryption=pikepdf.Encryption(owner="a", user="b")), "needs a password"),
    "large": (lambda: png_header(13_000, 13_000), "150 million pixels"),
    "vast": (lambda: png_header(10**6, 10**6), "150 million pixels"),
    "large scan in a PDF": (lambda: make.pdf_of(PAGE, declare_huge), "150 million pixels"),
    "array": (lambda: np.zeros((3, 3, 7)), "no image"),
}


@pytest.mark.filterwarnings("ignore::PIL.Image.DecompressionBombWarning")
@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_gives_its_cause(name):
    source, cause = BAD[name]
    with pytest.raises(FileError, match=cause), open_document(source()) as document:
        document.page(1)


def test_a3_at_600_dpi_is_within_the_limit():
    with open_document(saved(Image.new("1", (7016, 9921), 1), "TIFF", compression="group4")) as document:
        assert document.page(1).shape == (9921, 7016)


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
def test_too_many_pages_are_refused_on_opening(kind, monkeypatch):
    assert limits.MOST_PAGES > 2000
    monkeypatch.setattr(limits, "MOST_PAGES", 3)
    with open_document(many_pages(flat_pages(3), kind)) as document:
        assert document.page_count == 3
    with pytest.raises(FileError, match="more than 3 pages"), open_document(many_pages(flat_pages(4), kind)):
        pass


def test_page_ranges():
    assert PageRanges.parse("5-, 1,2-3,2").among(6) == [1, 2, 3, 5, 6]
    with pytest.raises(FileError, match="It has 2 pages"):
        PageRanges.parse("3").among(2)


@pytest.mark.parametrize("text", ["", "0", "3-1", "one", "1,,2"])
def test_bad_page_ranges_are_a_usage_error(text):
    with pytest.raises(UsageError, match="--pages"):
        PageRanges.parse(text)


def test_a_digest_is_of_the_scans_bytes_and_refuses_any_other(tmp_path):
    Image.new("L", (40, 20), 255).save(path := tmp_path / "a.png")
    (tmp_path / "a.xml").write_text('<PcGts><Page imageFilename="a.png"/></PcGts>')
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    for source in (path, path.read_bytes(), tmp_path / "a.xml"):
        with open_scan_file(source, digest=digest) as file:
            assert (file.digest, file.document.page(1).shape) == (digest, (20, 40))
    Image.new("L", (40, 20), 0).save(path)
    with pytest.raises(ScanChanged), open_document(path, digest=digest):
        pass
