from types import SimpleNamespace

import pytest

from fstextract.propose.grids import Grid

MOVES = ["Nxd4 exd4 *32", "Bb5 Nc6 *33", "Qxe5 Rxe5 *34", "e4 Nf6 *35", "Nc3 Bg7 *36", "Rd1 c5 *37"]
NUMBERS = ["12 4.5", "13 0", "14 22", "15 7.1", "16 3"]


def heading_rows(rows):
    """A star marks print."""
    cells = [
        SimpleNamespace(row=row, column=column, text=text.lstrip("*"), print_share=text[0] == "*", ink=None, line=None)
        for row, texts in enumerate(rows, 1)
        for column, text in enumerate(texts.split(), 1)
    ]
    page = SimpleNamespace(
        text=lambda region: region.cell.text, first_pass=lambda region: SimpleNamespace(printed=region.cell.print_share)
    )
    return Grid(page, SimpleNamespace(cells=cells), 1).heading_rows


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        (["Nf3 Nf6 *31", *MOVES], 0),
        (["*White *Black *No", *MOVES], 1),
        (["Day Rain", *NUMBERS], 1),
        (["*Weather *log", "*Day *Rain", *NUMBERS], 2),
        (["*2023 *2024", *NUMBERS], 1),
        (["*Morning *Evening", "NIL LATE", *NUMBERS], 1),
        (["II 8", *NUMBERS], 0),
        (["Name Mark", "Abbot 12", "Baker 9", "Clarke 17", "Dunn 4"], 1),
    ],
)
def test_a_row_is_a_heading_only_if_it_is_unlike_its_columns(rows, count):
    assert heading_rows(rows) == count
