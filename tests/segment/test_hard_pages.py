"""Ordinary pages whose paper, ink or frames hide the field. Each is read from end to end."""

from datetime import date, timedelta
from random import Random

import cv2
import numpy as np
import pytest
from forms_drawn import Form
from pages import Page, crop_graph_of, graph_of, ink_on_scan, near, not_yet_learnt, values
from PIL import Image, ImageChops, ImageDraw, ImageFont

from fstextract import Extractor
from fstextract.segment.channels import Area
from fstextract.segment.crowding import spread
from fstextract.segment.strip import Strip

PHONE = "06 39 98 04 53"
READ = [("phone", PHONE.replace(" ", ""))]


@pytest.fixture(scope="module")
def read():
    extractor = Extractor("phone", region="FR")
    return lambda image: values(extractor(image))


def phone_page(height=600):
    page = Page(800, height)
    return page, page.write(PHONE, 190, 230)


def paper(kind, level):
    sheet = Image.new("L", (800, 600), 255)
    draw = ImageDraw.Draw(sheet)
    if kind == "frame":
        draw.rectangle((40, 40, 760, 560), outline=level, width=3)
        return sheet
    for y in range(16, 600, 39 if kind == "squared" else 62):
        draw.line((0, y, 800, y), level, 2)
    for x in range(0, 800, 39) if kind == "squared" else [120]:
        draw.line((x, 0, x, 600), level, 2)
    return sheet


@pytest.mark.parametrize(
    ("kind", "level", "angle"), [("squared", 150, 0), ("squared", 70, 4), ("ruled", 120, 1.5), ("frame", 0, 0)]
)
def test_a_little_writing_on_ruled_paper_is_read(read, kind, level, angle):
    def scanned(image):
        return image.rotate(angle, Image.Resampling.BICUBIC, fillcolor=255)

    assert read(scanned(ImageChops.multiply(paper(kind, level), phone_page()[0].image))) == READ
    assert read(scanned(paper(kind, level))) == []


@pytest.mark.parametrize("kind", ["frame", "ruled"])
def test_pale_ink_among_dark_rules_is_read(read, kind):
    pale = phone_page()[0].image.point(lambda level: 255 - (255 - level) * 0.1)
    assert read(ImageChops.multiply(paper(kind, 40), pale)) == READ


def test_a_page_with_only_a_frame_has_no_lines():
    sheet = Image.new("L", (1654, 2339), 255)
    ImageDraw.Draw(sheet).rectangle((100, 100, 1500, 2200), outline=0, width=3)
    assert graph_of(np.array(sheet)).lines == []


@pytest.mark.parametrize("grain", [0, 2])
def test_pale_ink_is_read_and_grain_is_not(read, grain):
    noise = np.random.default_rng(0).normal(0, grain, (600, 800))
    assert read((240 - (255 - phone_page()[0].grey) * 0.11 + noise).astype(np.uint8)) == READ
    assert graph_of((240 + noise).astype(np.uint8)).lines == []


