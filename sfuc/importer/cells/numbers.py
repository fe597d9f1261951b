"""Parse numbers as people write them: ``1.234,5``, ``$4,500``, ``−5``, ``(5)``, ``4.8×10⁻⁴``.

One cell cannot always show whether its decimal mark is a point or a comma, so a ``Number`` holds
both readings, and the caller chooses between them. Cost formulas in P are parsed here too.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from sfuc.case.tables import number_text
from sfuc.importer.cells.measures import CURRENCY, measure_of

# The content of a cell. A blank is "". Only the numeric cells of a workbook are floats.
Cell = str | float

DASHES = "-−‐‑‒–—"

_MAX_LENGTH = 80  # characters, for any number that is not plain digits
_PLACEHOLDERS = {"", "n/a", "na", "n.a.", "n/e", "#n/a", "nan", "none", "null", "nil", "?"}

_TO_ASCII_SIGNS = str.maketrans(dict.fromkeys(DASHES, "-") | {"’": "'"})
_SWAP_POINT_AND_COMMA = str.maketrans(".,", ",.")
_SUPERSCRIPT = re.compile("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202c]")

# The usual case, tried first for speed. It excludes exactly three decimals, which are ambiguous.
_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]{1,300}(?P<decimals>\.(?:[0-9]{1,2}|[0-9]{4,30}))?")
_FORMATTED_NUMBER = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<currency>{CURRENCY})? ?(?P<inner_sign>[+-]?)"
    r"(?P<digits>[0-9](?:[0-9.,' ]*[0-9])?\.?|[.,][0-9]+)"
    r"(?:(?:e| ?[x×*·] ?10(?:\^|(?=-)))(?P<exponent>[+-]?[0-9]{1,3}))?"
    r"(?P<trailing_sign>-?) ?(?P<measure>[^0-9^_].*)?"
)
# Accountants write a negative amount in brackets.
_BRACKETED_NEGATIVE = re.compile(rf"(?P<currency>{CURRENCY})? ?\((?P<amount>[^+-]+)\)")
# These two take a point as the decimal mark. Digits are grouped in threes, or in the Indian way.
_UNGROUPED_DIGITS = re.compile(r"\d+\.?\d*|\.\d+")
_GROUPED_DIGITS = re.compile(
    r"(?:[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?"
)
_POLYNOMIAL_TERM = re.compile(
    r"(?P<sign>[+-]?)(?P<coefficient>\d+\.?\d*(?:e[+-]?\d{1,3})?|\.\d+)?"
    r"(?:\*?(?P<variable>p|x)(?P<squared>\^?2|\*\*2|\*p)?)?"
)


class Number(NamedTuple):
    """The two readings of a written number. A reading that is impossible is ``None``."""

    point: float | None  # its value if the decimal mark is a point
    comma: float | None  # its value if the decimal mark is a comma
    measure: str = ""  # the currency or unit of measure written in the same cell

    @property
    def ambiguous(self) -> bool:
        """Whether both readings are possible and they differ, as for ``1.200``."""
        return self.point is not None and self.comma is not None and self.point != self.comma

    def value(self, mark: str) -> float:
        """The value. ``mark``, "point" or "comma", decides only if both readings are possible."""
        readings = (self.point, self.comma) if mark == "point" else (self.comma, self.point)
        return next(reading for reading in readings if reading is not None)


def text_of(cell: Cell) -> str:
    """The text that a spreadsheet would show for ``cell``."""
    return cell if isinstance(cell, str) else number_text(cell)


def is_placeholder(cell: Cell) -> bool:
    """Whether ``cell`` is blank, or a usual way to write "no value", such as a dash or ``n/a``."""
    return isinstance(cell, str) and cell.lower().strip(DASHES) in _PLACEHOLDERS


def parse_number(cell: Cell) -> Number | None:
    """The number in ``cell``; ``None`` unless it holds one number and at most a unit of measure."""
    if not isinstance(cell, str):
        return Number(cell, cell)
    if plain := _PLAIN_NUMBER.fullmatch(cell):
        value = float(cell)
        return Number(value, None if plain["decimals"] else value)
    if 0 < len(cell) < _MAX_LENGTH and ":" not in cell:
        return _parse_formatted_number(cell)
    return None


def parse_polynomial(cell: Cell) -> tuple[float, float, float] | None:
    """Read ``cell`` as a quadratic in the output P, such as ``220+9.9P+0.002P^2``.

    Returns:
        The constant, linear and quadratic coefficients, or ``None`` if it is no such formula.
    """
    text = _simplify_formula(text_of(cell))
    if not text:
        return None
    coefficients = [0.0, 0.0, 0.0]
    position = 0
    while position < len(text):
        term = _POLYNOMIAL_TERM.match(text, position)
        if not term or not (term["coefficient"] or term["variable"]):
            return None
        if position > 0 and not term["sign"]:
            return None
        coefficients[_degree(term)] += float(term["sign"] + (term["coefficient"] or "1"))
        position = term.end()
    constant, linear, quadratic = coefficients
    return constant, linear, quadratic


@lru_cache(maxsize=65536)
def _parse_formatted_number(text: str) -> Number | None:
    match = _FORMATTED_NUMBER.fullmatch(_simplify_number(text))
    if not match:
        return None
    sign = match["sign"] + match["inner_sign"] + match["trailing_sign"]
    measure = (match["currency"] or "") + (match["measure"] or "")
    if len(sign) > 1 or (measure and not measure_of(measure)):
        return None
    digits, exponent = match["digits"], match["exponent"]
    point = _value_with_decimal_point(sign, digits, exponent)
    comma = _value_with_decimal_point(sign, digits.translate(_SWAP_POINT_AND_COMMA), exponent)
    if point is None and comma is None:
        return None
    return Number(point, comma, measure)


def _simplify_number(text: str) -> str:
    """Replace typeset signs, superscripts and accountants' brackets by their plain forms."""
    text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r"^\g<0>", text))
    text = _INVISIBLE.sub("", text).translate(_TO_ASCII_SIGNS).lower().strip()
    if negative := _BRACKETED_NEGATIVE.fullmatch(text):
        return f"-{negative['currency'] or ''}{negative['amount']}"
    return text


def _value_with_decimal_point(sign: str, digits: str, exponent: str | None) -> float | None:
    """The value if a point is the decimal mark; ``None`` if the digits then make no number."""
    if _UNGROUPED_DIGITS.fullmatch(digits) or (not exponent and _GROUPED_DIGITS.fullmatch(digits)):
        ungrouped = re.sub("[^0-9.]", "", digits)
        return float(f"{sign}{ungrouped}e{exponent or 0}")
    return None


def _simplify_formula(text: str) -> str:
    """The right-hand side, without spaces or subscripts. Empty if it cannot be a formula."""
    text = unicodedata.normalize("NFKC", text).translate(_TO_ASCII_SIGNS).lower()
    if re.search(r"\d\s+\d", text):  # removing the space would join two numbers
        return ""
    right_side = text.rpartition("=")[2]
    right_side = re.sub(r"(?<=p)_?[gij]\b|\s", "", right_side)
    comma_may_group_thousands = re.search(r"[1-9],\d{3}(?!\d)|\.", right_side)
    return right_side if comma_may_group_thousands else right_side.replace(",", ".")


def _degree(term: re.Match[str]) -> int:
    if term["squared"]:
        return 2
    return 1 if term["variable"] else 0
