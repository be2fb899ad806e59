"""What a searchable PDF keeps of its scans, and what it doesn't."""

import io
import json
import subprocess
import sys
import zlib
from pathlib import Path

import documents as make
import numpy as np
import pikepdf
import pypdfium2
import pytest
from pikepdf import Dictionary, Name
from PIL import Image

from fstextract import FieldResult, PageResult
from fstextract.output import Destination
from fstextract.output.destination import Contents

PAPER = Image.new("RGB", (400, 200), "white")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def archive(data, value="1", pages=(1,), output="out.pdf"):
    Path("scan").write_bytes(data)
    field = FieldResult("name", value, value, 1.0, "accepted", None, False, (20, 20, 300, 60))
    Destination(Path(output), "pdf").write([PageResult("scan", page, (field,)) for page in pages], Contents([]))
    return Path(output).read_bytes()


def texts(data):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(data)]


def test_its_text_holds_any_letter_and_a_notice_any_name():
    value = "Łódź Győr Ștefan Nguyễn İpek 12 €"
    assert texts(archive(make.saved(PAPER, "PNG"), value)) == [value]
    Destination(Path("out.pdf"), "pdf").write([PageResult("Заявление 𠮷.png", None, error="Torn.")], Contents([]))
    assert texts("out.pdf") == ["Заявление 𠮷.png: Torn."]


@pytest.mark.parametrize("kind", ["JPEG", "MPO", "HEIF", "PNG", "in a PDF", "wrapped in a PDF"])
def test_no_tag_of_a_camera_goes_in(kind):
    exif = Image.Exif()
    exif[0x013B], exif[0x8825] = "Jane Secret", {18: "Secret place"}
    more = {"save_all": True, "append_images": [PAPER]} if kind == "MPO" else {}
    data = make.saved(PAPER, "JPEG" if " " in kind else kind, exif=exif.tobytes(), comment="Secret", **more)
    assert b"Secret place" in data

    def put(_, page):
        ((_, image),) = page.Resources.XObject.items()
        is_wrapped = kind.startswith("wrapped")
        image.write(
            zlib.compress(data, 0) if is_wrapped else data, filter=[Name.FlateDecode] * is_wrapped + [Name.DCTDecode]
        )

    archived = archive(make.pdf_of(PAPER, put) if " " in kind else data)
    assert b"Secret" not in archived
    assert np.array(pypdfium2.PdfDocument(archived)[0].render(draw_annots=False).to_pil()).min() > 250


@pytest.mark.parametrize(("state", "level"), [({"OFF": True}, 255), ({"BaseState": Name.OFF}, 255), ({}, 0)])
def test_a_layer_stays_hidden_or_shown(state, level):
    def cover(pdf, page):
        layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Cover"))
        pdf.Root.OCProperties = Dictionary(
            OCGs=[layer], D=Dictionary(**({"OFF": [layer]} if "OFF" in state else state))
        )
        page.Resources.Properties = Dictionary(Cover=layer)
        page.contents_add(b"/OC /Cover BDC 0 g 0 0 500 500 re f EMC")

    once = archive(make.pdf_of(PAPER, cover))
    for data in (once, archive(once, output="again.pdf")):
        assert (pypdfium2.PdfDocument(data)[0].render().to_pil().getpixel((100, 60))[0], texts(data)) == (level, ["1"])


def test_a_form_keeps_its_value_its_comments_and_its_links():
    with pikepdf.open(io.BytesIO(make.pdf_with_widget("54320"))) as pdf:
        link = Dictionary(S=Name.URI, URI="https://example.org")
        pdf.pages[0].Annots.append(Dictionary(Subtype=Name.Text, Rect=[0, 0, 9, 9], Contents="Call back"))
        pdf.pages[0].Annots.append(Dictionary(Subtype=Name.Link, Rect=[0, 0, 9, 9], A=link))
        pdf.save(data := io.BytesIO())
    with pikepdf.open(io.BytesIO(archive(data.getvalue()))) as pdf:
        widget, note, link, highlight = pdf.pages[0].Annots
        assert (widget.V, note.Contents, link.A.URI) == ("54320", "Call back", "https://example.org")
        assert (highlight.Subtype, pdf.acroform.needs_appearances) == (Name.Highlight, True)


def test_pages_that_were_not_read_stay_out_though_all_share_their_images():
    with pikepdf.new() as pdf:
        keys = {"Subtype": Name.Image, "Width": 6, "Height": 1, "BitsPerComponent": 8, "ColorSpace": Name.DeviceGray}
        images = Dictionary(A=pdf.make_stream(b"Secret", **keys), B=pdf.make_stream(b"Public", **keys))
        shared = pdf.make_indirect(Dictionary(XObject=images))
        for name in "AB":
            page = pdf.add_blank_page()
            page.Resources, page.Contents = shared, pdf.make_stream(f"/{name} Do".encode())
        pdf.save(data := io.BytesIO())
    with pikepdf.open(io.BytesIO(archive(data.getvalue(), pages=(2, 2)))) as pdf:
        images = [each.read_bytes() for each in pdf.objects if isinstance(each, pikepdf.Stream) and "/Width" in each]
        assert (images, len(pdf.pages)) == ([b"Public"], 2)


@pytest.mark.parametrize("angle", [0, 90, 180, 270, -90])
def test_the_mark_is_on_its_box_however_the_page_is_turned_and_cropped(angle):
    def turn(_, page):
        page.MediaBox, page.CropBox, page.Rotate = [-20, -10, 200, 200], [10, -30, 190, 170], angle

    page = pypdfium2.PdfDocument(archive(make.pdf_of(PAPER, turn)))[0]
    marked = np.array(page.render(200 / 72).to_pil())[..., 0] < 200
    assert Image.fromarray(marked).getbbox() == pytest.approx((20, 20, 300, 60), abs=2)


def test_a_folder_whose_name_is_no_unicode_gets_its_pdf():
    (folder := Path("re\udce7u")).mkdir()
    assert texts(archive(make.saved(PAPER, "PNG"), output=folder / "out.pdf")) == ["1"]


PEAK = """import re, sys, pathlib
from fstextract.output import Destination, export_results
export_results([sys.argv[1]], Destination(pathlib.Path(sys.argv[1] + ".pdf"), "pdf"))
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_memory_does_not_grow_with_the_pdf():
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (1500, 1500), np.uint8)).save("0", "JPEG", quality=100)
    peaks = []
    for count in (2, 40):
        for number in range(1, count):
            Path(str(number)).unlink(missing_ok=True), Path(str(number)).symlink_to("0")
        Path(name := f"r{count}").write_text(
            "".join(json.dumps({"file": str(number), "page": 1, "fields": []}) + "\n" for number in range(count))
        )
        peaks.append(1024 * int(subprocess.check_output([sys.executable, "-c", PEAK, name])))
    assert peaks[1] - peaks[0] < Path("r40.pdf").stat().st_size / 5
