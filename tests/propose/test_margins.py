import numpy as np
import pytest
from pages import Page, near, values
from PIL import Image, ImageOps

from fstextract import Extractor


def note():
    page = Page(900, 520)
    for number, text in enumerate(
        ["Dear Sir or Madam,", "the plumber comes on Thursday.", "Please call him back", "to fix a time."]
    ):
        page.print(text, 150, 70 + 100 * number)
    return page


@pytest.mark.parametrize(("turn", "x"), [(90, 20), (270, 800)])
def test_a_phone_along_a_margin(turn, x):
    strip, margin = Page(440, 70), Image.new("L", (900, 520), 255)
    strip.write("06 39 98 62 35", 20, 18)
    margin.paste(strip.image.rotate(turn, expand=True), (x, 40))
    (field,) = Extractor("phone", region="FR")(np.minimum(note().grey, margin))[0].fields
    assert field.value == "0639986235"
    assert near(field.box, ImageOps.invert(margin).getbbox(), tolerance=10)


def test_the_numbers_of_a_list_are_not_read_sideways():
    page = note()
    for number in range(6):
        page.write("808088"[number], 50, 40 + 80 * number)
    assert values(Extractor(pattern=r"\d{6}")(page.image)) == []
