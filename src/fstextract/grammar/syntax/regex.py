"""Parse Python's regular expressions, plus `{part}` references, into a syntax tree.

`re` checks the syntax first, so this parser only meets well-formed patterns. It exists because `re`'s own is
private and keeps no positions, which errors need for their caret.
"""

import re
import warnings
from collections.abc import Callable

from fstextract.core.alphabet import SPACE
from fstextract.grammar.syntax.characters import CLASS, ESCAPE, PatternError, spellings_of
from fstextract.grammar.syntax.tree import ARC_LIMIT, STATE_LIMIT, Chain, Choice, Group, Marked, Node, Repeat, Symbols

PART_NAME = r"[A-Za-z_][\w-]*"
TOO_LARGE = (
    f"the pattern needs more than {STATE_LIMIT:,} states or {ARC_LIMIT:,} arcs. "
    "Lower its repeat counts, or shorten its word lists."
)

_ATOM = re.compile(rf"{CLASS}|{ESCAPE}|.", re.DOTALL)
_PART = re.compile(rf"\{{({PART_NAME})\}}")
_REPEAT = re.compile(r"[*+?]|\{(?=[\d,])(?P<least>\d*)(?P<comma>,?)(?P<most>\d*)\}", re.ASCII)
_FLAGS = re.compile(r"\(\?([aimsux]+)\)")
_GROUP = re.compile(r"\((?:\?P<(?P<name>[^>]+)>|\?(?P<on>[aimsux]*)(?:-(?P<off>[imsx]+))?:)?")
_ANCHOR = re.compile(r"[$^]|\\[AZzb]")
_COMMENTS = re.compile(r"(?:\(\?#(?:\\.|[^)])*\))*")
_COMMENTS_AND_LAYOUT = re.compile(r"(?:\(\?#(?:\\.|[^)])*\)|\s+|#.*)*", re.ASCII)
_REFUSALS = {
    "back_reference": "no finite automaton can match a back-reference. Spell out each case, as in 1-1|2-2.",
    "look_around": "look-arounds aren't supported. A field is always a whole run, so you can usually delete them.",
    "atomic": "atomic groups aren't supported. Use a plain group.",
    "inside_word": r"\B isn't supported. Delete it.",
}
_REFUSED = re.compile(
    r"(?P<back_reference>\\(?![0-7]{3})[1-9]|\(\?P=|\(\?\()|(?P<look_around>\(\?<?[=!])"
    r"|(?P<atomic>\(\?>)|(?P<inside_word>\\B)"
)
_MISPLACED_ANCHOR = "an anchor can only open or close the pattern. Delete it, or write \\$ for a dollar sign."

PartLookup = Callable[[str, int], Node]  # a part's name and position in, its tree out


def parse(pattern: str, find_part: PartLookup, *, loose_spaces: bool = True) -> Node:
    """Raises PatternError. With `loose_spaces`, the pattern's spaces are marked as ones that may be left out."""
    _check_syntax(pattern)
    return _Parser(pattern, find_part, loose_spaces).choice()


def _check_syntax(pattern: str) -> None:
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(pattern)
    except re.error as error:
        hint = "Write a named group as (?P<name>...)." if "extension ?<" in error.msg else "Correct the pattern."
        raise PatternError(f"{error.msg}. {hint}", error.pos or 0) from None
    except OverflowError:
        raise PatternError(TOO_LARGE, 0) from None
    except ValueError as error:
        raise PatternError(f"{error}. Correct the pattern.", 0) from None


