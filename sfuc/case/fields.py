"""The one table of fields. Validation, the editor, import, export and links follow from it."""

from dataclasses import dataclass
from typing import Literal

from sfuc.case.rows import Pin, Unit

MAX_UNITS = 5000
MAX_HOURS = 744
MAX_VALUE = 1e9  # larger numbers leave the solvers no digits for a 0.001 MW tolerance

Kind = Literal["text", "number", "whole", "flag", "pairs", "state"]


@dataclass(frozen=True)
class Field:
    """One column. ``default`` says in words what a blank means; ``common`` columns show first."""

    name: str
    kind: Kind
    unit: str
    default: str
    example: str
    help: str
    symbol: str = ""
    common: bool = False
    spellings: str = ""  # other headers that mean this field, with commas between
    signed: bool = False  # may be negative
    replaces: tuple[str, ...] = ()  # fields that are not used where this one is given
    attribute: str = ""  # on the row's class, where that is not ``name``

    @property
    def required(self) -> bool:
        """Whether a blank is a fault."""
        return self.default == "required"


@dataclass(frozen=True)
class Table:
    """One table. ``Case`` has an attribute of its name, with a ``row`` for each of its rows.

    Where there is no ``row``, it has an attribute for each column instead.
    """

    title: str
    fields: tuple[Field, ...]
    row: type | None
    most_rows: int
    required: bool = False


# fmt: off
UNIT_FIELDS = (
    Field("name", "text", "", "U1, U2, ...", "U1", "The unit's name, which must be unique.",
          "j", True,
          spellings="unit, unit name, unit id, unit no, unit number, generator, generator name, "
                    "generator id, generator no, gen, gen id, gen no, gen uid, gen name, g, id, "
                    "no, plant, plant name, station, resource, label, index"),
    Field("p_min", "number", "MW", "0", "150", "The least output while running.", "P̲", True,
          spellings="min gen, min power, min capacity, min load, min stable power, min stable "
                    "level, min stable load, min, power lower, msg, min power limit, "
                    "part load min"),
    Field("p_max", "number", "MW", "required", "455", "The greatest output.", "P̄", True,
          spellings="max gen, max power, max capacity, max load, capacity, installed capacity, "
                    "rated power, rated capacity, nameplate capacity, max, power upper, p nom, "
                    "size, rating, max power limit, power capacity"),
    Field("cost_fixed", "number", "$/h", "0", "1000",
          "The cost of each running hour, whatever the output.", "a", True,
          spellings="no load cost, no load, nlc, constant cost, cost constant term, fixed running "
                    "cost, fixed operating cost, commitment cost, cost intercept, no load heat, "
                    "no load fuel, stand by cost"),
    Field("cost_linear", "number", "$/MWh", "0", "16.19", "The cost of each MWh.", "b", True,
          spellings="marginal cost, variable cost, incremental cost, energy cost, running cost, "
                    "operating cost, power cost, linear, linear term, mc, srmc"),
    Field("cost_quadratic", "number", "$/MW²h", "0", "0.00048",
          "The cost that grows with the square of the output.", "c", True,
          spellings="quadratic, quadratic term, marginal cost quadratic"),
    Field("cost_points", "pairs", "MW:$/h", "none", "10:300 30:700 50:1200",
          "A convex cost curve from p_min to p_max; replaces the three cost terms.",
          spellings="piecewise cost", replaces=("cost_fixed", "cost_linear", "cost_quadratic")),
    Field("min_up", "whole", "h", "1", "8",
          "Once started, the unit runs at least this long (0 means 1).", "UT", True,
          spellings="mut, ut, tu, min up time, up time, min on time, min on, min running time, "
                    "min operating time, time on"),
    Field("min_down", "whole", "h", "1", "8",
          "Once stopped, the unit rests at least this long (0 means 1).", "DT", True,
          spellings="mdt, dt, td, min down time, down time, min off time, min off, min stop time, "
                    "time off"),
    Field("hot_start_cost", "number", "$", "0", "4500",
          "The cost of a start after a short rest.", "hc", True,
          spellings="hc, hsc, hot cost, hot start, hot start heat, hot start fuel"),
    Field("cold_start_cost", "number", "$", "the hot cost", "9000",
          "The cost of a start after a long rest.", "cc", True,
          spellings="cc, csc, cold cost, cold start, cold start heat, cold start fuel"),
    Field("cold_start_hours", "whole", "h", "0", "5",
          "A start is hot for up to min_down plus this many hours off.", "t_cold", True,
          spellings="t cold, csh, cst, cs hours, cooling time"),
    Field("start_tiers", "pairs", "hours off:$", "none", "4:700 10:1000",
          "Start costs, each applying from those hours off on; replaces hot and cold.",
          spellings="start cost tiers",
          replaces=("hot_start_cost", "cold_start_cost", "cold_start_hours")),
    Field("shutdown_cost", "number", "$", "0", "50", "The cost of each stop.", "c^d",
          spellings="sdc, sd cost, cd"),
    Field("initial_hours", "whole", "h", "-min_down", "-5",
          "Hours before hour 1: 8 is on for 8, -5 is off for 5.", "U⁰, S(0)", True,
          spellings="ini state, initial condition, initial state time, in status, is, x0, t0",
          signed=True),
    Field("initial_power", "number", "MW", "unknown", "300",
          "Output just before hour 1. If unknown, no ramp leads into hour 1 and the unit "
          "may stop at once.",
          spellings="p0, pg0, power t0"),
    Field("ramp_up", "number", "MW/h", "no limit", "150",
          "The most that output can rise in an hour.", "RU",
          spellings="ru, rup, ur, ramp up limit, ramp up rate, ramp up rate limit, max ramp up, "
                    "max ramp up rate"),
    Field("ramp_down", "number", "MW/h", "no limit", "150",
          "The most that output can fall in an hour.", "RD",
          spellings="rd, rdn, dr, ramp down limit, ramp down rate, ramp down rate limit, max ramp "
                    "down, max ramp down rate"),
    Field("startup_limit", "number", "MW", "no limit", "150",
          "The greatest output in the first hour of a run; at least p_min.",
          spellings="start ramp, start ramp limit, start ramp rate, start capacity, start power, "
                    "start power limit"),
    Field("shutdown_limit", "number", "MW", "no limit", "150",
          "The greatest output in the last hour before a stop; at least p_min.",
          spellings="stop ramp, stop ramp limit, stop ramp rate, stop capacity, stop power, stop "
                    "power limit"),
    Field("must_run", "flag", "0 or 1", "0", "1", "The unit runs in every hour.",
          spellings="always on, must on"),
)

