"""Widgets for the solver's options. Any number of them, on any page, stay in step."""

from typing import Any

import streamlit as st

from sfuc.methods.options import MAX_GAP, MAX_SECONDS
from sfuc.methods.settings import SETTINGS
from sfuc.methods.table import METHODS
from sfuc.ui import state
from sfuc.ui.widgets.binding import bound


def method(key: str, *, labelled: bool = True) -> None:
    """Choose the method for results and what-ifs."""
    st.segmented_control(
        "Method",
        list(METHODS),
        format_func=lambda name: METHODS[name].title,
        required=True,
        label_visibility="visible" if labelled else "collapsed",
        help=" ".join(f"{each.title}: {each.role}." for each in METHODS.values()),
        **_bound("method", key),
    )


def choose(name: str, key: str) -> None:
    """Choose the setting of that name. A reading brings its own start charge with it."""
    title, about, choices, most = SETTINGS[name]
    if choices is None and most > 100:  # too many for a slider to hit one
        st.number_input(title, 1, most, help=about, width=170, **_bound(name, key))
        return
    if choices is None:
        st.slider(title, 1, most, help=about, **_bound(name, key))
        return
    value = getattr(state.options(), "charge" if name == "start_charge" else name)
    also = {"start_charge": None} if name == "reading" else {}
    st.segmented_control(
        title,
        list(choices),
        format_func=choices.__getitem__,
        required=True,
        help=about,
        **bound(key, value, lambda chosen: state.set_options(**{name: chosen}, **also)),
    )


def menu(key: str) -> None:
    """The method, and the settings that it uses."""
    method(f"{key}_method")
    of_method(key)
    _limits(f"{key}_limits")


def of_method(key: str) -> None:
    """The settings that the chosen method uses."""
    for name in filter(METHODS[state.options().method].settings.__contains__, SETTINGS):
        choose(name, f"{key}_{name}")


def _limits(key: str) -> None:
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
        help="A search stops once the cost is proved this close to the optimum.",
        **bound(f"{key}_gap", None if gap is None else round(100 * gap, 9), _set_gap),
    )


def _set_gap(percent: float | None) -> None:
    state.set_options(gap=None if percent is None else percent / 100)


def _bound(option: str, key: str) -> dict[str, Any]:
    value = getattr(state.options(), option)
    return bound(key, value, lambda chosen: state.set_options(**{option: chosen}))
