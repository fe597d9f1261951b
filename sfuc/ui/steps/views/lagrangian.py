"""The evidence for Lagrangian relaxation."""

import streamlit as st

from sfuc.figures.lagrangian import duality_figure, mismatch_figure
from sfuc.records.textbook import PriceIterations
from sfuc.ui.steps.views.view import Scene, working
from sfuc.ui.widgets import elements, settings


def prices(scene: Scene[PriceIterations]) -> None:
    """The prices that the schedule on show answers, and by how much it misses demand."""
    number = scene.number or scene.stage.chosen
    st.caption(f"Above, each unit's own answer in iteration {number}. Click a cell to ask why.")
    chart = mismatch_figure(scene.stage, number, height=190)
    elements.figure(chart, key="mismatch", alt=f"Prices and mismatch in iteration {number}")


def costs(scene: Scene[PriceIterations]) -> None:
    """The dual and primal costs so far."""
    stage, number = scene.stage, scene.number
    if scene.walk.own and not number:
        with st.container(horizontal=True):
            settings.choose("step_rule", "steps_step_rule")
            settings.choose("iterations", "steps_iterations")
    chart = duality_figure(stage, number or None, height=240)
    elements.figure(chart, key="duality", alt="The dual value and primal cost by iteration")
    if not number:
        working(scene.words.table(), rows=10)
    elif number != stage.chosen:
        st.button(
            f"Skip to iteration {stage.chosen}, which is kept",
            icon=":material/skip_next:",
            type="tertiary",
            on_click=scene.walk.position.go,
            args=(stage.name, stage.chosen),
        )
