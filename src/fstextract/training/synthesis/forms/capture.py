"""From a sheet's ink to the image that a scanner, a fax or a phone makes of it."""

from random import Random

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Grey, Ink

CAPTURES = {"scan": 4, "small scan": 2, "fax": 1, "photo": 3}
_SCALES = {"scan": (0.8, 1.0), "small scan": (0.5, 0.7), "fax": (0.75, 1.0), "photo": (0.7, 1.0)}
_TABLE = 60  # pixels of it round a photographed sheet


def captured(ink: Ink, capture: str, rng: Random) -> tuple[Grey, Array]:
    """The image, and the homography from the sheet to it."""
    noise, (height, width), is_photo = np.random.default_rng(rng.getrandbits(32)), ink.shape, capture == "photo"
    corners = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    turn = cv2.getRotationMatrix2D((0, 0), rng.gauss(0, 3 if is_photo else 0.6), 1)[:, :2]
    moved = corners @ turn.T + noise.normal(0, 0.012 * height * is_photo, (4, 2))
    moved += _TABLE * is_photo - moved.min(axis=0)
    homography = cv2.getPerspectiveTransform(corners, moved.astype(np.float32))
    shape = (moved.max(axis=0) + _TABLE * is_photo).astype(int).tolist()
    behind = rng.randint(40, 200) if is_photo else 255
    grey = cv2.warpPerspective(255 - ink, homography, shape, borderValue=behind).astype(np.float32)
    grey = cv2.GaussianBlur(grey, (0, 0), rng.uniform(0.6, 1.2) if is_photo else rng.uniform(0.3, 0.7))
    scale = rng.uniform(*_SCALES[capture])
    grey = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    if is_photo:
        light = noise.uniform(0.55, 0.9, (3, 3)).astype(np.float32)
        grey *= cv2.resize(light, grey.shape[::-1], interpolation=cv2.INTER_CUBIC)
    grey += noise.standard_normal(grey.shape, np.float32) * rng.uniform(0.5, 4)
    if capture == "fax":
        grey = np.where(grey > rng.uniform(175, 215), 255, 0)
    quality = cv2.IMWRITE_JPEG_QUALITY, rng.randint(55, 95)
    image = cv2.imdecode(cv2.imencode(".jpg", grey.clip(0, 255).astype(np.uint8), quality)[1], cv2.IMREAD_GRAYSCALE)
    return np.asarray(image, np.uint8), np.diag([scale, scale, 1]) @ homography


def moved_box(box: Box, homography: Array) -> Box:
    corners = np.array([[[x, y] for x in box[::2] for y in box[1::2]]], float)
    xs, ys = cv2.perspectiveTransform(corners, homography)[0].T
    return round(xs.min()), round(ys.min()), round(xs.max()), round(ys.max())
