"""Read a case of the IEEE PES pglib-uc benchmark."""

import json
from typing import Any

from sfuc.case import Case, Unit


def read_pglib(text: str, name: str = "") -> Case:
    """The case in a pglib-uc file. With one bus, renewable plants count only as their sum."""
    data = json.loads(text)
    plants = data["renewable_generators"].values()
    hours = range(data["time_periods"])
    return Case(
        units=tuple(_unit(*item) for item in data["thermal_generators"].items()),
        demand=data["demand"],
        reserve=data["reserves"],
        renewable_min=tuple(sum(p["power_output_minimum"][k] for p in plants) for k in hours),
        renewable_max=tuple(sum(p["power_output_maximum"][k] for p in plants) for k in hours),
        name=name,
    )


def _unit(name: str, record: dict[str, Any]) -> Unit:
    floor = record["power_output_minimum"]
    rise, fall = record["ramp_up_limit"], record["ramp_down_limit"]
    return Unit(
        name=name,
        p_min=floor,
        p_max=record["power_output_maximum"],
        cost_points=tuple((p["mw"], p["cost"]) for p in record["piecewise_production"]),
        min_up=record["time_up_minimum"],
        min_down=record["time_down_minimum"],
        start_tiers=tuple((tier["lag"], tier["cost"]) for tier in record["startup"]),
        initial_hours=record["time_up_t0"] if record["unit_on_t0"] else -record["time_down_t0"],
        initial_power=record["power_output_t0"],
        ramp_up=rise,
        ramp_down=fall,
        # The benchmark's ramps act on output above the minimum, in first and last hours too.
        startup_limit=min(record["ramp_startup_limit"], floor + rise),
        shutdown_limit=min(record["ramp_shutdown_limit"], floor + fall),
        must_run=bool(record["must_run"]),
    )
