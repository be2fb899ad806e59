"""After any sequence of actions, a value is where the screen said that it would go, and the export is what it shows."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pages import Page
from reviewing import ADD, cell, exported, found, grid, review, typed

ROWS = [["1", "2?", "3"], ["4?", "", "6"]]
KEYS = ["Enter", "Delete", "Alt+1", "Control+z", "Alt+n", "Escape", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"]
numbers = st.integers(10, 99).map(str)
actions = st.one_of(
    st.tuples(st.just("press"), st.sampled_from([*KEYS, "Space", ADD, "Alt+g"])),
    st.tuples(st.just("type"), numbers | st.just("x")),
    st.tuples(st.just("click"), st.integers(0, 5)),
    st.tuples(st.just("fill"), st.integers(0, 5), numbers),
    st.tuples(st.just("add"), numbers),
    st.tuples(st.just("move"), st.sampled_from(["ArrowUp", "ArrowDown"])),
    st.tuples(st.just("reload")),
)


def table(named):
    def keys(column):
        return {"others": ["7"]} | ({"name": "abc"[column - 1]} if named else {})

    places = ((value, row, column) for row, values in enumerate(ROWS, 2) for column, value in enumerate(values, 1))
    return [("a.png", [cell(*place, **keys(place[2])) for place in places if place[0]])]


def forms():
    def field(value, name):
        return found(value.strip("?"), 0.5, "review" if "?" in value else "accepted", "number", ["7"], name=name)

    rows = ([field(*pair) for pair in zip(row, "abc", strict=True) if pair[0]] for row in ROWS)
    return list(zip(("a.png", "b.png"), rows, strict=True))


def template(place):
    fields = (f'{name} = {{ grammar = "number", {place} = "{name}" }}\n' for name in "abc")
    return f'[fields]\n{"".join(fields)}[[rules]]\nbefore = ["a", "c"]'


def on_screen(tab):
    """Each cell that has a value, by its row and column."""
    _, *rows = grid(tab)
    return {(row[0], column): text for row in rows for column, text in enumerate(row[1:]) if text}


def in_export(rows, headings):
    if "row" in rows[0]:
        cells = ((f"Row {row['row']}", column, row[name]) for row in rows for column, name in enumerate(headings))
    else:
        cells = (
            (row["file"], column, row.get(name, "") + "?" * (row.get(f"{name}_status") == "review"))
            for row in rows
            for column, name in enumerate(headings)
        )
    return {(row, column): text for row, column, text in cells if text}


def to_the_grid(tab):
    tab.press("Escape", *["Alt+g"] * (not tab.on("#grid", "node.checkVisibility()")))


def selector(index):
    return f"[role=row]:nth-child({index // 3 + 2}) > :nth-child({index % 3 + 2})"


def fill(tab, index, value):
    """It must change that cell, and no other."""
    to_the_grid(tab)
    before, place = on_screen(tab), (grid(tab)[index // 3 + 1][0], index % 3)
    tab.click(selector(index)), tab.type(value), tab.press("Enter")
    plain = [{key: text.strip("?") for key, text in each.items()} for each in (before, on_screen(tab))]
    assert plain[1] == plain[0] | {place: value}


def act(tab, action):
    match action:
        case "press", key:
            tab.press(key)
        case "type", text:
            tab.type(text)
        case "click", index if tab.on("#grid", "node.checkVisibility()"):
            tab.click(selector(index))
        case "fill", index, value:
            fill(tab, index, value)
        case "add", value if len(grid(tab)) < 6:
            tab.press("Escape", ADD, *value, "Enter")
        case "move", key if typed(tab) is None:
            tab.press("Space", "Shift+Tab", key, "Enter", "Enter")
        case ("reload",):
            tab.reload()


@pytest.mark.parametrize(
    ("pages", "place", "headings"),
    [
        (table(False), None, ["column_1", "column_2", "column_3"]),
        (table(True), "column", "abc"),
        (forms(), "anchor", "abc"),
    ],
    ids=["a table", "a template's table", "a pile of forms"],
)
def test_the_export_is_what_the_screen_shows(run, tab, tmp_path, pages, place, headings):
    for name in ("a.png", "b.png"):
        Page(900, 500).image.save(name)
    (tmp_path / "form.toml").write_text(template(place))
    review(run, tab, pages, *(["--template", "form.toml"] if place else ["--table"]))
    tab.resize(1366, 1400)

    @settings(max_examples=8, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
    @given(st.lists(actions, min_size=12, max_size=25))
    def check(sequence):
        tab.evaluate("localStorage.clear()"), tab.reload()
        for action in sequence:
            act(tab, action)
        rows = exported(run, tab)
        to_the_grid(tab)
        assert in_export(rows, headings) == on_screen(tab)

    check()
