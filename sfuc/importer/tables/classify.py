"""Recognise the components' tables: renewable plants, storage, system prices, lines and buses.

A table is recognised by its name in the case format, by a usual name such as "Batteries", or by
its headings. A table with no entry in ``_HEADING_TESTS`` is recognised by its name alone.
"""

import re
from collections.abc import Callable, Collection, Sequence
from enum import IntEnum
from typing import NamedTuple

from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import normalize_name, parse_heading
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.cells.numbers import Cell, text_of
from sfuc.importer.cells.table_names import table_named
from sfuc.importer.sheets.raw_table import RawColumn, RawTable, UnreadRow
from sfuc.importer.sheets.sheet import is_value
from sfuc.importer.table_groups import COMPONENT_TABLES
from sfuc.importer.tables.choose_table import has_headings_of, has_time_column, missing_columns
from sfuc.importer.tables.load_columns import TIME_ROLES
from sfuc.importer.tables.mapping import column_key

_RENEWABLE_WORDS = re.compile(r"(?i)wind|solar|(?<![a-z])pv|photovolt|hydro")
_STORAGE_ROLES = {
    "charge_efficiency",
    "discharge_efficiency",
    "round_trip",
    "storage_hours",
    "energy_max",
    "initial_energy",
}
_THERMAL_ROLES = {
    "min_up",
    "min_down",
    "start_cost",
    "hot_start_cost",
    "cost_quadratic",
    "b",
    "heat_rate",
}


class _Evidence(IntEnum):
    """How a table was recognised, from the weakest evidence to the strongest."""

    NONE = 0
    HEADINGS = 1
    USUAL_NAME = 2
    EXACT_NAME = 3


class _HeadingMatch(NamedTuple):
    """Whether a table's headings could be those of a kind, and whether they single it out."""

    possible: bool
    distinctive: bool


_NO_MATCH = _HeadingMatch(possible=False, distinctive=False)


def has_exact_name(table: RawTable, kind: str) -> bool:
    """Whether the file or sheet of ``table`` is named ``kind``, as in the case format."""
    return table.sheet.name.lower() == kind


def kind_by_title(table: RawTable) -> str | None:
    """The case's table after which the title of ``table``, or else its file or sheet, is named."""
    return table_named(table.title) or table_named(table.sheet.name)


def classify_tables(
    tables: Sequence[RawTable], answered: Collection[str]
) -> dict[str, list[RawTable]]:
    """Find the tables that hold components.

    Args:
        tables: The candidates.
        answered: The keys of the user's answers. A table with no other evidence is of the kind
            for which the user has mapped one of its columns.

    Returns:
        For each of the case's tables that was found, the candidates with the best evidence. The
        keys are in the order in which the tables must be read.
    """
    kinds = [*_HEADING_TESTS, *(kind for kind in COMPONENT_TABLES if kind not in _HEADING_TESTS)]
    has_lines = any(_evidence(table, "lines", tables, has_lines=False) for table in tables)
    candidates: dict[str, dict[RawTable, _Evidence]] = {kind: {} for kind in kinds}
    for table in tables:
        evidence = {}
        for kind in kinds:
            evidence[kind] = _evidence(table, kind, tables, has_lines=has_lines)
            if any(column_key(kind, column.label) in answered for column in table.columns):
                evidence[kind] = max(evidence[kind], _Evidence.HEADINGS)
        likeliest = max(kinds, key=evidence.__getitem__)
        if evidence[likeliest]:
            candidates[likeliest][table] = evidence[likeliest]
    return {
        kind: [table for table, strength in rivals.items() if strength == max(rivals.values())]
        for kind, rivals in candidates.items()
        if rivals
    }


def single_table(kind: str, tables: Sequence[RawTable]) -> RawTable:
    """A copy of the one table in ``tables``; ``CaseError`` if several could be the ``kind``."""
    if len(tables) > 1:
        places = listing([table.place for table in tables], 4, "or")
        raise refusal(kind, f"this table could be {places}; name just one of them {kind}")
    return tables[0].copy_without_roles()


def _evidence(
    table: RawTable, kind: str, all_tables: Sequence[RawTable], *, has_lines: bool
) -> _Evidence:
    if not table.lines:
        return _Evidence.NONE
    if kind in _HEADING_TESTS:
        match = _HEADING_TESTS[kind](table, all_tables)
    else:
        match = _HeadingMatch(possible=not missing_columns(table, kind), distinctive=False)
    exactly_named = has_exact_name(table, kind) and not table_named(table.title)
    if exactly_named and (match.possible or _is_faulty_table_of(table, kind, all_tables)):
        return _Evidence.EXACT_NAME
    if not match.possible or (kind == "buses" and not has_lines):
        return _Evidence.NONE
    if kind_by_title(table) == kind:
        return _Evidence.USUAL_NAME
    return _Evidence.HEADINGS if match.distinctive else _Evidence.NONE


def _is_faulty_table_of(table: RawTable, kind: str, all_tables: Sequence[RawTable]) -> bool:
    """Whether to trust a table's exact name against its headings, so that its faults are shown.

    The name is trusted if the table is alone on its sheet and is not plainly something else.
    """
    if sum(other.sheet is table.sheet for other in all_tables) != 1:
        return False
    if has_headings_of(table, "load") or (_has_p_max(table) and _has_thermal_headings(table)):
        return False
    if kind in ("renewables", "system") and has_time_column(table):
        return False
    return kind != "system" or len(table.lines) == 1


def _has_p_max(table: RawTable) -> bool:
    return "p_max" in table.roles_in_headings("units")


