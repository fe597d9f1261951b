"""The headline figures of an import, by which the user can tell if the right things were read."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.tables.sizes import converted_numbers

_TOLERANCE_MW = 1e-6


@dataclass(frozen=True)
class Shortfall:
    """An hour in which every source together cannot give what is needed.

    Attributes:
        hour: The hour, counted from 1.
        needed: Its demand in MW, plus its reserve if ``with_reserve``.
        available: The MW of every unit and storage unit, and of the renewables in that hour.
        with_reserve: Whether the demand alone can be met in every hour.
    """

    hour: int
    needed: float
    available: float
    with_reserve: bool


@dataclass(frozen=True)
class Overview:
    """What has been read so far. A figure is ``None`` while it is not known.

    Attributes:
        units: The number of thermal units.
        capacity: Their total p_max, in MW.
        renewable_capacity: The renewable plants' total p_max, in MW.
        storage_capacity: The storage units' total p_max, in MW.
        hours: The number of hours of load.
        peak_load: The highest demand, in MW.
        shortfall: The hour that lacks the most MW, if any hour lacks some.
    """

    units: int | None
    capacity: float | None
    renewable_capacity: float
    storage_capacity: float
    hours: int | None
    peak_load: float | None
    shortfall: Shortfall | None


def overview_of(frames: Mapping[str, pd.DataFrame], units_found: RawTable | None) -> Overview:
    """The headline figures of an import, complete or not.

    Args:
        frames: The tables that have been converted, by name.
        units_found: The table of units as it stood in the file, if there is one. It serves while
            an unclear column keeps it from being converted.
    """
    units, capacity = None, None
    if "units" in frames:
        units = len(frames["units"])
        capacity = _total_p_max(frames, "units") if "p_max" in frames["units"] else None
    elif units_found:
        units, capacity = len(units_found.lines), _capacity_as_written(units_found)
    load = frames.get("load", pd.DataFrame())
    has_load = "demand" in load and len(load) > 0
    can_compare = has_load and capacity is not None and "units" in frames
    return Overview(
        units=units,
        capacity=capacity,
        renewable_capacity=_total_p_max(frames, "renewables"),
        storage_capacity=_total_p_max(frames, "storage"),
        hours=len(load) if has_load else None,
        peak_load=float(_numbers(load, "demand").max()) if has_load else None,
        shortfall=_worst_shortfall(frames) if can_compare else None,
    )


def _numbers(frame: pd.DataFrame, column: str, blank: float = 0.0) -> np.ndarray:
    """A cell that is not a finite number counts as blank. Validation reports it."""
    if column not in frame:
        return np.full(len(frame), blank)
    numbers = pd.to_numeric(frame[column], errors="coerce").to_numpy(float, na_value=np.nan)
    return np.where(np.isfinite(numbers), numbers, blank)


def _total_p_max(frames: Mapping[str, pd.DataFrame], kind: str) -> float:
    return float(_numbers(frames.get(kind, pd.DataFrame()), "p_max").sum())


def _capacity_as_written(table: RawTable) -> float | None:
    columns = table.columns_with_role("p_max")
    numbers = converted_numbers(table, columns[0]) if columns else []
    return sum(numbers) if numbers else None


def _worst_shortfall(frames: Mapping[str, pd.DataFrame]) -> Shortfall | None:
    """Ramps, line limits and stored energy are ignored, so a shortfall here is certain."""
    load = frames["load"]
    available = _numbers(load, "renewable_max") + _renewable_output(frames)
    available += _total_p_max(frames, "units") + _total_p_max(frames, "storage")
    demand = _numbers(load, "demand")
    for needed, with_reserve in ((demand, False), (demand + _numbers(load, "reserve"), True)):
        worst = int(np.argmax(needed - available))
        if needed[worst] > available[worst] + _TOLERANCE_MW:
            return Shortfall(
                hour=worst + 1,
                needed=float(needed[worst]),
                available=float(available[worst]),
                with_reserve=with_reserve,
            )
    return None


def _renewable_output(frames: Mapping[str, pd.DataFrame]) -> np.ndarray:
    """The MW that the renewable plants can give in each hour."""
    hours = len(frames["load"])
    plants = frames.get("renewables", pd.DataFrame())
    profiles = frames.get("profiles", pd.DataFrame())
    if len(profiles) != hours:
        profiles = pd.DataFrame(index=range(hours))
    output = np.zeros(hours)
    for name, p_max in zip(plants.get("name", ()), _numbers(plants, "p_max"), strict=False):
        output += p_max * _numbers(profiles, str(name), blank=1.0)
    return output
