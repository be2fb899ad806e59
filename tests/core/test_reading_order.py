from hypothesis import given, settings
from hypothesis import strategies as st

from fstextract.core.reading_order import in_reading_order, in_rows, placing_of


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.integers(-4, 4), min_size=1, max_size=5), max_size=5), st.randoms())
def test_boxes_a_little_off_their_rows_come_back_in_them(drops, rng):
    rows = [
        [(100 * x, 40 * y + drop, 100 * x + 80, 40 * y + drop + 20) for x, drop in enumerate(row)]
        for y, row in enumerate(drops)
    ]
    boxes = [box for row in rows for box in row]
    shuffled = rng.sample(boxes, len(boxes))
    assert in_rows(shuffled, placing_of) == rows
    assert in_reading_order(shuffled, placing_of) == boxes