class _Parser:
    def __init__(self, pattern: str, find_part: PartLookup, loose_spaces: bool) -> None:
        self._pattern, self._find_part, self._loose_spaces = pattern, find_part, loose_spaces
        self._at = 0
        self._verbose = False
        self._anchors: list[int] = []
        # On some path to here: whether a symbol was matched, and where a closing anchor stood.
        self._started = False
        self._closed_at: int | None = None

    def choice(self) -> Node:
        start, before = self._at, (self._started, self._closed_at)
        options = [self._chain()]
        while self._take_text("|"):
            started, closed_at = self._started, self._closed_at
            self._started, self._closed_at = before
            options.append(self._chain())
            self._started |= started
            self._closed_at = self._closed_at if closed_at is None else closed_at
        if len(options) == 1:
            return options[0]
        return _within_limit(Choice(tuple((option, 0.0) for option in options)), start)

    def _chain(self) -> Node:
        start, items = self._at, []
        self._skip_comments()
        while self._at < len(self._pattern) and self._pattern[self._at] not in "|)":
            items.append(self._repeat())
            self._skip_comments()
        return items[0] if len(items) == 1 else _within_limit(Chain(tuple(items)), start)

    def _repeat(self) -> Node:
        anchors_before = len(self._anchors)
        item = self._item()
        self._skip_comments()
        if not (repeat := self._take(_REPEAT)):
            return item
        if self._take_text("+"):
            raise PatternError("possessive repeats aren't supported. Delete this +.", self._at - 1)
        self._take_text("?")  # a lazy repeat matches the same whole strings
        least, most = _bounds(repeat)
        if len(self._anchors) > anchors_before and (most is None or most > 1):
            raise PatternError(_MISPLACED_ANCHOR, self._anchors[-1])
        if not item.size.states:
            return item  # nothing, however often
        return _within_limit(Repeat(item, least, most), repeat.start())

    def _item(self) -> Node:
        start = self._at
        if refused := self._take(_REFUSED):
            raise PatternError(_REFUSALS[str(refused.lastgroup)], start)
        if flags := self._take(_FLAGS):
            self._verbose |= "x" in flags[1]
            return Chain(())
        if group := self._take(_GROUP):
            return self._group(group)
        if anchor := self._take(_ANCHOR):
            return self._anchor(anchor)
        if self._closed_at is not None:
            raise PatternError(_MISPLACED_ANCHOR, self._closed_at)
        self._started = True
        if part := self._take(_PART):
            return Marked(self._find_part(part[1], start), Group(part[1]))
        return self._symbols()

    def _group(self, opening: re.Match[str]) -> Node:
        was_verbose = self._verbose
        self._verbose = (was_verbose or "x" in (opening["on"] or "")) and "x" not in (opening["off"] or "")
        inside = self.choice()
        self._take_text(")")
        self._verbose = was_verbose
        return Marked(inside, Group(opening["name"])) if opening["name"] else inside

    def _anchor(self, anchor: re.Match[str]) -> Node:
        self._anchors.append(anchor.start())
        if anchor[0] in ("^", r"\A"):
            if self._started:
                raise PatternError(_MISPLACED_ANCHOR, anchor.start())
        elif anchor[0] != r"\b" or self._started:
            self._closed_at = anchor.start()
        return Chain(())

    def _symbols(self) -> Node:
        start = self._at
        atom = self._take(_ATOM)
        assert atom, "the caller saw a character here"
        try:
            spellings = spellings_of(atom[0])
        except PatternError as error:
            raise PatternError(error.message, start + error.position) from None
        # `[ -]` stands for a gap. `.` and `[A-Z ]` merely include the space, and must match something.
        is_gap = spellings[0][0] == SPACE and not any(folded.isalnum() for folded, _ in spellings)
        return Symbols(spellings, is_gap and self._loose_spaces)

    def _skip_comments(self) -> None:
        self._take(_COMMENTS_AND_LAYOUT if self._verbose else _COMMENTS)

    def _take(self, token: re.Pattern[str]) -> re.Match[str] | None:
        if match := token.match(self._pattern, self._at):
            self._at = match.end()
        return match

    def _take_text(self, text: str) -> bool:
        if found := self._pattern.startswith(text, self._at):
            self._at += len(text)
        return found


def _bounds(repeat: re.Match[str]) -> tuple[int, int | None]:
    if bounds := {"*": (0, None), "+": (1, None), "?": (0, 1)}.get(repeat[0]):
        return bounds
    least = int(repeat["least"] or 0)
    if not repeat["comma"]:
        return least, least
    return least, int(repeat["most"]) if repeat["most"] else None


def _within_limit(node: Node, position: int) -> Node:
    if node.size.too_large:
        raise PatternError(TOO_LARGE, position)
    return node
