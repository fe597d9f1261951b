"""The last step of an import: make the ``Case``, or point to each fault in the user's own file."""

from dataclasses import replace

from sfuc.case import CaseError, Fault, from_tables
from sfuc.case.fields import FIELDS, SERIES
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import round_off_noise
from sfuc.importer.questions import ImportDialog
from sfuc.importer.reading import Reading
from sfuc.importer.reconcile import reconcile_tables
from sfuc.importer.state import ImportState
from sfuc.importer.table_groups import NETWORK_TABLES, REQUIRED_TABLES

_FORMULAS = ("cost_formula", "heat_formula")
# For a field of the case, the roles of the other columns from which it may have been computed.
_COMPUTED_FROM = {
    "name": ("numbered_name",),
    "cost_fixed": _FORMULAS,
    "cost_linear": ("heat_rate", "efficiency", "fuel_price", "variable_om", *_FORMULAS),
    "cost_quadratic": _FORMULAS,
    "cost_points": ("curve_output", "curve_heat", "curve_price"),
    "hot_start_cost": ("start_cost",),
    "start_tiers": ("start_cost", "hot_start_cost", "warm_start_cost", "cold_start_cost"),
    "ramp_up": ("ramp",),
    "ramp_down": ("ramp",),
    "initial_hours": ("initial_on", "hours_on", "hours_off"),
    "energy_max": ("storage_hours", "usable_max"),
    "charge_efficiency": ("round_trip",),
    "discharge_efficiency": ("round_trip",),
    "reactance": ("susceptance", "tap_ratio"),
}


def build_case(state: ImportState, name: str) -> None:
    """Set ``state.reading.case`` to a case of that ``name``.

    While a question is open or a table has a fault, only validate the tables that were read.

    Raises:
        CaseError: With the faults found, each under the heading that the user's file has.
    """
    reading = state.reading
    complete = not reading.faults and not reading.waiting
    if complete:
        if not reading.frames:
            raise refusal("import", "neither a table of units nor one of load was found")
        _refuse_answers_for_no_column(state)
    _set_reserve(reading, state.dialog)
    try:
        if complete:
            reconcile_tables(state)
            reading.case = from_tables(reading.frames, name)
        else:
            _validate_tables_so_far(reading)
    except CaseError as error:
        raise CaseError(_with_location(fault, reading) for fault in error.faults) from None


def _refuse_answers_for_no_column(state: ImportState) -> None:
    dialog = state.dialog
    column_keys = [key for key in dialog.answers if ":" in key]
    unmatched = [key for key in column_keys if key not in dialog.matched_column_keys]
    if unmatched:
        kind, _, label = unmatched[0].partition(":")
        if kind not in REQUIRED_TABLES and kind not in state.skipped:
            raise refusal("import", f"no column is named {label!r}")


def _set_reserve(reading: Reading, dialog: ImportDialog) -> None:
    """Apply the user's reserve as a percentage of demand, or say that the file has no reserve."""
    load = reading.frames.get("load")
    if load is None:
        return
    if "reserve-percent" in dialog.answers:
        percent = dialog.numeric_answer("reserve-percent", "load", 0, 1000)
        if "reserve" in load and load["reserve"].any():
            dialog.notify("load", f"the reserve given was replaced by {percent:g}% of demand")
        load["reserve"] = [round_off_noise(demand * percent / 100) for demand in load["demand"]]
    elif "reserve" not in load:
        table = reading.found["load"]
        if not all(column.has_exact_name for column in table.columns):
            dialog.notify(table.place, "there is no reserve, so it is 0", "reserve-percent")


def _validate_tables_so_far(reading: Reading) -> None:
    """Report the faults of the tables that were read, while another is still incomplete."""
    frames = reading.frames | reading.frames_with_gaps
    has_units_and_load = frames.keys() >= set(REQUIRED_TABLES)
    checkable = {
        kind: frame
        for kind, frame in frames.items()
        if _can_be_validated(kind, has_units_and_load=has_units_and_load)
    }
    try:
        from_tables(checkable)
    except CaseError as error:
        raise CaseError(fault for fault in error.faults if fault.table in checkable) from None


def _can_be_validated(kind: str, *, has_units_and_load: bool) -> bool:
    """Whether a table can be validated without the other optional tables."""
    if kind in SERIES or kind in NETWORK_TABLES:
        return False
    # Without lines, a row's bus is ignored.
    referred_to = {field.refers_to for field in FIELDS[kind]} - {"", "buses"}
    if not referred_to:
        return True
    return has_units_and_load and referred_to <= set(REQUIRED_TABLES)


def _with_location(fault: Fault, reading: Reading) -> Fault:
    """The fault, with the file, line and heading under which the user will find the cell."""
    if fault.table in reading.carried:
        note = " (this table is the current case's, and may be skipped)"
        return replace(fault, message=fault.message + note)
    table = reading.found.get(fault.table)
    if table is None or not fault.field:
        return fault

    message = fault.message
    columns = table.columns_with_role(fault.field, *_COMPUTED_FROM.get(fault.field, ()))
    labels = [repr(column.label) for column in columns if column.header != fault.field]
    if labels:
        location = [table.place]
        same_rows = len(table.lines) == len(reading.frames.get(fault.table, ()))
        if fault.row and same_rows:
            location.append(table.lines[fault.row - 1])
        location.append(f"column {listing(labels, 3)}")
        message += f" ({', '.join(location)})"
    if fault.table == "units" and fault.message.startswith("duplicate name") and columns:
        message += f"; to number them, map {columns[0].label!r} as numbered_name"
    return replace(fault, message=message)
