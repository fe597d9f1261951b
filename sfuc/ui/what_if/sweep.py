"""The "Sweep" tab: choose a quantity and a range, and solve the case at each point of it.

The sweep runs in the background and is kept in the session until the case or the method changes.
"""

from typing import NamedTuple

import numpy as np
import streamlit as st

from sfuc.case import Case
from sfuc.ui import state
from sfuc.ui.what_if import edit_inputs, method_choice, sizes, sweep_results
from sfuc.ui.what_if.edit_inputs import EditArguments
from sfuc.ui.widgets import buttons
from sfuc.whatif.sweeps import QUANTITIES
from sfuc.workspace.sweep_run import SweepRun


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
_RUN = "sweep_run"  # a key of the session state


def draw(case: Case) -> None:
    """Draw the settings for a sweep of ``case``, and the results of the latest sweep."""
    settings, results = st.columns([1, 3], gap="large")
    with settings:
        _settings(case)
    with results:
        if _RUN in st.session_state:
            sweep_results.draw(st.session_state[_RUN])
        else:
            st.info(
                "Run the sweep to see how the total cost changes, "
                "and where the case becomes infeasible."
            )


def discard_if_stale() -> None:
    """Stop and discard a sweep that was made for another case or with other solver options."""
    run = st.session_state.get(_RUN)
    if run is None:
        return
    if run.case != state.current_case() or run.options != method_choice.final_options():
        run.job.stop.set()
        del st.session_state[_RUN]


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
        "Points", min_value=3, max_value=41, value=11, key="sweep_points", persist_state="session"
    )
    method_choice.selector("sweep_method", labelled=True)
    values = sorted(set(np.linspace(first, last, point_count).round(4).tolist()))
    buttons.submit(
        "Run the sweep",
        lambda: _start(case, quantity, values, arguments),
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


def _start(case: Case, quantity: str, values: list[float], arguments: EditArguments) -> None:
    if _RUN in st.session_state:
        st.session_state[_RUN].job.stop.set()
    draft = state.draft()
    run = SweepRun(
        case,
        method_choice.final_options(),
        quantity,
        values,
        reserve=None if "reserve" in draft.rules_off else draft.reserve,
        baseline=state.workspace().step.baseline.case,
        **arguments,
    )
    st.session_state[_RUN] = run
    run.job.wait(_FIRST_WAIT_SECONDS)
