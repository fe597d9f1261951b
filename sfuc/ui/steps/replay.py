"""The "Decisions" tab, which replays a stage one decision at a time."""

from functools import partial
from typing import Any

import streamlit as st

from sfuc.explain import moment, moment_count
from sfuc.methods.table import guide_to
from sfuc.ui.steps.views import view_of
from sfuc.ui.steps.views.view import Scene
from sfuc.ui.widgets import buttons, elements, script_runs
from sfuc.ui.widgets.walk import Walk


def draw(scene: Scene[Any]) -> None:
    """Draw the replay's controls and the text of the ``scene``."""
    stage = scene.stage
    if total := moment_count(stage):
        draw_controls(scene.walk, total)
    summary = guide_to(stage.name, stage.reading).summary
    draw_text(scene.moment.text, summary=summary, replaying=scene.replaying)
    # It is hidden until the next step, which the browser then shows without waiting for the server.
    if scene.replaying and scene.number < total and script_runs.has_browser():
        with st.container(key="upcoming_text"):
            elements.text(moment(scene.result, stage, scene.number + 1).text)


def draw_details(scene: Scene[Any]) -> None:
    """Draw the figures and tables that support the text of the ``scene``."""
    stage = scene.stage
    if details := view_of(stage).details:
        details(scene)
    if stage is scene.result.stages[-1] and not scene.replaying:
        for notice in scene.result.notices:
            elements.text(notice, "caption")


def draw_text(text: str, *, summary: str, replaying: bool) -> None:
    """Draw what was decided.

    Args:
        text: Plain text about one decision, or about the whole stage.
        summary: What the stage does in general, in Markdown. It is left out during a replay.
        replaying: Whether the text is about one decision.
    """
    if not replaying:
        st.container(key="stage_summary").markdown(summary)
    with st.container(key="moment_text" if replaying else "outline_text"):
        elements.text(text)


def draw_controls(walk: Walk, total: int) -> None:
    """Draw Previous, Next and a slider, which move ``walk`` through ``total`` decisions."""
    position = walk.position
    position.replay_lengths[position.stage] = total
    noun = guide_to(position.stage).noun
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        buttons.button(
            "Previous",
            key="replay_back",
            repeatable=True,
            on_click=partial(position.move_moment, by=-1),
            disabled=position.moment == 0,
        )
        buttons.button(
            f"Next {noun}" if position.moment else "Replay",
            icon=":material/play_arrow:",
            key="replay_next",
            repeatable=True,
            on_click=partial(position.move_moment, by=1),
            disabled=position.moment == total,
            width=150,
        )
        st.slider(
            f"{noun.capitalize()} to replay",
            min_value=0,
            max_value=total,
            format=f"%d of {total}",
            label_visibility="collapsed",
            **position.bound("moment", f"replay_{position.stage}"),
        )
