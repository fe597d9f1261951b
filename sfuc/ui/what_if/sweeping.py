"""A sweep of one quantity, run in the background and plotted as it goes."""

from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sfuc.case import Case
from sfuc.common.phrases import CENT, mw
from sfuc.figures.sweep import sweep_figure
from sfuc.formats.csv_files import frame_csv
from sfuc.methods.table import METHODS
from sfuc.ui import state
from sfuc.ui.what_if import answers, details
from sfuc.ui.widgets import elements
from sfuc.whatif.sweeps import QUANTITIES
from sfuc.workspace.sweep_run import SweepRun

# The least and the most of each slider, and where its two ends begin.
_RANGES = {"load": (10, 200, 80, 120), "reserve": (0, 50, 0, 20)}
_RANGES |= {"fuel_cost": (0, 500, 50, 150), "carbon_price": (0, 300, 0, 100)}
_NEED_LINES = ("line_limit", "moved_load")
_TALLIES = ("shed", "emissions", "curtailed")
_KEY = "sweep_run"


def draw(case: Case) -> None:
    """The sweep's settings, and its plot for as long as the case and the method stay the same."""
    form, plot = st.columns([1, 3], gap="large")
    with form:
        quantity = st.selectbox(
            "Vary",
            [name for name in QUANTITIES if case.lines or name not in _NEED_LINES],
            format_func=lambda name: QUANTITIES[name].title,
            key="sweep_quantity",
            persist_state="session",
        )
        found = details.ask(quantity, case, "sweep")
        low, high = _span(quantity, case, found or {})
        count = st.slider("Points", 3, 41, 11, key="sweep_points", persist_state="session")
        answers.choose("sweep_method", labelled=True)
        sizes = sorted(set(np.linspace(low, high, count).round(4).tolist()))
        look: dict[str, Any] = {"type": "primary", "icon": ":material/play_arrow:"}
        if st.button("Run the sweep", disabled=found is None, **look):
            _start(case, quantity, sizes, found or {})
    with plot:
        if (run := st.session_state.get(_KEY)) is None:
            st.info(
                "Run the sweep to see how the cost of the current case moves, and where it fails."
            )
        elif run.job.wait():
            _finished(run)
        else:
            _running(run)


def drop_if_stale() -> None:
    """Stop and forget a sweep of another case or method."""
    run = st.session_state.get(_KEY)
    if run is not None and (run.case, run.options) != (state.current_case(), answers.options()):
        st.session_state.pop(_KEY).job.stop.set()


def _span(quantity: str, case: Case, found: dict[str, Any]) -> tuple[float, float]:
    """The slider of the first and the last size."""
    key, look = f"sweep_{quantity}", dict[str, Any](persist_state="session")
    if quantity in _RANGES:
        least, most, low, high = _RANGES[quantity]
        return st.slider(QUANTITIES[quantity].axis, least, most, (low, high), key=key, **look)
    usual = details.round_size(max(case.demand) / (4 if quantity == "battery" else 2))
    begin, top = (0.0, usual), 4 * usual
    if quantity == "line_limit" and (limit := details.line_named(case, found["line"]).limit):
        begin, top = (limit / 2, 1.5 * limit), 4.0 * limit
    elif quantity == "moved_load":
        begin = 0.0, (top := max(details.movable(case, **found), 0.01))
    look |= {"key": f"{key}--{top}", "step": top / 200, "format": "%g"}
    return st.slider(QUANTITIES[quantity].axis, 0.0, top, begin, **look)


def _start(case: Case, quantity: str, percents: list[float], found: dict[str, Any]) -> None:
    if _KEY in st.session_state:
        st.session_state[_KEY].job.stop.set()
    draft = state.draft()
    rule = None if "reserve" in draft.rules_off else draft.reserve
    baseline = state.workspace().step.baseline.case
    run = SweepRun(case, answers.options(), quantity, percents, rule, baseline, **found)
    st.session_state[_KEY] = run
    run.job.wait(0.3)


@st.fragment(run_every=0.5)
def _running(run: SweepRun) -> None:
    if run.job.wait():
        st.rerun()
    done, total = len(run.points), len(run.percents)
    with st.container(horizontal=True, vertical_alignment="center", key="busy_sweep"):
        st.progress(done / total, f"{done} of {total} points solved")
        st.button("Stop", icon=":material/stop_circle:", on_click=run.job.stop.set)
    _plot(run)


def _finished(run: SweepRun) -> None:
    if (refusal := run.job.value()) is not None:
        elements.text(
            f"The sweep ended early, because the next case would have: {refusal}", "warning"
        )
    elif len(run.points) < len(run.percents):
        st.caption(f"Stopped after {len(run.points)} of {len(run.percents)} points.")
    if not run.points:
        return
    _plot(run)
    costs = [point.total_cost for point in run.points if point.total_cost is not None]
    if run.quantity == "reserve" and any(b < a - CENT for a, b in pairwise(costs)):
        st.caption("More reserve never lowers the true optimum: the dips are the method's noise.")
    elif QUANTITIES[run.quantity].loosens:
        st.caption(
            "The saving is in running the system over this horizon; building is not counted. "
            "It moves unevenly, since units start and stop whole. MILP rules out noise."
        )
    elif not METHODS[run.options.method].improve:
        st.caption("Small bumps may be the heuristic's noise. Point at a mark for the details.")
    table = pd.DataFrame(map(asdict, run.points))
    table = table.drop(columns=[name for name in _TALLIES if table[name].isna().all()])
    if (quantity := QUANTITIES[run.quantity]).unit != "%":
        table = table.rename(columns={"percent": quantity.axis})
    name = f"{run.case.name} {run.quantity} sweep.csv"
    elements.download("Points as CSV", lambda: frame_csv(table), name, key="sweep_csv")


def _plot(run: SweepRun) -> None:
    """The chart that answers the question, above the others that have something to show."""
    points, quantity = list(run.points), QUANTITIES[run.quantity]
    if shed := [point for point in points if point.shed]:
        where = f"{len(shed)} of the {len(points)} points"
        most = mw(max(point.shed or 0.0 for point in shed))
        elements.text(f"Load is shed at {where}, up to {most}h.", "error")
    shown = ["worth"] * quantity.loosens + ["cost"]
    shown += [name for name in _TALLIES if any(getattr(point, name) for point in points)]
    places = [st.container()]
    for first in range(1, len(shown), 2):
        places += st.columns(len(shown[first : first + 2]))
    margin = 0.04 * (run.percents[-1] - run.percents[0]) or 1
    for show, place in zip(shown, places, strict=True):
        chart = sweep_figure(points, run.quantity, show=show, height=250 if shown[1:] else 380)
        chart.layout.xaxis.range = [run.percents[0] - margin, run.percents[-1] + margin]
        with place:
            alt = f"{chart.layout.yaxis.title.text} against {quantity.title.lower()}"
            elements.figure(chart, key="sweep" if show == "cost" else f"sweep_{show}", alt=alt)