@not_yet_learnt("mirrored writing that is pale but sharp is kept")
def test_what_shows_through_behind_dark_writing_stays_pale():
    (front, box), back = phone_page(), Page(800, 600)
    for y in 60, 120, 400, 460:
        back.write("4815 162342 1789", 100, y)
    layout = graph_of(np.minimum(front.grey, 255 - (255 - back.grey[:, ::-1]) // 12))
    assert near([line.box for line in layout.lines], [box])


@pytest.mark.parametrize("band", [(150, 205, 650, 290), (0, 150, 800, 350)], ids=["band", "edge to edge"])
def test_light_writing_on_a_dark_part_of_the_page_is_read(read, band):
    page, _ = phone_page()
    page.print("Piano lessons", 100, 60)
    page.image.paste(page.image.crop(band).point(lambda level: 295 - level), band)
    assert read(page.image) == READ


def test_a_frame_that_touches_the_writing_takes_none_of_it():
    page = Page(800, 300)
    left, top, right, bottom = page.write("06 61 98 14 46", 190, 130)
    page.print("Telephone", 40, 140, size=22)
    written = (page.grey < 120) & (np.arange(800) >= left)
    ImageDraw.Draw(page.image).rectangle((left - 1, top, right, bottom - 1), outline=30, width=2)
    kept = ink_on_scan(page.grey) > 100
    assert (kept & written).sum() > 0.9 * written.sum()  # the rest lies under the frame
    assert not kept[top + 4, right - 1 : right + 1].any()


@pytest.mark.parametrize("shift", [-8, 13])
def test_digits_that_touch_the_walls_of_a_comb_keep_their_ink(shift):
    form, bare = Form(700, 200).comb("60486540", 100, 60, shift=shift), Form(700, 200)
    for cell, digit in enumerate("60486540"):
        bare.write(digit, 108 + shift + 48 * cell, 70, size=32)
    walls = Form(700, 200).comb(" " * 8, 100, 60).grey < 150
    written = (bare.grey < 120) & ~walls
    assert (ink_on_scan(form.grey)[written] > 100).mean() > 0.99


def stamp(shape):
    layer = Image.new("RGB", (800, 600), "white")
    draw, red = ImageDraw.Draw(layer), (215, 55, 70)
    getattr(draw, shape)((300, 170, 500, 330), outline=red, width=5)
    draw.text((400, 250), "PAID", red, ImageFont.load_default(60), "mm", stroke_width=2)
    return layer.rotate(14, Image.Resampling.BICUBIC, center=(400, 250), fillcolor="white")


@pytest.mark.parametrize(
    ("shape", "suffix"), [("ellipse", "png"), ("rectangle", "jpg"), ("ellipse", "webp"), ("rectangle", "pdf")]
)
def test_a_field_under_a_red_stamp_is_read(read, tmp_path, shape, suffix):
    path = tmp_path / f"stamped.{suffix}"
    ImageChops.multiply(phone_page()[0].image.convert("RGB"), stamp(shape)).save(path, quality=92, resolution=200)
    assert read(path) == READ


def test_red_writing_in_a_red_frame_is_no_stamp(read):
    page, _ = phone_page()
    ImageDraw.Draw(page.image).rectangle((160, 190, 640, 310), outline=25, width=3)
    red = Image.merge("RGB", [page.image.point(lambda level: 200 + level // 5), page.image, page.image])
    assert read(red) == READ


def test_a_run_of_ones_is_spread_and_its_places_still_refer_to_the_page():
    ink = np.zeros((40, 100), np.uint8)
    for x in 30, 35, 40, 45:
        ink[10:30, x : x + 2] = 230
    wide = spread(Strip(ink, 500, 1), 20)
    bars = cv2.connectedComponentsWithStats((wide.ink > 115).view(np.uint8))[3][1:, 0]
    assert np.diff(bars).min() > 9
    assert np.allclose(wide.page_x(bars + 0.5), [531, 536, 541, 546], atol=0.5)
    ink[:, 33:44] = 0
    assert spread(Strip(ink, 500, 1), 20).ink is ink


@not_yet_learnt("the minus is kept, but loses a few pixels of its far end")
def test_a_minus_set_apart_belongs_to_its_line():
    page = Page(600, 200)
    dash = page.write("-", 130, 80)
    page.write("358,20", dash[2] + 35, 80)
    (line,) = graph_of(page.grey).lines
    assert line.track.left <= dash[0] + 2


@pytest.mark.parametrize("wall", [8, 135])
def test_the_wall_of_a_cell_is_no_1_in_a_crop(wall):
    page = Page(150, 62)
    box = page.write("206", 30, 14)
    page.rule(wall, 0, wall, 62)
    page.write("88", 40, 56)  # the row below
    layout = crop_graph_of(page.grey)
    assert near(layout.scan_box(layout.lines[0].box), box, 3)


def test_a_tall_straight_1_is_no_wall():
    page = Page(150, 50)
    page.write("000", 40, 16, size=26)
    page.rule(25, 4, 25, 48)
    assert crop_graph_of(page.grey).lines[0].box[0] < 27


def test_a_sheet_that_is_shaded_to_its_edge_is_no_surround():
    rng, page = np.random.default_rng(0), Page(1100, 900)
    page.image.paste(Image.fromarray(np.tile(np.repeat(np.uint8([120, 150]), 5), (300, 110))), (0, 300))
    written = page.write("355000", 60, 430)
    photo = Image.fromarray(rng.normal(90, 25, (200, 260)).clip(0, 255).astype(np.uint8))
    photo = photo.resize((1500, 1300), Image.Resampling.BICUBIC)
    photo.paste(page.image, (200, 200))
    layout = graph_of(np.array(photo))
    assert any(near(layout.scan_box(line.box), np.add(written, 200), 12) for line in layout.lines)
    outside = cv2.resize(layout.maps.area(Area.OUTSIDE), photo.size) > 128
    assert outside[:150].mean() > 0.9 and outside[250:1050, 250:1250].mean() < 0.1


def test_a_page_of_small_print_is_read_in_full():
    rng, font, page = Random(1), ImageFont.load_default(22), Image.new("L", (2480, 3508), 255)
    dates = [date(2000, 1, 13) + timedelta(days=365 * rng.randrange(24) + rng.randrange(9)) for _ in range(120)]
    for row, day in enumerate(dates):
        words = [rng.choice(("the", "account", "policy", "number", "total", "payable", "terms")) for _ in range(30)]
        words.insert(rng.randrange(25), f"{day:%d/%m/%Y}")
        ImageDraw.Draw(page).text((80, 60 + 28 * row), " ".join(words), 0, font)
    assert values(Extractor("date", region="FR")(page)) == [("date", str(day)) for day in dates]
