"""The steps of an import that read the pins and the components' tables.

The components' tables are the renewable plants, storage, system prices, lines, buses and any other
optional table with rows of its own. Their hourly series are read in ``series_tables``.
"""

from functools import partial

import pandas as pd

from sfuc.case.fields import FIELDS, OPTIONAL
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.required_tables import whole_case_tables
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.state import ImportState
from sfuc.importer.table_groups import NETWORK_TABLES
from sfuc.importer.tables.choose_table import choose_table, missing_columns
from sfuc.importer.tables.classify import has_exact_name, single_table, system_table
from sfuc.importer.tables.component_columns import map_component_columns
from sfuc.importer.tables.components import component_frame
from sfuc.importer.tables.mapping import assign_roles
from sfuc.importer.tables.sizes import table_omission


def read_component_tables(state: ImportState, candidates: dict[str, list[RawTable]]) -> None:
    """Put the components' tables into ``state.reading``.

    Args:
        state: The import, after the thermal units have been read.
        candidates: For each of the case's tables, the tables in the files that could be it.
    """
    with state.reading.collecting():
        _copy_from_whole_case(state)
    if "lines" in candidates and _lines_are_incidental(state, candidates["lines"][0]):
        for kind in NETWORK_TABLES:
            for table in candidates.get(kind, ()):
                state.claim([table])
                text = f"the {kind} are not used: no unit has a bus"
                state.dialog.leave_out(
                    table.place, text, table_omission(table, "no unit has a bus")
                )
        candidates = {
            kind: tables for kind, tables in candidates.items() if kind not in NETWORK_TABLES
        }
    for kind, tables in candidates.items():
        with state.reading.collecting():
            _read_component_table(state, kind, tables)


def read_pins(state: ImportState) -> None:
    """Put the pins into ``state.reading``, if one of the unclaimed tables holds them."""
    candidates = state.unclaimed_tables(state.files)
    for candidate in candidates:
        named_as_pins = has_exact_name(candidate, "pins")
        if named_as_pins and candidate.lines and missing_columns(candidate, "pins"):
            needed = listing([field.name for field in FIELDS["pins"] if field.required])
            raise refusal(candidate.place, f"pins need the columns {needed}")
    table = choose_table("pins", candidates, state.dialog, set(), required=False)
    if table is None:
        return
    state.used_places.add(table.place)
    state.reading.found["pins"] = table
    if state.map_columns("pins", table, partial(assign_roles, table, "pins", state.dialog)):
        cells = {
            column.role: [text_of(cell) for cell in column.cells]
            for column in table.columns
            if column.role
        }
        state.reading.frames["pins"] = pd.DataFrame(cells, dtype=object)


def _copy_from_whole_case(state: ImportState) -> None:
    """If a file holds a whole case and the units are replaced, take its optional tables too."""
    reading = state.reading
    whole_case = whole_case_tables("units", state.files)
    if not whole_case or not reading.has("units"):
        return
    for kind in OPTIONAL:
        reading.frames.setdefault(kind, whole_case[kind])
        if len(whole_case[kind]):
            reading.optional.append(kind)


def _lines_are_incidental(state: ImportState, lines: RawTable) -> bool:
    """A paper's data may list its branches though no unit has a bus. That must not be a fault."""
    no_unit_has_a_bus = "units" in state.reading.frames and not state.names("units", "bus")
    return no_unit_has_a_bus and not has_exact_name(lines, "lines")


def _read_component_table(state: ImportState, kind: str, candidates: list[RawTable]) -> None:
    state.claim_optional(kind, candidates)
    if kind in state.skipped:
        return
    table = single_table(kind, candidates)
    if kind == "system":
        table = system_table(table)
    state.reading.found[kind] = table
    line_ends = NameMatcher(state.line_ends())
    assign = partial(map_component_columns, table, kind, state.dialog, line_ends)
    if state.map_columns(kind, table, assign):
        state.reading.frames[kind] = component_frame(table, kind, state.dialog)
