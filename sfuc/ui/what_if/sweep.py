"""The "Sweep" tab: choose a quantity and a range, and solve the case at each point of it.

The sweep runs in the background and the latest few are part of the saved work.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import streamlit as st

from sfuc.case import Case
from sfuc.ui import state
from sfuc.ui.what_if import edit_inputs, method_choice, sizes, sweep_results
from sfuc.ui.what_if.edit_inputs import EditArguments
from sfuc.ui.widgets import buttons, elements
from sfuc.ui.widgets.binding import bound
from sfuc.whatif.sweeps import QUANTITIES
from sfuc.workspace.kept_sweeps import MAX_POINTS, MAX_SWEEPS, KeptSweep, start_sweep


class _SliderRange(NamedTuple):
    """The limits of a slider with two handles, and where the handles start."""

    lowest: float
    highest: float
    default: tuple[float, float]


# In each quantity's own unit. The other quantities are in MW, and their ranges follow the case.
_FIXED_RANGES = {
    "load": _SliderRange(lowest=10, highest=200, default=(80, 120)),
    "reserve": _SliderRange(lowest=0, highest=50, default=(0, 20)),
    "fuel_cost": _SliderRange(lowest=0, highest=500, default=(50, 150)),
    "carbon_price": _SliderRange(lowest=0, highest=300, default=(0, 100)),
}
_MW_SLIDER_STEPS = 200
_MW_SLIDER_REACH = 4.0  # times the line's present limit, or the end of the default range
_NETWORK_QUANTITIES = ("line_limit", "moved_load")
_FIRST_WAIT_SECONDS = 0.3  # a sweep that ends this soon needs no progress bar
_SHOWN = "shown_sweep_number"  # a key of the session state


def draw(case: Case) -> None:
    """Draw the settings for a sweep of ``case``, and the results of one that is kept."""
    settings, results = st.columns([1, 3], gap="large")
    with settings:
        _settings(case)
    with results:
        if sweeps := state.workspace().sweeps:
            sweep_results.draw(_choose_sweep(sweeps))
        else:
            st.info(
                "Run the sweep to see how the total cost changes, "
                "and where the case becomes infeasible."
            )


def _choose_sweep(sweeps: list[KeptSweep]) -> KeptSweep:
    """Draw the title of the sweep that is shown, with a menu of the others, and return it."""
    by_number = {sweep.number: sweep for sweep in reversed(sweeps)}
    shown = by_number.get(st.session_state.get(_SHOWN, 0), sweeps[-1])
    if len(sweeps) > 1:
        st.selectbox(
            "Sweep to show",
            list(by_number),
            format_func=lambda number: f"{number}. {by_number[number].title}",
            help=f"The last {MAX_SWEEPS} sweeps are kept.",
            **bound("shown_sweep", shown.number, partial(st.session_state.__setitem__, _SHOWN)),
        )
    with st.container(key="sweep_title"):
        st.markdown(f"**{elements.escape(shown.title)}**")
        if not shown.is_of(state.draft()):
            st.caption("This is a sweep of the case as it was then. Your case has changed since.")
    return shown


def _settings(case: Case) -> None:
    quantity = st.selectbox(
        "Vary",
        [name for name in QUANTITIES if case.lines or name not in _NETWORK_QUANTITIES],
        format_func=lambda name: QUANTITIES[name].title,
        key="sweep_quantity",
        persist_state="session",
    )
    inputs = edit_inputs.draw(quantity, case, "sweep")
    arguments = inputs or {}
    first, last = _range_slider(quantity, case, arguments)
    point_count = st.slider(
        "Points",
        min_value=3,
        max_value=MAX_POINTS,
        value=11,
        key="sweep_points",
        persist_state="session",
    )
    method_choice.selector("sweep_method", labelled=True)
    values = sorted(set(np.linspace(first, last, point_count).round(4).tolist()))
    buttons.submit(
        "Run the sweep",
        lambda: _start(quantity, values, arguments),
        type="primary",
        icon=":material/play_arrow:",
        disabled=inputs is None,
    )


def _range_slider(quantity: str, case: Case, arguments: EditArguments) -> tuple[float, float]:
    """Draw the slider, and return the first and last value of the sweep."""
    key, step, number_format = f"sweep_{quantity}", None, None
    if quantity in _FIXED_RANGES:
        limits = _FIXED_RANGES[quantity]
    else:
        limits = _mw_range(quantity, case, arguments)
        key += f"--{limits.highest}"  # with other limits, the slider starts afresh
        step, number_format = limits.highest / _MW_SLIDER_STEPS, "%g"
    return st.slider(
        QUANTITIES[quantity].axis,
        min_value=limits.lowest,
        max_value=limits.highest,
        value=limits.default,
        step=step,
        format=number_format,
        key=key,
        persist_state="session",
    )


def _mw_range(quantity: str, case: Case, arguments: EditArguments) -> _SliderRange:
    if quantity == "moved_load":
        movable = max(sizes.movable_load(case, **arguments), 0.01)  # a slider needs some length
        return _SliderRange(lowest=0.0, highest=movable, default=(0.0, movable))
    if quantity == "line_limit" and (limit := sizes.line_limit(case, arguments["line"])):
        around_limit = (0.5 * limit, 1.5 * limit)
        return _SliderRange(lowest=0.0, highest=_MW_SLIDER_REACH * limit, default=around_limit)
    share_of_peak = 0.25 if quantity == "battery" else 0.5
    end = sizes.round_up(share_of_peak * max(case.demand))
    return _SliderRange(lowest=0.0, highest=_MW_SLIDER_REACH * end, default=(0.0, end))


def _start(quantity: str, values: list[float], arguments: EditArguments) -> None:
    workspace = state.workspace()
    workspace.sweeps = start_sweep(
        workspace.sweeps,
        workspace.draft,
        baseline=workspace.step.baseline,
        options=method_choice.final_options(),
        quantity=quantity,
        values=values,
        details=arguments,
    )
    st.session_state.pop(_SHOWN, None)
    if run := workspace.sweeps[-1].run:
        run.job.wait(_FIRST_WAIT_SECONDS)
