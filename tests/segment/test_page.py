import cv2
import numpy as np
import pytest
from pages import MODEL, Page, crop_graph_of, graph_of, near, not_yet_learnt, page_with
from PIL import Image

from fstextract.core.images import overlap
from fstextract.segment.page import segment_page


def boxes(grey):
    layout = graph_of(grey)
    return [layout.scan_box(line.box) for line in layout.lines]


@pytest.fixture
def written():
    page = Page()
    places = [("06.54.20.04.33 1789", 60, 60), ("75001", 60, 160), ("12/03/1984", 700, 160), ("4815 162342", 200, 260)]
    return page, [page.write(*place) for place in places]


def test_lines_come_in_reading_order(written):
    page, expected = written
    assert near(boxes(page.grey), expected, 3)


def test_a_shadow_is_not_ink(written):
    page, expected = written
    assert near(boxes((page.grey * np.linspace(0.35, 1, page.image.width)).astype(np.uint8)), expected, 3)


@pytest.mark.parametrize("scale", [0.375, 3])
def test_boxes_refer_to_the_scan_at_any_resolution(written, scale):
    page, expected = written
    scan = page.image.resize([round(scale * side) for side in page.image.size], Image.Resampling.LANCZOS)
    assert near(np.array(boxes(np.array(scan))) / scale, expected)


@pytest.mark.parametrize("angle", [-35, -12, 4, 24])
def test_a_skewed_page_is_straightened(angle):
    image = page_with(*["4815 162342 06.54.20.04.33 1789"] * 4).image
    lines = graph_of(np.array(image.rotate(angle, Image.Resampling.BICUBIC, True, fillcolor=255))).lines
    assert len(lines) == 4
    assert all(np.ptp(line.track.centre) < 12 for line in lines)


def test_a_column_of_numbers_is_not_taken_for_a_steep_page():
    page = Page(400, 1300)
    for row in range(20):
        page.write("1407135", 40, 40 + 60 * row, size=30)
    assert graph_of(page.grey).to_scan[0, 1] == 0


def test_a_frame_goes_and_the_strokes_that_cross_it_stay():
    page = Page()
    box = page.write("14071", 200, 100, size=40)
    whole = len(graph_of(page.grey).lines[0].components)
    page.rule(150, 70, 700, 70, 700, 132, 150, 132, 150, 70)
    (line,) = graph_of(page.grey).lines
    assert near(boxes(page.grey), [box], 4)
    assert len(line.components) == whole


@pytest.mark.parametrize("shape", [(1, 1), (2, 3000), (3000, 2), (400, 300)])
@pytest.mark.parametrize("level", [0, 255])
def test_a_blank_image_has_no_lines(shape, level):
    grey = np.full(shape, level, np.uint8)
    assert graph_of(grey).lines == crop_graph_of(grey).lines == []


@pytest.mark.parametrize(
    "grain",
    [(200, 260), (150, 8)],
    ids=["cloth", "wood"],
)
def test_the_table_round_a_photographed_sheet_is_no_writing(written, grain):
    page, expected = written
    table = Image.fromarray(np.random.default_rng(0).normal(110, 25, grain).clip(0, 255).astype(np.uint8))
    photo = table.resize((1700, 1300), Image.Resampling.BICUBIC)
    photo.paste(page.image, (300, 400))
    found = [np.subtract(box, (300, 400, 300, 400)) for box in boxes(np.array(photo)) if box[3] - box[1] > 25]
    assert len(found) == len(expected) and all(overlap(*pair) > 0.9 for pair in zip(found, expected, strict=True))


def test_writing_on_a_sheets_own_pattern_is_kept():
    page = Page(900, 600)
    page.image.paste(Image.fromarray(np.tile(np.repeat(np.uint8([120, 150]), 5), (280, 90))), (0, 320))
    expected = page.write("355000", 300, 430)
    assert any(near(box, expected, 12) for box in boxes(page.grey))


def test_a_box_with_an_edge_of_microprint_is_erased_and_the_writing_in_it_is_kept():
    page = Page(800, 400)
    written = page.write("25,20,000", 150, 95, size=44)
    page.print("THE FIRST BANK LTD " * 7, 100, 158, size=8)
    for y in 200, 260, 320:
        page.print("Pay the bearer or order the sum above", 60, y, size=34)
    page.rule(100, 162, 100, 70, 660, 70, 660, 162)
    assert near([box for box in boxes(page.grey) if box[1] < 190], [written])


@not_yet_learnt("a crossing in the same pen is kept")
def test_the_crossing_of_a_cheque_is_erased_and_the_slashes_of_a_date_are_not():
    page = Page(900, 420)
    written = [page.write("4815 162342 608", 60, y) for y in (70, 160, 250)]
    written.append(page.write("12/03/84", 560, 330, size=50))
    for x in 150, 220:
        page.rule(x, 340, x + 120, 30)
    assert near(sorted(boxes(page.grey)), sorted(written), 10)
    assert graph_of(page.grey).ink[:, 550:].sum() == pytest.approx((255 - page.grey[:, 550:]).sum(), rel=0.2)


@not_yet_learnt("a lone tall slash is partly taken for a wall")
def test_a_tall_slash_beside_small_print_is_no_rule():
    page = Page(600, 300)
    page.rule(200, 100, 203, 130, 202, 160, 199, 190, 200, 205)
    page.rule(400, 100, 400, 205)
    page.print("Date of birth", 20, 170, size=22)
    page.rule(400, 20, 400, 280)
    layout = graph_of(page.grey)
    kept = cv2.warpAffine(layout.ink, layout.to_scan, page.image.size) > 100
    assert kept[105:200, 190:210].any(axis=1).all()
    assert not kept[110:195, 390:410].any()


def test_a_strip_of_a_page_takes_one_look():
    strip, looks = Page(2460, 350), []
    box = strip.write("4815 162342", 300, 150, size=44)
    layout = segment_page(lambda image: looks.append(image.shape) or MODEL.page_network(image), strip.grey)
    assert len(looks) == 1
    assert near([layout.scan_box(line.box) for line in layout.lines], [box])


def test_small_writing_on_a_long_roll_is_seen():
    roll = Page(500, 7000)
    box = roll.write("4815 162342", 60, 5200, size=16)
    layout = graph_of(roll.grey)
    assert near([layout.scan_box(line.box) for line in layout.lines], [box])
