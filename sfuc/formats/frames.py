"""Results as tables, and tables as rows of cells, for the formats that write them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from sfuc.case import Case
from sfuc.checker import Verdict
from sfuc.common.arrays import Floats
from sfuc.result import Result

RESULT_TABLES = ("commitment", "power", "hours")
# Only some cases have these. Each is the attribute of a result, with its title.
WIDER_TABLES = {
    "renewable_power": "Plants' output",
    "curtailed": "Curtailment",
    "charge": "Charging",
    "discharge": "Discharging",
    "energy": "Stored energy",
    "shed": "Shed load",
    "flows": "Line flows",
    "bus_prices": "Bus prices",
}


def wider_tables(case: Case) -> list[str]:
    """Those that a schedule of this case has."""
    names = ["renewable_power", "curtailed"] * bool(case.renewables)
    names += ["charge", "discharge", "energy"] * bool(case.storage)
    names += ["shed"] * (case.shedding_cost is not None)
    return names + ["flows", "bus_prices"] * bool(case.lines)


def result_tables(result: Result) -> list[str]:
    """The names of the tables that this result has."""
    return [*RESULT_TABLES, *(wider_tables(result.case) if result.verdict else ())]


def result_frame(result: Result, table: str) -> pd.DataFrame:
    """One table of the result; only its header where there is no schedule."""
    case, verdict = result.case, result.verdict
    hours = range(1, case.hours + 1)
    if table != "hours":
        values = getattr(result, table)
        if values is None:
            return pd.DataFrame(columns=["unit", *hours])
        return pd.DataFrame(values.to_numpy(), values.index, hours)
    frame = pd.DataFrame({"hour": hours, "demand": case.demand, "reserve": case.reserve})
    if verdict is None or result.power is None:
        return frame[:0]
    summed = (name for name in wider_tables(case) if name not in ("flows", "bus_prices"))
    wider = {name: getattr(result, name).to_numpy().sum(axis=0) for name in summed}
    thermal = result.power.to_numpy().sum(axis=0)
    left = case.demand - thermal + wider.get("charge", 0.0)
    left -= sum(wider.get(name, 0.0) for name in ("renewable_power", "discharge", "shed"))
    renewable = np.clip(left, case.renewable_min, case.renewable_max)
    if "curtailed" in wider:
        wider["curtailed"] += case.renewable_max - renewable
    if verdict.emissions is not None:
        wider["emissions"] = verdict.emissions.sum(axis=0)
    costs = {f"{kind}_cost": cost.sum(axis=0) for kind, cost in cost_kinds(case, verdict).items()}
    return frame.assign(
        thermal=thermal,
        renewable=renewable,
        available=verdict.available.sum(axis=0),
        price=None if result.price is None else result.price.to_numpy(),
        **costs,
        **wider,
    )


def cost_kinds(case: Case, verdict: Verdict) -> dict[str, Floats]:
    """Tables by hour that add up to the cost: the units' three, then any others that the case has.

    Here carbon is apart from the running cost.
    """
    kinds = {"running": verdict.running_cost}
    kinds |= {"start": verdict.start_cost, "shutdown": verdict.shutdown_cost}
    if case.carbon_price and verdict.emissions is not None:
        kinds["carbon"] = case.carbon_price * verdict.emissions
        kinds["running"] = verdict.running_cost - kinds["carbon"]
    return kinds | {kind: cost[None] for kind, cost in verdict.other_costs.items()}


def rows_of(frame: pd.DataFrame) -> Iterator[list[Any]]:
    """The header, then each row; a blank is ``None``."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    yield list(frame.columns)
    yield from frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float | np.number | np.bool_)
