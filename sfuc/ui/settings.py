"""Widgets for the solver's options. Any number of them, on any page, stay in step."""

from typing import Any

import streamlit as st

from sfuc.explain.accounts import METHOD_TITLES
from sfuc.sf.readings import settle
from sfuc.ui import state
from sfuc.ui.binding import bound
from sfuc.workspace.options import MAX_BLOCKS, MAX_GAP, MAX_SECONDS

READINGS = {"published": "Published", "exact": "Exact"}
START_CHARGES = {"full": "In full", "spread": "Spread", "none": "Not at all"}


def method(key: str, *, labelled: bool = True) -> None:
    """Choose the method for results and what-ifs."""
    st.segmented_control(
        "Method",
        list(METHOD_TITLES),
        format_func=METHOD_TITLES.__getitem__,
        required=True,
        label_visibility="visible" if labelled else "collapsed",
        help="SF is the paper's method. Refined improves on its schedule. MILP searches for the "
        "proven optimum, which can take minutes.",
        **_bound("method", key),
    )


def blocks(key: str) -> None:
    """Choose the number of blocks in each cost curve."""
    st.slider("Blocks in each cost curve", 1, MAX_BLOCKS, **_bound("blocks", key))


def reading(key: str) -> None:
    """Choose how the paper is read. That brings the reading's own start charge with it."""
    st.segmented_control(
        "Reading of the paper",
        list(READINGS),
        format_func=READINGS.__getitem__,
        required=True,
        help="Published solves each hour in shares of units and rounds them up, which gives the "
        "paper's results. Exact finds each hour's true minimum in whole units, as (17) is printed.",
        **bound(
            key,
            state.options().reading,
            lambda chosen: state.set_options(reading=chosen, start_charge=None),
        ),
    )


def start_charge(key: str) -> None:
    """Choose how the hour-based subproblem charges a start."""
    _, charge = settle(state.options().reading, state.options().start_charge)
    st.segmented_control(
        "Charge a start to its hour",
        list(START_CHARGES),
        format_func=START_CHARGES.__getitem__,
        required=True,
        help="How the hour-based subproblem weighs a start: in full, as the exact reading does; "
        "spread over the minimum up time; or not at all, as the published reading does. Totals "
        "always hold the true cost.",
        **bound(key, charge, lambda chosen: state.set_options(start_charge=chosen)),
    )


def limits(key: str) -> None:
    """Choose the time limit, and the gap at which a search may stop."""
    left, right = st.columns(2)
    seconds = _bound("time_limit", f"{key}_seconds")
    left.number_input("Time limit (s)", 1.0, float(MAX_SECONDS), step=10.0, format="%g", **seconds)
    gap = state.options().gap
    right.number_input(
        "Gap (%)",
        0.0,
        100 * MAX_GAP,
        value=None,
        step=0.01,
        format="%g",
        placeholder="Default",
        help="Refined and MILP stop once the cost is proved this close to the optimum.",
        **bound(f"{key}_gap", None if gap is None else round(100 * gap, 9), _set_gap),
    )


def _set_gap(percent: float | None) -> None:
    state.set_options(gap=None if percent is None else percent / 100)


def _bound(option: str, key: str) -> dict[str, Any]:
    value = getattr(state.options(), option)
    return bound(key, value, lambda chosen: state.set_options(**{option: chosen}))
