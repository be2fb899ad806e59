"""Colour what the page network saw, to lay over a scan."""

import cv2
import numpy as np
from PIL import Image

from fstextract.segment.channels import Area, Layer, Shape
from fstextract.segment.graph import PageGraph
from fstextract.segment.maps import LIKELY

# From the bottom up: each with its RGBA.
LEGEND = {
    "not the sheet": (Area.OUTSIDE, (90, 90, 90, 110)),
    "crossed out": (Area.STRUCK, (255, 140, 0, 130)),
    "edges of rows": (Shape.ROW_EDGE, (230, 200, 0, 90)),
    "edges of columns": (Shape.COLUMN_EDGE, (230, 200, 0, 90)),
    "rules": (Shape.RULE, (0, 160, 60, 130)),
    "walls": (Shape.WALL, (0, 160, 60, 130)),
    "comb cells": (Shape.COMB_CELL, (200, 0, 200, 90)),
    "tick boxes": (Shape.TICK_BOX, (0, 190, 190, 130)),
    "print": (Layer.PRINT, (200, 30, 30, 220)),
    "handwriting": (Layer.HAND, (20, 70, 230, 220)),
}


def layers_picture(page: PageGraph, width: int, height: int) -> Image.Image:
    """In RGBA: the scan's frame, at this size."""
    if not (maps := page.maps):
        return Image.new("RGBA", (width, height))
    picture = np.zeros((*maps.layers[0].shape, 4), np.uint8)
    for channel, colour in LEGEND.values():
        if isinstance(channel, Area):
            plane = maps.area(channel)
        else:
            plane = (maps.layers if isinstance(channel, Layer) else maps.shapes)[channel]
        picture[cv2.resize(plane, picture.shape[1::-1]) > LIKELY] = colour
    to_picture = page.to_scan * (page.scale, page.scale, 1) * width / page.scan_size[0]
    return Image.fromarray(cv2.warpAffine(picture, to_picture, (width, height)))
