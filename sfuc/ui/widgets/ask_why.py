"""The "Ask why" panel, and the heatmap that answers a click with a reason.

For a thermal unit in one hour, the panel gives the reason why it is on or off, what each stage
decided about it, and the cost of forcing the opposite. For a storage unit, a renewable plant or
load shedding, it gives the reason and an hourly figure. The sentences come from ``sfuc.explain``.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import plotly.graph_objects as go
import streamlit as st

from sfuc.case import CaseError
from sfuc.explain import why, why_component
from sfuc.explain.components import (
    COMPONENT_LABELS,
    ComponentKind,
    ComponentReason,
    component_names,
    dispatched_stage,
)
from sfuc.explain.pinning import pinned_text
from sfuc.explain.unit_hours import HistoryEntry, Reason
from sfuc.explain.wording import on_or_off
from sfuc.figures.plan import subject_figure
from sfuc.methods.table import guide_to
from sfuc.result import Result
from sfuc.ui import navigation, state
from sfuc.ui.widgets import binding, buttons, elements, events, heatmap
from sfuc.ui.widgets.walk import ASK, PinRequest, Position, Walk, own_walk
from sfuc.whatif import pin_unit

_SubjectKind = ComponentKind | Literal["unit"]


def draw(
    walk: Walk, result: Result, stage: str | None = None, *, on_steps_page: bool = True
) -> None:
    """Draw the panel.

    Args:
        walk: Its position holds the question.
        result: The result of the walk-through's case.
        stage: The name of the stage whose schedule is explained; by default the last.
        on_steps_page: Whether this page can replay a decision. If not, a replay changes the page.
    """
    position = walk.position
    _choose_question(walk, offer_units=True)
    if position.component:
        _draw_component_answer(walk, result, stage)
        return

    reason = why(result, position.unit, position.hour, stage)
    with st.container(key="reason"):
        _draw_reason(reason)
    opposite = PinRequest(walk.case, position.unit, position.hour, on=not reason.on)
    with st.container(horizontal=True):
        buttons.button(
            f"Force it {on_or_off(opposite.on)}",
            icon=":material/push_pin:",
            key="force",
            on_click=partial(setattr, position, "pin_request", opposite),
            disabled=position.pin_request == opposite,
        )
        replay = partial(_replay, position, reason.cause, change_page=not on_steps_page)
        buttons.submit("Replay that decision", replay, icon=":material/replay:", key="replay_cause")
    if position.pin_request == opposite:
        with st.container(key="forced"):
            _draw_pinned_outcome(walk, result, opposite)
    with st.container(key="history"):
        st.markdown("\n".join(_history_line(entry, reason) for entry in reason.history))


def draw_for_plan(walk: Walk, result: Result) -> None:
    """Draw the panel for the storage plan of ``result``, which commits no thermal unit yet."""
    if not walk.position.component:
        kind, names = next(iter(component_names(walk.case).items()))
        walk.position.component = (kind, names[0])
    _choose_question(walk, offer_units=False)
    _draw_component_answer(walk, result, "storage_plan")


def in_brief(walk: Walk, result: Result, stage: str | None = None) -> str:
    """The answer that ``draw`` gives for the same arguments, as plain text."""
    position = walk.position
    if position.component:
        return str(why_component(result, *position.component, position.hour, stage))
    return str(why(result, position.unit, position.hour, stage))


def ask_on_click(chart: go.Figure, walk: Walk, key: str) -> None:
    """Make a click on an hourly ``chart``, to be drawn under ``key``, ask about that hour."""

    def clicked(event: dict[str, Any]) -> None:
        if event.get("hour") in range(1, walk.case.hours + 1):
            walk.position.hour = event["hour"]
            walk.position.tab = ASK

    chart.layout.meta = {"asks": True}  # page.js reports clicks on such figures
    events.on(key, clicked)


def grid(result: Result, *, key: str, steps: bool = True, **look: Any) -> None:
    """Draw a result's commitment heatmap, and under it the reason for the last cell clicked.

    Args:
        result: A result that has a schedule.
        key: The heatmap's key.
        steps: See ``answer``.
        **look: Further arguments of ``heatmap.draw``.
    """
    heatmap.draw(
        result.case,
        result.commitment,
        key=key,
        power=result.power,
        selected=asked(result, key),
        on_click=asker(key),
        **look,
    )
    answer(result, key, steps=steps)


def asker(key: str) -> Callable[[str, int], None]:
    """The click handler for the heatmap with that ``key``. It remembers the cell for ``asked``."""

    def remember(unit: str, hour: int) -> None:
        st.session_state[f"{key}_asked"] = (unit, hour)

    return remember


def asked(result: Result, key: str) -> tuple[str, int] | None:
    """The (unit, hour) last clicked in the heatmap with that ``key``, if ``result`` has it."""
    unit, hour = st.session_state.get(f"{key}_asked", ("", 0))
    if unit in result.case.unit_names and hour <= result.case.hours:
        return unit, hour
    return None


def answer(result: Result, key: str, *, steps: bool = True) -> None:
    """Say why the unit-hour that was last clicked is on or off. Before a click, draw nothing.

    Args:
        result: The result that the heatmap shows.
        key: The heatmap's key.
        steps: Whether to offer the stepping page, if the result is for the user's case. Turn it
            off for a warm-started result, which that page would not reproduce.
    """
    cell = asked(result, key)
    if cell is None:
        return
    with st.container(key=f"near_{key}", gap="xxsmall"):
        _draw_reason(why(result, *cell))
        is_own = result.case == state.current_case() and result.reading == state.options().reading
        if not (steps and is_own):
            return
        buttons.submit(
            "See it stage by stage",
            partial(_open_steps, result, cell),
            key=f"{key}_more",
            type="tertiary",
            icon=":material/footprint:",
        )


def _open_steps(result: Result, cell: tuple[str, int]) -> None:
    position = own_walk(result.case).position
    position.go(result.stages[-1].name)
    position.ask(*cell)
    navigation.go("steps")


def _replay(position: Position, cause: HistoryEntry | None, *, change_page: bool) -> None:
    if cause is None:
        return
    position.go(cause.stage, cause.moment)
    if change_page:
        navigation.go("steps")


def _choose_question(walk: Walk, *, offer_units: bool) -> None:
    """The widgets that choose a kind of component, one of its names, and an hour."""
    case, position = walk.case, walk.position
    names = component_names(case)
    labels: dict[_SubjectKind, str] = {"unit": "Unit"} if offer_units else {}
    labels.update((kind, COMPONENT_LABELS[kind]) for kind in names)
    kind: _SubjectKind = position.component[0] if position.component else "unit"

    def select(kind: _SubjectKind, name: str = "") -> None:
        position.component = None if kind == "unit" else (kind, name or names[kind][0])

    if len(labels) > 1:
        st.segmented_control(
            "Ask about",
            list(labels),
            format_func=labels.__getitem__,
            required=True,
            label_visibility="collapsed",
            **binding.bound("ask_kind", kind, select),
        )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if position.component is None:
            st.caption("Click a cell, or pick:", width="content")
            st.selectbox(
                "Unit",
                case.unit_names,
                label_visibility="collapsed",
                **position.bound("unit", "ask_unit"),
            )
        elif kind != "shed" or case.lines:  # without lines there is no bus to choose
            kind, name = position.component
            st.selectbox(
                COMPONENT_LABELS[kind],
                names[kind],
                format_func="At bus {}".format if kind == "shed" else str,
                label_visibility="collapsed",
                **binding.bound(f"ask_{kind}", name, partial(select, kind)),
            )
        st.selectbox(
            "Hour",
            range(1, case.hours + 1),
            format_func="Hour {}".format,
            width=120,
            label_visibility="collapsed",
            **position.bound("hour", "ask_hour"),
        )


def _draw_reason(reason: Reason | ComponentReason) -> None:
    st.markdown(f"**{elements.escape(reason.headline)}** {elements.escape(reason.text)}")


def _draw_component_answer(walk: Walk, result: Result, stage: str | None) -> None:
    assert walk.position.component is not None
    kind, name = walk.position.component
    hour = walk.position.hour
    with st.container(key="reason"):
        _draw_reason(why_component(result, kind, name, hour, stage))
    if dispatched_stage(result, stage):
        planned = why_component(result, kind, name, hour, "storage_plan")
        elements.text(planned.headline, "caption")
    chart = subject_figure(result, kind, name, stage=stage, hour=hour)
    ask_on_click(chart, walk, "subject")
    elements.figure(chart, key="subject", alt=f"{name} and its price, by hour")


def _history_line(entry: HistoryEntry, reason: Reason) -> str:
    """One stage's decision as an item of a numbered Markdown list."""
    text = "The reason above." if entry is reason.cause else elements.escape(entry.text)
    return f"1. :small[**{guide_to(entry.stage).title}**] {_state_badge(entry)} :small[{text}]"


def _state_badge(entry: HistoryEntry) -> str:
    """The colours and triangles are those of the heatmap."""
    if entry.changed:
        return ":blue-badge[▲ switched on]" if entry.on else ":orange-badge[▼ switched off]"
    return ":blue-badge[on]" if entry.on else ":gray-badge[off]"


def _draw_pinned_outcome(walk: Walk, result: Result, request: PinRequest) -> None:
    """Solve the case again with the pin, and say how the outcome differs from ``result``."""
    add_pin = partial(pin_unit, unit=request.unit, hours=[request.hour], on=request.on)
    try:
        pinned_case = add_pin(walk.case)
    except CaseError as error:
        elements.text(f"That is not possible: {error.faults[0].message}.", "warning")
        return
    pinned = walk.solve("forced", pinned_case, method=result.method)
    if pinned is None:
        return
    text = pinned_text(result, pinned, request.unit, request.hour, on=request.on)
    elements.text(text, "warning" if pinned.total_cost is None else "info")
    if walk.is_own and pinned.total_cost is not None:
        buttons.button(
            "Keep this pin in the case",
            type="tertiary",
            icon=":material/add:",
            on_click=partial(state.edit, add_pin),
        )
