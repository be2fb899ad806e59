from dataclasses import replace

import numpy as np
import pytest
from pages import DEMO, Page, graph_of, near, page_with, values
from PIL import Image

from fstextract import Extractor
from fstextract.segment import page as segmenting


@pytest.fixture(scope="module")
def extractor():
    return Extractor(region="FR")


def turned_box(box, size, angle):
    mask = Image.new("1", size)
    mask.paste(1, box)
    return mask.rotate(angle, expand=True).getbbox()


@pytest.mark.parametrize("angle", [90, 180, 270])
def test_a_turned_letter_gives_the_same_fields_where_a_viewer_shows_them(extractor, angle):
    letter = Image.open(DEMO)
    (upright,), (turned,) = extractor(letter), extractor(letter.rotate(angle, expand=True))
    assert [(field.value, field.confidence) for field in turned.fields] == [
        (field.value, field.confidence) for field in upright.fields
    ]
    boxes = [turned_box(field.box, letter.size, angle) for field in upright.fields]
    assert near([field.box for field in turned.fields], boxes, 1)


@pytest.mark.parametrize("method", ["fused", "cascade"])
@pytest.mark.parametrize("angle", [90, 180, 270])
def test_one_turned_line_of_digits_keeps_its_reading_order(angle, method):
    page = Page(700, 140)
    page.write("54327   07 54 23 74 35", 40, 50)
    results = Extractor(["zip", "phone"], region="FR", method=method)(page.image.rotate(angle, expand=True))
    assert values(results) == [("zip", "54327"), ("phone", "0754237435")]


@pytest.mark.parametrize("text", ["69006", "10880", "99160"])
def test_digits_that_read_both_ways_stay_as_they_lie(extractor, text):
    assert values(extractor(page_with(text).image)) == [("zip", text)]


def test_a_zone_is_of_the_page_as_a_viewer_shows_it():
    upside_down = Image.open(DEMO).rotate(180)
    assert values(Extractor(region="FR", zone=(0, 0, 1, 0.3))(upside_down)) == [("phone", "0639980433")]


def test_a_grammars_position_is_of_the_upright_page():
    layout = replace(graph_of(np.full((100, 200), 255, np.uint8)), turns=1).placed_at(0, 0, 200, 100)
    assert layout.upright_centre((180, 0, 200, 20)) == pytest.approx((0.1, 0.05))


@pytest.mark.parametrize("page", [Image.open(DEMO), Image.new("L", (400, 300), 250)], ids=["letter", "blank"])
def test_an_upright_page_is_never_turned_to_look_at(extractor, monkeypatch, page):
    looks, look = [], segmenting.look
    monkeypatch.setattr(segmenting, "look", lambda network, image: looks.append(image) or look(network, image))
    extractor(page)
    assert 0 < len(looks) <= 2  # the second is for its size
    assert {each.shape[0] < each.shape[1] for each in looks} == {page.height < page.width}


def test_print_upside_down_at_its_foot_does_not_turn_a_letter_over(extractor):
    letter, foot = Image.open(DEMO).convert("L"), Page(1100, 140)
    for y in 15, 75:
        foot.print("Registered office and company number as shown overleaf", 30, y)
    page = Image.new("L", (max(letter.width, 1100), letter.height + 140), 255)
    page.paste(letter)
    page.paste(foot.image.rotate(180), (0, letter.height))
    assert values(extractor(page)) == values(extractor(letter)) != []


def test_bands_of_shading_do_not_decide_which_way_is_up():
    page = Page(1600, 1500)
    for row in range(14):
        page.print("Please write your telephone number here", 80, 800 + 48 * row, 28)
    grey, noise = page.grey, np.random.default_rng(0)
    for top in range(60, 740, 110):
        grey[top : top + 26, 40:-40] = np.where(noise.random((13, 760)) < 0.45, 60, 255).repeat(2, 0).repeat(2, 1)
    assert [graph_of(np.rot90(grey, -turns)).turns for turns in (0, 2)] == [0, 2]
