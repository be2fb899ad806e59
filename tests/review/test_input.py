"""Keys, clicks and the wheel, used as people do and not as the page expects."""

import pytest
from commands import scan, wait_until
from reviewing import enter, found, outline, review, saved, shown, typed

ZIPS = ["11111", "22222", "33333", "44444"]


def review_zips(run, tab, values=ZIPS, region="FR"):
    fields = [found(value, number / 1000, others=[value[:-1] + "7"] * 3) for number, value in enumerate(values)]
    review(run, tab, [(scan("a.png", "1"), fields)], "--region", region)


def decided(tab):
    (fields,) = outline(saved(tab, "s")[1])
    return [field for field in fields if field[1] != "review"]


def test_a_double_click_decides_one_field(run, tab):
    review_zips(run, tab)
    for button in (".reading.first", ".reading[data-key='1']", "[data-key=x]"):
        tab.click(button, 2)
    tab.click("[data-key=e]", 2)
    assert (typed(tab), tab.evaluate("document.activeElement.id")) == ("44444", "typed")
    tab.click("#cancel")
    assert decided(tab) == [("11111", "accepted"), ("22227", "corrected"), ("33333", "rejected")]


def set_clock(tab, milliseconds):
    """Every key from now on is pressed at this time, however slow the machine."""
    clock = f"{{ value: {milliseconds}, configurable: true }}"
    tab.evaluate(f"Object.defineProperty(Event.prototype, 'timeStamp', {clock}) && 0")


def test_a_digit_picks_and_goes_on_unless_more_of_a_value_soon_follows(run, tab):
    review_zips(run, tab)
    for time, key in ((0, "1"), (300, "x"), (1000, "1"), (4000, "2"), (5500, "3")):
        set_clock(tab, time)
        tab.press(key)
    assert typed(tab) == "23"
    tab.press("Escape")
    assert decided(tab) == [("11117", "corrected"), ("22222", "rejected"), ("33337", "corrected")]


def test_a_value_typed_with_no_editor_open_corrects_one_field(run, tab):
    review_zips(run, tab)
    set_clock(tab, 0)
    for value in ("12321", "75011"):  # the first starts with a key that picks an alternative
        tab.type(value)
        assert typed(tab) == value
        tab.press("Enter")
    assert decided(tab) == [("12321", "corrected"), ("75011", "corrected")]
    tab.press("u", "u", "u")
    assert "nothing to undo" in tab.text("#message")


def test_a_value_may_start_with_the_letters_of_commands(run, tab):
    values = ["SW1A1AA", "EC1A1BB", "M11AE"]
    review(run, tab, [(scan("a.png", "1"), [found(value) for value in values])], "--region", "GB")
    set_clock(tab, 0)
    tab.press("Enter")
    tab.type("ub8 3ph")  # U undoes
    tab.press("Enter", "Shift+E")
    tab.type("1 6AN")
    tab.press("Enter")
    assert decided(tab) == [("SW1A1AA", "accepted"), ("UB83PH", "corrected"), ("E16AN", "corrected")]


def test_what_is_being_typed_survives_a_reload(run, tab):
    review_zips(run, tab)
    for key, value in (("e", "75001"), ("a", "54320")):
        tab.press(key)
        tab.type(value[:3])
        tab.reload()
        tab.type(value[3:])
        tab.press("Enter")
    tab.press("e", "Escape")
    tab.reload()
    assert typed(tab) is None
    assert decided(tab) == [("75001", "corrected"), ("54320", "corrected")]


def test_an_undo_says_what_it_undid(run, tab):
    review_zips(run, tab)
    enter(tab, "e", "75001")
    tab.press("x")
    enter(tab, "a", "54320")
    for change in (
        "the added 54320 is gone",
        "it was 22222 (rejected), and is 22222 (review) again",
        "it was 75001 (corrected), and is 11111 (review) again",
    ):
        tab.press("Control+z")
        assert tab.text("#message") == f"Undone for zip in a.png, page 1: {change}."


def test_the_wheel_scrolls_the_whole_queue(run, tab):
    review_zips(run, tab, [str(10000 + number) for number in range(300)])

    def is_at_the_end():
        tab.wheel("nav", 2000)
        return tab.texts("#queue b")[-1] == "10299" and tab.is_in_sight("#queue li:last-child")

    tab.wheel("nav", 2000)
    assert tab.on("nav", "node.scrollHeight > 10 * node.clientHeight")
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
    tab.press("e", "x")
    assert tab.is_in_sight("#verdict")
    tab.press("Escape", "Enter", "Enter")
    assert "last doubtful field" in tab.text("#message")
    assert tab.is_in_sight("#message")
    assert tab.is_in_sight("#crop")
