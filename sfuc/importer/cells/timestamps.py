"""Parse the cells that say when a row applies: dates, times of day, intervals and period labels.

``03/04/2024`` may be in March or April, so a ``Timestamp`` holds both readings, and the caller
chooses between them from the rest of the column.
"""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from sfuc.importer.cells.numbers import DASHES

_MINUTES_PER_DAY = 1440
_MIN_LENGTH, _MAX_LENGTH = 3, 89  # characters in a timestamp
_PLAUSIBLE_YEARS = range(1881, 2500)  # from the first power station
_CENTURY_PIVOT = 70  # a two-digit year below this is in the 2000s

# All patterns are for lower-case text.
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? "
_DATE = (
    r"(?P<year_first>\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|(?:19|20)\d{6}(?=[t ]|$))"  # 2024-03-04
    r"|(?P<year_last>\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d))"  # 03/04/2024
    rf"|(?P<month_named>\d\d?(?:st|nd|rd|th|\.)?[- /]?{_MONTH}[- /,]*(?:\d{{4}}|\d\d)"  # 4 mar 24
    rf"|{_MONTH}[- ]\d\d?(?:st|nd|rd|th)?[-, ]+\d{{4}})"  # march 4th, 2024
)
_TIME_OF_DAY = (
    r"(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"|(?= ?[ap]\.?m)|(?<=\dt\d\d))"  # the minutes may be left out in "7 pm" and "2024-03-04t07"
    r" ?(?P<am_or_pm>[ap](?=\.?m))?(?:\.?m\.?)?"
    r" ?(?P<offset>z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?)?"
    r"(?: ?\(?[a-z]{1,3}t\)?)?"  # the name of a time zone, such as "cet", is ignored
)
_DATE_AND_TIME = re.compile(rf"(?:{_WEEKDAY})?(?:{_DATE})?(?:(?:^|[t_:]|,? )(?:{_TIME_OF_DAY}))?")
_PERIOD_LABEL = re.compile(
    r"(?:hour|hr|he|h|t|period|p)?[ _]?(?P<first>\d{1,5}) ?(?:h|hr)?"
    r"(?:(?: ?- ?| to )(?P<last>\d+))?"
)
_UNSPACED_INTERVAL = re.compile(r"\d\d?:\d\d-\d\d?:\d\d")
_INTERVAL_SEPARATOR = re.compile(" - | to ")
_TO_HYPHEN = str.maketrans(dict.fromkeys(DASHES, "-"))


class Timestamp(NamedTuple):
    """A date, a time of day, or both. A part that is absent or impossible is ``None``."""

    day_first: date | None  # the date, if the day is written before the month
    month_first: date | None  # the date, if the month is written before the day
    minutes: int | None  # past midnight
    offset: int | None  # minutes ahead of UTC
    length: int | None = None  # minutes, where the cell gives an interval
    rounded_seconds: int = 0  # lost in rounding to the minute, from -30 to 29

    @property
    def dated(self) -> bool:
        """Whether it includes a date."""
        return bool(self.day_first or self.month_first)


@lru_cache(maxsize=2**17)
def parse_timestamp(text: str) -> Timestamp | None:
    """The time that ``text`` names, or ``None``. An interval gives its start and its length."""
    if not _MIN_LENGTH <= len(text) <= _MAX_LENGTH:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TO_HYPHEN)
    text = " ".join(text.lower().split())
    if _UNSPACED_INTERVAL.fullmatch(text):
        return _parse_interval(text.split("-"))
    ends = _INTERVAL_SEPARATOR.split(text)
    return _parse_instant(text) if len(ends) == 1 else _parse_interval(ends)


def parse_period_label(text: str) -> tuple[int, int | None] | None:
    """Read ``text`` as the label of a period, such as ``7``, ``H7``, ``t07`` or ``1-4``.

    Returns:
        The period's number and the last number of its range (``None`` unless it is a range),
        or ``None`` if the text is not such a label.
    """
    match = _PERIOD_LABEL.fullmatch(text.translate(_TO_HYPHEN).lower())
    if not match:
        return None
    last = int(match["last"]) if match["last"] else None
    return int(match["first"]), last