LOAD_FIELDS = (
    Field("hour", "whole", "", "the row's number", "1", "The hour, counted from 1.", "k", True,
          spellings="hours, hr, h, t, k, he, hour ending, hour of day, period, time period, "
                    "interval, step, time step, settlement period, hora, heure, stunde"),
    Field("demand", "number", "MW", "required", "700", "The load to be met.", "D", True,
          spellings="load, system load, system demand, total load, total demand, load demand, "
                    "power demand, power, pd, pl, d, consumption, demanda, carga, charge, last, "
                    "负荷"),
    Field("reserve", "number", "MW", "0", "70",
          "Spinning reserve: spare capacity that running units must hold.", "R", True,
          spellings="reserves, spinning reserve, reserve requirement, required reserve, spinning "
                    "reserve requirement, sr, r, reserva"),
    Field("renewable_min", "number", "MW", "0", "20", "Renewable output that must be taken.",
          spellings="must take"),
    Field("renewable_max", "number", "MW", "0", "90",
          "Renewable output on offer. It is free and may be curtailed.",
          spellings="renewable, renewables, renewable power, renewable available"),
)

PIN_FIELDS = (
    Field("unit", "text", "", "required", "U3", "The name of the unit.", common=True,
          spellings="name, unit name, generator, gen"),
    Field("hour", "whole", "", "required", "12", "The hour, counted from 1.", common=True,
          spellings="hr, h, t, period", signed=True),
    Field("state", "state", "on or off", "required", "off",
          "What the unit must be in that hour. An outage is a run of off pins.", common=True,
          spellings="status, on off", attribute="on"),
)
# fmt: on

TABLES = {
    "units": Table("Units", UNIT_FIELDS, Unit, MAX_UNITS, required=True),
    "load": Table("Load and reserve", LOAD_FIELDS, None, MAX_HOURS, required=True),
    "pins": Table("Outages and pins", PIN_FIELDS, Pin, MAX_UNITS * MAX_HOURS),
}
FIELDS = {name: table.fields for name, table in TABLES.items()}
LISTS = {name: table.row for name, table in TABLES.items() if table.row is not None}
OPTIONAL = tuple(name for name, table in TABLES.items() if not table.required)
LOAD_SERIES = tuple(field.name for field in LOAD_FIELDS[1:])
