"""The solution method that every tab of the What if page uses.

A heuristic's suboptimality can hide the effect of a small edit. So unless the user asks for the
heuristic alone, it gives only a provisional result, and the method that improves on it gives the
final one: Refined after SF, for example.
"""

from dataclasses import replace

import streamlit as st

from sfuc.methods.table import METHODS, base_method, flowchart_steps, improving_method
from sfuc.ui import state
from sfuc.ui.widgets import address
from sfuc.ui.widgets.binding import bound
from sfuc.workspace import Options

_ADDRESS_PARAMETER = "only"


def sync_with_address() -> None:
    """Keep the choice of the heuristic alone in the address, so that a link has it."""
    workspace = state.workspace()
    requested = address.read_choice(_ADDRESS_PARAMETER, ("0", "1"))
    if requested is not None:
        workspace.heuristic_only = requested == "1"
    address.write_choice(_ADDRESS_PARAMETER, "1" if workspace.heuristic_only else "0", "0")


def final_options() -> Options:
    """The user's solver options, with the method that gives the final result."""
    options = state.options()
    if state.workspace().heuristic_only:
        return options
    return replace(options, method=improving_method(options.method))


def provisional_options() -> Options:
    """The user's solver options, with the fast method that gives the provisional result."""
    options = final_options()
    if METHODS[options.method].improve:
        return replace(options, method=base_method(options.method))
    return options


def selector(key: str, *, labelled: bool = False) -> None:
    """Draw the buttons that choose the final method.

    Args:
        key: The widget's key.
        labelled: Whether the label "Method" is shown above the buttons.
    """
    current = final_options().method
    # The textbook methods are in the Solver menu, and get a button here only while chosen.
    names = list(dict.fromkeys([*flowchart_steps("sf").values(), current]))
    st.segmented_control(
        "Method",
        names,
        format_func=_button_label,
        required=True,
        label_visibility="visible" if labelled else "collapsed",
        **bound(key, current, _set_method),
    )


def _button_label(name: str) -> str:
    method = METHODS[name]
    return method.title if method.improve else f"{method.title} only"


def _set_method(name: str) -> None:
    state.workspace().heuristic_only = not METHODS[name].improve
    state.set_options(method=name)
