"""Read a MATPOWER case file, of format version 1 or 2.

Alone, the file is read as MATPOWER's DC optimal power flow reads it: one hour, with every unit on.
If the user also gives an hourly load, the buses share it in proportion to their own loads, and the
units may be switched off. Column names such as ``PMAX`` are those of MATPOWER's ``caseformat``.
"""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from sfuc.case import Case, Line, Unit
from sfuc.case.fields import MAX_BUSES, MAX_LINES, MAX_UNITS
from sfuc.formats import costs
from sfuc.formats.allow_list import AllowList
from sfuc.formats.case_builder import CaseBuilder, limit_or_none
from sfuc.formats.costs import UnitFields
from sfuc.formats.limits import check_count, refusal
from sfuc.formats.matlab import MatlabConstant, read_constants
from sfuc.formats.remarks import Remarks
from sfuc.formats.source_row import SourceRow


class _MatrixLayout(NamedTuple):
    columns: dict[str, int]  # those that are used, counted from 1
    required_columns: int  # later ones may be absent, and are then 0. Version 1 has no more
    max_rows: int


# fmt: off
_LAYOUTS = {
    "bus": _MatrixLayout(
        columns={"BUS_I": 1, "BUS_TYPE": 2, "PD": 3, "GS": 5},
        required_columns=13, max_rows=MAX_BUSES),
    "gen": _MatrixLayout(
        columns={"GEN_BUS": 1, "GEN_STATUS": 8, "PMAX": 9, "PMIN": 10, "RAMP_10": 18,
                 "RAMP_30": 19},
        required_columns=10, max_rows=MAX_UNITS),
    "branch": _MatrixLayout(
        columns={"F_BUS": 1, "T_BUS": 2, "BR_X": 4, "RATE_A": 6, "TAP": 9, "SHIFT": 10,
                 "BR_STATUS": 11, "ANGMIN": 12, "ANGMAX": 13},
        required_columns=11, max_rows=MAX_LINES),
    "dcline": _MatrixLayout(
        columns={"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 3, "PMAX": 11},
        required_columns=3, max_rows=MAX_LINES),
}
# fmt: on
_REQUIRED_FIELDS = ("baseMVA", "bus", "gen", "branch", "gencost")
_OTHER_FIELDS = AllowList(
    "the case",
    harmless=(
        *("version", "areas", "dclinecost"),
        *("f", "success", "et", "iterations", "x", "mu.*", "raw.*"),  # a solved case's results
    ),
    features={"reserves": "zonal reserves", "if": "interface limits", "softlims": "soft limits"},
)
_VERSION_2_GEN_COLUMNS = 21
_REFERENCE, _ISOLATED = 3, 4  # values of BUS_TYPE
_SAME_COST = 1e-6  # relative
_PIECEWISE, _POLYNOMIAL = 1, 2  # the values of MODEL in gencost

_Fields = dict[str, MatlabConstant]  # the fields of the struct mpc, by name
_Row = dict[str, float]  # by column name


def read_matpower(text: str, remarks: Remarks) -> Case:
    """The case in the ``text`` of a MATPOWER file. What it leaves out is added to ``remarks``."""
    fields = _case_fields(remarks.place, text)
    base_mva = _base_mva(fields["baseMVA"])
    builder = CaseBuilder(remarks, hours=1)
    isolated_buses = _add_buses(builder, _rows(fields, "bus"))
    _add_generators(builder, fields, isolated_buses)
    _add_branches(builder, _rows(fields, "branch"), isolated_buses, base_mva)
    _omit_extensions(fields, remarks)
    if remarks.other_load:
        remarks.note(
            "the buses share the load in proportion to their own. Units are initially on and may "
            "shut down; MATPOWER has no minimum up or down times"
        )
    else:
        remarks.note(
            "the case was read as one hour of DC power flow with every unit on; give an hourly "
            "load as well to make it a unit commitment problem"
        )
    return builder.build()


def _case_fields(place: str, text: str) -> _Fields:
    """Version 2 keeps the data in a struct, usually ``mpc``. Version 1 uses plain variables."""
    constants = read_constants(place, text)
    base_name = next((name for name in constants if name.endswith(".baseMVA")), "baseMVA")
    prefix = base_name.removesuffix("baseMVA")
    fields = {
        name.removeprefix(prefix): constant
        for name, constant in constants.items()
        if name.startswith(prefix)
    }
    for name in _REQUIRED_FIELDS:
        if name not in fields:
            message = f"{prefix}{name} is missing"
            if name == "gencost":
                message += ", so the case has no costs"
            raise refusal(place, message)
    return fields


def _base_mva(constant: MatlabConstant) -> float:
    matrix = constant.matrix()
    if len(matrix) != 1 or not 0 < matrix[0][0] < math.inf:
        raise refusal(constant.place, f"{constant.name} must be one number above 0")
    return matrix[0][0]


def _is_version_1(fields: _Fields) -> bool:
    """If the file does not state its version, MATPOWER's ``loadcase`` goes by the width of gen."""
    if "version" not in fields:
        return any(len(row) < _VERSION_2_GEN_COLUMNS for row in fields["gen"].matrix())
    constant = fields["version"]
    version = constant.source.strip("'\"")
    if version not in ("1", "2"):
        raise refusal(constant.place, f"{constant.name} must be '1' or '2'")
    return version == "1"


def _rows(fields: _Fields, name: str) -> list[_Row]:
    """The rows of the matrix of that name, with the columns that its layout lists."""
    constant, layout = fields[name], _LAYOUTS[name]
    matrix = constant.matrix()
    check_count(constant.place, len(matrix), layout.max_rows, f"rows of {constant.name}")
    if matrix and len(matrix[0]) < layout.required_columns:
        message = f"has {len(matrix[0])} columns, and needs {layout.required_columns}"
        raise refusal(constant.place, f"{constant.name} {message}")
    if name != "dcline" and _is_version_1(fields):  # any further columns hold results
        matrix = [values[: layout.required_columns] for values in matrix]
    rows = []
    for row_number, values in enumerate(matrix, 1):
        row = {}
        for column, position in layout.columns.items():
            row[column] = values[position - 1] if position <= len(values) else 0.0
            if math.isnan(row[column]):
                raise refusal(constant.place, f"{constant.name}, row {row_number}: {column} is NaN")
        rows.append(row)
    return rows


def _bus_name(number: float) -> str:
    return f"{number:.15g}"


def _add_buses(builder: CaseBuilder, rows: list[_Row]) -> set[str]:
    """Add the buses in service, and return the names of the isolated ones."""
    isolated: set[str] = set()
    for row in rows:
        name = _bus_name(row["BUS_I"])
        if name in builder.bus_loads or name in isolated:
            raise refusal(builder.remarks.place, f"two buses have the number {name}")
        if row["BUS_TYPE"] == _ISOLATED:
            builder.remarks.note("isolated buses were dropped, with all their equipment", name)
            isolated.add(name)
        else:
            # At the 1 p.u. voltage of a DC power flow, a shunt conductance is a load of GS MW.
            builder.bus_loads[name] = [row["PD"] + row["GS"]]
    references = [_bus_name(row["BUS_I"]) for row in rows if row["BUS_TYPE"] == _REFERENCE]
    if len(references) > 1:
        feature = "several reference buses, whose fixed angles hold the flow between them"
        builder.remarks.omit(feature, *references)
    return isolated


def _add_generators(builder: CaseBuilder, fields: _Fields, isolated_buses: set[str]) -> None:
    remarks = builder.remarks
    rows = _rows(fields, "gen")
    cost_rows = fields["gencost"].matrix()
    if len(cost_rows) not in (len(rows), 2 * len(rows)):  # a second half prices reactive power
        message = f"gencost has {len(cost_rows)} rows for {len(rows)} generators"
        raise refusal(remarks.place, message)
    names = _generator_names(fields, len(rows))
    fuels = _labels(fields, "genfuel", len(rows))

    for name, fuel, row, cost_row in zip(names, fuels, rows, cost_rows, strict=False):
        bus = _bus_name(row["GEN_BUS"])
        p_min, p_max = max(row["PMIN"], 0.0), row["PMAX"]
        if row["GEN_STATUS"] <= 0 or bus in isolated_buses:
            remarks.note("units out of service were dropped", name)
            continue
        if row["PMIN"] < 0:
            remarks.omit_capacity("dispatchable load, where PMIN is negative", name, -row["PMIN"])
            if p_max <= 0:
                continue
        cost_fields = _generator_cost(remarks, name, cost_row, p_min, p_max)
        unit = Unit(
            name=name,
            fuel=fuel,
            bus=builder.known_bus(bus, name),
            p_min=p_min,
            p_max=p_max,
            initial_hours=1,
            must_run=not remarks.other_load,
            **cost_fields,
        )
        if remarks.other_load:
            unit = _with_ramp_limits(remarks, unit, row)
        builder.add_unit(unit)


def _labels(fields: _Fields, name: str, count: int) -> list[str]:
    """The strings of an optional cell array; all blank unless it has one for each generator."""
    labels = fields[name].labels() if name in fields else []
    return labels if len(labels) == count else [""] * count


def _generator_names(fields: _Fields, count: int) -> list[str]:
    """The file's own names if they are complete and unique; otherwise G1, G2 and so on."""
    names = _labels(fields, "gen_name", count)
    if all(names) and len(set(names)) == count:
        return names
    return [f"G{number}" for number in range(1, count + 1)]


def _generator_cost(
    remarks: Remarks, name: str, cost_row: list[float], p_min: float, p_max: float
) -> UnitFields:
    """The costs in a row of gencost: MODEL, STARTUP, SHUTDOWN, NCOST, and then the curve.

    The curve is NCOST pairs of MW and $/h, or NCOST coefficients from the highest power down.
    """
    malformed = f"gencost of {name}: MODEL must be 1 or 2, and NCOST must count what follows it"
    if len(cost_row) < 5:
        raise refusal(remarks.place, malformed)
    model, start_up_cost, shutdown_cost, count, *curve = cost_row
    length = 2 * count if model == _PIECEWISE else count
    is_known_model = model in (_PIECEWISE, _POLYNOMIAL)
    if not (is_known_model and count.is_integer() and 1 <= length <= len(curve)):
        raise refusal(remarks.place, malformed)
    curve = curve[: int(length)]

    if model == _PIECEWISE:
        points = list(zip(curve[::2], curve[1::2], strict=True))
        fields = costs.piecewise(p_min, p_max, points)
        if _outer_block_lies_above(points, fields["cost_points"]):
            remarks.omit("a cost curve's concave part beyond PMIN or PMAX", name)
    else:
        *higher_terms, quadratic, linear, no_load = [0.0, 0.0, *curve]
        if any(higher_terms):
            remarks.refuse("costs with a cubic or higher term", name)
        fields = costs.polynomial(p_min, p_max, no_load=no_load, linear=linear, quadratic=quadratic)
    return fields | {"hot_start_cost": start_up_cost, "shutdown_cost": shutdown_cost}


def _outer_block_lies_above(points: costs.CostPoints, kept: costs.CostPoints) -> bool:
    """Whether a block beyond the ``kept`` part of the curve would price some of that part.

    MATPOWER extends every block to a line, and takes the highest line at each output.
    """
    (p_min, _), (p_max, _) = kept[0], kept[-1]
    for (mw0, cost0), (mw1, cost1) in pairwise(points):
        if mw1 <= mw0 or (mw1 > p_min and mw0 < p_max):
            continue
        slope = (cost1 - cost0) / (mw1 - mw0)
        for mw, cost in (kept[0], kept[-1]):
            if cost0 + slope * (mw - mw0) > cost + _SAME_COST * max(abs(cost), 1.0):
                return True
    return False


def _with_ramp_limits(remarks: Remarks, unit: Unit, row: _Row) -> Unit:
    """The hourly ramp limit is twice RAMP_30, as in MATPOWER's MOST. Most cases leave it at 0."""
    ramp = limit_or_none(2 * row["RAMP_30"], unit.p_max - unit.p_min)
    if not ramp:
        return unit
    if row["RAMP_30"] == row["RAMP_10"]:
        remarks.omit("ramps that are unclear, because RAMP_10 and RAMP_30 are equal", unit.name)
        return unit
    remarks.note("hourly ramp limits are twice RAMP_30", unit.name)
    return replace(unit, ramp_up=ramp, ramp_down=ramp)


def _add_branches(
    builder: CaseBuilder, rows: list[_Row], isolated_buses: set[str], base_mva: float
) -> None:
    """A branch is named after its ends, as "1-3". A parallel circuit is "1-3 (2)"."""
    remarks = builder.remarks
    circuits: Counter[str] = Counter()
    for row in rows:
        from_bus, to_bus = _bus_name(row["F_BUS"]), _bus_name(row["T_BUS"])
        name = f"{from_bus}-{to_bus}"
        circuits[name] += 1
        if circuits[name] > 1:
            name += f" ({circuits[name]})"
        if row["BR_STATUS"] <= 0 or from_bus in isolated_buses or to_bus in isolated_buses:
            remarks.note("branches out of service were dropped", name)
            continue
        if row["BR_STATUS"] != 1:
            remarks.omit("a BR_STATUS other than 0 or 1, which is read as 1", name)
        if row["SHIFT"]:
            remarks.omit("phase shifts", name)
        reactance = row["BR_X"] * (row["TAP"] or 1.0)
        forward = _flow_limit(row, row["ANGMAX"], reactance, base_mva)
        backward = _flow_limit(row, -row["ANGMIN"], reactance, base_mva)
        if forward != backward:
            remarks.omit("the tighter of two unequal limits on a branch's angle difference", name)
        line = Line(
            name=name,
            from_bus=builder.known_bus(from_bus, f"branch {name}"),
            to_bus=builder.known_bus(to_bus, f"branch {name}"),
            reactance=reactance,
            limit=limit_or_none(max(forward, backward)),
        )
        builder.rows["lines"].append(line)


def _flow_limit(row: _Row, max_angle: float, reactance: float, base_mva: float) -> float:
    """MW in one direction, in which the angle difference may reach ``max_angle`` degrees.

    In a DC power flow, flow = base_mva * angle / reactance, so an angle limit is a flow limit.
    A rating of 0 means no limit, and so do an angle of 360 and a pair of angles that are both 0.
    """
    rating = row["RATE_A"] or math.inf
    has_angle_limit = (row["ANGMIN"] or row["ANGMAX"]) and max_angle < 360
    if has_angle_limit and reactance != 0:
        return min(rating, base_mva * math.radians(max_angle) / abs(reactance))
    return rating


def _omit_extensions(fields: _Fields, remarks: Remarks) -> None:
    """Report DC lines, and every other field of numbers that was not read."""
    if "dcline" in fields:
        for row in _rows(fields, "dcline"):
            if row["BR_STATUS"] > 0:
                ends = f"{_bus_name(row['F_BUS'])}-{_bus_name(row['T_BUS'])}"
                remarks.omit_capacity("DC lines", ends, row["PMAX"])
    for name, constant in fields.items():
        if name not in (*_LAYOUTS, *_REQUIRED_FIELDS) and not _OTHER_FIELDS.is_harmless(name):
            extension = name.partition(".")[0]
            _OTHER_FIELDS.check(_FieldRow(constant), [extension], remarks, constant.name)


class _FieldRow(SourceRow):
    """One field of the struct. Text is only ever a label, and ``[]`` holds nothing."""

    def __init__(self, constant: MatlabConstant) -> None:
        super().__init__(constant.place)
        self._constant = constant

    def has(self, key: str) -> bool:
        return not self._constant.is_text and bool(self._constant.source.strip("[]; \t\n"))

    def locate(self, key: str) -> str:
        return f"line {self._constant.line}, in {self._constant.name}"

    def parse_text(self, key: str) -> str:
        return self._constant.source

    def parse_number(self, key: str) -> object:
        return self._constant.matrix()
