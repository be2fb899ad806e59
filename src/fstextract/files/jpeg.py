"""What Pillow doesn't tell of a JPEG's bytes: whether its pixels are all there, and which bytes are no pixels."""

import re
from collections.abc import Iterator

import simplejpeg

END = b"\xff\xd9"
_START_OF_SCAN = 0xDA
_PRIVATE = {*range(0xE1, 0xEE), 0xEF, 0xFE}  # EXIF, XMP, IPTC, comments. JFIF and Adobe's say how to read the colours
_MARKER = re.compile(b"\xff[\xc0-\xcf\xd9-\xfe]")  # that ends a scan's data, as a restart doesn't
# libjpeg has only its wording to tell a hole in the pixels from the quirks of some camera.
_HOLE = re.compile("[Pp]remature end|bad (Huffman|arithmetic) code|instead of RST|Not a JPEG|contains no image")
_SKIPPED = re.compile(r"(\d+) extraneous bytes")
_MOST_PADDING = 64, 0.01  # bytes, or that share of the file


def is_damaged(jpeg: bytes) -> bool:
    """Decoders fill what is missing with grey, and say nothing. To lack the end marker alone is no damage."""
    try:
        simplejpeg.decode_jpeg(jpeg + END, "GRAY", min_width=1, min_height=1)  # at an eighth of its size
    except ValueError as error:
        skipped = _SKIPPED.search(str(error))
        padding = max(_MOST_PADDING[0], _MOST_PADDING[1] * len(jpeg))
        return int(skipped[1]) > padding if skipped else _HOLE.search(str(error)) is not None
    return False


def has_metadata(jpeg: bytes) -> bool:
    return any(kind in _PRIVATE for kind, _ in _segments(jpeg))


def without_metadata(jpeg: bytes) -> bytes:
    """The same pixels, with nothing of who took them or where. Previews and films after the end go too."""
    return b"".join([jpeg[:2], *(segment for kind, segment in _segments(jpeg) if kind not in _PRIVATE), END])


def _segments(jpeg: bytes) -> Iterator[tuple[int, bytes]]:
    marker = _MARKER.search(jpeg, 2)
    while marker and marker[0] != END:
        start, kind = marker.start(), marker[0][1]
        end = start + 2 + int.from_bytes(jpeg[start + 2 : start + 4])
        marker = _MARKER.search(jpeg, end)
        if kind == _START_OF_SCAN:
            end = marker.start() if marker else len(jpeg)
        yield kind, jpeg[start:end]
