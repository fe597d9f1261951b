"""Ask why: a cell's reason, its history, and what the opposite would cost."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import plotly.graph_objects as go
import streamlit as st

from sfuc.case import CaseError
from sfuc.explain import why
from sfuc.explain.beside import KINDS, Kind, dispatched, subjects, why_beside
from sfuc.explain.cells import Entry, Reason
from sfuc.explain.forcing import forced_text
from sfuc.explain.words import state as on_or_off
from sfuc.figures.plan import subject_figure
from sfuc.methods.table import guide_to
from sfuc.result import Result
from sfuc.ui import navigation, state
from sfuc.ui.widgets import binding, elements, events, heatmap
from sfuc.ui.widgets.walk import ASK, Walk, own_walk
from sfuc.whatif import pin_unit


def draw(walk: Walk, result: Result, stage: str | None = None) -> Entry | None:
    """The panel for the walk's cell after ``stage``. Returns a decision to replay, if asked to."""
    case, position = walk.case, walk.position
    _pick(walk, units=True)
    if position.beside:
        _beside(walk, result, stage)
        return None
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


def draw_plan(walk: Walk, result: Result) -> None:
    """The panel for the storage plan, in which no unit is on or off yet."""
    if not walk.position.beside:
        kind, names = next(iter(subjects(walk.case).items()))
        walk.position.beside = kind, names[0]
    _pick(walk, units=False)
    _beside(walk, result, "storage_plan")


def in_brief(walk: Walk, result: Result, stage: str | None = None) -> str:
    """The panel's answer, as plain text."""
    position = walk.position
    if position.beside:
        return str(why_beside(result, *position.beside, position.hour, stage))
    return str(why(result, position.unit, position.hour, stage))


def _pick(walk: Walk, *, units: bool) -> None:
    case, position, others = walk.case, walk.position, subjects(walk.case)
    unlabelled: dict[str, Any] = {"label_visibility": "collapsed"}
    kinds: dict[Kind | Literal["unit"], str] = {"unit": "Unit"} if units else {}
    kinds.update((kind, KINDS[kind]) for kind in others)
    asked = position.beside

    def turn_to(kind: Kind | Literal["unit"], name: str = "") -> None:
        position.beside = None if kind == "unit" else (kind, name or others[kind][0])

    if len(kinds) > 1:
        chosen = binding.bound("ask_kind", asked[0] if asked else "unit", turn_to)
        st.segmented_control(
            "Ask about",
            list(kinds),
            format_func=kinds.__getitem__,
            required=True,
            **unlabelled,
            **chosen,
        )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if not asked:
            st.caption("Click a cell, or pick:", width="content")
            st.selectbox(
                "Unit", case.unit_names, **unlabelled, **position.bound("unit", "ask_unit")
            )
        elif asked[0] != "shed" or case.lines:
            chosen = binding.bound(f"ask_{asked[0]}", asked[1], partial(turn_to, asked[0]))
            label = "At bus {}" if asked[0] == "shed" else "{}"
            st.selectbox(
                KINDS[asked[0]], others[asked[0]], format_func=label.format, **unlabelled, **chosen
            )
        st.selectbox(
            "Hour",
            range(1, case.hours + 1),
            format_func="Hour {}".format,
            width=120,
            **unlabelled,
            **position.bound("hour", "ask_hour"),
        )


def _beside(walk: Walk, result: Result, stage: str | None) -> None:
    position = walk.position
    assert position.beside is not None
    told = why_beside(result, *position.beside, position.hour, stage)
    with st.container(key="reason"):
        st.markdown(f"**{elements.escape(told.headline)}** {elements.escape(told.text)}")
    if dispatched(result, stage):
        planned = why_beside(result, *position.beside, position.hour, "storage_plan")
        elements.text(planned.headline, "caption")
    chart = subject_figure(result, *position.beside, stage=stage, hour=position.hour)
    hours_ask(chart, walk, "subject")
    elements.figure(chart, key="subject", alt=f"{position.beside[1]} and its price, by hour")


def hours_ask(chart: go.Figure, walk: Walk, key: str) -> None:
    """Have a click on the figure with that key ask about its hour."""

    def clicked(event: dict[str, Any]) -> None:
        if event.get("hour") in range(1, walk.case.hours + 1):
            walk.position.hour, walk.position.tab = event["hour"], ASK

    chart.layout.meta = {"asks": True}
    events.on(key, clicked)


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
