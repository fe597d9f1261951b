"""The charts of a sweep, with its progress while it runs and its CSV file once it has ended."""

import time
from dataclasses import asdict
from itertools import pairwise

import pandas as pd
import streamlit as st

from sfuc.common.phrases import CENT
from sfuc.explain.wording import mwh
from sfuc.figures.sweep import sweep_figure
from sfuc.formats.csv_files import frame_csv
from sfuc.methods.table import METHODS
from sfuc.ui.widgets import elements
from sfuc.whatif.sweeps import QUANTITIES, SweepPoint
from sfuc.workspace.kept_sweeps import KeptSweep

_OPTIONAL_TOTALS = ("shed", "emissions", "curtailed")  # attributes of SweepPoint
_REFRESH_SECONDS = 0.5
_SAVE_SECONDS = 3.0  # a reload during a sweep loses at most the points of this long
_AXIS_MARGIN = 0.04  # on each side, as a share of the swept range


def draw(sweep: KeptSweep) -> None:
    """Draw the points that ``sweep`` has solved, and keep redrawing them until it ends."""
    sweep.collect()
    if sweep.run:
        _running(sweep, saved_points=len(sweep.points), saved_at=time.monotonic())
    else:
        _finished(sweep)


@st.fragment(run_every=_REFRESH_SECONDS)
def _running(sweep: KeptSweep, saved_points: int, saved_at: float) -> None:
    sweep.collect()
    solved, total = len(sweep.points), len(sweep.values)
    save_is_due = solved > saved_points and time.monotonic() > saved_at + _SAVE_SECONDS
    if sweep.run is None or save_is_due:
        st.rerun()  # only a run of the whole page saves the points in the browser
    with st.container(horizontal=True, vertical_alignment="center", key="busy_sweep"):
        st.progress(solved / total, f"{solved} of {total} points solved")
        st.button("Stop", icon=":material/stop_circle:", on_click=sweep.stop)
    _charts(sweep)


def _finished(sweep: KeptSweep) -> None:
    if sweep.fault:
        message = f"The sweep ended early, because the next case would be invalid: {sweep.fault}"
        elements.text(message, "warning")
    elif len(sweep.points) < len(sweep.values):
        st.caption(f"Stopped after {len(sweep.points)} of {len(sweep.values)} points.")
    if not sweep.points:
        return
    _charts(sweep)
    if note := _reading_note(sweep):
        st.caption(note)
    table = _points_table(sweep)
    file_name = f"{sweep.case_name} {sweep.quantity} sweep.csv"
    elements.download("Points as CSV", lambda: frame_csv(table), file_name, key="sweep_csv")


def _reading_note(sweep: KeptSweep) -> str:
    """A caution about the shape of the curve, if one is needed."""
    costs = [point.total_cost for point in sweep.points if point.total_cost is not None]
    cost_falls = any(later < earlier - CENT for earlier, later in pairwise(costs))
    if sweep.quantity == "reserve" and cost_falls:
        return (
            "More reserve never lowers the optimal cost. "
            "The dips appear because some of these schedules are not optimal."
        )
    if QUANTITIES[sweep.quantity].relaxes_case:
        return (
            "The saving is in operating cost over this horizon, and ignores the cost of "
            "investment. It is uneven because each unit is either on or off. Choose MILP to rule "
            "out bumps that come from suboptimal schedules."
        )
    if not METHODS[sweep.options.method].improve:
        return (
            "Small bumps may appear because the heuristic's schedules are not optimal. "
            "Point at a marker for its details."
        )
    return ""


def _points_table(sweep: KeptSweep) -> pd.DataFrame:
    table = pd.DataFrame([asdict(point) for point in sweep.points])
    table = table.drop(columns=[name for name in _OPTIONAL_TOTALS if table[name].isna().all()])
    quantity = QUANTITIES[sweep.quantity]
    if quantity.unit != "%":
        table = table.rename(columns={"percent": quantity.axis})
    return table.assign(sweep=sweep.title)


def _charts(sweep: KeptSweep) -> None:
    """The main chart at full width, and any others below it in pairs."""
    points = sweep.points
    _shedding_alert(points)
    charts = _charts_to_show(sweep.quantity, points)
    areas = [st.container()]
    for first in range(1, len(charts), 2):
        areas += st.columns(len(charts[first : first + 2]))

    # The axis covers the whole range from the start, so that it holds still as points arrive.
    lowest, highest = sweep.values[0], sweep.values[-1]
    margin = _AXIS_MARGIN * (highest - lowest) or 1
    height = 380 if len(charts) == 1 else 250
    for show, area in zip(charts, areas, strict=True):
        figure = sweep_figure(points, sweep.quantity, show=show, height=height)
        figure.layout.xaxis.range = [lowest - margin, highest + margin]
        alt = f"{figure.layout.yaxis.title.text} against {QUANTITIES[sweep.quantity].title.lower()}"
        with area:
            elements.figure(figure, key="sweep" if show == "cost" else f"sweep_{show}", alt=alt)


def _charts_to_show(quantity: str, points: list[SweepPoint]) -> list[str]:
    """Values of ``sweep_figure``'s argument ``show``. The main chart is first."""
    charts = ["worth", "cost"] if QUANTITIES[quantity].relaxes_case else ["cost"]
    charts += [name for name in _OPTIONAL_TOTALS if any(getattr(point, name) for point in points)]
    return charts


def _shedding_alert(points: list[SweepPoint]) -> None:
    shed = [point.shed for point in points if point.shed]
    if shed:
        where = f"{len(shed)} of the {len(points)} points"
        elements.text(f"Load is shed at {where}, up to {mwh(max(shed))}.", "error")
