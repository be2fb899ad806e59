import cv2
import numpy as np
import pytest
from forms_drawn import photographed
from pages import graph_of, near
from PIL import Image
from tables_drawn import FULL, HEIGHT, NUMBERS, WIDTH, Sheet

from fstextract.segment.tables import find_tables


def tables_in(grey):
    layout = graph_of(np.asarray(grey))
    return [{(c.row, c.column): layout.scan_box(c.box) for c in table.cells} for table in find_tables(layout)]


def is_same(found, drawn):
    return found.keys() == drawn.keys() and all(near(found[place], box, 9) for place, box in drawn.items())


def skewed(grey):
    return Image.fromarray(grey).rotate(-7, Image.Resampling.BICUBIC, expand=True, fillcolor=255)


def curled(grey):
    ys, xs = np.indices(grey.shape, np.float32)
    return cv2.remap(grey, xs, ys + 14 * np.sin(xs / 260), cv2.INTER_LINEAR, borderValue=255)


@pytest.mark.parametrize("rules", ["both", "dotted", "level", "upright", "none"])
def test_each_entry_is_in_its_cell_however_the_table_is_ruled(rules):
    sheet = Sheet(800, 440)
    drawn = sheet.table(FULL if rules in ("upright", "none") else NUMBERS, 90, 70, rules)
    (found,) = tables_in(sheet.grey)
    assert is_same(found, drawn)


@pytest.mark.parametrize("rules", ["both", "none"])
@pytest.mark.parametrize("copy", [skewed, photographed, curled])
def test_a_table_that_does_not_lie_flat_has_the_same_cells(rules, copy):
    sheet = Sheet(800, 620)
    drawn = sheet.table(FULL * 2, 90, 70, rules)
    assert [table.keys() for table in tables_in(copy(sheet.grey))] == [drawn.keys()]


def test_tables_are_told_from_each_other_and_from_the_text_round_them():
    sheet = Sheet(900, 950)
    sheet.print("Readings taken at the station during the month", 60, 30, size=30)
    first = sheet.table(NUMBERS, 90, 100)
    for y in 430, 475:
        sheet.print("The gauge was moved, and these were taken again", 60 + y % 7, y, size=30)
    second = sheet.table([row[:3] for row in FULL], 160, 540, "none")
    sheet.print("Signed by the observer at the end of the month", 60, 800, size=30)
    found = tables_in(sheet.grey)
    assert len(found) == 2 and is_same(found[0], first) and is_same(found[1], second)


def test_a_table_is_told_from_the_other_boxes_of_its_form():
    sheet = Sheet(800, 620)
    sheet.rule(90, 40, 690, 40, 690, 560, 90, 560, 90, 40)
    for y in 60, 110, 430, 490:
        sheet.print("Write nothing in this part of the form", 110 + y % 23, y, size=32)
    drawn = sheet.table(FULL, 90, 170)
    assert is_same(*tables_in(sheet.grey), drawn)


def test_an_empty_ruled_column_counts():
    sheet = Sheet(800, 400)
    drawn = sheet.table([[row[0], "", *row[2:]] for row in FULL], 90, 70)
    assert is_same(*tables_in(sheet.grey), drawn)


@pytest.mark.parametrize(("right", "down"), [(85, 0), (0, 26)], ids=["over a wall", "over a floor"])
def test_writing_that_crosses_a_rule_is_in_one_cell(right, down):
    sheet = Sheet(800, 440)
    drawn = sheet.table([FULL[0], ["63", "", "", "34"], ["", "", "", "7"], FULL[3]], 90, 70)
    drawn[2, 2] = sheet.write("5086", 90 + WIDTH + 5 + right, 70 + HEIGHT + 8 + down, size=30)
    assert is_same(*tables_in(sheet.grey), drawn)


def test_a_table_on_squared_paper_is_not_cut_into_squares():
    sheet = Sheet(900, 640)
    for step in range(3, 900, 29):
        sheet.image.paste(170, (step, 0, step + 2, 640))
        sheet.image.paste(170, (0, step, 900, step + 2))
    drawn = sheet.table(FULL, 90, 70, "none")
    assert is_same(*tables_in(sheet.grey), drawn)


def test_a_letter_an_empty_grid_and_a_blank_page_hold_no_table():
    letter, empty = Sheet(900, 400), Sheet(800, 400)
    for number, text in enumerate(
        [
            "Dear Sir, I am writing to you about",
            "my account, which was closed in May",
            "without a word of warning to me.",
        ]
        * 2
    ):
        letter.print(text, 60, 30 + 55 * number)
    empty.table([[""] * 4] * 4, 90, 70)
    assert tables_in(letter.grey) == tables_in(empty.grey) == tables_in(Sheet().grey) == []


@pytest.mark.parametrize("seed", range(8))
def test_scribbles_give_no_error_and_no_cell_outside_its_table(seed):
    rng, grey = np.random.default_rng(seed), np.full((300, 400), 255, np.uint8)
    for x, y, length in rng.integers(0, 300, (rng.integers(3, 120), 3)).tolist():
        end = [(x + length, y), (x, y + length), (x + length % 17, y + 20), (x + 9, y + length % 25)][rng.integers(4)]
        cv2.line(grey, (x, y), end, 30, 2)
    for table in find_tables(graph_of(grey)):
        assert all(0 < cell.row <= table.rows and 0 < cell.column <= table.columns for cell in table.cells)


def test_ones_that_stand_in_a_column_are_no_rule():
    sheet = Sheet(600, 420)
    drawn = {}
    for row in range(8):
        y = 60 + 36 * row
        sheet.rule(100, y + 12, 112, y, 112, y + 28)
        drawn[row + 1, 1] = (100, *sheet.write("60", 120, y, size=28)[1:])
        drawn[row + 1, 2] = sheet.write("385", 330, y, size=28)
    assert is_same(*tables_in(sheet.grey), drawn)
