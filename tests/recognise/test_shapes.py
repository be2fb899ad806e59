from pages import Page, near
from PIL import ImageDraw

from fstextract import Extractor


def test_the_cascade_locates_a_field_whose_digits_are_broken():
    page = Page(700, 200)
    left, top, right, bottom = page.write("54320", 80, 70)
    middle = (top + bottom) // 2
    ImageDraw.Draw(page.image).line((right - 50, middle, right, middle), 255, 3)  # through the last two
    (result,) = Extractor("zip", region="FR", method="cascade", min_confidence=0)(page.image)
    assert [near(field.box, (left, top, right, bottom)) for field in result.fields] == [True]
