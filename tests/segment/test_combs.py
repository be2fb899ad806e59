import numpy as np
import pytest
from forms_drawn import PITCH, Form, photographed
from pages import crop_graph_of, graph_of, ink_on_scan, not_yet_learnt

from fstextract.segment.combs import CombLine


def filled_cells(layout):
    combs = [line for line in layout.lines if isinstance(line, CombLine)]
    return ["".join("|" if c.is_gap else " " if c.ink is None else "x" for c in line.cells) for line in combs]


@pytest.mark.parametrize("style", ["boxes", "ticks", "separate", "trays"])
@pytest.mark.parametrize("copy", [np.asarray, photographed])
def test_cells_are_found_and_empty_ones_hold_nothing(style, copy):
    form = Form(800, 300).comb("2581 047  ", 100, 60, style).comb(" " * 10, 100, 180, style)
    layout = graph_of(copy(form.grey))
    assert [len(comb.cells) for comb in layout.combs] == [10, 10]
    assert filled_cells(layout) == ["xxxx xxx  "]


def test_groups_of_boxes_make_one_comb():
    assert filled_cells(graph_of(Form(800, 200).comb("17|08|1989", 100, 60).grey)) == ["xx|xx|xxxx"]


def test_trays_in_groups_make_one_comb():
    assert filled_cells(graph_of(Form(800, 200).comb("17|08|1989", 100, 60, "trays").grey)) == ["xx|xx|xxxx"]


@not_yet_learnt("a little too much of the walls is kept")
def test_a_comb_is_erased_and_characters_that_cross_it_stay_whole():
    form, bare = Form(700, 200).comb("  0  8  ", 100, 60, shift=22), Form(700, 200)
    for character, cell in ("0", 2), ("8", 5):
        bare.write(character, 130 + cell * PITCH, 70, size=32)
    layout = graph_of(form.grey)
    left, written = ink_on_scan(form.grey) > 100, bare.grey < 150
    assert filled_cells(layout)[0].count("x") == 2
    assert (left & written).sum() > 0.9 * written.sum()
    assert (left & ~written).sum() < 0.16 * written.sum()


def test_faint_hints_beside_writing_are_no_writing():
    layout = graph_of(Form(700, 200).comb("1708    ", 100, 60, hint="DDMMYYYY").grey)
    assert filled_cells(layout) == ["xxxx    "]


def test_dark_print_in_cells_of_its_own_is_part_of_the_answer():
    assert filled_cells(graph_of(Form(700, 200).comb("AB486540", 100, 60).grey)) == ["xxxxxxxx"]


def test_squared_paper_underlines_and_tables_are_no_combs():
    squared, ruled = Form(700, 400), Form(900, 400)
    for step in range(0, 700, 40):
        squared.rule(step, 0, step, 400)
        squared.rule(0, step, 700, step)
    ruled.write("1111111 0101", 100, 68)
    for y in 100, 200, 260:
        ruled.rule(50, y, 850, y)
    for x in range(50, 851, 200):
        ruled.rule(x, 200, x, 260)
    assert graph_of(squared.grey).combs == graph_of(ruled.grey).combs == ()


def test_a_crop_may_be_a_comb():
    assert filled_cells(crop_graph_of(Form(330, 90).comb("75001 ", 20, 15).grey)) == ["xxxxx "]
