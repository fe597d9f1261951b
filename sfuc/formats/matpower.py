"""Read a MATPOWER case as its DC optimal power flow does: one hour, with every unit on.

With a load from elsewhere, the buses share it as they share their own, and units may stop.
"""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

from sfuc.case import Case, Line, Unit
from sfuc.case.fields import MAX_BUSES, MAX_LINES, MAX_UNITS
from sfuc.formats import costs
from sfuc.formats.assembly import Assembly, check_count, limit
from sfuc.formats.limits import refusal
from sfuc.formats.matlab import Constant, constants
from sfuc.formats.remarks import Remarks

# The columns that are used, counted from 1 as in MATPOWER's caseformat.
_COLUMNS = {
    "bus": {"BUS_I": 1, "BUS_TYPE": 2, "PD": 3, "GS": 5},
    "gen": {"GEN_BUS": 1, "GEN_STATUS": 8, "PMAX": 9, "PMIN": 10, "RAMP_10": 18, "RAMP_30": 19},
    "branch": {"F_BUS": 1, "T_BUS": 2, "BR_X": 4, "RATE_A": 6, "TAP": 9, "SHIFT": 10,
               "BR_STATUS": 11, "ANGMIN": 12, "ANGMAX": 13},
    "dcline": {"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 3},
}  # fmt: skip
_WIDTHS = {"bus": 13, "gen": 10, "branch": 11, "dcline": 3}  # later columns are optional
_MOST = {"bus": MAX_BUSES, "gen": MAX_UNITS, "branch": MAX_LINES, "dcline": MAX_LINES}
_HARMLESS = ("version", "baseMVA", "gencost", "areas", "dclinecost", "f", "success", "et")
_BEYOND = {"reserves": "zonal reserves", "if": "interface limits", "softlims": "soft limits"}
_ISOLATED = 4  # a type of bus

_Row = dict[str, float]


def read_matpower(text: str, remarks: Remarks) -> Case:
    """The case in a file of version 1 or 2."""
    place, given = remarks.place, constants(remarks.place, text)
    struct = next((name[:-7] for name in given if name.endswith(".baseMVA")), "")
    fields = {name.removeprefix(struct): c for name, c in given.items() if name.startswith(struct)}
    for name in ("baseMVA", "bus", "gen", "branch", "gencost"):
        if name not in fields:
            why = ", so the case has no costs" * (name == "gencost")
            raise refusal(place, f"{struct}{name} is missing{why}")
    base = fields["baseMVA"].matrix()
    if len(base) != 1 or not 0 < base[0][0] < math.inf:
        raise refusal(place, f"{struct}baseMVA must be one number above 0")
    parts = Assembly(remarks, 1)
    isolated = _buses(parts, _rows(fields, "bus"))
    _generators(parts, fields, isolated)
    _branches(parts, _rows(fields, "branch"), isolated, base[0][0])
    for row in _rows(fields, "dcline") if "dcline" in fields else ():
        if row["BR_STATUS"] > 0:
            remarks.omit("DC lines", f"{_name(row['F_BUS'])}-{_name(row['T_BUS'])}")
    for name, constant in fields.items():
        if name not in (*_COLUMNS, *_HARMLESS) and not constant.is_text:
            what = _BEYOND.get(name.partition(".")[0], "data of an extension")
            remarks.omit(what, constant.name)
    remarks.note(
        "the load is shared among the buses as their own is. Units begin on and may stop; "
        "MATPOWER has no minimum times"
        if remarks.other_load
        else "read as one hour of DC flow with every unit on; give a load as well, to commit them"
    )
    return parts.case()


def _rows(fields: dict[str, Constant], table: str) -> list[_Row]:
    constant, columns = fields[table], _COLUMNS[table]
    rows = constant.matrix()
    check_count(constant.place, len(rows), _MOST[table], f"rows of {constant.name}")
    if rows and len(rows[0]) < _WIDTHS[table]:
        message = f"{constant.name} has {len(rows[0])} columns, and needs {_WIDTHS[table]}"
        raise refusal(constant.place, message)
    named = [{key: (*row, *[0.0] * 20)[k - 1] for key, k in columns.items()} for row in rows]
    for number, row in enumerate(named, 1):
        if blank := [key for key, value in row.items() if math.isnan(value)]:
            raise refusal(constant.place, f"{constant.name}, row {number}: {blank[0]} is NaN")
    return named


def _name(number: float) -> str:
    return f"{number:.15g}"


def _buses(parts: Assembly, rows: list[_Row]) -> set[str]:
    """Add the buses, and return those that are out of service."""
    isolated: set[str] = set()
    for row in rows:
        if (name := _name(row["BUS_I"])) in parts.loads or name in isolated:
            raise refusal(parts.remarks.place, f"two buses have the number {name}")
        if row["BUS_TYPE"] == _ISOLATED:
            parts.remarks.note("isolated buses were dropped, with all that is at them", name)
            isolated.add(name)
        else:
            parts.loads[name] = [row["PD"] + row["GS"]]  # a shunt is a load at 1 p.u.
    return isolated


def _generators(parts: Assembly, fields: dict[str, Constant], isolated: set[str]) -> None:
    remarks, rows, prices = parts.remarks, _rows(fields, "gen"), fields["gencost"].matrix()
    if len(prices) not in (len(rows), 2 * len(rows)):  # the second half is for reactive power
        raise refusal(remarks.place, f"gencost has {len(prices)} rows for {len(rows)} generators")
    names, fuels = (
        fields[key].labels() if key in fields else [] for key in ("gen_name", "genfuel")
    )
    if not (len(names) == len(set(names)) == len(rows) and all(names)):
        names = [f"G{number}" for number in range(1, len(rows) + 1)]
    fuels = fuels if len(fuels) == len(rows) else [""] * len(rows)
    for name, fuel, row, price in zip(names, fuels, rows, prices, strict=False):
        bus, low, high = _name(row["GEN_BUS"]), max(row["PMIN"], 0.0), row["PMAX"]
        if row["GEN_STATUS"] <= 0 or bus in isolated:
            remarks.note("units out of service were dropped", name)
            continue
        if row["PMIN"] < 0:
            remarks.omit("dispatchable load, where PMIN is negative", name)
            if high <= 0:
                continue
        cost = _cost(remarks, name, price, low, high)
        unit = Unit(name=name, fuel=fuel, bus=parts.bus(bus, name), p_min=low, p_max=high,
                    initial_hours=1, must_run=not remarks.other_load, **cost)  # fmt: skip
        parts.add_unit(_ramped(remarks, unit, row) if remarks.other_load else unit)


def _cost(remarks: Remarks, name: str, row: list[float], low: float, high: float) -> dict[str, Any]:
    model, start, stop, count = (*row, 0.0, 0.0, 0.0)[:4]
    width = count * (2 if model == 1 else 1)
    if model not in (1, 2) or not count.is_integer() or not 1 <= width <= len(row) - 4:
        message = f"gencost of {name}: MODEL must be 1 or 2, and NCOST must count what follows"
        raise refusal(remarks.place, message)
    numbers = row[4 : 4 + int(width)]
    if model == 1:
        curve = costs.piecewise(low, high, list(zip(numbers[::2], numbers[1::2], strict=True)))
    else:
        if any(numbers[:-3]):
            remarks.refuse("costs with a term above the square", name)
        curve = costs.polynomial(low, high, *(*reversed(numbers), 0.0, 0.0)[:3])
    return {**curve, "hot_start_cost": start, "shutdown_cost": stop}


def _ramped(remarks: Remarks, unit: Unit, row: _Row) -> Unit:
    """An hour's ramp is twice RAMP_30, as in MATPOWER's MOST. Most cases leave it at 0."""
    ramp = limit(2 * row["RAMP_30"], unit.p_max - unit.p_min)
    if not ramp:
        return unit
    if row["RAMP_30"] == row["RAMP_10"]:
        remarks.omit("ramps that are the same for 10 and 30 minutes, and so unclear", unit.name)
        return unit
    remarks.note("hourly ramps are twice RAMP_30", unit.name)
    return replace(unit, ramp_up=ramp, ramp_down=ramp)


def _branches(parts: Assembly, rows: list[_Row], isolated: set[str], base: float) -> None:
    circuits: Counter[str] = Counter()
    for row in rows:
        ends = _name(row["F_BUS"]), _name(row["T_BUS"])
        circuits[name := "-".join(ends)] += 1
        name += f" ({circuits[name]})" * (circuits[name] > 1)
        if row["BR_STATUS"] <= 0 or isolated.intersection(ends):
            parts.remarks.note("branches out of service were dropped", name)
            continue
        if row["SHIFT"]:
            parts.remarks.omit("phase shifts", name)
        reactance = row["BR_X"] * (row["TAP"] or 1.0)
        # In a DC flow, a limit on the angle across a branch is a limit on its flow.
        angles = (-row["ANGMIN"], row["ANGMAX"])
        flows = {
            min(row["RATE_A"] or math.inf, base * math.radians(angle) / reactance)
            if any(angles) and angle < 360 and reactance > 0
            else row["RATE_A"] or math.inf
            for angle in angles
        }
        if len(flows) > 1:
            parts.remarks.omit("the tighter of two unequal limits on a branch's angle", name)
        start, end = (parts.bus(bus, f"branch {name}") for bus in ends)
        parts.lines.append(
            Line(
                name=name, from_bus=start, to_bus=end, reactance=reactance, limit=limit(max(flows))
            )
        )
