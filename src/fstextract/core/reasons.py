"""Why a field is not accepted, or not reported. Each wording is here and nowhere else."""

from enum import Enum, unique
from typing import Any, Self


@unique
class Why(Enum):
    """Call one with its details to get a reason: `Why.ALSO_FITS(field="zip")`."""

    # In results. Programs read these, so a released name, which is the code, stays. So does a released wording.
    LOW_CONFIDENCE = "low confidence"  # a threshold decides this, OTHER_OWNER and DOUBTFUL_BLANK
    UNCALIBRATED = "the confidence of another recogniser is uncalibrated"
    FAILS_CHECK = "{fault}"
    DOUBTED_BY_GRAMMAR = "{doubt}"
    AMBIGUOUS = "it could also be {value}"
    ALSO_FITS = "it also fits {field}"
    UNLISTED = "it is not in {file}"
    REPAIRED = "it looks more like {value}, where {fault}"
    PART_OF_PHRASE = "it may be part of a longer phrase"
    CROSSED_OUT = "it looks crossed out"
    CORRECTED_BESIDE = "something beside it looks crossed out, and is left out"
    OVERWRITTEN = "it looks overwritten"
    MARK_LEFT_OUT = "it may have a {mark} that the value leaves out"
    ROW_OF_MARKS = "it may be only a row of circles or strokes"
    LINE_BREAK = "it runs over a line break"
    BLANK = "nothing is written here"
    DOUBTFUL_BLANK = "it looks blank, but something may be written here"
    MISFIT = "the writing doesn't fit this field"
    FREE_TEXT = "free text has no grammar to check it"
    LABEL_NOT_FOUND = "its label {label!r} was not found"
    NEAREST_LABELS = "{reason}; the nearest on the page: {labels}"  # it keeps the kind of that reason
    OTHER_WORDING = "it answers {text!r}, which may mean something else"
    OUTRANKED = "the page has {text!r} too, with another answer"
    COLUMN_NOT_FOUND = "no table has one column {column!r}"
    LABEL_ONCE = "its label {label!r} is there 1 time"
    LABEL_REPEATED = "its label {label!r} is there {count} times"
    SEVERAL_FIT = "several values fit it"
    OTHER_COMB = "its comb has {cells} cells, not {wanted}"
    NO_COMB = "it is in no comb of {wanted} cells"
    LABEL_UNSURE = "its label was read as {text!r}"
    OTHER_OWNER = "it may belong to another label"
    PART_OF_ANSWER = "there is more writing in its place"
    AGAINST_HINT = "it is not in the order that its label asks for"
    OTHER_KIND = "it doesn't fit {kind}, which its label asks for"
    NO_TICK_BOX = "no tick box was found by its label"
    SEVERAL_MARKED = "several options are marked"
    OTHER_LABEL = "its label {label!r} names something else"
    NO_ADDRESS = "it is on a form, with no address or label of a postcode"
    SHARED_INK = "the same ink was read for {name}"
    DIFFERS = "{name} says {value}"
    UNCONFIRMED = "it can't be checked against {names}, which is unread"
    TAKEN_FROM = "it is read from {name}, which its own ink doesn't bear out"
    LIKE_ITS_COLUMN = "it looks more like {value}, which is unlike the rest of its column"
    LIKE_OTHER_COPIES = "it looks more like {value}, which is none of its usual values"
    WRONG_SUM = "{names} don't add up to {total}"
    OUT_OF_ORDER = "{names} are not in that order"
    DITTO = "it is a ditto mark, which repeats the cell above"
    IN_NO_TABLE = "it is handwriting in no cell of a table"
    NO_ROW = "no row of {file} has it with {names}"
    VALUES_DIFFER = "the values differ"  # this and the next are of a row in a table of results
    FAILED = "{error}"

    # A hypothesis is dropped.
    HIDDEN = "the template reads it only for its rules"
    NO_FIELD = "probably no such field"
    UNDER_MIN_CONFIDENCE = "under --min-confidence"
    OTHER_WRITING = "left out by --writing {writing}"
    INK_TAKEN = "its ink belongs to {field} {text}"
    NOT_CHOSEN = "another place was chosen for this field"

    # The search gives a spot up before it is judged.
    TOO_LITTLE_INK = "there is too little ink to read"
    NOTHING_FITS = "no valid value fits"
    ONLY_THE_PATTERN_FITS = "it fits the pattern of {field}, but {fault}"
    TOO_DEAR = "its best value, {field} {value}, costs {cost:.1f}, over {limit:g}"
    ONLY_THE_SHAPES_FIT = "the shapes fit, but the glyph reader found no valid value that costs {limit:g} or less"

    @property
    def code(self) -> str:
        return self.name.lower()

    def __call__(self, **details: object) -> "Reason":
        return Reason(self, self.value.format(**details))


class Reason(str):
    """To a user, the text. Our own code looks only at `why`."""

    why: Why

    def __new__(cls, why: Why, text: str) -> Self:
        reason = super().__new__(cls, text)
        reason.why = why
        return reason

    def __reduce__(self) -> tuple[Any, ...]:
        return Reason, (self.why, str(self))


def why_of(reason: str | None) -> Why | None:
    """None for plain text, as in a file of results that has no codes."""
    return reason.why if isinstance(reason, Reason) else None


def code_of(reason: str | None) -> str | None:
    return reason.why.code if isinstance(reason, Reason) else None


def with_code(text: str | None, code: str | None) -> str | None:
    """A reason as it was stored. It is plain text if this release doesn't know the code."""
    why = Why.__members__.get((code or "").upper())
    return Reason(why, text) if why and text else text