def _has_thermal_headings(table: RawTable) -> bool:
    return bool(table.roles_in_headings("units") & _THERMAL_ROLES)


def _match_storage(table: RawTable, all_tables: Sequence[RawTable]) -> _HeadingMatch:
    roles = table.roles_in_headings("storage")
    # Next to a power rating, a column of "hours" is the storage duration and not a time.
    hourly = "p_max" not in roles and has_time_column(table)
    generator_roles = table.roles_in_headings("units") & {"p_min", "cost_fixed"}
    return _HeadingMatch(
        possible=bool(roles - {"name"}) and not hourly and not _has_thermal_headings(table),
        distinctive=bool(roles & _STORAGE_ROLES) and not generator_roles,
    )


def _match_renewables(table: RawTable, all_tables: Sequence[RawTable]) -> _HeadingMatch:
    if has_time_column(table):
        return _NO_MATCH
    units_elsewhere = any(
        other is not table and has_headings_of(other, "units") for other in all_tables
    )
    return _HeadingMatch(
        possible="p_max" in table.roles_in_headings("renewables"),
        distinctive=(
            units_elsewhere and not _has_thermal_headings(table) and _every_row_is_renewable(table)
        ),
    )


def _every_row_is_renewable(table: RawTable) -> bool:
    """Whether some column of text mentions wind, solar or hydro in every row."""
    return any(
        all(_RENEWABLE_WORDS.search(text_of(cell)) for cell in column.cells)
        for column in table.columns
        if not column.numeric
    )


def _match_system(table: RawTable, all_tables: Sequence[RawTable]) -> _HeadingMatch:
    if has_time_column(table):
        return _NO_MATCH
    prices = system_table(table)
    return _HeadingMatch(
        possible=bool(prices.roles_in_headings("system")) and not _has_p_max(table),
        distinctive=len(prices.lines) == 1,
    )


def _match_lines(table: RawTable, all_tables: Sequence[RawTable]) -> _HeadingMatch:
    roles = table.roles_in_headings("lines")
    possible = roles >= {"from_bus", "to_bus"} and bool(roles & {"reactance", "susceptance"})
    return _HeadingMatch(possible=possible, distinctive=True)


def _match_buses(table: RawTable, all_tables: Sequence[RawTable]) -> _HeadingMatch:
    if has_time_column(table):
        return _NO_MATCH
    roles = table.roles_in_headings("buses")
    keyed_by_bus = any(
        re.match("bus|node", normalize_name(column.header)) for column in table.columns[:2]
    )
    return _HeadingMatch(
        possible="name" in roles and not _has_p_max(table),
        distinctive=keyed_by_bus and "load_share" in roles,
    )


# On a tie, the first wins: pumped hydro is storage, not a renewable plant. The tables are read in
# this order too, since the lines say which column of the buses holds their names.
_HEADING_TESTS: dict[str, Callable[[RawTable, Sequence[RawTable]], _HeadingMatch]] = {
    "storage": _match_storage,
    "renewables": _match_renewables,
    "system": _match_system,
    "lines": _match_lines,
    "buses": _match_buses,
}


def system_table(table: RawTable) -> RawTable:
    """The system prices as a table of one row.

    They are often listed down the page, as in "Carbon price, 50, $/t". If ``table`` is no such
    list, it is returned as it is.
    """
    table_texts = [
        text_of(cell)
        for column in table.columns[:40]
        for cell in (column.header, *column.cells[:40])
    ]
    rows = (_price_as_column(row, table_texts) for row in table.sheet.rows[:2000])
    columns = [column for column in rows if column]
    if not columns:
        return table
    prices = RawTable(
        sheet=table.sheet, place=table.place, title=table.title, columns=columns, lines=["the list"]
    )
    prices.unread_rows += table.unread_rows
    if max(len(table.lines), len(table.columns) - 1) > len(columns):
        headings = listing([repr(column.header) for column in columns])
        prices.unread_rows.append(UnreadRow(f"all of this list but {headings}"))
    prices.label_columns()
    return prices


def _price_as_column(row: list[Cell], table_texts: list[str]) -> RawColumn | None:
    """A sheet's row of a known label, one value and perhaps a unit, as a column of one cell."""
    label, *rest = [cell for cell in row[:8] if cell != ""] or [""]
    if not isinstance(label, str) or not parse_heading(label, "system").role:
        return None
    values = [cell for cell in rest if is_value(cell)]
    in_this_table = any(text.startswith(label) for text in table_texts)
    if len(values) != 1 or not in_this_table:
        return None
    unit = next((str(cell) for cell in rest if re.search("[$€£/]", str(cell))), "")
    if unit and not is_value(unit):
        label = f"{label} [{unit}]"
    return RawColumn(label, values)


def column_owners(table: RawTable, names: NameMatcher) -> list[str | None]:
    """For each column of ``table``, which of the plants' or buses' ``names`` it is named after.

    A column headed "hour", or a first column that is headed as a time, is named after none.
    """
    owners = []
    for position, column in enumerate(table.columns):
        is_time = column.header == "hour" or (position == 0 and _has_time_heading(column))
        owners.append(None if is_time else names.find(column.header))
    return owners


def is_series_of(table: RawTable, names: NameMatcher) -> bool:
    """Whether every numeric column of ``table`` but the time is named after one of ``names``."""
    owners = column_owners(table, names)
    return any(owners) and all(
        owner or not column.numeric or column.is_row_counter or _has_time_heading(column)
        for owner, column in zip(owners, table.columns, strict=True)
    )


def _has_time_heading(column: RawColumn) -> bool:
    return parse_heading(column.header, "load").role in TIME_ROLES
