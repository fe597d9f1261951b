"""The editor's remarks on a draft: invalid values, missing values, and inputs with no effect."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from sfuc.case import Fault
from sfuc.case.fields import FIELDS, references_to
from sfuc.case.headings import field_label
from sfuc.case.tables import BLANK
from sfuc.case.unit_rules import NO_COST
from sfuc.common.phrases import hours_text, listing
from sfuc.workspace import naming
from sfuc.workspace.draft import Draft, numbers_in
from sfuc.workspace.editing import names_in

# The fields of a thermal unit that make up its running cost.
RUNNING_COST_FIELDS = ("cost_fixed", "cost_linear", "cost_quadratic", "cost_points")

_LABELS = {
    (table, field.name): field_label(field) for table, fields in FIELDS.items() for field in fields
}
_MAX_NAMES = 3  # in one sentence; any others are counted


def mistakes(draft: Draft) -> list[Fault]:
    """The faults of ``draft`` in values that were typed. Values that are missing are left out."""
    faults = [fault for fault in draft.faults if fault.message not in (BLANK, NO_COST)]
    for table in {fault.table for fault in draft.faults if fault.field == "name"}:
        if table in naming.NAMED_TABLES:
            faults = _without_echoes_of_names(faults, draft, table)
    return faults


def _without_echoes_of_names(faults: list[Fault], draft: Draft, table: str) -> list[Fault]:
    """A blank or repeated name in ``table`` is reported once, and not at each reference to it."""
    numbered = set(naming.reference_names(draft.tables, table)) - set(names_in(draft, table))
    echoes: set[tuple[str | None, str | None, int | None]] = {
        (naming.SERIES_TABLE_OF.get(table), name, None) for name in numbered
    }
    for other, column in references_to(table):
        cells = enumerate(draft.tables[other][column], 1)
        echoes |= {(other, column, row) for row, name in cells if name in numbered}
    return [fault for fault in faults if (fault.table, fault.field, fault.row) not in echoes]


def missing_values_text(draft: Draft) -> str:
    """A sentence that lists the required values that ``draft`` lacks; empty if there are none."""
    blanks_by_column = defaultdict(list)
    for fault in draft.faults:
        if fault.message == BLANK:
            blanks_by_column[fault.table, fault.field or ""].append(fault)

    missing = []
    if any(fault.message == NO_COST for fault in draft.faults):
        missing.append("a running cost")
    for (table, field), blanks in blanks_by_column.items():
        missing.append(f"{_LABELS[table, field]} {_rows_text(table, blanks)}")
    return f"Still to fill in: {'; '.join(missing)}." if missing else ""


def _rows_text(table: str, faults: list[Fault]) -> str:
    """Such as ``of U1 and U2``, or ``in hours 1 to 3``."""
    if table == "load":
        return f"in {hours_text(fault.row or 0 for fault in faults)}"
    names = [fault.unit or f"row {fault.row}" for fault in faults]
    return f"of {listing(names, _MAX_NAMES)}"


def unused_input_warnings(draft: Draft) -> list[str]:
    """A sentence for each input of ``draft`` that is valid, but may not do what the user thinks."""
    units = draft.tables["units"]
    names = pd.Series(names_in(draft, "units"), dtype=object)
    is_given = units.astype(object).fillna("").astype(bool)  # neither blank nor zero

    warnings = list(_overridden_fields(is_given, names))
    without_cost = names[units[list(RUNNING_COST_FIELDS)].isna().all(axis=1)].tolist()
    if draft.case and without_cost:
        warnings.append(
            f"No running cost is given for {listing(without_cost, _MAX_NAMES)}, so it counts as 0."
        )
    if numbers_in(draft.tables["system"]["carbon_price"]).any() and not is_given["co2_rate"].any():
        warnings.append("The carbon price has no effect, since no unit has a CO2 rate.")

    has_buses = len(draft.tables["buses"]) > 0 or is_given["bus"].any()
    if has_buses and not len(draft.tables["lines"]):
        warnings.append("Buses are not used, since the case has no lines.")
    elif len(draft.tables["bus_load"]):
        warnings.append("The buses' load shares are not used, since each hour has its own weights.")
    return warnings


def _overridden_fields(is_given: pd.DataFrame, names: pd.Series) -> Iterator[str]:
    """Warnings for unit fields that another overrides, as cost points override the cost terms."""
    for field in FIELDS["units"]:
        overridden = is_given[list(field.replaces)].mul(is_given[field.name], axis=0)
        labels = [_LABELS["units", other] for other in field.replaces if overridden[other].any()]
        if labels:
            units = listing(names[overridden.any(axis=1)].tolist(), _MAX_NAMES)
            yield (
                f"Not used for {units}: {listing(labels)}. "
                f"The column {_LABELS['units', field.name]} is used instead."
            )
