"""Account for every column that was not read: it is harmless, or else the user is asked.

This step runs after all the tables have been read, because one table can decide whether another's
column matters: emissions matter only if carbon has a price.
"""

import numpy as np
import pandas as pd

from sfuc.case.fields import SERIES
from sfuc.common.phrases import listing
from sfuc.importer.cells.headers import parse_heading, words_of
from sfuc.importer.cells.measures import is_convertible, measure_of
from sfuc.importer.omissions import USERS_CHOICE, Omission
from sfuc.importer.questions import IGNORE_UNCLEAR
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.state import ImportState
from sfuc.importer.tables.fuel import COST_TERMS
from sfuc.importer.tables.harmless import CARBON_WORDS, MONEY_WORDS, harmless_reason
from sfuc.importer.tables.mapping import is_row_index
from sfuc.importer.tables.sizes import column_omission

_MAX_LABELS_LISTED = 40
_HALF_A_CENT = 0.0051  # $/MWh; a printed cost is rounded


def account_for_columns(state: ImportState) -> list[Omission]:
    """Mark as unclear each unread column that could matter, and give a notice of the others.

    Args:
        state: The import, after every table has been read as far as it can be.

    Returns:
        The columns that could matter but that the user cannot map, as they are in one of several
        tables of a kind. The user must still agree to leave them out.
    """
    to_confirm = []
    for kind, table in state.mapped_tables:
        omissions = {}
        for column in _unread_columns(state, table):
            reason = _reason_to_leave_out(state, kind, table, column)
            if reason:
                omissions[column.label] = column_omission(table, column, reason)
            elif table is state.reading.found.get(kind):
                _question(kind, column)
            else:
                to_confirm.append(column_omission(table, column, USERS_CHOICE))
        if omissions:
            labels = listing([repr(label) for label in omissions], _MAX_LABELS_LISTED)
            state.dialog.leave_out(table.place, f"columns not used: {labels}", *omissions.values())
    return to_confirm


def _unread_columns(state: ImportState, table: RawTable) -> list[RawColumn]:
    """One table may hold both the units and the load. A column that either takes is read."""
    taken = {
        column.label
        for _, other in state.mapped_tables
        if other.place == table.place
        for column in other.columns
        if column.role or column.doubt
    }
    return [column for column in table.columns if column.filled_cells and column.label not in taken]


def _reason_to_leave_out(
    state: ImportState, kind: str, table: RawTable, column: RawColumn
) -> str | None:
    reason = column.why_unread or harmless_reason(column, kind)
    if not reason and _only_numbers_the_rows(table, column):
        reason = "it numbers the rows"
    if not reason and state.has_generator_tables and kind == "profiles":
        reason = "the table of generators has no renewable plant of this name"
    if not reason and kind == "units" and _repeats_the_cost_terms(state, column):
        reason = "it follows from the cost terms that are read"
    if reason and not _is_priced_carbon(state, table, column):
        return reason
    return USERS_CHOICE if column.by_hand or IGNORE_UNCLEAR in state.dialog.answers else None


def _only_numbers_the_rows(table: RawTable, column: RawColumn) -> bool:
    """Each time that pandas saves a table with its index, it adds a column such as "Unnamed: 0"."""
    has_no_heading = words_of(column.header)[:1] in ([], ["unnamed"])
    return is_row_index(table, column) or (column.is_row_counter and has_no_heading)


def _repeats_the_cost_terms(state: ImportState, column: RawColumn) -> bool:
    """Whether it is each unit's marginal or average cost at one output, as a merit order uses."""
    units = state.reading.frames.get("units", pd.DataFrame())
    if len(units) != len(column.numbers) or not MONEY_WORDS.search(column.header.lower()):
        return False
    terms = units.reindex(columns=["p_min", "p_max", *COST_TERMS])
    p_min, p_max, no_load, linear, quadratic = (
        pd.to_numeric(terms[name], errors="coerce").fillna(0) for name in terms
    )
    for output in (p_min, (p_min + p_max) / 2, p_max):
        marginal = linear + 2 * quadratic * output
        average = no_load / output + linear + quadratic * output
        for cost in (marginal, average):
            if (
                np.allclose(cost, column.numbers, rtol=0, atol=_HALF_A_CENT)
                and (cost != linear).any()
            ):
                return True
    return False


def _is_priced_carbon(state: ImportState, table: RawTable, column: RawColumn) -> bool:
    prices = state.frame("system").get("carbon_price", ())
    has_price = any(price for price in prices if pd.notna(price))
    is_carbon = CARBON_WORDS.search(" ".join(words_of(column.header))) and any(column.numbers)
    return bool(has_price and is_carbon) and not table.columns_with_role("co2_rate")


def _question(kind: str, column: RawColumn) -> None:
    """A suggestion is made only where accepting it cannot give wrong numbers."""
    role, measure = parse_heading(column.header, kind).role, measure_of(column.measure)
    is_cost = MONEY_WORDS.search(" ".join(words_of(column.header))) or (measure and measure.money)
    if role:
        column.mark_unclear(f"It looks like {role}, but is not read as that.")
    elif kind in SERIES:
        column.mark_unclear(f"No row of {SERIES[kind].owner} has this name.")
    elif is_cost and kind == "units":
        is_per_mwh = measure and measure.power and is_convertible(measure, "$/MWh")
        column.mark_unclear(
            "It looks like a further cost. As variable_om it is added to each MWh's cost.",
            "variable_om" if is_per_mwh else None,
        )
    else:
        column.mark_unclear("The heading is not known.")
