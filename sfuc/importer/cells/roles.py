"""The roles that a column of an imported table can have.

A column's role is what it is read as. Every field of the case is a role. So are the quantities
from which the importer computes fields: a heat rate and a fuel price, for example, give
``cost_linear``. ``ROLES`` holds both kinds, by table and then by name.
"""

from sfuc.case.fields import FIELDS, SERIES
from sfuc.case.schema import Field, Kind

IGNORE = "ignore"  # the user's answer for a column that is not to be read
# The coefficients of a quadratic cost. Papers differ on whether a or c is the no-load cost.
COEFFICIENT_LETTERS = ("a", "b", "c")


def _role(name: str, kind: Kind, unit: str, meaning: str, spellings: str = "") -> Field:
    """A role that is not a field. ``spellings`` lists its other headings, separated by commas."""
    return Field(name, kind, unit, default="", example="", help=meaning, spellings=spellings)


# fmt: off
_TIME_ROLES = (
    _role("time", "text", "", "A date, a time of day, or both.",
          "date, date time, timestamp, snapshot, datum, zeit, uhrzeit, fecha, 时间"),
    _role("year", "whole", "", "The year of a date that is spread over columns."),
    _role("month", "whole", "", "The month of a date that is spread over columns."),
    _role("day", "whole", "", "The day of a date that is spread over columns."),
    _role("minute", "whole", "", "Minutes past the hour.", "minutes"),
    _role("duration", "number", "h", "How long a row lasts, where rows have no times.",
          "number of hours, no of hours, time duration"),
)
_PROFILE = _role("plant_profile", "number", "",
                 "The hourly profile of the renewable plant that the heading names.")
_WEIGHT = _role("bus_weight", "number", "",
                "The hourly load weight of the bus that the heading names.")

# The roles that are not fields, by table. A table that has none needs no entry.
DERIVED = {
    "units": (
        _role("a", "number", "", "The first cost coefficient: no-load or quadratic.",
              "alpha, cost a, coefficient a, a coefficient, coef a, coeff a, a cost"),
        _role("b", "number", "", "The second cost coefficient: linear.",
              "beta, cost b, coefficient b, b coefficient, coef b, coeff b, b cost"),
        _role("c", "number", "", "The third cost coefficient: quadratic or no-load.",
              "gamma, cost c, coefficient c, c coefficient, coef c, coeff c, c cost"),
        _role("cost_formula", "text", "", "The hourly cost as a formula in P: 200+9P+0.01P^2.",
              "cost curve, cost curve formula"),
        _role("heat_formula", "text", "", "The hourly fuel consumption as a formula in P.",
              "heat rate formula, heat rate curve, heat curve, input output curve"),
        _role("heat_rate", "number", "MMBtu/MWh", "The fuel consumed for each MWh generated.",
              "incremental heat rate, ihr"),
        _role("efficiency", "number", "%", "Electrical output divided by fuel input.",
              "eff, eta"),
        _role("fuel_price", "number", "$/MMBtu", "The price that converts fuel use to cost.",
              "fuel cost"),
        _role("variable_om", "number", "$/MWh", "Variable O&M cost, added to cost_linear.",
              "vom, variable om cost, vom cost"),
        _role("start_cost", "number", "$", "One start-up cost for both hot and cold starts.",
              "suc, su cost, sc, stc, start fuel, start heat, 启动成本, 启动费用"),
        _role("warm_start_cost", "number", "$", "The cost of a warm start-up.",
              "warm cost, warm start, warm start heat, warm start fuel"),
        _role("warm_after", "whole", "h", "Hours offline from which a start is warm.",
              "start time warm, start time warm hr, time to warm, hours to warm, warm lag"),
        _role("cold_after", "whole", "h", "Hours offline from which a start is cold.",
              "start time cold, start time cold hr, time to cold, hours to cold, cold lag, "
              "cold start after, hours off cold, cold start threshold, cold start lag"),
        _role("curve_output", "number", "MW", "The output at the end of a cost curve's segment."),
        _role("curve_heat", "number", "MMBtu/MWh", "One segment's incremental heat rate."),
        _role("curve_price", "number", "$/MWh", "One segment's incremental cost."),
        _role("curve_start", "number", "MMBtu/MWh", "The average heat rate at the first output."),
        _role("ramp", "number", "MW/h", "The ramp limit, both up and down.",
              "ramp rate, ramp limit, ramp rate limit, max ramp, max ramp rate, rr, ramp up down"),
        _role("initial_on", "flag", "", "1 if the unit is online before hour 1, 0 if not.",
              "u0, ug0, v0, on t0"),
        _role("hours_on", "whole", "h", "Hours online before hour 1.",
              "initial up time, initial on time, up time before, time up t0"),
        _role("hours_off", "whole", "h", "Hours offline before hour 1.",
              "initial down time, initial off time, down time before, time down t0"),
        _role("numbered_name", "text", "", "The name. Units that share a name are numbered."),
        _role("copies", "whole", "", "How many identical units the row stands for.",
              "number of units, no of units, num units, n units, count, unit count, quantity"),
    ),
    "load": (*_TIME_ROLES, _PROFILE, _WEIGHT),
    "storage": (
        _role("storage_hours", "number", "h", "Hours of discharge at p_max, starting from full.",
              "max hours, storage duration, discharge duration, energy to power ratio"),
        _role("round_trip", "number", "",
              "Round-trip efficiency, split equally between charging and discharging.",
              "round trip efficiency, roundtrip efficiency, rte, cycle efficiency"),
        _role("usable_max", "number", "%", "The share of energy_max that may be filled."),
    ),
    "lines": (
        _role("susceptance", "number", "", "The reciprocal of the reactance."),
        _role("tap_ratio", "number", "", "Multiplies the reactance. A ratio of 0 means 1.",
              "tap, ratio, tr ratio, turns ratio"),
        _role("in_service", "flag", "", "0 for a line that is out of service and left out.",
              "br status, line status, active"),
    ),
}
# fmt: on


def _series_role(table: str) -> Field:
    """The role of an hourly table's columns of values. By default it has the table's name."""
    default = _role(table, "number", "", SERIES[table].cell.help)
    return {"profiles": _PROFILE, "bus_load": _WEIGHT}.get(table, default)


def _roles_of(table: str) -> dict[str, Field]:
    roles = [*FIELDS[table], *DERIVED.get(table, ())]
    if table in SERIES:  # any heading for the load's hours will do for another hourly table
        roles += [_roles_of("load")["hour"], *_TIME_ROLES, _series_role(table)]
    return {role.name: role for role in roles}


ROLES = {table: _roles_of(table) for table in FIELDS}
SERIES_ROLES = {table: _series_role(table).name for table in SERIES}
