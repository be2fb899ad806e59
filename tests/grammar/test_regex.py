import itertools
import re

import pytest
from grammar.helpers import cost_in, values_of
from hypothesis import given, settings
from hypothesis import strategies as st

from fstextract.core.alphabet import ALPHABET
from fstextract.core.errors import GrammarError
from fstextract.grammar import load_fields
from fstextract.grammar.compile.transducer import compile_tree
from fstextract.grammar.syntax import regex

ATOMS = [*"ab01 -.", r"\.", r"\d", r"\D", r"\w", r"\W", r"\s", r"\S", r"\x61", r"\060", "()"]
ATOMS += ["[ab]", "[^a]", "[0-1a]", r"[^\d-]", "[-. ]", r"[\W0]", "[a-]"]
REPEATS = ["*", "+", "?", "*?", "+?", "??", "{0}", "{2}", "{1,}", "{,2}", "{1,3}", "{0,1}?"]
SHORT_TEXTS = ["".join(symbols) for length in range(4) for symbols in itertools.product("ab0 -", repeat=length)]

patterns = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=3).map("".join),
        st.lists(inner, min_size=2, max_size=3).map(lambda options: f"({'|'.join(options)})"),
        st.tuples(inner, st.sampled_from(REPEATS)).map(lambda pair: f"(?:{pair[0]}){pair[1]}"),
    ),
    max_leaves=6,
)
seeded = settings(max_examples=120, derandomize=True, deadline=None, database=None)


def exact_acceptor(pattern):
    return compile_tree(regex.parse(pattern, None, loose_spaces=False)).fst


def matches_of(pattern):
    return st.from_regex(re.compile(pattern, re.ASCII), fullmatch=True, alphabet=ALPHABET).filter(lambda t: len(t) < 12)


def by_pattern(pattern):
    [field] = load_fields(pattern=pattern)
    return field


@seeded
@given(patterns, st.data())
def test_accepts_exactly_what_fullmatch_accepts(pattern, data):
    acceptor = exact_acceptor(pattern)
    match = data.draw(matches_of(pattern))
    for text in [*SHORT_TEXTS, match, match[1:], match + "0", data.draw(st.text(ALPHABET, max_size=6))]:
        assert (cost_in(acceptor, text) is not None) == bool(re.fullmatch(pattern, text, re.ASCII)), text


@seeded
@given(patterns)
def test_tolerance_only_changes_spaces_and_values_agree_with_the_acceptor(pattern):
    field = by_pattern(f"a{pattern}")
    for text in (f"a{text}" for text in SHORT_TEXTS):
        cost, values = cost_in(field.acceptor, text), field.values(text)
        assert (cost is None) == (not values), text
        if values:
            assert values[0].cost == pytest.approx(cost, abs=0.01)
        if re.fullmatch(f"a{pattern}", text, re.ASCII) and text == " ".join(text.split()):
            assert cost == pytest.approx(0, abs=0.01), text
        if values and not re.search(r" |\\[sSWD]|\^|(?<!\\)\.", pattern):
            assert re.fullmatch(f"a{pattern}", text.replace(" ", ""), re.ASCII), text


@pytest.mark.parametrize(
    "pattern",
    [
        r"^a0$",
        r"\Aa0\Z",
        r"^a$|^b$",
        r"(?:^|-)a(?:-|$)",
        r"\ba0\b",
        "(?i)ab",
        "(?s:a.)",
        "a(?#note)+",
        r"\141\u0030",
        "(?x) a  0+ # note\n | [ ]b",
        "(?x: a b ) 0",
        "a|",
        "(|a)b",
        "a{,}",
        "(?P<x>a)(?P<y>b)?",
        r"[\--0]",
    ],
)
def test_less_common_syntax_agrees_with_fullmatch(pattern):
    acceptor = exact_acceptor(pattern)
    for text in [*SHORT_TEXTS, "ab 0"]:
        assert (cost_in(acceptor, text) is not None) == bool(re.fullmatch(pattern, text, re.ASCII)), text


@pytest.mark.parametrize(
    ("pattern", "text", "values"),
    [
        (r"FA-\d+", "fa-12", ["FA-12"]),
        (r"(?i)fa\d", "FA1", ["fa1"]),
        (r"[A-Za-z]\w.", "abc", ["ABC"]),
        ("Noël", "NOEL", ["Noël"]),
        ("cœur", "coeur", ["cœur"]),
        ("[à-ä]b", "ab", ["àb"]),
        ("[^IO]", "o", []),
        ("[^é]", "e", ["E"]),
        (r"\d+€", "12 €", ["12€"]),
        ("(a|A)+", "a" * 40, ["A" * 40]),
        (r"\d-\d", "1 2", []),
        ("a.b", "ab", []),
    ],
)
def test_value_takes_the_patterns_spelling(pattern, text, values):
    assert values_of(by_pattern(pattern), text) == values


@pytest.mark.parametrize(
    ("pattern", "column", "cause"),
    [
        (r"(\d)-\1", 5, "back-reference"),
        (r"(?P<a>\d)(?P=a)", 9, "back-reference"),
        (r"\d(?!\d)", 2, "look-around"),
        (r"\d++", 3, "possessive"),
        (r"(?>\d)", 0, "atomic"),
        (r"\d§", 2, "can't read '§'"),
        (r"a[0-9|]", 5, "can't read '|'"),
        ("[а-я]", 1, "can't read"),  # noqa: RUF001
        (r"[^\s\S]", 0, "leaves out everything"),
        ("[[:digit:]]", 1, "POSIX"),
        (r"\d(\d", 2, "unterminated"),
        (r"(?<year>\d)", 1, "(?P<name>"),
        (r"$\d", 0, "dollar sign"),
        (r"\d^\d", 2, "anchor"),
        (r"(^\d)+", 1, "anchor"),
        (r"\d{year}", 2, "no part called 'year'"),
        (r"(\d{1000}){1000}", 10, "100,000 states"),
        (r"(.?){500}", 4, "200,000 arcs"),
        (r"\d{99999999999}", 0, "100,000 states"),
    ],
)
def test_refusal_points_at_the_fault(pattern, column, cause):
    with pytest.raises(GrammarError) as refusal:
        by_pattern(pattern)
    message, shown, caret = str(refusal.value).split("\n")
    assert message.startswith("--pattern: ") and cause in message
    assert (shown, caret) == (f"  {pattern}", " " * (2 + column) + "^")


@pytest.mark.parametrize("pattern", ["", " +", "a{0}", "((){9999}){9999}", "(" * 400 + "a" + ")" * 400])
def test_pattern_with_nothing_to_find_or_no_end_is_refused_in_one_line(pattern):
    with pytest.raises(GrammarError, match=r"^--pattern: [^\n]*$"):
        by_pattern(pattern)
