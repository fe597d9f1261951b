"""The current case's load, or what a plant offers, as a curve that can be dragged."""

from typing import Any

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
from sfuc.ui.widgets import components
from sfuc.whatif.resources import is_invented
from sfuc.workspace import Draft, editing

HINT = "Drag a point (by touch, tap it first), or hold Shift to draw. The arrow keys work too."

_HTML = '<svg tabindex="0" role="slider" aria-valuemin="0"></svg>'
_COLOURS = ("GREEN", "ORANGE", "GREY", "FAINT", "VERMILION", "PURPLE", "BLUE")
_LIVE_CELLS = 5000
_FAR_ABOVE = 1.6  # a capacity beyond this multiple of the peak would only flatten the curve


def draw(
    *,
    key: str,
    height: int,
    baseline: Case | None = None,
    diagnosis: Diagnosis | None = None,
    live: bool = False,
    plant: str | None = None,
) -> None:
    """Draw the curve. A ``diagnosis`` marks the hours that cannot be met, and its remedy.

    A ``live`` curve edits the case during a drag, if that is small enough to keep up. With one of
    the ``plants``, the curve is its output on offer.
    """
    draft = state.draft()
    load = draft.tables["load"]
    if load["demand"].isna().all() and plant is None:
        return
    problems = diagnosis.problems if diagnosis else ()
    data = {
        "trouble": sorted({hour for problem in problems for hour in problem.hours}),
        "confirmed": st.session_state.get(f"{key}_confirmed", 0),
        "live": live and len(load) * len(draft.tables["units"]) <= _LIVE_CELLS,
        "height": height,
        "tick": theme.hour_axis(len(load))["dtick"],
        "colours": {name.lower(): getattr(theme, name) for name in _COLOURS},
    }
    data |= _of_load(draft, baseline, diagnosis) if plant is None else _of_plant(draft, plant)
    components.mount(
        "load_curve",
        _HTML,
        styled=True,
        key=key,
        data=data,
        height=height,
        on_moved_change=lambda: _moved(key, plant),
    )


def plants() -> list[str]:
    """The plants that have a curve: those with a size and a name, the largest first."""
    sizes = _sizes(state.draft())
    sound = (name for name in sizes if 0 < sizes[name] <= MAX_VALUE and name not in ("", "hour"))
    return sorted(sound, key=lambda name: -sizes[name])


def _sizes(draft: Draft) -> dict[str, float]:
    sizes = draft.tables["renewables"]["p_max"].tolist()
    return dict(zip(editing.names_in(draft, "renewables"), sizes, strict=True))


def _of_load(draft: Draft, baseline: Case | None, diagnosis: Diagnosis | None) -> dict[str, Any]:
    case, demand = draft.case, _drawable(draft.tables["load"]["demand"])
    reserve = case.reserve if case else _drawable(draft.tables["load"]["reserve"])
    return {
        "label": "Demand",
        "demand": demand,
        "reserve": [value or 0.0 for value in reserve],
        "offer": _on_offer(case).tolist() if case else [],
        "baseline": baseline.demand if baseline and list(baseline.demand) != demand else None,
        "capacity": case and _capacity(case),
        "remedy": _remedy_marks(case, diagnosis) if case and diagnosis else [],
    }


def _of_plant(draft: Draft, plant: str) -> dict[str, Any]:
    size, shares = _sizes(draft)[plant], editing.grid(draft, "profiles")[plant].fillna(1.0)
    offer = _drawable(size * shares.where(shares <= 1))
    curves = {"demand": offer, "reserve": [], "offer": [], "capacity": [size] * len(offer)}
    label = "On offer" + " (an invented shape)" * is_invented(shares.tolist())
    return curves | {"label": label, "ceiling": size, "remedy": []}


def hint() -> None:
    """How to use the curve, or why there is none yet."""
    blank = state.draft().tables["load"]["demand"].isna().all()
    st.caption("Fill in the table, and the load's curve appears here." if blank else HINT)


def held(key: str) -> bool:
    """Whether the current case is that of a drag which is still going on."""
    _, made, going = st.session_state.get(f"{key}_drag", (None, None, False))
    return going and made is state.workspace().step


def _moved(key: str, plant: str | None) -> None:
    if not (event := st.session_state[key].get("moved")):
        return
    draft = state.draft()
    rows = range(len(draft.tables["load"]))
    moves = {row: float(value) for row, value in event["moves"] if row in rows}
    if plant is None:
        moved = editing.set_cells(draft, "load", {k: {"demand": moves[k]} for k in moves})
    elif plant in plants():
        size = _sizes(draft)[plant]
        shares = {k: {plant: round(moves[k] / size, 6)} for k in moves}
        moved = editing.set_cells(draft, "profiles", shares)
    else:
        return
    workspace = state.workspace()
    gesture, made, _ = st.session_state.get(f"{key}_drag", (None, None, False))
    if gesture == event["gesture"] and made is workspace.step:
        workspace.undo()  # a whole drag is one step
    before = workspace.step
    workspace.edit(moved)
    made = None if workspace.step is before else workspace.step
    st.session_state[f"{key}_drag"] = event["gesture"], made, event["held"]
    st.session_state[f"{key}_confirmed"] = event["number"]


def _drawable(column: pd.Series) -> list[float | None]:
    return [value if 0 <= value <= MAX_VALUE else None for value in column.tolist()]


def _on_offer(case: Case) -> Floats:
    return case.renewable_availability().sum(axis=0) + case.renewable_max


def _capacity(case: Case) -> list[float] | None:
    """All units that are not pinned off, with the renewables on offer and the stores' power."""
    p_max = {unit.name: unit.p_max for unit in case.units}
    total = _on_offer(case) + sum(p_max.values()) + sum(store.p_max for store in case.storage)
    for pin in {pin for pin in case.pins if not pin.on}:
        total[pin.hour - 1] -= p_max[pin.unit]
    peak = np.add(case.demand, case.reserve).max()
    return total.tolist() if total.max() <= _FAR_ABOVE * peak else None


def _remedy_marks(case: Case, diagnosis: Diagnosis) -> list[dict[str, Any]]:
    """Where each line would have to pass: demand's own, or the one with reserve."""
    if (remedy := diagnosis.remedy) is None:
        return []
    marks = []
    for k, (more, held) in enumerate(zip(remedy.demand_change, remedy.reserve_change, strict=True)):
        demand = case.demand[k] + more
        levels = (("demand", more, demand), ("reserve", held, demand + case.reserve[k] + held))
        marks += [
            {"hour": k + 1, "mw": level, "note": f"{name} {'+' if by > 0 else '−'}{mw(abs(by))}"}
            for name, by, level in levels
            if by
        ]
    return marks
