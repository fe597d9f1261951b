"""Dates, times of day and spans between two of them, in their usual spellings."""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from sfuc.importer.cells.numbers import DASHES

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DATE = (
    r"(?P<ymd>\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|(?:19|20)\d{6}(?=[t ]|$))"
    r"|(?P<either>\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d))"
    rf"|(?P<named>\d\d?(?:st|nd|rd|th|\.)?[- /]?{_MONTH}[- /,]*(?:\d{{4}}|\d\d)"
    rf"|{_MONTH}[- ]\d\d?(?:st|nd|rd|th)?[-, ]+\d{{4}})"
)
_CLOCK = (
    r"(?P<hour>\d\d?)(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m)"
    r"|(?<=\dt\d\d))"
    r" ?(?P<half>[ap](?=\.?m))?(?:\.?m\.?)?"
    r" ?(?P<offset>z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?)?(?: ?\(?[a-z]{1,3}t\)?)?"
)
_STAMP = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?:{_DATE})?(?:(?:^|[t_:]|,? )(?:{_CLOCK}))?"
)
_COUNT = re.compile(
    r"(?:hour|hr|he|h|t|period|p)?[ _]?(\d{1,5}) ?(?:h|hr)?(?:(?: ?- ?| to )(\d+))?"
)
_CLOCK_SPAN = re.compile(r"\d\d?:\d\d-\d\d?:\d\d")
_THROUGH = re.compile(" - | to ")
_TO_HYPHEN = str.maketrans(dict.fromkeys(DASHES, "-"))


class Stamp(NamedTuple):
    """The day if it is written first and if the month is; minutes past midnight; UTC offset."""

    day_first: date | None
    month_first: date | None
    minutes: int | None
    offset: int | None
    length: int | None = None  # minutes, where the cell is a span

    @property
    def dated(self) -> bool:
        """Whether the cell has a date."""
        return bool(self.day_first or self.month_first)


@lru_cache(maxsize=2**17)
def stamp_in(text: str) -> Stamp | None:
    """The time that the text names; for a span, its start and its length."""
    if not 3 <= len(text) < 90:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TO_HYPHEN)
    text = " ".join(text.lower().split())
    ends = text.split("-") if _CLOCK_SPAN.fullmatch(text) else _THROUGH.split(text)
    first, last = _single(ends[0]), _single(ends[-1]) if len(ends) == 2 else None
    if len(ends) == 1 or first is None:
        return first
    if last is None or first.minutes is None or last.minutes is None:
        return None
    return first._replace(length=(last.minutes - first.minutes) % 1440 or 1440)


def count_in(text: str) -> tuple[int, int | None] | None:
    """The number in a label such as ``H7`` or ``t07``, and the end of a range such as ``1-4``."""
    match = _COUNT.fullmatch(text.translate(_TO_HYPHEN).lower())
    return match and (int(match[1]), int(match[2]) if match[2] else None)


def day_of(year: int, month: int, day: int) -> date | None:
    """The date, if there is such a one and it is of the age of power systems."""
    year += 0 if year > 99 else 2000 if year < 70 else 1900
    try:
        return date(year, month, day) if 1880 < year < 2500 else None
    except (ValueError, OverflowError):
        return None


def _single(text: str) -> Stamp | None:
    match = _STAMP.fullmatch(text)
    if not match:
        return None
    written = match["ymd"] or match["either"] or match["named"]
    days = _days(written, bool(match["either"]), bool(match["named"])) if written else (None, None)
    if match["hour"] is None or (written and not any(days)):
        return Stamp(*days, None, None) if any(days) else None
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    if hour > (12 if match["half"] else 24 if written else 99) or minute > 59:
        return None
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "p")
    minutes = 60 * hour + minute + (int(match["second"] or 0) >= 30)
    return Stamp(*days, minutes, _offset(match["offset"]) if match["offset"] else None)


@lru_cache(maxsize=4096)
def _days(written: str, either: bool, named: bool) -> tuple[date | None, date | None]:
    parts = [int(part) for part in re.findall(r"\d+", written)]
    if either:
        first, second, year = parts
        # Nobody who writes dots puts the month first.
        return day_of(year, second, first), None if "." in written else day_of(year, first, second)
    if named:
        month = next(k for k, name in enumerate(_MONTHS, 1) if name in written)
        parts = [parts[1], month, parts[0]]
    elif len(parts) == 1:
        parts = [parts[0] // 10000, parts[0] // 100 % 100, parts[0] % 100]
    day = day_of(*parts)
    return day, day


def _offset(text: str) -> int:
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    return (-1 if "-" in text else 1) * (60 * int(digits[:2]) + int(digits[2:]))
