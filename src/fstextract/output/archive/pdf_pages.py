"""From scans to small PDFs, so that no more than a few pages are ever in memory."""

import io
import zlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Matrix, Name, Page, Pdf

from fstextract.core.errors import FileError
from fstextract.files import jpeg
from fstextract.files.pdf import DPI, PdfDocument
from fstextract.files.scan import Picture
from fstextract.output.archive.originals import Original

# A page's entry with `Key`, the result that it shows; `Matrix`, from the units of boxes; `On` and `Off`, its layers.
LABEL = Name("/Fstextract")
JPEG_QUALITY = 95
_MOST_HELD = 16 * 10**6  # bytes of rewritten images in one part

Keep = Callable[[Pdf], None]


def make_parts(original: Original, keys: Sequence[str], keep: Keep) -> None:
    """Each page gets a label with one of `keys`, which go with the original's numbers. Raises FileError."""
    wanted = dict(sorted(zip(original.numbers, keys, strict=True)))
    if isinstance(original.document, PdfDocument):
        while wanted:
            _copy_some(original, wanted, keep)
        return
    for number, key in wanted.items():
        picture = original.document.picture(number)
        with _pdf_of(picture, original) as pdf:
            _label(pdf.pages[0], key, picture.dpi or DPI)
            keep(pdf)


def _copy_some(original: Original, wanted: dict[int, str], keep: Keep) -> None:
    """Takes the pages that it copies out of `wanted`."""
    try:
        original.stream.seek(0)
        with Pdf.open(original.stream) as pdf:
            if len(pages := list(pdf.pages)) != original.document.page_count:
                raise pikepdf.PdfError
            taken, held, layers = [], 0, _layers(pdf)
            while wanted and held < _MOST_HELD:
                taken.append(page := pages[(number := next(iter(wanted))) - 1])
                page.remove_unreferenced_resources()  # some programs list every page's scan on each
                held += _strip_images(page.obj, set())
                _label(page, wanted.pop(number), DPI, **layers)
            pdf.acroform.disable_digital_signatures()  # they hold for another file. What they show stays
            tree = pdf.make_indirect(Dictionary(Type=Name.Pages, Kids=[page.obj for page in taken], Count=len(taken)))
            for page in taken:
                page.Parent = tree
            for key in set(pdf.Root.keys()) - {"/Type", "/AcroForm"}:
                del pdf.Root[key]
            pdf.Root.Pages = tree
            keep(pdf)
    except (pikepdf.PdfError, pikepdf.PasswordError, TypeError, ValueError):  # the last two, of an entry's type
        raise FileError("The PDF is damaged. Export or scan it again.") from None


def _layers(pdf: Pdf) -> dict[str, Any]:
    """Whether one shows is in the catalogue, which a copied page leaves behind."""
    properties = _entry(pdf.Root, "/OCProperties")
    state, layers = _entry(properties, "/D"), dict[str, Any]()
    on, off = ({each.objgen for each in _dictionaries(state.get(key))} for key in ("/ON", "/OFF"))
    for layer in _dictionaries(properties.get("/OCGs")):
        is_off = layer.objgen in off or (state.get("/BaseState") == Name.OFF and layer.objgen not in on)
        layers.setdefault("Off" if is_off else "On", []).append(layer)
    return layers


def _strip_images(drawing: Any, seen: set[tuple[int, int]]) -> int:
    """A scanner app leaves the camera's tags in its JPEGs. Returns how many bytes were written anew."""
    held = 0
    for _, each in _entry(_entry(drawing, "/Resources"), "/XObject").items():
        if not isinstance(each, pikepdf.Stream) or each.objgen in seen:
            continue
        seen.add(each.objgen)
        if Name.Metadata in each:
            del each.Metadata
        held += _strip(each) + _strip_images(each, seen)
    return held


def _strip(image: Any) -> int:
    codes, settings = (listed(image.get(key)) for key in ("/Filter", "/DecodeParms"))
    if codes[-1:] != [Name.DCTDecode]:
        return 0
    with Pdf.new() as scratch:  # some programs wrap a JPEG in another code
        data = scratch.make_stream(image.read_raw_bytes(), Filter=codes[:-1]).read_bytes()
    if not jpeg.has_metadata(data):
        return 0
    image.write(jpeg.without_metadata(data), filter=Name.DCTDecode)
    if settings and isinstance(settings[-1], Dictionary):
        image.DecodeParms = settings[-1]
    return len(data)


def _entry(owner: Any, key: str) -> Any:
    """Viewers pass over one of the wrong type."""
    return entry if isinstance(entry := owner.get(key), Dictionary) else Dictionary()


def _dictionaries(entry: Any) -> Iterator[Any]:
    return (each for each in listed(entry) if isinstance(each, Dictionary))


def listed(entry: Any) -> list[Any]:
    """Many entries may be an array, one thing alone, or absent."""
    return list(entry) if isinstance(entry, Array) else [entry] * (entry is not None)


def _pdf_of(picture: Picture, original: Original) -> Pdf:
    image, dpi, packed = picture.image, picture.dpi or DPI, io.BytesIO()
    if image.mode == "1":  # Pillow packs it as a fax
        image.save(packed, "PDF", resolution=dpi)
        return Pdf.open(packed)
    if image.format in ("JPEG", "MPO"):
        data, code = jpeg.without_metadata(original.read_bytes()), Name.DCTDecode
    elif picture.is_photograph:
        image.save(packed, "JPEG", quality=JPEG_QUALITY)
        data, code = jpeg.without_metadata(packed.getvalue()), Name.DCTDecode
    else:
        data, code = zlib.compress(image.tobytes(), 3), Name.FlateDecode
    pdf, (width, height) = Pdf.new(), (side * 72 / dpi for side in image.size)
    scan = pdf.make_stream(
        data, Type=Name.XObject, Subtype=Name.Image, Width=image.width, Height=image.height, BitsPerComponent=8,
        ColorSpace=Name.DeviceGray if image.mode == "L" else Name.DeviceRGB, Filter=code,
    )  # fmt: skip
    page = pdf.add_blank_page()
    page.MediaBox, page.Resources = [0, 0, width, height], Dictionary(XObject=Dictionary(Scan=scan))
    page.Contents = pdf.make_stream(f"{width:f} 0 0 {height:f} 0 0 cm /Scan Do".encode())
    return pdf


def _label(page: Page, key: str, dpi: float, **layers: Any) -> None:
    """Boxes are on the page as it is shown, whatever its /Rotate and crop box."""
    media, crop = (pikepdf.Rectangle(Array(box)) for box in (page.mediabox, page.cropbox))
    xs, ys = (
        sorted([media.llx, media.urx, crop.llx, crop.urx])[1:3],  # where the two overlap
        sorted([media.lly, media.ury, crop.lly, crop.ury])[1:3],
    )
    turns, step = int(page.obj.get("/Rotate", 0)) // 90 % 4, 72 / dpi
    corner = [(xs[0], ys[1]), (xs[0], ys[0]), (xs[1], ys[0]), (xs[1], ys[1])][turns]
    across = step * 1j**turns
    matrix = Matrix(across.real, across.imag, across.imag, -across.real, *corner)
    page.obj[LABEL] = Dictionary(Key=key, Matrix=matrix.as_array(), **layers)
