"""Small forms that edit the current case's load, reserve, horizon, pins and constraints.

The Edit and What if pages share them.
"""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from sfuc import whatif
from sfuc.case import Case
from sfuc.case.fields import MAX_HOURS
from sfuc.case.schema import MAX_VALUE
from sfuc.common.phrases import hours_text
from sfuc.ui import state
from sfuc.ui.widgets import buttons, elements
from sfuc.ui.widgets.binding import bound
from sfuc.whatif import FAMILIES, ReserveRule
from sfuc.whatif.reserve import ReserveKind
from sfuc.workspace import editing
from sfuc.workspace.draft import numbers_in

_MAX_SCALE_PERCENT = 1000.0
_RESERVE_LABELS = {"percent": "% of demand", "hourly": "MW by hour", "largest_unit": "Largest unit"}
_PIN_LABELS = {False: "Off (outage)", True: "On"}
_PIN_RUNS_PER_PAGE = 5


# Load


def scale() -> None:
    """Draw the form that scales and shifts the demand in a range of hours."""
    case = _valid_case()
    if case is None:
        return
    _hours_slider(case, "scale_hours")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Scale to (%)",
            min_value=0.0,
            max_value=_MAX_SCALE_PERCENT,
            value=100.0,
            step=5.0,
            format="%g",
            key="scale_percent",
            width=140,
        )
        st.number_input(
            "Then add (MW)",
            min_value=-MAX_VALUE,
            max_value=MAX_VALUE,
            value=0.0,
            step=10.0,
            format="%g",
            key="scale_add",
            width=140,
        )
        buttons.submit("Apply", partial(state.edit, _scaled), key="scale_apply", type="primary")


def _scaled(case: Case) -> Case:
    return whatif.scale_load(
        case,
        st.session_state["scale_percent"] / 100,
        add=st.session_state["scale_add"],
        hours=_selected_hours(case, "scale_hours"),
        reserve=state.draft().reserve,
    )


# Reserve


def reserve() -> None:
    """Draw the form that sets the reserve requirement's rule, which later edits then follow."""
    rule = state.draft().reserve
    st.segmented_control(
        "Spinning reserve",
        list(_RESERVE_LABELS),
        format_func=_RESERVE_LABELS.__getitem__,
        required=True,
        **bound("reserve_kind", rule.kind, lambda kind: _set_reserve(kind, _reserve_percent())),
    )
    if rule.kind == "percent":
        st.number_input(
            "Share of each hour's demand (%)",
            min_value=0.0,
            max_value=100.0,
            step=1.0,
            format="%g",
            **bound("reserve_percent", float(rule.percent), partial(_set_reserve, "percent")),
        )
    elif rule.kind == "hourly":
        st.caption("Type each hour's reserve in the load table on the Edit page.")
    else:
        st.caption("In every hour, the reserve equals the maximum output of the largest unit.")


def _reserve_percent() -> float:
    """Total reserve as a percentage of total demand. A switch to that rule starts from this."""
    load = state.draft().tables["load"]
    demand = numbers_in(load["demand"]).sum()
    if not demand:
        return 0.0
    percent = float(100 * numbers_in(load["reserve"]).sum() / demand)
    return round(percent, 1) if 0 <= percent <= 100 else 0.0


def _set_reserve(kind: ReserveKind, percent: float) -> None:
    rule = ReserveRule(kind, percent if kind == "percent" else 0.0)
    state.workspace().edit(state.draft().with_reserve(rule))


# Horizon


def horizon() -> None:
    """Draw the input that changes the number of hours."""
    hours = max(len(state.draft().tables["load"]), 1)
    st.number_input(
        "Hours", min_value=1, max_value=MAX_HOURS, **bound("horizon", hours, _set_horizon)
    )
    st.caption("A longer horizon repeats the last 24 hours. A shorter one drops pins beyond it.")


def _set_horizon(hours: int) -> None:
    if state.draft().case_as_entered is None:  # unfinished tables get blank hours
        state.apply(editing.with_rows(state.draft(), "load", hours))
    else:
        state.edit(lambda case: whatif.set_horizon(case, hours))


