"""The rules between the fields of a thermal unit."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from sfuc.case.faults import Fault
from sfuc.case.rows import Unit
from sfuc.case.value_rules import NOISE, Parts, RowFaults, number_fault

NO_COST = "no unit has a running cost; give cost_fixed, cost_linear or cost_points"


def no_cost_faults(parts: Parts) -> Iterator[Fault]:
    """A fleet in which nothing costs anything to run has most likely lost a column."""
    costs = (
        unit.cost_fixed or unit.cost_linear or unit.cost_quadratic or unit.cost_points
        for unit in parts["units"]
    )
    if parts["units"] and not any(costs):
        yield Fault("units", NO_COST, "cost_linear")


def unit_row_faults(unit: Unit, valid: Mapping[str, float]) -> RowFaults:
    """Conflicts within a unit. ``valid`` holds those of its numbers that are valid alone."""
    yield from _limit_row_faults(valid, running=valid.get("initial_hours", -1) > 0)
    if unit.cost_points:
        yield from (("cost_points", text) for text in _curve_faults(unit.cost_points, valid))
    if unit.start_tiers:
        yield from (("start_tiers", text) for text in _tier_faults(unit.start_tiers))


def _limit_row_faults(valid: Mapping[str, float], *, running: bool) -> RowFaults:
    low, high = valid.get("p_min", 0.0), valid.get("p_max", math.inf)
    if low > high:
        yield "p_min", f"{low:g} MW is above p_max, {high:g} MW"
    for name in ("startup_limit", "shutdown_limit"):
        if valid.get(name, math.inf) < low - NOISE:
            yield name, f"{valid[name]:g} MW is below p_min, {low:g} MW"
    if valid.get("initial_hours") == 0:
        yield "initial_hours", "0 is neither on nor off; use 1 for just started, -1 for stopped"
    elif (power := valid.get("initial_power")) is not None:
        if running and power > high + NOISE:
            yield "initial_power", f"{power:g} MW is above p_max, {high:g} MW"
        elif running and power + valid.get("ramp_up", math.inf) < low - NOISE:
            yield "initial_power", f"{power:g} MW is more than ramp_up below p_min, {low:g} MW"
        elif not running and power > NOISE:
            yield "initial_power", f"{power:g} MW, but initial_hours says that the unit is off"


def _curve_faults(
    points: Sequence[tuple[float, float]], valid: Mapping[str, float]
) -> Iterator[str]:
    """A cost curve of (MW, $/h) points must be convex and run from p_min to p_max."""
    # Market offers can be negative, so a curve's cost may be too.
    for power, cost in points:
        if fault := number_fault(power) or number_fault(cost, signed=True):
            yield fault
            return
    for name, end, (x, _) in (("p_min", "start", points[0]), ("p_max", "end", points[-1])):
        if name in valid and abs(x - valid[name]) > NOISE * max(1.0, x):
            yield f"the curve must {end} at {name}, {valid[name]:g} MW, not at {x:g} MW"
    for (x0, y0), (x1, y1) in pairwise(points):
        if x1 < x0 - NOISE or (x1 <= x0 and abs(y1 - y0) > NOISE * max(1.0, abs(y0))):
            yield f"the MW must rise from point to point, but {x1:g} follows {x0:g}"
            return
    distinct = [points[0], *(b for a, b in pairwise(points) if b[0] > a[0])]
    for (x0, y0), (x1, y1), (x2, y2) in zip(distinct, distinct[1:], distinct[2:], strict=False):
        if x2 <= x0:
            continue
        above_chord = y1 - y0 - (y2 - y0) * (x1 - x0) / (x2 - x0)
        if above_chord > NOISE * max(1.0, abs(y1)):
            yield f"the curve is concave at {x1:g} MW; its slope must never fall"
            return


def _tier_faults(tiers: Sequence[tuple[float, float]]) -> Iterator[str]:
    for hours_offline, cost in tiers:
        if fault := number_fault(hours_offline, whole=True) or number_fault(cost):
            yield fault
            return
    if any(later <= earlier for (earlier, _), (later, _) in pairwise(tiers)):
        yield "the hours off must rise from tier to tier"
