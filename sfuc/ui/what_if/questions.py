"""The toolbar's one-step questions on plants, storage, prices and the network."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from sfuc import whatif
from sfuc.case import Case
from sfuc.case.schema import MAX_VALUE
from sfuc.ui import state
from sfuc.ui.what_if import details, handles
from sfuc.ui.widgets import case_forms, outcome
from sfuc.whatif.sweeps import QUANTITIES

_MENUS = {
    "Solar, wind, battery": ("solar", "wind", "battery"),
    "Prices": ("fuel_cost", "carbon_price", "shedding"),
    "Network": ("line_limit", "line_out", "moved_load", "one_bus"),
}
_TITLES = {name: quantity.title for name, quantity in QUANTITIES.items()}
_TITLES |= {"shedding": "Shedding", "line_out": "Line out", "one_bus": "Ignore it"}


def menus() -> None:
    """A popover for each group of questions that the case allows. Only an open one is filled."""
    if (case := state.draft().written) is None:
        return
    for label, names in _MENUS.items():
        if label == "Network" and not case.lines:
            continue
        key = f"ask_{names[0]}_menu"
        if st.session_state.pop(f"{key}_done", False):
            st.session_state[key] = False  # the answer, or the refusal, lies under it
        if (menu := st.popover(label, key=key, on_change="rerun")).open:
            with menu, st.container(width=420):
                name = st.segmented_control(
                    "Question",
                    names,
                    default=names[0],
                    format_func=_TITLES.__getitem__,
                    required=True,
                    label_visibility="collapsed",
                    key=f"{key}_question",
                    persist_state="session",
                )
                _sized(name, case, key) if name in QUANTITIES else _UNSIZED[name](case, key)


def _sized(quantity: str, case: Case, menu: str) -> None:
    found = details.ask(quantity, case, "ask")
    usual, change = _usual(quantity, case, found or {}), QUANTITIES[quantity].change
    key = f"ask_size--{quantity}_{usual}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        step = details.round_size((usual or 100) / 20)
        size = st.number_input(
            QUANTITIES[quantity].axis, 0.0, MAX_VALUE, usual, step, "%g", key=key
        )
        _apply(menu, lambda now: change(now, size, **found or {}), found is not None)


def _usual(quantity: str, case: Case, found: dict[str, Any]) -> float:
    """The size that the box offers."""
    if quantity == "line_limit":
        limit = details.line_named(case, found["line"]).limit
        return details.round_size(max(case.demand) / 10) if limit is None else float(limit)
    if quantity == "moved_load":
        return details.round_size(details.movable(case, **found) / 10)
    sizes = {"fuel_cost": 130.0, "carbon_price": float(case.carbon_price or 50)}
    return sizes.get(quantity) or details.round_size(
        max(case.demand) / (20 if quantity == "battery" else 10)
    )


def _apply(
    menu: str, change: Callable[[Case], Case], ready: bool = True, label: str = "Apply"
) -> None:
    # Not in a callback, which would miss what was typed just before the click.
    kind: Any = "primary" if label == "Apply" else "secondary"
    if st.button(label, f"ask_{label.lower()}", type=kind, disabled=not ready):
        before = state.draft()
        state.edit(change)
        handles.choose_newest(before)
        st.session_state[f"{menu}_done"] = True
        st.rerun()


def _shedding(case: Case, menu: str) -> None:
    st.caption("Demand may then go unserved, wherever that is cheaper than serving it.")
    usual = float(outcome.SHEDDING_COST if case.shedding_cost is None else case.shedding_cost)
    key = f"ask_size--shedding_{usual}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = st.number_input("Shedding cost ($/MWh)", 0.0, MAX_VALUE, usual, 100.0, "%g", key=key)
        _apply(menu, lambda now: replace(now, shedding_cost=size))
        if case.shedding_cost is not None:
            _apply(menu, lambda now: replace(now, shedding_cost=None), label="Forbid")


def _line_out(case: Case, menu: str) -> None:
    found = details.ask("line_limit", case, "ask") or {}
    _apply(menu, lambda now: whatif.take_line_out(now, **found))


def _one_bus(case: Case, menu: str) -> None:
    st.caption("With the network off, all power and load meet at one bus. The tables keep it.")
    case_forms.rule_switch("network", "ask_network_on")


_UNSIZED = {"shedding": _shedding, "line_out": _line_out, "one_bus": _one_bus}
