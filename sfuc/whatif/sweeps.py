"""Sensitivity sweeps: solve a case for each of several values of one quantity."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sfuc import solver
from sfuc.case import Case
from sfuc.common.phrases import listing
from sfuc.result import Result, Status
from sfuc.whatif.differences import schedule_totals
from sfuc.whatif.edits import scale_load, set_reserve
from sfuc.whatif.network import move_load, set_line_limit
from sfuc.whatif.reserve import ReserveRule
from sfuc.whatif.resources import add_battery, add_plant, scale_fuel_cost, set_carbon_price


class Quantity(NamedTuple):
    """A quantity that can be swept.

    Attributes:
        title: Its name on screen.
        axis: The label of its axis in a figure.
        unit: Its unit of measure.
        change: Takes a case, a value in ``unit`` and any keyword arguments, and returns the
            edited case.
        relaxes_case: Whether a larger value allows every schedule that a smaller one does, so
            that the optimal cost cannot rise.
    """

    title: str
    axis: str
    unit: str
    change: Callable[..., Case]
    relaxes_case: bool = False


def _scale_load_to_percent(case: Case, percent: float, **details: Any) -> Case:
    return scale_load(case, percent / 100, **details)


def _scale_fuel_cost_to_percent(case: Case, percent: float, **details: Any) -> Case:
    return scale_fuel_cost(case, percent / 100, **details)


def _set_reserve_to_percent(case: Case, percent: float) -> Case:
    return set_reserve(case, ReserveRule("percent", percent))


QUANTITIES = {
    "load": Quantity(
        title="Load level",
        axis="Load level (% of the case's)",
        unit="%",
        change=_scale_load_to_percent,
    ),
    "reserve": Quantity(
        title="Reserve",
        axis="Reserve (% of demand)",
        unit="%",
        change=_set_reserve_to_percent,
    ),
    "solar": Quantity(
        title="Solar",
        axis="Solar added (MW)",
        unit="MW",
        change=add_plant,
        relaxes_case=True,
    ),
    "wind": Quantity(
        title="Wind",
        axis="Wind added (MW)",
        unit="MW",
        change=partial(add_plant, fuel="wind"),
        relaxes_case=True,
    ),
    "battery": Quantity(
        title="Battery",
        axis="Battery added (MW)",
        unit="MW",
        change=add_battery,
        relaxes_case=True,
    ),
    "fuel_cost": Quantity(
        title="Fuel cost",
        axis="Running cost (% of the case's)",
        unit="%",
        change=_scale_fuel_cost_to_percent,
    ),
    "carbon_price": Quantity(
        title="Carbon price",
        axis="Carbon price ($/t)",
        unit="$/t",
        change=set_carbon_price,
    ),
    "line_limit": Quantity(
        title="Line limit",
        axis="The line's limit (MW)",
        unit="MW",
        change=set_line_limit,
        relaxes_case=True,
    ),
    "moved_load": Quantity(
        title="Move load",
        axis="Load moved in each hour (MW)",
        unit="MW",
        change=move_load,
    ),
}


@dataclass(frozen=True)
class SweepPoint:
    """The outcome of one solve in a sweep. Without a schedule, every total is ``None``.

    Attributes:
        percent: The swept quantity's value in its own unit, which need not be percent.
            ``size`` is the clearer name.
        status: The result's status.
        total_cost: $.
        lower_bound: $, where the method proves one.
        unit_hours: The number of unit-hours that are on.
        problem: Why there is no schedule; empty if there is one.
        emissions: Tonnes of CO2; ``None`` if the case has no CO2 rates.
        curtailed: MWh curtailed; ``None`` if the case has no renewables.
        shed: MWh of load shed; ``None`` if the case allows no load shedding.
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
        """The swept quantity's value, in its own unit."""
        return self.percent


def warm_started_solver(start: Result | None = None, **options: Any) -> Callable[[Case], Result]:
    """Make a function that solves one case after another, each from the last schedule found.

    Args:
        start: The warm start of the first solve.
        **options: Keyword arguments of ``sfuc.solve``.

    Returns:
        A function from a case to its result.
    """

    def solve(case: Case) -> Result:
        nonlocal start
        result = solver.solve(case, **options, start=start)
        if result.total_cost is not None:
            start = result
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
    """Solve the case for each value of one quantity.

    Args:
        case: The case to which each value is applied.
        quantity: What is swept, which also sets the unit of the values:

            - ``load``: percent of the case's demand;
            - ``reserve``: percent of each hour's demand;
            - ``fuel_cost``: percent of the case's running cost for one fuel;
            - ``carbon_price``: $/t;
            - ``solar``, ``wind``, ``battery``, ``line_limit`` and ``moved_load``: MW.
        percents: The values, in that unit.
        reserve: For ``load``, how the reserve follows the demand, as in ``scale_load``.
        solve: A function that solves each edited case. By default ``method`` does, with the
            previous point as a warm start.
        method: The method's name, where ``solve`` is not given.
        **details: Keyword arguments of the function that makes the edit, such as ``bus``.

    Yields:
        A point for each value, as soon as it is solved.
    """
    if quantity not in QUANTITIES:
        choices = listing([repr(name) for name in QUANTITIES], len(QUANTITIES), "or")
        raise ValueError(f"a sweep is of {choices}, not of {quantity!r}")
    solve = solve or warm_started_solver(method=method)
    if quantity == "load":
        details["reserve"] = reserve
    for size in percents:
        edited = QUANTITIES[quantity].change(case, size, **details)
        yield _sweep_point(size, solve(edited))


def _sweep_point(size: float, result: Result) -> SweepPoint:
    if result.total_cost is None:
        first_problem = result.problems[0] if result.problems else ""
        return SweepPoint(percent=size, status=result.status, problem=first_problem)
    totals = schedule_totals(result)
    return SweepPoint(
        percent=size,
        status=result.status,
        total_cost=result.total_cost,
        lower_bound=result.lower_bound,
        unit_hours=int(np.asarray(result.commitment).sum()),
        emissions=totals.emissions,
        curtailed=totals.curtailed,
        shed=totals.shed,
    )
