"""Solve one case again and again while one quantity moves."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sfuc import solver
from sfuc.case import Case
from sfuc.common.phrases import listing
from sfuc.result import Result, Status
from sfuc.whatif.differences import tallies
from sfuc.whatif.edits import scale_load, set_reserve
from sfuc.whatif.network import move_load, set_line_limit
from sfuc.whatif.reserve import ReserveRule
from sfuc.whatif.resources import add_battery, add_plant, scale_fuel_cost, set_carbon_price


class Quantity(NamedTuple):
    """``change`` takes a case, a size in ``unit``, and any further details by name."""

    title: str
    axis: str
    unit: str
    change: Callable[..., Case]
    loosens: bool = False  # a larger size allows all that a smaller one does


def _of_percent(change: Callable[..., Case]) -> Callable[..., Case]:
    return lambda case, percent, **details: change(case, percent / 100, **details)


def _with_reserve(case: Case, percent: float) -> Case:
    return set_reserve(case, ReserveRule("percent", percent))


# fmt: off
QUANTITIES = {
    "load": Quantity("Load level", "Load level (% of the case's)", "%", _of_percent(scale_load)),
    "reserve": Quantity("Reserve", "Reserve (% of demand)", "%", _with_reserve),
    "solar": Quantity("Solar", "Solar added (MW)", "MW", add_plant, True),
    "wind": Quantity("Wind", "Wind added (MW)", "MW", partial(add_plant, fuel="wind"), True),
    "battery": Quantity("Battery", "Battery added (MW)", "MW", add_battery, True),
    "fuel_cost": Quantity("Fuel cost", "Running cost (% of the case's)", "%",
                          _of_percent(scale_fuel_cost)),
    "carbon_price": Quantity("Carbon price", "Carbon price ($/t)", "$/t", set_carbon_price),
    "line_limit": Quantity("Line limit", "The line's limit (MW)", "MW", set_line_limit, True),
    "moved_load": Quantity("Move load", "Load moved in each hour (MW)", "MW", move_load),
}
# fmt: on


@dataclass(frozen=True)
class SweepPoint:
    """One solve. Without a schedule, the figures are ``None`` and ``problem`` says why.

    ``emissions`` are tonnes, ``curtailed`` and ``shed`` MWh; ``None`` where the case has none.
    """

    percent: float
    status: Status
    total_cost: float | None = None
    lower_bound: float | None = None
    unit_hours: int | None = None
    problem: str = ""
    emissions: float | None = None
    curtailed: float | None = None
    shed: float | None = None

    @property
    def size(self) -> float:
        """The quantity's value in its own unit, which ``percent`` holds whatever that is."""
        return self.percent


def in_turn(start: Result | None = None, **options: Any) -> Callable[[Case], Result]:
    """``sfuc.solve`` with those options, starting each time from the last schedule found."""

    def solve(case: Case) -> Result:
        nonlocal start
        result = solver.solve(case, **options, start=start)
        start = start if result.total_cost is None else result
        return result

    return solve


def sweep(
    case: Case,
    quantity: str,
    percents: Iterable[float],
    *,
    reserve: ReserveRule | None = None,
    solve: Callable[[Case], Result] | None = None,
    method: str = "sf",
    **details: Any,
) -> Iterator[SweepPoint]:
    """Yield a point for each size, as it is solved: by ``solve`` if that is given, or else
    by ``method``, starting from the point before.

    For ``load`` a size is the level of demand, 100 being the case's own, and ``reserve`` is as in
    ``scale_load``. For ``reserve`` it is the percentage of each hour's demand, and for
    ``fuel_cost`` of the case's own cost. It is $/t for ``carbon_price``, and MW for ``solar``,
    ``wind``, ``battery``, ``line_limit`` and ``moved_load``. ``details``, such as ``bus``, go to
    the function that makes the change.
    """
    if quantity not in QUANTITIES:
        known = listing(list(map(repr, QUANTITIES)), len(QUANTITIES), "or")
        raise ValueError(f"a sweep is of {known}, not of {quantity!r}")
    solve = solve or in_turn(method=method)
    details |= {"reserve": reserve} if quantity == "load" else {}
    for size in percents:
        result = solve(QUANTITIES[quantity].change(case, size, **details))
        if result.total_cost is None:
            yield SweepPoint(size, result.status, problem=next(iter(result.problems), ""))
        else:
            costs, on = (result.total_cost, result.lower_bound), np.asarray(result.commitment)
            yield SweepPoint(size, result.status, *costs, int(on.sum()), "", *tallies(result))
