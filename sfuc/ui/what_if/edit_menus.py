"""The toolbar's menus that add a plant or a battery, set a price, or change the network.

A menu offers a few edits and shows a short form for the chosen one. Most edits are quantities of
``sfuc.whatif.sweeps`` and share one form; the others have a form of their own here.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from sfuc import whatif
from sfuc.case import Case
from sfuc.case.schema import MAX_VALUE
from sfuc.ui import state
from sfuc.ui.what_if import drag_target, edit_inputs, sizes
from sfuc.ui.what_if.edit_inputs import EditArguments
from sfuc.ui.widgets import buttons, case_forms, events, outcome
from sfuc.whatif.sweeps import QUANTITIES

MENU_WIDTH_PX = 420

_APPLY_KEY = "ask_apply"
_LAST_OPEN_MENU = "last_open_menu"  # a key of the session state

_TITLES = {name: quantity.title for name, quantity in QUANTITIES.items()} | {
    "shedding": "Load shedding",
    "line_outage": "Line outage",
    "single_bus": "Single bus",
}

# The sizes that the forms suggest are large enough to change the schedule of a typical case.
_SUGGESTED_FUEL_COST_PERCENT = 130.0
_SUGGESTED_CARBON_PRICE = 50.0  # $/t
_SUGGESTED_PERCENT = 10  # of the peak demand, or of the load that can be moved
_SUGGESTED_BATTERY_PERCENT = 5  # of the peak demand
_STEPS_TO_SUGGESTION = 20  # about so many clicks on "+" lead from 0 to the suggested size


def draw() -> None:
    """Draw the menus that apply to the current case."""
    case = state.draft().case_as_entered
    if case is None:
        return
    _menu("Solar, wind, battery", ("solar", "wind", "battery"), case)
    _menu("Prices", ("fuel_cost", "carbon_price", "shedding"), case)
    if case.lines:
        _menu("Network", ("line_limit", "line_outage", "moved_load", "single_bus"), case)


def _menu(label: str, edits: tuple[str, ...], case: Case) -> None:
    menu_key = f"ask_{edits[0]}_menu"
    if st.session_state.pop(f"{menu_key}_applied", False):
        st.session_state[menu_key] = False  # close the menu, which would hide the result
    popover = st.popover(label, key=menu_key, on_change="rerun")
    # The user may have closed the menu, or opened another, before a click on Apply arrived here.
    if events.is_deferred(_APPLY_KEY):
        has_form = st.session_state.get(_LAST_OPEN_MENU) == menu_key
    else:
        has_form = bool(popover.open)
    if not has_form:
        return
    st.session_state[_LAST_OPEN_MENU] = menu_key
    with popover, st.container(width=MENU_WIDTH_PX):
        edit = st.segmented_control(
            "Kind of change",
            edits,
            default=edits[0],
            format_func=_TITLES.__getitem__,
            required=True,
            label_visibility="collapsed",
            key=f"{menu_key}_edit",
            persist_state="session",
        )
        if edit == "shedding":
            _shedding_form(case, menu_key)
        elif edit == "line_outage":
            _line_outage_form(case, menu_key)
        elif edit == "single_bus":
            _single_bus_form()
        else:
            _quantity_form(edit, case, menu_key)


def _quantity_form(name: str, case: Case, menu_key: str) -> None:
    quantity = QUANTITIES[name]
    inputs = edit_inputs.draw(name, case, "ask")
    arguments = inputs or {}
    suggested = _suggested_size(name, case, arguments)
    step = sizes.round_up((suggested or 100) / _STEPS_TO_SUGGESTION)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = _size_input(quantity.axis, name, suggested=suggested, step=step)
        _apply_button(
            lambda current: quantity.change(current, size, **arguments),
            menu_key,
            disabled=inputs is None,
        )


def _suggested_size(name: str, case: Case, arguments: EditArguments) -> float:
    """The value that a quantity's input starts with, in the quantity's own unit."""
    if name == "fuel_cost":
        return _SUGGESTED_FUEL_COST_PERCENT
    if name == "carbon_price":
        return float(case.carbon_price or _SUGGESTED_CARBON_PRICE)
    if name == "battery":
        return sizes.round_up(max(case.demand) * _SUGGESTED_BATTERY_PERCENT / 100)
    if name == "moved_load":
        return sizes.round_up(sizes.movable_load(case, **arguments) * _SUGGESTED_PERCENT / 100)
    if name == "line_limit":
        limit = sizes.line_limit(case, arguments["line"])
        if limit is not None:
            return float(limit)
    return sizes.round_up(max(case.demand) * _SUGGESTED_PERCENT / 100)


def _shedding_form(case: Case, menu_key: str) -> None:
    st.caption("Load may then be shed at this cost, wherever that is cheaper than serving it.")
    is_allowed = case.shedding_cost is not None
    suggested = outcome.DEFAULT_SHEDDING_COST if case.shedding_cost is None else case.shedding_cost
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cost = _size_input(
            "Value of lost load ($/MWh)", "shedding", suggested=float(suggested), step=100.0
        )
        _apply_button(lambda current: replace(current, shedding_cost=cost), menu_key)
        if is_allowed:
            forbid = partial(_apply, lambda current: replace(current, shedding_cost=None), menu_key)
            buttons.button("Forbid shedding", forbid, key="ask_forbid")


def _line_outage_form(case: Case, menu_key: str) -> None:
    arguments = edit_inputs.draw("line_limit", case, "ask") or {}
    _apply_button(lambda current: whatif.take_line_out(current, **arguments), menu_key)


def _single_bus_form() -> None:
    st.caption(
        "With the network switched off, all generation and load are at a single bus. "
        "The buses and lines stay in the case's tables."
    )
    case_forms.constraint_switch("network", "ask_network_on")


def _size_input(label: str, name: str, *, suggested: float, step: float) -> float:
    return st.number_input(
        label,
        min_value=0.0,
        max_value=MAX_VALUE,
        value=suggested,
        step=step,
        format="%g",
        key=f"ask_size--{name}_{suggested}",  # a new suggestion replaces what was typed
    )


def _apply_button(change: Callable[[Case], Case], menu_key: str, *, disabled: bool = False) -> None:
    action = partial(_apply, change, menu_key)
    buttons.submit("Apply", action, key=_APPLY_KEY, type="primary", disabled=disabled)


def _apply(change: Callable[[Case], Case], menu_key: str) -> None:
    """Edit the current case, and close the menu."""
    before = state.draft()
    state.edit(change)
    drag_target.select_added_row(before)
    st.session_state[f"{menu_key}_applied"] = True
