"""Real dates, and the century of a two-digit year."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import MINYEAR, date

YEARS_HINT = "Give a range such as 1850-1949, or 'past'."
FIRST_DAY = "first_day"  # the group that makes a date the end of a range of days
IS_A_RANGE = "it is written as a range of days"
_YEARS_AHEAD = 10
_RANGE = re.compile(r"(\d{4}-\d\d-\d\d)/(\d{4}-\d\d-\d\d)")


@dataclass(frozen=True, slots=True)
class Years:
    """Where two-digit years fall: in `span`, in the past, or else in the century that ends ten years from today."""

    span: range | None = None
    past: bool = False
    today: date | None = None  # None is the day on which a date is read


@dataclass(frozen=True, slots=True)
class Dated:
    groups: dict[str, str]  # with the year in four digits, and the month and day in two
    doubt: str | None = None
    fault: str | None = None


def parse_years(text: str) -> Years | None:
    if text.strip().lower() == "past":
        return Years(past=True)
    bounds = re.fullmatch(r"\s*([0-9]{4})\s*[-\u2013]\s*([0-9]{4})\s*", text)
    if bounds and MINYEAR <= int(bounds[1]) <= int(bounds[2]):
        return Years(range(int(bounds[1]), int(bounds[2]) + 1))
    return None


def read_date(groups: Mapping[str, str], years: Years) -> list[Dated]:
    """The dates that the groups `year`, `month` and, if there is one, `day` can mean."""
    written = [groups.get("year", ""), groups.get("month", ""), groups.get("day") or "1"]
    if not all(number.isdecimal() and len(number) <= 4 for number in written):
        return [Dated(dict(groups), fault="the day, month and year are not all numbers")]
    year, month, day = map(int, written)
    is_short = len(written[0]) <= 2
    today = years.today or date.today()
    full_years = _centuries(year, month, day, years, today) if is_short else [year]
    if not full_years:
        return [Dated(dict(groups), fault="the year is outside the range of years")]
    dates = []
    for year in full_years:
        padded = {**groups, "year": f"{year:04}", "month": f"{month:02}"}
        if groups.get("day"):
            padded["day"] = f"{day:02}"
        try:
            is_future = date(year, month, day) > today
        except ValueError:
            dates.append(Dated(padded, fault="there is no such day in the calendar"))
            continue
        in_doubt = is_future and is_short and years.span is None
        dates.append(Dated(padded, "the two-digit year puts the date in the future" if in_doubt else None))
    return dates


def as_range(last: str, groups: Mapping[str, str]) -> str | None:
    """The ISO 8601 interval from the group `first_day` to an ISO date, if there is such a day and it is earlier."""
    first, day = groups.get(FIRST_DAY, ""), groups.get("day", "")
    if first.isdecimal() and day.isdecimal() and 0 < int(first) < int(day):
        return f"{last[:-2]}{int(first):02}/{last}"
    return None


def ends_of_range(value: str) -> tuple[str, ...]:
    return found.groups() if (found := _RANGE.fullmatch(value)) else ()


def _centuries(short_year: int, month: int, day: int, years: Years, today: date) -> list[int]:
    if years.span is not None:
        return list(reversed(years.span[(short_year - years.span.start) % 100 :: 100]))
    last = today.year - ((month, day) > (today.month, today.day)) if years.past else today.year + _YEARS_AHEAD
    return [last - (last - short_year) % 100]
