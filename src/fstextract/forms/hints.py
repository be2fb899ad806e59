"""Print that says how to answer, such as (optional) or dd/mm/yyyy."""

import re

from fstextract.core.alphabet import fold

DAY_FIRST, MONTH_FIRST = "day first", "month first"
HINT = re.compile(r"\(\D.*|[dmyjat]{1,4}(\W?[dmyjat]{1,4}){0,2}\W*", re.IGNORECASE)
_MARK = r"[/.li1-]?"  # a slash may be read as a thin letter
_DAY_FIRST, _MONTH_FIRST = (
    r"day\W?month(?!\W?day)|jour\W?mois|tag\W?monat|d/m/y|\(d.?m.?y",
    r"month\W?day|m/d/y|\(m.?d.?y",
)
# The first two parts of a date decide, since the year's letters are often misread as the month's.
_ORDER = re.compile(rf"(?P<day>(dd|jj|tt|gg){_MARK}mm|{_DAY_FIRST})|(?P<month>mm{_MARK}dd|{_MONTH_FIRST})")
_PARTS = re.compile(rf"(dd|jj|tt|gg|yy){_MARK}mm|mm{_MARK}(dd|yy|aa|jj)")
_YEAR_FIRST = re.compile(rf"(yy|aaa|jjj){_MARK}mm|year\W?month\W?day")


def is_date_hint(text: str) -> bool:
    """With or without its brackets, which may be read as letters."""
    return bool(_PARTS.search(fold(text)))


def date_order(text: str) -> str | None:
    """None also where the year comes first, which every region reads alike."""
    text = fold(text).replace(" ", "")
    if _YEAR_FIRST.search(text) or not (first := _ORDER.search(text)):
        return None
    return DAY_FIRST if first["day"] else MONTH_FIRST
