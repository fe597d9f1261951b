"""Recognise which table of a case a file, a sheet or a title is named after.

Every table in ``TABLES`` is recognised by its own name and by its title. Some also have other
usual names: a sheet called ``Branch data`` holds the lines.
"""

import re
from collections.abc import Collection

from sfuc.case.fields import OPTIONAL, TABLES
from sfuc.importer.cells.headers import normalize_name

_MAX_NAME_LENGTH = 80  # characters of a title that are looked at

# Patterns for the other usual names of a table, in lower case and without spaces.
_RENEWABLE = "(renewables?|wind|solar|pv|v?res?|and)"
_OTHER_NAMES = {
    "renewables": rf"{_RENEWABLE}+(plants|farms|generators|units|sources)?",
    "profiles": (
        rf"{_RENEWABLE}*(profiles?|availability|capacityfactors?|cf)|generatorsvariability"
    ),
    "storage": r"(energy|battery)?storages?(units)?|stores|batter(y|ies)|b?ess",
    "system": r"settings|parameters|policy|carbon",
    "buses": r"bus(s?es)?|nodes?",
    "bus_load": r"(bus|nodal|node)(load|demand)s?|(load|demand)s?(by|per|at)(bus|node)(es|s)?",
    "lines": r"(transmission)?lines?|branch(es)?|network|transmission",
}
_INITIAL_STATES = re.compile("(units?|generators?)?init(ial)?(conditions?|states?|status|values)?")
_TABLE_WITH_ROMAN_NUMBER = re.compile(r"(?i)^table [ivx]+\b")
# Words before or after a name that add nothing to it, as in "Table 3: line data".
_GENERIC_WORDS = re.compile(r"^table([ivx]+\b|\d+)?|(?<=.)(data|table|list|parameters|info)$")

_OPTIONAL_BY_NAME_OR_TITLE = {
    normalize_name(text): table for table in OPTIONAL for text in (table, TABLES[table].title)
}


def table_named(name: str) -> str | None:
    """The optional table that a file, sheet or title called ``name`` holds, or ``None``.

    The units, the load and the pins are never returned: they are found by their headings.
    """
    table = _optional_table_named(name)
    return None if table == "pins" else table


def has_required_tables(names: Collection[str]) -> bool:
    """Whether ``names`` includes the exact name of each required table: ``units`` and ``load``."""
    return all(name in names for name, table in TABLES.items() if table.required)


def is_case_table_name(name: str) -> bool:
    """Whether a file or sheet called ``name`` is part of a case that has ``units`` and ``load``.

    The others in such a folder or workbook are not read. ``costs`` and ``initial`` are joined to
    the units.
    """
    if name.lower() in TABLES or normalize_name(name) == "costs" or names_initial_states(name):
        return True
    return _optional_table_named(name) is not None


def names_initial_states(name: str) -> bool:
    """Whether a file, sheet or title called ``name`` holds the units' states before hour 1."""
    letters = normalize_name(_TABLE_WITH_ROMAN_NUMBER.sub("", name[:_MAX_NAME_LENGTH]))
    return _INITIAL_STATES.fullmatch(_GENERIC_WORDS.sub("", letters)) is not None


def _optional_table_named(name: str) -> str | None:
    whole_name = normalize_name(_TABLE_WITH_ROMAN_NUMBER.sub("", name[:_MAX_NAME_LENGTH]))
    short_name = _GENERIC_WORDS.sub("", whole_name)
    for text in (whole_name, short_name):
        if text in _OPTIONAL_BY_NAME_OR_TITLE:
            return _OPTIONAL_BY_NAME_OR_TITLE[text]
    for table, pattern in _OTHER_NAMES.items():
        if re.fullmatch(pattern, short_name):
            return table
    return None
