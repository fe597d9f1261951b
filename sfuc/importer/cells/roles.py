"""What a column can be read as: a field of the case, or something that fields are made from."""

from sfuc.case.fields import FIELDS, SERIES
from sfuc.case.schema import Field, Kind

IGNORE = "ignore"
LETTERS = ("a", "b", "c")


def _role(name: str, kind: Kind, unit: str, meaning: str, spellings: str = "") -> Field:
    return Field(name, kind, unit, "", "", meaning, spellings=spellings)


# fmt: off
_TIMES = (
    _role("time", "text", "", "A date, a time of day, or both.",
          "date, date time, timestamp, snapshot, datum, zeit, uhrzeit, fecha, 时间"),
    _role("year", "whole", "", "The year of a date that is spread over columns."),
    _role("month", "whole", "", "Its month."),
    _role("day", "whole", "", "Its day."),
    _role("minute", "whole", "", "Minutes past the hour.", "minutes"),
    _role("duration", "number", "h", "How long a row lasts, where rows have no times.",
          "number of hours, no of hours, time duration"),
)
_PROFILE = _role("plant_profile", "number", "", "The profile of the plant that it is named after.")
_WEIGHT = _role("bus_weight", "number", "", "The load's weight at the bus that it is named after.")

DERIVED = {
    "units": (
        _role("a", "number", "", "The first cost coefficient: fixed or quadratic.",
              "alpha, cost a, coefficient a, a coefficient, coef a, coeff a, a cost"),
        _role("b", "number", "", "The second cost coefficient: linear.",
              "beta, cost b, coefficient b, b coefficient, coef b, coeff b, b cost"),
        _role("c", "number", "", "The third cost coefficient: quadratic or fixed.",
              "gamma, cost c, coefficient c, c coefficient, coef c, coeff c, c cost"),
        _role("cost_formula", "text", "", "The hourly cost as a formula in P: 200+9P+0.01P^2.",
              "cost curve, cost curve formula"),
        _role("heat_formula", "text", "", "Fuel burnt in an hour, as a formula in P.",
              "heat rate formula, heat rate curve, heat curve, input output curve"),
        _role("heat_rate", "number", "MMBtu/MWh", "Fuel burnt for each MWh.",
              "incremental heat rate, ihr"),
        _role("efficiency", "number", "%", "Electricity made over fuel burnt.",
              "eff, eta"),
        _role("fuel_price", "number", "$/MMBtu", "Turns fuel burnt into money.",
              "fuel cost"),
        _role("variable_om", "number", "$/MWh", "Upkeep, added to the linear cost.",
              "vom, variable om cost, vom cost"),
        _role("start_cost", "number", "$", "The cost of any start, hot or cold.",
              "suc, su cost, sc, stc, start fuel, start heat"),
        _role("warm_start_cost", "number", "$", "The cost of a start between hot and cold.",
              "warm cost, warm start, warm start heat, warm start fuel"),
        _role("warm_after", "whole", "h", "Hours since the stop from which a start is warm.",
              "start time warm, start time warm hr, time to warm, hours to warm, warm lag"),
        _role("cold_after", "whole", "h", "Hours since the stop from which a start is cold.",
              "start time cold, start time cold hr, time to cold, hours to cold, cold lag, "
              "cold start after, hours off cold, cold start threshold, cold start lag"),
        _role("curve_output", "number", "MW", "An output at which a curve's segment ends."),
        _role("curve_heat", "number", "MMBtu/MWh", "One segment's incremental heat rate."),
        _role("curve_price", "number", "$/MWh", "One segment's incremental cost."),
        _role("curve_start", "number", "MMBtu/MWh", "The average heat rate at the first output."),
        _role("ramp", "number", "MW/h", "The ramp limit, both up and down.",
              "ramp rate, ramp limit, ramp rate limit, max ramp, max ramp rate, rr, ramp up down"),
        _role("initial_on", "flag", "", "1 if the unit runs before hour 1, 0 if not.",
              "u0, ug0, v0, on t0"),
        _role("hours_on", "whole", "h", "Hours on before hour 1.",
              "initial up time, initial on time, up time before, time up t0"),
        _role("hours_off", "whole", "h", "Hours off before hour 1.",
              "initial down time, initial off time, down time before, time down t0"),
        _role("numbered_name", "text", "", "The name; units that share one are numbered."),
        _role("copies", "whole", "", "How many identical units the row stands for.",
              "number of units, no of units, num units, n units, count, unit count, quantity"),
    ),
    "load": (*_TIMES, _PROFILE, _WEIGHT),
    "profiles": (*_TIMES, _PROFILE),
    "bus_load": (*_TIMES, _WEIGHT),
    "storage": (
        _role("storage_hours", "number", "h", "How long a full store lasts at p_max.",
              "max hours, storage duration, discharge duration, energy to power ratio"),
        _role("round_trip", "number", "", "The efficiency of a whole cycle, shared equally.",
              "round trip efficiency, roundtrip efficiency, rte, cycle efficiency"),
        _role("usable_max", "number", "%", "The share of energy_max that may be filled."),
    ),
    "lines": (
        _role("susceptance", "number", "", "One over the reactance."),
        _role("tap_ratio", "number", "", "Multiplies the reactance; 0 means 1.",
              "tap, ratio, tr ratio, turns ratio"),
        _role("in_service", "flag", "", "0 for a line that is left out.",
              "br status, line status, active"),
    ),
}
# fmt: on

ROLES = {
    table: {role.name: role for role in (*fields, *DERIVED.get(table, ()))}
    for table, fields in FIELDS.items()
}
for _table in SERIES:  # their hours are headed as the load's are
    ROLES[_table]["hour"] = ROLES["load"]["hour"]
