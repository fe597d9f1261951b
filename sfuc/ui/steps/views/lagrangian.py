"""Figures for the subgradient iterations of Lagrangian relaxation."""

import streamlit as st

from sfuc.figures.lagrangian import duality_figure, mismatch_figure
from sfuc.records.textbook import PriceIterations
from sfuc.ui.steps.views.view import Scene, draw_calculation, draw_skip_button
from sfuc.ui.widgets import elements, settings


def draw_prices(scene: Scene[PriceIterations]) -> None:
    """Draw the shown iteration's hourly prices, and the mismatch between output and demand."""
    iteration = scene.number or scene.stage.chosen
    st.caption(
        f"Above is each unit's most profitable schedule in iteration {iteration}. "
        "Click a cell to ask why."
    )
    chart = mismatch_figure(scene.stage, iteration, height=190)
    elements.figure(chart, key="mismatch", alt=f"Prices and mismatch in iteration {iteration}")


def draw_costs(scene: Scene[PriceIterations]) -> None:
    """Draw the dual value and primal cost so far; outside the replay, the settings and a table."""
    stage = scene.stage
    if scene.walk.is_own and not scene.replaying:
        with st.container(horizontal=True):
            settings.choose("step_rule", "steps_step_rule")
            settings.choose("iterations", "steps_iterations")
    chart = duality_figure(stage, scene.number or None, height=240)
    elements.figure(chart, key="duality", alt="The dual value and primal cost by iteration")
    if not scene.replaying:
        draw_calculation(scene.explainer.table(), rows_in_view=10)
    elif scene.number != stage.chosen:
        label = f"Skip to iteration {stage.chosen}, whose schedule is kept"
        draw_skip_button(scene, label, stage.chosen)