def plausible_date(year: int, month: int, day: int) -> date | None:
    """That date, or ``None`` if it does not exist or is not plausible. ``year`` may be 2 digits."""
    if year < _CENTURY_PIVOT:
        year += 2000
    elif year < 100:
        year += 1900
    if not _PLAUSIBLE_YEARS.start <= year < _PLAUSIBLE_YEARS.stop:
        return None
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None


def _parse_interval(ends: list[str]) -> Timestamp | None:
    if len(ends) != 2:
        return None
    start, end = map(_parse_instant, ends)
    if start is None or end is None or start.minutes is None or end.minutes is None:
        return None
    length = (end.minutes - start.minutes) % _MINUTES_PER_DAY
    return start._replace(length=length or _MINUTES_PER_DAY)


def _parse_instant(text: str) -> Timestamp | None:
    match = _DATE_AND_TIME.fullmatch(text)
    if not match:
        return None
    day_first = month_first = None
    if match["year_first"]:
        day_first = month_first = _date_with_year_first(match["year_first"])
    elif match["month_named"]:
        day_first = month_first = _date_with_month_named(match["month_named"])
    elif match["year_last"]:
        day_first, month_first = _dates_with_year_last(match["year_last"])
    elif match["hour"] is None:
        return None
    has_date = bool(day_first or month_first)
    if not has_date and (match["year_first"] or match["month_named"] or match["year_last"]):
        return None  # the date that is written does not exist

    if match["hour"] is None:
        return Timestamp(day_first, month_first, minutes=None, offset=None)
    minutes = _minutes_past_midnight(match, has_date=has_date)
    if minutes is None:
        return None
    offset = _offset_minutes(match["offset"]) if match["offset"] else None
    rounded_seconds = (int(match["second"] or 0) + 30) % 60 - 30
    return Timestamp(day_first, month_first, minutes, offset, rounded_seconds=rounded_seconds)


@lru_cache(maxsize=4096)
def _date_with_year_first(text: str) -> date | None:
    numbers = _integers_in(text)
    if len(numbers) == 1:  # 20240304
        return plausible_date(numbers[0] // 10000, numbers[0] // 100 % 100, numbers[0] % 100)
    year, month, day = numbers
    return plausible_date(year, month, day)


@lru_cache(maxsize=4096)
def _date_with_month_named(text: str) -> date | None:
    day, year = _integers_in(text)
    month = next(number for number, name in enumerate(_MONTHS, 1) if name in text)
    return plausible_date(year, month, day)


@lru_cache(maxsize=4096)
def _dates_with_year_last(text: str) -> tuple[date | None, date | None]:
    """The date if the day comes first, and the date if the month does."""
    first, second, year = _integers_in(text)
    day_first = plausible_date(year, month=second, day=first)
    if "." in text:  # countries that write dots always put the day first
        return day_first, None
    return day_first, plausible_date(year, month=first, day=second)


def _integers_in(text: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", text)]


def _minutes_past_midnight(match: re.Match[str], *, has_date: bool) -> int | None:
    """To the nearest minute. Without a date, the hours may run on past 24, as elapsed time."""
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    if minute > 59 or (has_date and hour > 24):
        return None
    if match["am_or_pm"]:
        if hour > 12:
            return None
        hour %= 12
        if match["am_or_pm"] == "p":
            hour += 12
    if int(match["second"] or 0) >= 30:
        minute += 1
    return 60 * hour + minute


def _offset_minutes(text: str) -> int:
    """Minutes ahead of UTC, from text such as ``z``, ``+01`` or ``utc-05:30``."""
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    minutes = 60 * int(digits[:2]) + int(digits[2:])
    return -minutes if "-" in text else minutes
