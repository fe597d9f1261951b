"""Find the single values that source code sets next to its tables, such as ``carbon_price = 30``.

Only arrays and tables are read from code. A reserve or a price that is set in another way would
change the answer, so the user must agree to leave it out.
"""

import re
from itertools import chain, islice

from sfuc.importer.cells.headers import definite_role, parse_heading
from sfuc.importer.sheets.raw_table import UnreadRow

_MAX_STATEMENTS = 1000  # that are inspected in one file
# "carbon_price = 30", "reserve = 0.1 * load" or "reserve(t) = 0.1 * demand(t)".
_ASSIGNMENT = re.compile(
    r"(?m)(?:^|(?<=;))[ \t]*+(?P<statement>(?P<variable>[\w.]{1,60})(?:\(\w{1,20}\))?"
    r"[ \t]*+=[ \t]*+(?:[A-Za-z][\w()]{0,60} ?\.?\* ?)?(?P<number>\d{0,20}\.?\d{1,20})[^\n;]{0,60})"
)
# GAMS's "Scalar reserve 'share of the load' /0.1/", whose keyword may be on an earlier line.
_GAMS_SCALAR = re.compile(
    r"(?im)(?:^|(?<=[;,]))[ \t]*+(?:scalars?[ \t]++)?+"
    r"(?P<statement>(?P<variable>\w{1,60}+)[^/\n(;,=]{0,80}/ *+(?P<number>\d{0,20}\.?\d{1,20}) *+/)"
)
_SETTING_WORDS = re.compile(r"(?i)reserve|price|tax|voll|penalty")


def unread_settings(place: str, code: str) -> list[UnreadRow]:
    """The statements that set a reserve, a price or a unit's field to one number.

    Args:
        place: The file's name, for messages.
        code: Its content, without comments.
    """
    matches = chain(_ASSIGNMENT.finditer(code), _GAMS_SCALAR.finditer(code))
    return [
        UnreadRow(f"the statement {match['statement'].strip()!r}", place=place)
        for match in islice(matches, _MAX_STATEMENTS)
        if float(match["number"]) and _names_a_setting(match["variable"])
    ]


def _names_a_setting(variable: str) -> bool:
    role = parse_heading(variable, "units").role or parse_heading(variable, "system").role
    is_field = role not in (None, "name", "copies", "bus") and definite_role(variable) is not None
    return is_field or _SETTING_WORDS.search(variable) is not None
