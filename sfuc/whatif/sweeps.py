"""Solve one case again and again while its load or reserve moves."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from sfuc import solver
from sfuc.case import Case
from sfuc.result import Result, Status
from sfuc.whatif.edits import scale_load, set_reserve
from sfuc.whatif.reserve import ReserveRule

Quantity = Literal["load", "reserve"]


@dataclass(frozen=True)
class SweepPoint:
    """One solve. Without a schedule, the figures are ``None`` and ``problem`` says why."""

    percent: float
    status: Status
    total_cost: float | None = None
    lower_bound: float | None = None
    unit_hours: int | None = None
    problem: str = ""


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
    quantity: Quantity,
    percents: Iterable[float],
    *,
    reserve: ReserveRule | None = None,
    solve: Callable[[Case], Result] | None = None,
    method: str = "sf",
) -> Iterator[SweepPoint]:
    """Yield a point for each percentage, as it is solved: by ``solve`` if that is given, or else
    by ``method``, starting from the point before.

    For ``load`` that is the level of demand, 100 being the case's own, and ``reserve`` is as in
    ``scale_load``. For ``reserve`` it is the share of each hour's demand.
    """
    if quantity not in ("load", "reserve"):
        raise ValueError(f"a sweep is of 'load' or 'reserve', not of {quantity!r}")
    solve = solve or in_turn(method=method)
    for percent in percents:
        if quantity == "load":
            changed = scale_load(case, percent / 100, reserve=reserve)
        else:
            changed = set_reserve(case, ReserveRule("percent", percent))
        result = solve(changed)
        if result.total_cost is None:
            yield SweepPoint(percent, result.status, problem=next(iter(result.problems), ""))
        else:
            unit_hours = int(np.asarray(result.commitment).sum())
            yield SweepPoint(
                percent, result.status, result.total_cost, result.lower_bound, unit_hours
            )
