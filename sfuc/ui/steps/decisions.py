"""The replay: one decision at a time, with the figure or numbers that settled it."""

from typing import Any

import streamlit as st

from sfuc.explain import moment_count
from sfuc.methods.table import guide_to
from sfuc.ui.steps.views import view_of
from sfuc.ui.steps.views.view import Scene
from sfuc.ui.widgets import elements
from sfuc.ui.widgets.walk import Walk


def draw(scene: Scene[Any]) -> None:
    """The controls, the moment in words, and its evidence."""
    stage, number = scene.stage, scene.number
    if moment_count(stage):
        controls(scene.walk, moment_count(stage))
    if not number:
        st.container(key="stage_summary").markdown(guide_to(stage.name, stage.reading).summary)
    with st.container(key="moment_text" if number else "outline_text"):
        elements.text(scene.now.text)
    if evidence := view_of(stage).evidence:
        evidence(scene)
    if stage is scene.result.stages[-1] and not number:
        for notice in scene.result.notices:
            elements.text(notice, "caption")


def controls(walk: Walk, total: int) -> None:
    """Previous, Next and a slider, for a replay of so many moments."""
    position, noun = walk.position, guide_to(walk.position.stage).noun
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.button(
            "Previous",
            key="replay_back",
            on_click=position.advance,
            args=(-1,),
            disabled=not position.moment,
        )
        st.button(
            f"Next {noun}" if position.moment else "Replay",
            icon=":material/play_arrow:",
            key="replay_next",
            on_click=position.advance,
            args=(1,),
            disabled=position.moment == total,
            width=150,
        )
        st.slider(
            f"{noun.capitalize()} to replay",
            0,
            total,
            format=f"%d of {total}",
            label_visibility="collapsed",
            **position.bound("moment", f"replay_{position.stage}"),
        )
