"""The one table of fields. It drives validation, the editor's columns, import and the docs."""

from dataclasses import dataclass
from typing import Literal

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
    spellings: tuple[str, ...] = ()


# fmt: off
UNIT_FIELDS = (
    Field("name", "text", "", "U1, U2, ...", "U1", "The unit's name, which must be unique.",
          "j", True),
    Field("p_min", "number", "MW", "0", "150", "The least output while running.", "P̲", True),
    Field("p_max", "number", "MW", "required", "455", "The greatest output.", "P̄", True),
    Field("cost_fixed", "number", "$/h", "0", "1000",
          "The cost of each running hour, whatever the output.", "a", True),
    Field("cost_linear", "number", "$/MWh", "0", "16.19", "The cost of each MWh.", "b", True),
    Field("cost_quadratic", "number", "$/MW²h", "0", "0.00048",
          "The cost that grows with the square of the output.", "c", True),
    Field("cost_points", "pairs", "MW:$/h", "none", "10:300 30:700 50:1200",
          "A convex cost curve from p_min to p_max; replaces the three cost terms."),
    Field("min_up", "whole", "h", "1", "8",
          "Once started, the unit runs at least this long (0 means 1).", "UT", True),
    Field("min_down", "whole", "h", "1", "8",
          "Once stopped, the unit rests at least this long (0 means 1).", "DT", True),
    Field("hot_start_cost", "number", "$", "0", "4500",
          "The cost of a start after a short rest.", "hc", True),
    Field("cold_start_cost", "number", "$", "the hot cost", "9000",
          "The cost of a start after a long rest.", "cc", True),
    Field("cold_start_hours", "whole", "h", "0", "5",
          "A start is hot for up to min_down plus this many hours off.", "t_cold", True),
    Field("start_tiers", "pairs", "hours off:$", "none", "4:700 10:1000",
          "Start costs, each applying from those hours off on; replaces hot and cold."),
    Field("shutdown_cost", "number", "$", "0", "50", "The cost of each stop.", "c^d"),
    Field("initial_hours", "whole", "h", "-min_down", "-5",
          "Hours before hour 1: 8 is on for 8, -5 is off for 5.", "U⁰, S(0)", True),
    Field("initial_power", "number", "MW", "unknown", "300",
          "Output just before hour 1. If unknown, no ramp leads into hour 1 and the unit "
          "may stop at once."),
    Field("ramp_up", "number", "MW/h", "no limit", "150",
          "The most that output can rise in an hour.", "RU"),
    Field("ramp_down", "number", "MW/h", "no limit", "150",
          "The most that output can fall in an hour.", "RD"),
    Field("startup_limit", "number", "MW", "no limit", "150",
          "The greatest output in the first hour of a run; at least p_min."),
    Field("shutdown_limit", "number", "MW", "no limit", "150",
          "The greatest output in the last hour before a stop; at least p_min."),
    Field("must_run", "flag", "0 or 1", "0", "1", "The unit runs in every hour."),
)

LOAD_FIELDS = (
    Field("hour", "whole", "", "the row's number", "1", "The hour, counted from 1.", "k", True),
    Field("demand", "number", "MW", "required", "700", "The load to be met.", "D", True),
    Field("reserve", "number", "MW", "0", "70",
          "Spinning reserve: spare capacity that running units must hold.", "R", True),
    Field("renewable_min", "number", "MW", "0", "20", "Renewable output that must be taken."),
    Field("renewable_max", "number", "MW", "0", "90",
          "Renewable output on offer. It is free and may be curtailed."),
)

PIN_FIELDS = (
    Field("unit", "text", "", "required", "U3", "The name of the unit.", common=True),
    Field("hour", "whole", "", "required", "12", "The hour, counted from 1.", common=True),
    Field("state", "state", "on or off", "required", "off",
          "What the unit must be in that hour. An outage is a run of off pins.", common=True),
)
# fmt: on

FIELDS = {"units": UNIT_FIELDS, "load": LOAD_FIELDS, "pins": PIN_FIELDS}
LOAD_SERIES = tuple(field.name for field in LOAD_FIELDS[1:])
