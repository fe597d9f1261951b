"""Read a separate table of the units' initial states, whose headings rely on its title.

In a file named ``initial.csv``, ``power`` is the initial power and ``status`` is on or off.
"""

import re
from dataclasses import replace

from sfuc.importer.cells.headers import normalize_name, parse_heading, without_brackets
from sfuc.importer.cells.table_names import names_initial_states
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.suggestions import is_on_off

# The heading that each short one stands for, by a pattern for its letters.
_FULL_HEADINGS = {
    "power|output|p|pg|generation|dispatch|mw": "Initial power",
    "hours|duration|(hours|time|duration)in(status|state)": "Initial hours",
    "(hours|time)(on|up)|(on|up)(hours|time)": "Initial on time",
    "(hours|time)(off|down)|(off|down)(hours|time)": "Initial off time",
}
_STATUS = re.compile("status|state|on|onoff|online|u")


def with_full_headings(table: RawTable) -> RawTable:
    """A copy of ``table`` with headings that stand alone, if it is titled as the initial states.

    Any other table is returned as it is.
    """
    if not names_initial_states(table.title) and not names_initial_states(table.sheet.name):
        return table
    columns = [RawColumn(_full_heading(column), column.cells) for column in table.columns]
    copy = replace(table, columns=columns)
    copy.label_columns()
    return copy


def _full_heading(column: RawColumn) -> str:
    letters = normalize_name(without_brackets(column.header))
    if _STATUS.fullmatch(letters):
        return "initial_on" if is_on_off(column) else "Initial hours"
    measure = parse_heading(column.header, "units").measure
    for pattern, heading in _FULL_HEADINGS.items():
        if re.fullmatch(pattern, letters):
            return f"{heading} ({measure})" if measure else heading
    return column.header
