"""The charts of a sweep, with its progress while it runs and its CSV file once it has ended."""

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
from sfuc.workspace.sweep_run import SweepRun

_OPTIONAL_TOTALS = ("shed", "emissions", "curtailed")  # attributes of SweepPoint
_REFRESH_SECONDS = 0.5
_AXIS_MARGIN = 0.04  # on each side, as a share of the swept range


def draw(run: SweepRun) -> None:
    """Draw the points that ``run`` has solved, and keep redrawing them until it ends."""
    if run.job.wait():
        _finished(run)
    else:
        _running(run)


@st.fragment(run_every=_REFRESH_SECONDS)
def _running(run: SweepRun) -> None:
    if run.job.wait():
        st.rerun()
    solved, total = len(run.points), len(run.percents)
    with st.container(horizontal=True, vertical_alignment="center", key="busy_sweep"):
        st.progress(solved / total, f"{solved} of {total} points solved")
        st.button("Stop", icon=":material/stop_circle:", on_click=run.job.stop.set)
    _charts(run)


def _finished(run: SweepRun) -> None:
    fault = run.job.value()
    if fault is not None:
        elements.text(
            f"The sweep ended early, because the next case would be invalid: {fault}", "warning"
        )
    elif len(run.points) < len(run.percents):
        st.caption(f"Stopped after {len(run.points)} of {len(run.percents)} points.")
    if not run.points:
        return
    _charts(run)
    if note := _reading_note(run):
        st.caption(note)
    table = _points_table(run)
    file_name = f"{run.case.name} {run.quantity} sweep.csv"
    elements.download("Points as CSV", lambda: frame_csv(table), file_name, key="sweep_csv")


def _reading_note(run: SweepRun) -> str:
    """A caution about the shape of the curve, if one is needed."""
    costs = [point.total_cost for point in run.points if point.total_cost is not None]
    cost_falls = any(later < earlier - CENT for earlier, later in pairwise(costs))
    if run.quantity == "reserve" and cost_falls:
        return (
            "More reserve never lowers the optimal cost. "
            "The dips appear because some of these schedules are not optimal."
        )
    if QUANTITIES[run.quantity].relaxes_case:
        return (
            "The saving is in operating cost over this horizon, and ignores the cost of "
            "investment. It is uneven because each unit is either on or off. Choose MILP to rule "
            "out bumps that come from suboptimal schedules."
        )
    if not METHODS[run.options.method].improve:
        return (
            "Small bumps may appear because the heuristic's schedules are not optimal. "
            "Point at a marker for its details."
        )
    return ""


def _points_table(run: SweepRun) -> pd.DataFrame:
    table = pd.DataFrame([asdict(point) for point in run.points])
    table = table.drop(columns=[name for name in _OPTIONAL_TOTALS if table[name].isna().all()])
    quantity = QUANTITIES[run.quantity]
    if quantity.unit != "%":
        table = table.rename(columns={"percent": quantity.axis})
    return table


def _charts(run: SweepRun) -> None:
    """The main chart at full width, and any others below it in pairs."""
    points = list(run.points)  # a copy, since the sweep may still be adding to them
    _shedding_alert(points)
    charts = _charts_to_show(run.quantity, points)
    areas = [st.container()]
    for first in range(1, len(charts), 2):
        areas += st.columns(len(charts[first : first + 2]))

    # The axis covers the whole range from the start, so that it holds still as points arrive.
    lowest, highest = run.percents[0], run.percents[-1]
    margin = _AXIS_MARGIN * (highest - lowest) or 1
    height = 380 if len(charts) == 1 else 250
    for show, area in zip(charts, areas, strict=True):
        figure = sweep_figure(points, run.quantity, show=show, height=height)
        figure.layout.xaxis.range = [lowest - margin, highest + margin]
        alt = f"{figure.layout.yaxis.title.text} against {QUANTITIES[run.quantity].title.lower()}"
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
