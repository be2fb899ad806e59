"""Keys, clicks and the wheel, used as people do and not as the page expects."""

import pytest
from commands import scan, wait_until
from reviewing import (
    ADD,
    enter,
    found,
    in_both_browsers,
    outline,
    review,
    saved,
    shown,
    typed,
)

ZIPS = ["11111", "22222", "33333", "44444"]


def review_zips(run, tab, values=ZIPS, region="FR"):
    fields = [found(value, number / 1000, others=[value[:-1] + "7"] * 3) for number, value in enumerate(values)]
    review(run, tab, [(scan("a.png", "1"), fields)], "--region", region)


def decided(tab):
    (fields,) = outline(saved(tab)[1])
    return [field for field in fields if field[1] != "review"]


@in_both_browsers
def test_a_double_click_decides_one_field(run, tab):
    review_zips(run, tab)
    for button in (".reading.first", ".reading[data-key='alt+1']", "[data-key=delete]"):
        tab.click(button, 2)
    tab.click("[data-key=' ']", 2)
    assert (typed(tab), tab.evaluate("document.activeElement.id")) == ("44444", "typed")
    tab.click("[data-key=escape]")
    assert decided(tab) == [("11111", "accepted"), ("22227", "corrected"), ("33333", "rejected")]


@in_both_browsers
def test_a_character_is_never_a_command(run, tab):
    values = ["emma.doe@example.com", "EMILE", "sam@x.org", "je", "1", "under X", "Zoé"]
    asks = [f"--ask=Line {number}=text" for number in range(len(values))]
    fields = [found("?", field="text", name=f"Line {number}", others=["a", "b"]) for number in range(len(values))]
    review(
        run,
        tab,
        [(scan("a.png", "1"), [*fields, found("unseen", field="text", name="Last")])],
        *asks,
        "--ask=Last=text",
    )
    for value in values:
        tab.type(value[0])
        assert typed(tab) == value[0]  # so no pause can change what it meant
        enter(tab, value[1:])
    assert decided(tab) == [(value, "corrected") for value in values]


@in_both_browsers
def test_alt_and_a_digit_picks_and_goes_on(run, tab):
    review_zips(run, tab)
    tab.press("Alt+1", "Delete", "Alt+1", "Alt+9", "2", "3")
    assert typed(tab) == "23"
    tab.press("Escape")
    assert decided(tab) == [("11117", "corrected"), ("22222", "rejected"), ("33337", "corrected")]


def test_saving_or_going_elsewhere_keeps_what_is_being_typed(run, tab):
    review_zips(run, tab)
    tab.type("75001")
    assert decided(tab) == [("75001", "corrected")]
    tab.press("ArrowDown"), tab.type("54320"), tab.click("#queue li:last-child")
    tab.type("3126"), tab.click("[data-item='0.2']")
    assert (typed(tab), "can't be kept" in tab.text("#message")) == ("3126", True)
    assert len(decided(tab)) == 2
    assert (typed(tab), "“3126” is not in it" in tab.text("#message")) == ("3126", True)
    tab.type("4"), tab.click("[data-key='control+s']")
    assert outline(saved(tab)[1]) == [
        [("75001", "corrected"), ("54320", "corrected"), ("33333", "review"), ("31264", "corrected")]
    ]


def test_enter_keeps_a_rejection(run, tab):
    review_zips(run, tab, ZIPS[:1])
    tab.press("Delete", "Enter")
    assert decided(tab) == [("11111", "rejected")]
    tab.press("Alt+2")
    assert decided(tab) == [("11111", "accepted")]


def test_what_is_typed_stays_with_its_place_while_another_tab_decides(run, tab):
    review_zips(run, tab)
    tab.type("75001")
    other = tab.page.context.new_page()
    other.goto(tab.page.url)
    for key in ("Escape", "End", "Delete"):
        other.keyboard.press(key)
    tab.page.wait_for_selector("#queue .rejected")
    tab.press("Enter")
    assert decided(tab) == [("75001", "corrected"), ("44444", "rejected")]


def test_what_is_being_typed_survives_a_reload(run, tab):
    review_zips(run, tab)
    for key, value in (("Space", "75001"), (ADD, "54320")):
        tab.press(key)
        tab.type(value[:3])
        tab.reload()
        tab.type(value[3:])
        tab.press("Enter")
    tab.press("Space", "Escape")
    tab.reload()
    assert typed(tab) is None
    assert decided(tab) == [("75001", "corrected"), ("54320", "corrected")]


def test_an_undo_says_what_it_undid(run, tab):
    review_zips(run, tab)
    enter(tab, "75001")
    tab.press("Delete")
    enter(tab, "54320", ADD)
    for change in (
        "it was 54320 (added), and is empty again",
        "it was 22222 (rejected), and is 22222 (review) again",
        "it was 75001 (corrected), and is 11111 (review) again",
    ):
        tab.press("Control+z")
        assert tab.text("#message") == f"Undone for zip in a.png, page 1: {change}."


def test_the_wheel_scrolls_the_whole_queue(run, tab):
    review_zips(run, tab, [str(10000 + number) for number in range(300)])

    def is_at_the_end():
        tab.wheel("#queue-pane", 2000)
        return tab.texts("#queue b")[-1] == "10299" and tab.is_in_sight("#queue li:last-child")

    tab.wheel("#queue-pane", 2000)
    assert tab.on("#queue-pane", "node.scrollHeight > 10 * node.clientHeight")
    wait_until(is_at_the_end)
    tab.click("#queue li:last-child")
    assert shown(tab) == "10299"
    tab.press("Home")
    assert tab.is_in_sight("#queue [aria-current]")


@pytest.mark.parametrize("size", [(1366, 650), (650, 650)])
def test_messages_are_whole_in_a_small_window(run, tab, size):
    tab.resize(*size)
    fields = [found(value, others=["75001", "75002", "75003", "75004"]) for value in ZIPS[:2]]
    review(run, tab, [(scan("a.png", "1"), [*fields, found("54320", 1, "accepted", others=ZIPS * 2)])])
    tab.press("Space", "x")
    assert tab.is_in_sight("#verdict")
    tab.press("Escape", "Enter", "Enter")
    assert "last doubtful field" in tab.text("#message")
    assert tab.is_in_sight("#message")
    assert tab.is_in_sight("#crop")
