"""Ask why: a cell's reason, its history, and what the opposite would cost."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sfuc.case import CaseError
from sfuc.explain import why
from sfuc.explain.cells import Entry, Reason
from sfuc.explain.forcing import forced_text
from sfuc.explain.words import state as on_or_off
from sfuc.methods.table import guide_to
from sfuc.result import Result
from sfuc.ui import navigation, state
from sfuc.ui.widgets import elements, heatmap
from sfuc.ui.widgets.walk import Walk, own_walk
from sfuc.whatif import pin_unit


def draw(walk: Walk, result: Result, stage: str | None = None) -> Entry | None:
    """The panel for the walk's cell after ``stage``. Returns a decision to replay, if asked to."""
    case, position = walk.case, walk.position
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption("Click a cell, or pick:", width="content")
        unlabelled: dict[str, Any] = {"label_visibility": "collapsed"}
        st.selectbox("Unit", case.unit_names, **unlabelled, **position.bound("unit", "ask_unit"))
        st.selectbox(
            "Hour",
            range(1, case.hours + 1),
            format_func="Hour {}".format,
            width=120,
            **unlabelled,
            **position.bound("hour", "ask_hour"),
        )
    reason = why(result, position.unit, position.hour, stage)
    with st.container(key="reason"):
        st.markdown(f"**{elements.escape(reason.headline)}** {elements.escape(reason.text)}")
    question = (case, position.unit, position.hour, not reason.on)
    with st.container(horizontal=True):
        st.button(
            f"Force it {on_or_off(not reason.on)}",
            icon=":material/push_pin:",
            key="force",
            on_click=setattr,
            args=(position, "forced", question),
            disabled=position.forced == question,
        )
        replay = st.button("Replay that decision", icon=":material/replay:", key="replay_cause")
    if position.forced == question:
        with st.container(key="forced"):
            _forced(walk, result, on=not reason.on)
    with st.container(key="history"):
        st.markdown("\n".join(_history_line(entry, reason) for entry in reason.history))
    return reason.cause if replay else None


def grid(result: Result, *, key: str, steps: bool = True, **look: Any) -> None:
    """A result's schedule with, under it, the reason for the cell that was last clicked.

    ``heatmap.draw`` takes ``look``.
    """
    case, on = result.case, result.commitment
    cell = asked(result, key)
    heatmap.draw(case, on, key=key, power=result.power, selected=cell, on_click=asker(key), **look)
    answer(result, key, steps=steps)


def asker(key: str) -> Callable[[str, int], None]:
    """What a click on the grid with that key does."""
    return lambda *cell: st.session_state.update({f"{key}_asked": cell})


def asked(result: Result, key: str) -> tuple[str, int] | None:
    """The cell that was last clicked, if the result has it."""
    unit, hour = st.session_state.get(f"{key}_asked", ("", 0))
    return (unit, hour) if unit in result.case.unit_names and hour <= result.case.hours else None


def answer(result: Result, key: str, *, steps: bool = True) -> None:
    """Why that cell is on or off, with a way to its history where the case is the user's.

    There are no ``steps`` to a result that set out from another: stepping starts from nothing.
    """
    if (cell := asked(result, key)) is None:
        return
    reason = why(result, *cell)
    with st.container(key=f"near_{key}", gap="xxsmall"):
        st.markdown(f"**{elements.escape(reason.headline)}** {elements.escape(reason.text)}")
        own = result.case == state.current_case() and result.reading == state.options().reading
        more = {"key": f"{key}_more", "type": "tertiary", "icon": ":material/footprint:"}
        if steps and own and st.button("See it stage by stage", **more):  # type: ignore[arg-type]
            position = own_walk(result.case).position
            position.go(result.stages[-1].name)
            position.ask(*cell)
            navigation.go("steps")


def _history_line(entry: Entry, reason: Reason) -> str:
    label = on_or_off(entry.on)
    if entry.changed:
        label = f"{'▲' if entry.on else '▼'} switched {label}"
    colour = "blue" if entry.on else "orange" if entry.changed else "gray"  # as on the heatmap
    text = "The reason above." if entry is reason.cause else elements.escape(entry.text)
    return f"1. :small[**{guide_to(entry.stage).title}**] :{colour}-badge[{label}] :small[{text}]"


def _forced(walk: Walk, result: Result, *, on: bool) -> None:
    unit, hours = walk.position.unit, [walk.position.hour]
    try:
        pinned = pin_unit(walk.case, unit, hours, on=on)
    except CaseError as error:
        elements.text(f"That cannot be: {error.faults[0].message}.", "warning")
        return
    if (forced := walk.solve("forced", pinned, method=result.method)) is None:
        return
    text = forced_text(result, forced, unit, hours[0], on=on)
    elements.text(text, "warning" if forced.total_cost is None else "info")
    if walk.own and forced.total_cost is not None:
        st.button(
            "Keep this pin in the case",
            type="tertiary",
            icon=":material/add:",
            on_click=state.edit,
            args=(lambda case: pin_unit(case, unit, hours, on=on),),
        )
