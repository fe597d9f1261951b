"""A curve that the user drags to edit the hourly demand, or a renewable plant's available output.

``assets/load_curve.js`` draws the curve in the browser, and documents the data that it is given.
It sends each change back as a numbered event, which this module applies to the current case.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from sfuc.case import Case
from sfuc.case.schema import MAX_VALUE
from sfuc.common.arrays import Floats
from sfuc.common.phrases import mw
from sfuc.figures import theme
from sfuc.result import Diagnosis
from sfuc.ui import state
from sfuc.ui.widgets import components, events
from sfuc.whatif.resources import RESIZABLE_TABLES, is_synthetic_profile
from sfuc.workspace import Draft, editing
from sfuc.workspace.draft import numbers_in
from sfuc.workspace.history import Step

HINT = "Drag a point, hold Shift to draw a line, or use the arrow keys."

_HTML = '<svg tabindex="0" role="slider" aria-valuemin="0"></svg>'
_COLOURS = ("GREEN", "ORANGE", "GREY", "FAINT", "VERMILION", "PURPLE", "BLUE")
_MAX_LIVE_UNIT_HOURS = 5000  # a larger case solves too slowly to follow the pointer
_MAX_CAPACITY_TO_PEAK = 1.6  # a line for any higher capacity would flatten the curve


class _LastDrag(NamedTuple):
    """The latest event of a curve. A live curve sends several during one drag."""

    drag_id: float | None = None
    step: Step | None = None  # the undo step that the event added, if any
    in_progress: bool = False


def draw(
    *,
    key: str,
    height: int,
    baseline: Case | None = None,
    diagnosis: Diagnosis | None = None,
    live: bool = False,
    plant: str | None = None,
    fragment: str | None = None,
) -> None:
    """Draw the curve of the current case.

    Args:
        key: The widget's key.
        height: Pixels.
        baseline: A case whose demand is drawn dotted, if it differs.
        diagnosis: Why the case has no schedule. The hours at fault and the remedy are marked.
        live: Whether to edit the case during a drag, and not only at its end. A large case is
            never edited live.
        plant: One of ``plants()``, whose available output is shown instead of the demand.
        fragment: The key of a Streamlit fragment around the curve, which a drag redraws first.
    """
    draft = state.draft()
    if plant is None and _demand_is_blank(draft):
        return
    hours = len(draft.tables["load"])
    problems = diagnosis.problems if diagnosis else ()
    data = {
        "infeasibleHours": sorted({hour for problem in problems for hour in problem.hours}),
        "lastAppliedEvent": events.last_applied(),
        "plant": plant,
        "live": live and hours * len(draft.tables["units"]) <= _MAX_LIVE_UNIT_HOURS,
        "height": height,
        "hoursPerTick": theme.hour_axis(hours)["dtick"],
        "colours": {name.lower(): getattr(theme, name) for name in _COLOURS},
    }
    if plant is None:
        data |= _demand_data(draft, baseline, diagnosis)
    else:
        data |= _plant_data(draft, plant)
    events.on(key, partial(_apply_moves, key), fragment=fragment)
    components.mount("load_curve", _HTML, styled=True, key=key, data=data, height=height)


def plants() -> list[str]:
    """The renewable plants whose name and capacity are valid enough to draw, the largest first."""
    capacities = _plant_capacities(state.draft())
    drawable = [
        name
        for name, capacity in capacities.items()
        # In the table of profiles, a plant named "hour" has no column of its own.
        if 0 < capacity <= MAX_VALUE and name not in ("", "hour")
    ]
    return sorted(drawable, key=lambda name: -capacities[name])


def hint() -> None:
    """Say how to use the curve, or why there is none yet."""
    if _demand_is_blank(state.draft()):
        st.caption("Fill in the table, and the load curve appears here.")
    else:
        st.caption(HINT)


def is_being_dragged(key: str) -> bool:
    """Whether the current case comes from an unfinished drag of the curve with that ``key``."""
    drag = _last_drag(key)
    return drag.in_progress and drag.step is state.workspace().step


# What the browser is given


def _demand_is_blank(draft: Draft) -> bool:
    return bool(numbers_in(draft.tables["load"]["demand"]).isna().all())


def _plant_capacities(draft: Draft) -> dict[str, float]:
    capacities = numbers_in(draft.tables["renewables"]["p_max"]).tolist()
    return dict(zip(editing.names_in(draft, "renewables"), capacities, strict=True))


def _demand_data(
    draft: Draft, baseline: Case | None, diagnosis: Diagnosis | None
) -> dict[str, Any]:
    load, case = draft.tables["load"], draft.case
    demand = _valid_or_none(load["demand"])
    data: dict[str, Any] = {"label": "Demand", "values": demand}
    if baseline is not None and list(baseline.demand) != demand:
        data["baseline"] = baseline.demand
    if case is None:
        data["reserve"] = [reserve or 0.0 for reserve in _valid_or_none(load["reserve"])]
        return data
    data["reserve"] = case.reserve
    data["renewables"] = _available_renewables(case).tolist()
    data["capacity"] = _total_capacity(case)
    if diagnosis is not None:
        data["remedy"] = _remedy_markers(case, diagnosis)
    return data


def _plant_data(draft: Draft, plant: str) -> dict[str, Any]:
    capacity = _plant_capacities(draft)[plant]
    profile = numbers_in(editing.grid(draft, "profiles")[plant].fillna(1.0))
    available = _valid_or_none(capacity * profile.where(profile <= 1))
    label = "Available output"
    if is_synthetic_profile(profile.tolist()):
        label += " (synthetic profile)"
    return {
        "label": label,
        "values": available,
        "capacity": [capacity] * len(available),
        "maximum": capacity,
    }


def _valid_or_none(column: pd.Series) -> list[float | None]:
    return [value if 0 <= value <= MAX_VALUE else None for value in numbers_in(column).tolist()]


def _available_renewables(case: Case) -> Floats:
    """MW in each hour, from the renewable plants and from the load table's column."""
    return case.renewable_availability().sum(axis=0) + case.renewable_max


