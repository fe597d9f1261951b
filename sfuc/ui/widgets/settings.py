"""Widgets for the solver's options.

They all show and set the options in the user's workspace, so any number of them, on any page,
agree. Each function takes the ``key`` of its widget, or the prefix of its widgets' keys.
"""

from typing import Any

import streamlit as st

from sfuc.methods.options import MAX_GAP, MAX_SECONDS
from sfuc.methods.settings import SETTINGS
from sfuc.methods.table import METHODS
from sfuc.ui import state
from sfuc.ui.widgets.binding import bound

_MAX_SLIDER_STEPS = 100  # with more, it is hard to stop a slider on a particular value


def method(key: str, *, labelled: bool = True) -> None:
    """Choose the method for results and what-ifs. Unless ``labelled``, the label is hidden."""
    st.segmented_control(
        "Method",
        list(METHODS),
        format_func=lambda name: METHODS[name].title,
        required=True,
        label_visibility="visible" if labelled else "collapsed",
        help=" ".join(f"{each.title}: {each.role}." for each in METHODS.values()),
        **_bound_to_option("method", key),
    )


def choose(name: str, key: str) -> None:
    """Choose a value for the setting with that ``name`` in ``SETTINGS``."""
    setting = SETTINGS[name]
    if setting.choices is not None:
        st.segmented_control(
            setting.title,
            list(setting.choices),
            format_func=setting.choices.__getitem__,
            required=True,
            help=setting.help,
            **_bound_to_option(name, key),
        )
        return
    arguments = {"min_value": 1, "max_value": setting.maximum, **_bound_to_option(name, key)}
    if setting.maximum > _MAX_SLIDER_STEPS:
        st.number_input(setting.title, help=setting.help, width=170, **arguments)
    else:
        st.slider(setting.title, help=setting.help, **arguments)


def menu(key: str) -> None:
    """Choose the method, the settings that it uses, the time limit and the gap."""
    method(f"{key}_method")
    of_method(key)
    _stopping_criteria(f"{key}_limits")


def of_method(key: str) -> None:
    """Choose each of the settings that the selected method uses."""
    used = METHODS[state.options().method].settings
    for name in SETTINGS:
        if name in used:
            choose(name, f"{key}_{name}")


def _stopping_criteria(key: str) -> None:
    left, right = st.columns(2)
    left.number_input(
        "Time limit (s)",
        min_value=1.0,
        max_value=float(MAX_SECONDS),
        step=10.0,
        format="%g",
        **_bound_to_option("time_limit", f"{key}_seconds"),
    )
    gap = state.options().gap
    percent = None if gap is None else round(100 * gap, 9)  # 100 * 0.0007 is not exactly 0.07
    right.number_input(
        "Gap (%)",
        min_value=0.0,
        max_value=100 * MAX_GAP,
        value=None,
        step=0.01,
        format="%g",
        placeholder="Default",
        help="A search stops once the cost is proved to be this close to the optimum.",
        **bound(f"{key}_gap", percent, _set_gap),
    )


def _set_gap(percent: float | None) -> None:
    state.set_options(gap=None if percent is None else percent / 100)


def _bound_to_option(name: str, key: str) -> dict[str, Any]:
    """Arguments that make a widget show and set the solver option of that name."""
    options = state.options()
    value = options.start_charge_in_effect if name == "start_charge" else getattr(options, name)

    def store(chosen: Any) -> None:
        changes = {name: chosen}
        if name == "reading":
            changes["start_charge"] = None  # each reading has its own default
        state.set_options(**changes)

    return bound(key, value, store)
