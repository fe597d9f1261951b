"""Small forms that change the current case, shared by the Edit and What if pages."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sfuc import whatif
from sfuc.case import Case
from sfuc.case.fields import MAX_HOURS
from sfuc.case.schema import MAX_VALUE
from sfuc.common.phrases import hours_text
from sfuc.ui import state
from sfuc.ui.widgets import elements
from sfuc.ui.widgets.binding import bound
from sfuc.whatif import FAMILIES, ReserveRule
from sfuc.whatif.reserve import ReserveKind
from sfuc.workspace import editing

_RESERVE_KINDS = {"percent": "% of demand", "hourly": "MW by hour", "largest_unit": "Largest unit"}
_PINS = {False: "Out (off)", True: "Forced on"}
_RUNS_A_PAGE = 5


def scale() -> None:
    """Scale and shift the demand in a range of hours."""
    if (case := _sound_case()) is None:
        return
    _hour_range(case, "scale_hours")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input("Scale to (%)", 0.0, 1e3, 100.0, 5.0, "%g", key="scale_percent", width=140)
        st.number_input(
            "Then add (MW)", -MAX_VALUE, MAX_VALUE, 0.0, 10.0, "%g", key="scale_add", width=140
        )
        st.button("Apply", key="scale_apply", type="primary", on_click=_scale)


def reserve() -> None:
    """Choose the rule for reserve, which then follows every later edit."""
    rule = state.draft().reserve
    st.segmented_control(
        "Spinning reserve",
        list(_RESERVE_KINDS),
        format_func=_RESERVE_KINDS.__getitem__,
        required=True,
        **bound("reserve_kind", rule.kind, lambda kind: _set_reserve(kind, _reserve_share())),
    )
    if rule.kind == "percent":
        st.number_input(
            "Share of each hour's demand (%)",
            0.0,
            100.0,
            step=1.0,
            format="%g",
            **bound("reserve_percent", float(rule.percent), partial(_set_reserve, "percent")),
        )
    elif rule.kind == "hourly":
        st.caption("Type each hour's MW in the load table on the Edit page.")
    else:
        st.caption("Every hour holds enough to replace the unit with the greatest p_max.")


def horizon() -> None:
    """Change the number of hours."""
    hours = len(state.draft().tables["load"])
    st.number_input("Hours", 1, MAX_HOURS, **bound("horizon", max(hours, 1), _set_horizon))
    st.caption("A longer horizon repeats the last 24 hours. A shorter one drops pins beyond it.")


def outage() -> None:
    """Pin a unit off or on for a range of hours, and list the pins that there are."""
    if (case := _sound_case()) is not None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.selectbox("Unit", case.unit_names, key=_unit_key(case))
            st.segmented_control(
                "State",
                list(_PINS),
                default=False,
                format_func=_PINS.__getitem__,
                required=True,
                key="pin_on",
            )
        _hour_range(case, "pin_hours")
        st.button("Pin the unit", key="pin_apply", type="primary", on_click=_pin)
    _pin_list()


def rules_off() -> None:
    """Leave families of constraints out of the solve. The tables keep their figures."""
    draft = state.draft()
    used = {*draft.rules_off, *(whatif.families_in(draft.written) if draft.written else ())}
    st.caption("Switch a rule off to see what it costs. It stays off on every page.")
    for name in filter(used.__contains__, FAMILIES):
        rule_switch(name, f"rule_{name}")
    if not used:
        st.markdown("This case has no rule that could be switched off.")


def rule_switch(family: str, key: str) -> None:
    """The switch of one family of constraints."""
    on = family not in state.draft().rules_off
    st.toggle(FAMILIES[family].title, **bound(key, on, partial(_switch, family)))


def _sound_case() -> Case | None:
    if (case := state.draft().written) is None:
        st.caption("This needs a case that is filled in and has no faults.")
    return case


def _hour_range(case: Case, key: str) -> None:
    if case.hours > 1:
        st.slider("Hours", 1, case.hours, (1, case.hours), key=f"{key}_{case.hours}")


def _chosen_hours(case: Case, key: str) -> range:
    first, last = st.session_state.get(f"{key}_{case.hours}", (1, case.hours))
    return range(first, last + 1)


def _scale() -> None:
    factor, add = st.session_state["scale_percent"] / 100, st.session_state["scale_add"]
    rule = state.draft().reserve
    state.edit(
        lambda case: whatif.scale_load(
            case, factor, add=add, hours=_chosen_hours(case, "scale_hours"), reserve=rule
        )
    )


def _reserve_share() -> float:
    """Reserve as a percentage of all demand: where a change to that rule starts from."""
    load = state.draft().tables["load"]
    share = 100 * load["reserve"].sum() / load["demand"].sum() if load["demand"].sum() else 0.0
    return round(float(share), 1) if 0 <= share <= 100 else 0.0


def _set_reserve(kind: ReserveKind, percent: float) -> None:
    rule = ReserveRule(kind, percent if kind == "percent" else 0.0)
    state.workspace().edit(state.draft().with_reserve(rule))


def _set_horizon(hours: int) -> None:
    if state.draft().written is None:  # unfinished tables get blank hours
        state.apply(editing.with_rows(state.draft(), "load", hours))
    else:
        state.edit(lambda case: whatif.set_horizon(case, hours))


def _pin() -> None:
    def pinned(case: Case) -> Case:
        unit, on = st.session_state[_unit_key(case)], st.session_state["pin_on"]
        return whatif.pin_unit(case, unit, _chosen_hours(case, "pin_hours"), on=on)

    state.edit(pinned)


def _unit_key(case: Case) -> str:
    """Another fleet gets another list, so that no name of the last one stays chosen."""
    return f"pin_unit--{hash(case.unit_names)}"


def _pin_list() -> None:
    runs = editing.pin_runs(state.draft())
    pages = -(-len(runs) // _RUNS_A_PAGE)
    page = st.pagination(pages, key=f"pin_page_{pages}") if pages > 1 else 1
    for run in runs[(page - 1) * _RUNS_A_PAGE : page * _RUNS_A_PAGE]:
        with st.container(horizontal=True, vertical_alignment="center"):
            elements.text(
                f"{run.unit}: {run.state} in {hours_text(range(run.first, run.last + 1))}"
            )
            st.space("stretch")
            st.button("Remove", key=f"unpin_{run}", type="tertiary", on_click=_unpin, args=(run,))
    if len(runs) != 1 and len(state.draft().tables["pins"]):
        st.button("Remove all pins", type="tertiary", on_click=_unpin, args=(None,))


def _unpin(run: editing.PinRun | None) -> None:
    state.workspace().edit(editing.remove_pins(state.draft(), run))


def _switch(family: str, on: bool) -> None:
    off = set(state.draft().rules_off)
    off = off - {family} if on else off | {family}
    ordered = tuple(name for name in FAMILIES if name in off)
    state.workspace().edit(replace(state.draft(), rules_off=ordered))