def _total_capacity(case: Case) -> list[float] | None:
    """The MW that could be supplied in each hour; ``None`` if that is far above the peak."""
    p_max = {unit.name: unit.p_max for unit in case.units}
    total = _available_renewables(case) + sum(p_max.values())
    for table in RESIZABLE_TABLES:
        if table != "renewables":  # those count with their availability
            total += sum(row.p_max for row in getattr(case, table))
    for outage in {pin for pin in case.pins if not pin.on}:
        total[outage.hour - 1] -= p_max[outage.unit]
    peak = np.add(case.demand, case.reserve).max()
    return total.tolist() if total.max() <= _MAX_CAPACITY_TO_PEAK * peak else None


def _remedy_markers(case: Case, diagnosis: Diagnosis) -> list[dict[str, Any]]:
    """The levels to which the remedy would move the demand, or the demand plus reserve."""
    remedy = diagnosis.remedy
    if remedy is None:
        return []
    markers = []
    for k in range(case.hours):
        demand_change, reserve_change = remedy.demand_change[k], remedy.reserve_change[k]
        demand = case.demand[k] + demand_change
        if demand_change:
            note = f"demand {_signed_mw(demand_change)}"
            markers.append({"hour": k + 1, "level": demand, "note": note})
        if reserve_change:
            with_reserve = demand + case.reserve[k] + reserve_change
            note = f"reserve {_signed_mw(reserve_change)}"
            markers.append({"hour": k + 1, "level": with_reserve, "note": note})
    return markers


def _signed_mw(change: float) -> str:
    sign = "+" if change > 0 else "−"
    return sign + mw(abs(change))


# What the browser sends back


def _last_drag(key: str) -> _LastDrag:
    return st.session_state.get(f"{key}_drag", _LastDrag())


def _apply_moves(key: str, event: events.Event) -> None:
    plant = event["plant"]
    if plant is not None and plant not in plants():
        return
    edited = _with_moves(state.draft(), event["moves"], plant)

    workspace, last = state.workspace(), _last_drag(key)
    if last.drag_id == event["dragId"] and last.step is workspace.step:
        workspace.undo()  # so that a whole drag is a single undo step
    step_before = workspace.step
    workspace.edit(edited)
    st.session_state[f"{key}_drag"] = _LastDrag(
        drag_id=event["dragId"],
        step=None if workspace.step is step_before else workspace.step,
        in_progress=event["dragging"],
    )


def _with_moves(draft: Draft, moves: list[tuple[int, float]], plant: str | None) -> Draft:
    """The draft with new values, each given as (hour counted from 0, MW)."""
    rows = range(len(draft.tables["load"]))
    values = {row: float(value) for row, value in moves if row in rows}
    if plant is None:
        cells = {row: {"demand": value} for row, value in values.items()}
        return editing.set_cells(draft, "load", cells)
    capacity = _plant_capacities(draft)[plant]
    cells = {row: {plant: round(value / capacity, 6)} for row, value in values.items()}
    return editing.set_cells(draft, "profiles", cells)
