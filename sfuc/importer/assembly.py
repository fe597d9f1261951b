"""Make the case of a reading's tables, or name its faults in the user's own words."""

from dataclasses import replace

from sfuc.case import CaseError, Fault, from_tables
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import tidy
from sfuc.importer.fitting import fit
from sfuc.importer.gathering import Gathering
from sfuc.importer.interview import Interview
from sfuc.importer.reading import KINDS, Reading

_FUEL = ("heat_rate", "efficiency", "fuel_price", "cost_formula", "heat_formula")
# The roles from which a field is made, beside its own.
_MADE_FROM = {
    "name": ("numbered_name",),
    "cost_fixed": ("cost_formula", "heat_formula"),
    "cost_linear": (*_FUEL, "variable_om"),
    "cost_quadratic": ("cost_formula", "heat_formula"),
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


def assemble(work: Gathering, name: str) -> None:
    """Set ``reading.case``. While something is open, find what faults there are already."""
    reading, interview = work.reading, work.interview
    pending = bool(reading.faults or reading.waiting)
    if not pending:
        if not reading.frames:
            raise refusal("import", "neither a table of units nor one of load was found")
        if stray := [key for key in interview.answers if ":" in key and key not in interview.used]:
            kind, _, column = stray[0].partition(":")
            if kind not in (*KINDS, *work.skipped):
                raise refusal("import", f"no column is named {column!r}")
    _set_reserve(reading, interview)
    try:
        if pending:
            _validate_part(reading)
        else:
            fit(work)
            reading.case = from_tables(reading.frames, name)
    except CaseError as error:
        raise CaseError(_worded(fault, reading) for fault in error.faults) from None


def _set_reserve(reading: Reading, interview: Interview) -> None:
    load = reading.frames.get("load")
    if load is None:
        return
    if "reserve-percent" in interview.answers:
        percent = interview.number("reserve-percent", "load", 0, 1000)
        if "reserve" in load and load["reserve"].any():
            interview.tell("load", f"the reserve given was replaced by {percent:g}% of demand")
        load["reserve"] = [tidy(demand * percent / 100) for demand in load["demand"]]
    elif "reserve" not in load and not all(c.exact for c in reading.found["load"].columns):
        interview.tell(
            reading.found["load"].place, "there is no reserve, so it is 0", "reserve-percent"
        )


def _validate_part(reading: Reading) -> None:
    """Report the faults of one table while another is still open or broken."""
    frames = reading.frames | reading.flawed
    alone = [*KINDS, "renewables", "storage", "system"]  # the others refer to further tables
    alone += ["pins"] * (frames.keys() >= set(KINDS))
    try:
        from_tables({kind: frames[kind] for kind in alone if kind in frames})
    except CaseError as error:
        whole = frames.keys() >= set(KINDS)
        faults = (f for f in error.faults if f.table in frames and (whole or f.table != "pins"))
        raise CaseError(faults) from None


def _worded(fault: Fault, reading: Reading) -> Fault:
    """With the heading under which the user will find the cell."""
    table, more = reading.found.get(fault.table), ""
    if fault.table in reading.carried:
        more = " (this table is the current case's, and may be skipped)"
    elif table and fault.field:
        columns = table.having(fault.field, *_MADE_FROM.get(fault.field, ()))
        if labels := [repr(column.label) for column in columns if column.header != fault.field]:
            line = fault.row and len(table.lines) == len(reading.frames.get(fault.table, ()))
            where = f"{table.lines[fault.row - 1]}, " if line and fault.row else ""
            more = f" ({table.place}, {where}column {listing(labels, 3)})"
        if fault.table == "units" and fault.message.startswith("duplicate name") and columns:
            more += f"; to number them, map {columns[0].label!r} as numbered_name"
    return replace(fault, message=fault.message + more)
