"""Numbers as people write them: ``1.234,5``, ``$4,500``, ``−5``, ``(5)``, ``4.8×10⁻⁴``."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from sfuc.case.tables import number_text
from sfuc.importer.cells.measures import CURRENCY, measure_of

Cell = str | float  # a blank is ""; only a workbook's own numbers are floats

DASHES = "-−‐‑‒–—"
_SIGNS = str.maketrans(dict.fromkeys(DASHES, "-") | {"’": "'"})
_SUPERSCRIPT = re.compile("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_PLAIN = re.compile(r"[+-]?[0-9]{1,300}(\.(?:[0-9]{1,2}|[0-9]{4,30}))?")  # the quick, usual case
_WRITTEN = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<currency>{CURRENCY})? ?(?P<inner>[+-]?)"
    r"(?P<digits>[0-9](?:[0-9.,' ]*[0-9])?\.?|[.,][0-9]+)"
    r"(?:(?:e| ?[x×*·] ?10(?:\^|(?=-)))(?P<exponent>[+-]?[0-9]{1,3}))?"
    r"(?P<after>-?) ?(?P<measure>[^0-9^_].*)?"
)
# Each pattern takes a point as the decimal mark; a decimal comma is tried by swapping the two.
_UNGROUPED = re.compile(r"\d+\.?\d*|\.\d+")
_GROUPED = re.compile(
    r"(?:[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?"
)
_NO_VALUE = {"", "n/a", "na", "n.a.", "n/e", "#n/a", "nan", "none", "null", "nil", "?"}
_SWAP = str.maketrans(".,", ",.")


class Number(NamedTuple):
    """Its value if the decimal mark is a point, and if it is a comma; ``None`` if it cannot be."""

    point: float | None
    comma: float | None
    measure: str = ""

    @property
    def ambiguous(self) -> bool:
        """Whether the mark matters and the cell alone does not tell, as in ``1.200``."""
        return self.point is not None and self.comma is not None and self.point != self.comma

    def value(self, mark: str) -> float:
        """The value, taking ``mark`` as the decimal mark where either could be."""
        order = (self.point, self.comma) if mark == "point" else (self.comma, self.point)
        return next(value for value in order if value is not None)


def text_of(cell: Cell) -> str:
    """The cell as it would be shown."""
    return cell if isinstance(cell, str) else number_text(cell)


def number_in(cell: Cell) -> Number | None:
    """The number that the cell holds, and nothing but a unit beside it."""
    if not isinstance(cell, str):
        return Number(cell, cell)
    if plain := _PLAIN.fullmatch(cell):
        return Number(value := float(cell), None if plain[1] else value)
    return _written(cell) if 0 < len(cell) < 80 and ":" not in cell else None


@lru_cache(maxsize=65536)
def _written(text: str) -> Number | None:
    text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r"^\g<0>", text))
    text = re.sub("[\u200b-\u200f\u202a-\u202c]", "", text).translate(_SIGNS).lower().strip()
    if owed := re.fullmatch(rf"({CURRENCY})? ?\(([^+-]+)\)", text):
        text = f"-{owed[1] or ''}{owed[2]}"
    if not (match := _WRITTEN.fullmatch(text)):
        return None
    signs = match["sign"] + match["inner"] + match["after"]
    measure = (match["currency"] or "") + (match["measure"] or "")
    if len(signs) > 1 or (measure and not measure_of(measure)):
        return None

    def reading(digits: str) -> float | None:
        if _UNGROUPED.fullmatch(digits) or (not match["exponent"] and _GROUPED.fullmatch(digits)):
            return float(f"{signs}{re.sub('[^0-9.]', '', digits)}e{match['exponent'] or 0}")
        return None

    point, comma = reading(match["digits"]), reading(match["digits"].translate(_SWAP))
    return None if point is None and comma is None else Number(point, comma, measure)


def is_placeholder(cell: Cell) -> bool:
    """Whether the cell is a usual way to write that there is no value."""
    return isinstance(cell, str) and cell.lower().strip(DASHES) in _NO_VALUE


_TERM = re.compile(r"([+-]?)(\d+\.?\d*(?:e[+-]?\d{1,3})?|\.\d+)?(?:\*?(p|x)(\^?2|\*\*2|\*p)?)?")


def polynomial_in(cell: Cell) -> tuple[float, float, float] | None:
    """The fixed, linear and quadratic terms of a formula such as ``220+9.9P+0.002P^2``."""
    text = unicodedata.normalize("NFKC", text_of(cell)).translate(_SIGNS).lower()
    if re.search(r"\d\s+\d", text):
        return None
    text = re.sub(r"(?<=p)_?[gij]\b|\s", "", text.rpartition("=")[2])
    text = text.replace(",", ".") if not re.search(r"[1-9],\d{3}(?!\d)|\.", text) else text
    terms, at = [0.0, 0.0, 0.0], 0
    while at < len(text):
        match = _TERM.match(text, at)
        if not match or not (match[2] or match[3]) or (at and not match[1]):
            return None
        terms[bool(match[3]) + bool(match[4])] += float(match[1] + (match[2] or "1"))
        at = match.end()
    return (terms[0], terms[1], terms[2]) if at else None