# Outages and pins


def outage() -> None:
    """Draw the form that pins a unit off or on for a range of hours, and list the case's pins."""
    case = _valid_case()
    if case is not None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.selectbox("Unit", case.unit_names, key=_unit_key(case))
            st.segmented_control(
                "State",
                list(_PIN_LABELS),
                default=False,
                format_func=_PIN_LABELS.__getitem__,
                required=True,
                key="pin_on",
            )
        _hours_slider(case, "pin_hours")
        buttons.submit(
            "Pin the unit", partial(state.edit, _pinned), key="pin_apply", type="primary"
        )
    _pin_list()


def _pinned(case: Case) -> Case:
    unit, on = st.session_state[_unit_key(case)], st.session_state["pin_on"]
    return whatif.pin_unit(case, unit, _selected_hours(case, "pin_hours"), on=on)


def _unit_key(case: Case) -> str:
    """The key depends on the fleet, so that a unit of another case does not stay selected."""
    return f"pin_unit--{hash(case.unit_names)}"


def _pin_list() -> None:
    """A line for each run of consecutive pinned hours, a page at a time."""
    runs = editing.pin_runs(state.draft())
    pages = math.ceil(len(runs) / _PIN_RUNS_PER_PAGE)
    page = st.pagination(pages, key=f"pin_page_{pages}") if pages > 1 else 1
    first = (page - 1) * _PIN_RUNS_PER_PAGE
    for run in runs[first : first + _PIN_RUNS_PER_PAGE]:
        with st.container(horizontal=True, vertical_alignment="center"):
            hours = hours_text(range(run.first, run.last + 1))
            elements.text(f"{run.unit}: {run.state} in {hours}")
            st.space("stretch")
            buttons.button(
                "Remove", key=f"unpin_{run}", type="tertiary", on_click=partial(_unpin, run)
            )
    # Invalid pins belong to no run, and only this button removes them.
    if len(runs) != 1 and len(state.draft().tables["pins"]):
        buttons.button("Remove all pins", type="tertiary", on_click=partial(_unpin, None))


def _unpin(run: editing.PinRun | None) -> None:
    state.workspace().edit(editing.remove_pins(state.draft(), run))


# Families of constraints


def constraint_switches() -> None:
    """Draw a switch for each family of constraints that the current case has.

    A family that is switched off is left out of every solve, but its data stays in the tables.
    """
    draft = state.draft()
    present = set(draft.rules_off)
    if draft.case_as_entered is not None:
        present.update(whatif.families_in(draft.case_as_entered))
    st.caption("Switch a constraint off to see what it costs. It stays off on every page.")
    for family in FAMILIES:
        if family in present:
            constraint_switch(family, f"rule_{family}")
    if not present:
        st.markdown("This case has no constraints that can be switched off.")


def constraint_switch(family: str, key: str) -> None:
    """Draw the switch for one ``family`` in ``sfuc.whatif.FAMILIES``, with that widget ``key``."""
    is_on = family not in state.draft().rules_off
    st.toggle(FAMILIES[family].title, **bound(key, is_on, partial(_switch_family, family)))


def _switch_family(family: str, on: bool) -> None:
    switched_off = set(state.draft().rules_off)
    if on:
        switched_off.discard(family)
    else:
        switched_off.add(family)
    in_order = tuple(name for name in FAMILIES if name in switched_off)
    state.workspace().edit(replace(state.draft(), rules_off=in_order))


# Shared by the forms


def _valid_case() -> Case | None:
    """The case as it was entered. If that is invalid, say so and return ``None``."""
    case = state.draft().case_as_entered
    if case is None:
        st.caption("Complete and correct the case's tables first.")
    return case


def _hours_slider(case: Case, key: str) -> None:
    if case.hours > 1:
        st.slider(
            "Hours",
            min_value=1,
            max_value=case.hours,
            value=(1, case.hours),
            key=f"{key}_{case.hours}",
        )


def _selected_hours(case: Case, key: str) -> range:
    first, last = st.session_state.get(f"{key}_{case.hours}", (1, case.hours))
    return range(first, last + 1)
