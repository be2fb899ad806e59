"""Tell a damaged image in a sound PDF. PDFium would draw what it can of it, and fields would vanish unseen."""

import zlib

from pypdfium2 import PdfImage

from fstextract.files import jpeg
from fstextract.files.tiff import HOLE

_CHUNK = 1 << 12  # bytes, which swell to some megabytes at most


def is_damaged(image: PdfImage) -> bool:
    match image.get_filters():
        case [*_, "DCTDecode" | "DCT"]:
            return jpeg.is_damaged(bytes(image.get_data(decode_simple=True)))
        case [*_, "JPXDecode"]:
            return HOLE in (data := bytes(image.get_data(decode_simple=True))) or jpeg.END not in data
        case [*_, "CCITTFaxDecode" | "CCF" | "JBIG2Decode"]:
            return HOLE in bytes(image.get_data(decode_simple=True))
        case ["FlateDecode" | "Fl"]:
            return not _inflates(bytes(image.get_data()), image.get_px_size()[1])
        case ["LZWDecode" | "LZW"]:
            return HOLE in bytes(image.get_data())
    return False


def _inflates(data: bytes, rows: int) -> bool:
    """Some programs leave out the stream's end, after whole rows."""
    stream, size = zlib.decompressobj(), 0
    try:
        for start in range(0, len(data), _CHUNK):
            size += len(stream.decompress(data[start : start + _CHUNK]))
            if stream.eof:
                return True
    except zlib.error:
        return False
    return size > 0 and size % max(rows, 1) == 0
