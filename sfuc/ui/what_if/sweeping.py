"""A sweep of load level or reserve, run in the background and plotted as it goes."""

from dataclasses import asdict
from itertools import pairwise

import numpy as np
import pandas as pd
import streamlit as st

from sfuc.case import Case
from sfuc.common.phrases import CENT
from sfuc.figures.sweep import AXES, sweep_figure
from sfuc.formats.csv_files import frame_csv
from sfuc.methods.table import METHODS
from sfuc.ui import state
from sfuc.ui.what_if import answers
from sfuc.ui.widgets import elements
from sfuc.whatif.sweeps import Quantity
from sfuc.workspace.sweep_run import SweepRun

_QUANTITIES: dict[Quantity, str] = {"load": "Load level", "reserve": "Reserve"}
_RANGES = {"load": (10, 200, (80, 120)), "reserve": (0, 50, (0, 20))}
_KEY = "sweep_run"


def draw(case: Case) -> None:
    """The sweep's settings, and its plot for as long as the case and the method stay the same."""
    form, plot = st.columns([1, 3], gap="large")
    with form:
        quantity = st.segmented_control(
            "Vary",
            list(_QUANTITIES),
            default="load",
            format_func=_QUANTITIES.__getitem__,
            required=True,
            key="sweep_quantity",
            persist_state="session",
        )
        low, high = st.slider(
            AXES[quantity], *_RANGES[quantity], key=f"sweep_{quantity}", persist_state="session"
        )
        count = st.slider("Points", 3, 41, 11, key="sweep_points", persist_state="session")
        answers.choose("sweep_method", labelled=True)
        percents = sorted(set(np.linspace(low, high, count).round(4).tolist()))
        if st.button("Run the sweep", type="primary", icon=":material/play_arrow:"):
            _start(case, quantity, percents)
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


def _start(case: Case, quantity: Quantity, percents: list[float]) -> None:
    if _KEY in st.session_state:
        st.session_state[_KEY].job.stop.set()
    draft = state.draft()
    rule = None if "reserve" in draft.rules_off else draft.reserve
    baseline = state.workspace().step.baseline.case
    run = SweepRun(case, answers.options(), quantity, percents, rule, baseline)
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
    elif not METHODS[run.options.method].improve:
        st.caption("Small bumps may be the heuristic's noise. Point at a mark for the details.")
    table = pd.DataFrame(map(asdict, run.points))
    name = f"{run.case.name} {run.quantity} sweep.csv"
    elements.download("Points as CSV", lambda: frame_csv(table), name, key="sweep_csv")


def _plot(run: SweepRun) -> None:
    chart = sweep_figure(list(run.points), run.quantity)
    margin = 0.04 * (run.percents[-1] - run.percents[0]) or 1
    chart.layout.xaxis.range = [run.percents[0] - margin, run.percents[-1] + margin]
    elements.figure(chart, key="sweep", alt=f"Total cost against {run.quantity}")
