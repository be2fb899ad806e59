from pages import Page
from PIL import ImageDraw

from fstextract import Extractor


def test_the_cascade_locates_a_field_whose_digits_are_broken():
    page = Page(700, 200)
    left, top, right, bottom = page.write("54320", 80, 70)
    middle = (top + bottom) // 2
    ImageDraw.Draw(page.image).line((left, middle, right, middle), 255, 3)
    (result,) = Extractor("zip", region="FR", method="cascade", min_confidence=0)(page.image)
    assert "54320" in [field.value for field in result.fields]
