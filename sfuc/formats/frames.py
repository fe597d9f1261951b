"""Turn a result into the tables that its CSV files and its workbook hold.

Every result has ``commitment`` and ``power``, with a row for each thermal unit, and ``hours``,
with a row of totals for each hour. The case's other components add the tables that
``Case.result_tables`` lists.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from sfuc.case import Case
from sfuc.case.fields import RESULTS
from sfuc.checker import Verdict
from sfuc.common.arrays import Floats
from sfuc.result import Result

STANDARD_TABLES = ("commitment", "power", "hours")  # those that every result has


def table_title(table: str) -> str:
    """The title of the result's ``table`` of that name, such as "Line flows" for ``flows``."""
    return RESULTS[table].title if table in RESULTS else table.capitalize()


def result_tables(result: Result) -> list[str]:
    """The names of the tables that a ``result`` has. Without a schedule, only the standard ones."""
    names = list(STANDARD_TABLES)
    if result.verdict is not None:
        names += [table.name for table in result.case.result_tables()]
    return names


def result_frame(result: Result, table: str) -> pd.DataFrame:
    """The ``table`` of that name in a ``result``; only its header if there is no schedule.

    ``hours`` has a row for each hour. Every other table has a column for each hour.
    """
    if table == "hours":
        return _hourly_totals(result)
    values = result.table(table) if table in RESULTS else getattr(result, table)
    hours = range(1, result.case.hours + 1)
    if values is None:
        return pd.DataFrame(columns=["unit", *hours])
    return pd.DataFrame(values.to_numpy(), index=values.index, columns=hours)


def _hourly_totals(result: Result) -> pd.DataFrame:
    """Each hour's demand, reserve, output, price and costs, and the sums of the other tables."""
    case, verdict = result.case, result.verdict
    hours = range(1, case.hours + 1)
    frame = pd.DataFrame({"hour": hours, "demand": case.demand, "reserve": case.reserve})
    if verdict is None or result.power is None:
        return frame[:0]

    thermal = result.power.to_numpy().sum(axis=0)
    totals = {}
    for table in case.result_tables():
        values = result.table(table.name)
        if table.hourly_total and values is not None:
            totals[table.name] = values.to_numpy().sum(axis=0)
    renewable = _load_table_renewable_output(case, thermal, totals)
    if "curtailed" in totals:
        totals["curtailed"] += case.renewable_max - renewable
    if verdict.emissions is not None:
        totals["emissions"] = verdict.emissions.sum(axis=0)
    costs = {f"{kind}_cost": cost.sum(axis=0) for kind, cost in cost_kinds(case, verdict).items()}
    return frame.assign(
        thermal=thermal,
        renewable=renewable,
        available=verdict.available.sum(axis=0),
        price=None if result.price is None else result.price.to_numpy(),
        **costs,
        **totals,
    )


def _load_table_renewable_output(case: Case, thermal: Floats, totals: dict[str, Floats]) -> Floats:
    """MW used of the load table's ``renewable_max`` in each hour: the demand that is left."""
    drawn = sum(mw for name, mw in totals.items() if RESULTS[name].injection < 0)
    supplied = sum(mw for name, mw in totals.items() if RESULTS[name].injection > 0)
    remaining = case.demand - thermal + drawn - supplied
    return np.clip(remaining, case.renewable_min, case.renewable_max)


def cost_kinds(case: Case, verdict: Verdict) -> dict[str, Floats]:
    """The parts that add up to a schedule's total cost.

    Args:
        case: The case that was scheduled.
        verdict: The checker's verdict on the schedule.

    Returns:
        Costs in $ by kind. ``running``, ``start``, ``shutdown`` and, if it is priced, ``carbon``
        are (units, hours); ``running`` excludes carbon. Each other component's is (1, hours).
    """
    kinds = {
        "running": verdict.running_cost,
        "start": verdict.start_cost,
        "shutdown": verdict.shutdown_cost,
    }
    if case.carbon_price and verdict.emissions is not None:
        kinds["carbon"] = case.carbon_price * verdict.emissions
        kinds["running"] = verdict.running_cost - kinds["carbon"]
    for kind, hourly_cost in verdict.other_costs.items():
        kinds[kind] = hourly_cost[np.newaxis]
    return kinds


def rows_of(frame: pd.DataFrame) -> Iterator[list[Any]]:
    """The header of a ``frame`` and then each row, with ``None`` for a blank cell.

    The index becomes the first column, unless it only numbers the rows.
    """
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    yield list(frame.columns)
    yield from frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def is_number(cell: Any) -> bool:
    """Whether a ``cell`` is written as a number. True and false are, as 1 and 0."""
    return isinstance(cell, int | float | np.number | np.bool_)
