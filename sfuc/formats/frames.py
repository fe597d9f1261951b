"""Results as tables, and tables as rows of cells, for the formats that write them."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
import pandas as pd

from sfuc.result import Result

ResultTable = Literal["commitment", "power", "hours"]
RESULT_TABLES: tuple[ResultTable, ...] = ("commitment", "power", "hours")


def result_frame(result: Result, table: ResultTable) -> pd.DataFrame:
    """One table of the result; only its header where there is no schedule."""
    case, verdict = result.case, result.verdict
    hours = range(1, case.hours + 1)
    if table != "hours":
        values = getattr(result, table)
        if values is None:
            return pd.DataFrame(columns=["unit", *hours])
        return pd.DataFrame(values.to_numpy(), pd.Index(case.unit_names, name="unit"), hours)
    frame = pd.DataFrame({"hour": hours, "demand": case.demand, "reserve": case.reserve})
    if verdict is None or result.power is None:
        return frame[:0]
    thermal = result.power.to_numpy().sum(axis=0)
    return frame.assign(
        thermal=thermal,
        renewable=np.clip(case.demand - thermal, case.renewable_min, case.renewable_max),
        available=verdict.available.sum(axis=0),
        price=None if result.price is None else result.price.to_numpy(),
        running_cost=verdict.running_cost.sum(axis=0),
        start_cost=verdict.start_cost.sum(axis=0),
        shutdown_cost=verdict.shutdown_cost.sum(axis=0),
    )


def rows_of(frame: pd.DataFrame) -> Iterator[list[Any]]:
    """The header, then each row; a blank is ``None``."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    yield list(frame.columns)
    yield from frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float | np.number | np.bool_)
