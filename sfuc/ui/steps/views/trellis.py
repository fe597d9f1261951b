"""Figures for forward dynamic programming: the trellis of states by hours, and its tables."""

import streamlit as st

from sfuc.common.phrases import listing
from sfuc.explain.stages.trellis import MAX_STATE_DIGITS, TrellisExplainer
from sfuc.figures.trellis import MAX_STATES_SHOWN, trellis_figure
from sfuc.records.textbook import Trellis
from sfuc.ui.steps.views.view import Scene, draw_calculation
from sfuc.ui.widgets import elements, settings

_MAX_UNIT_HOURS_SOLVED_UNASKED = 60  # up to this size, the MILP takes no noticeable time
_MAX_UNITS_NAMED = 4


def draw_paths(scene: Scene[Trellis]) -> None:
    """Draw the trellis up to the replayed hour, with a caption that says how to read it."""
    chart = trellis_figure(scene.stage, scene.number or None, height=310)
    elements.figure(chart, key="trellis", alt="States by hours, and the paths between them")
    if chart.layout.annotations:
        caption = "Each point is labelled with the cumulative cost of reaching it, in $."
    else:
        caption = "Hover over a point for the cumulative cost of reaching it."
    names = scene.case.unit_names
    if len(names) <= MAX_STATE_DIGITS:
        order = listing(names) if len(names) <= _MAX_UNITS_NAMED else f"{names[0]} to {names[-1]}"
        caption += f" A state's digits are {order}: 1 is on."
    if _has_undrawn_states(scene.stage):
        caption += " Not all states are drawn."
    elements.text(f"{caption} Click a cell below to ask why.", "caption")


def draw_states(scene: Scene[Trellis]) -> None:
    """List the replayed hour's states; outside the replay, the settings and the cheapest path."""
    explainer = TrellisExplainer(scene.result, scene.stage)
    if scene.replaying:
        draw_calculation(explainer.states_table(scene.number), rows_in_view=8)
        return
    if scene.walk.is_own:
        with st.container(horizontal=True):
            settings.choose("states", "steps_states")
            settings.choose("paths", "steps_paths")
    if scene.result.total_cost is not None and scene.result.case.units_only:
        _compare_with_optimum(scene, explainer)
    draw_calculation(explainer.table(), rows_in_view=8)


def _has_undrawn_states(stage: Trellis) -> bool:
    # An hour may try thousands of states, and one more than can be drawn settles the question.
    states = {state for column in stage.columns for state in column.tried[: MAX_STATES_SHOWN + 1]}
    return len(states) > MAX_STATES_SHOWN


def _compare_with_optimum(scene: Scene[Trellis], explainer: TrellisExplainer) -> None:
    """Solve the MILP. If its schedule is cheaper, say where the trellis dropped that path."""
    is_large = scene.stage.commitment.size > _MAX_UNIT_HOURS_SOLVED_UNASKED
    if is_large and not st.toggle("Solve the MILP to see if the optimum is missed", key="missed"):
        return
    best = scene.walk.solve("optimum", method="milp", gap=None)
    if best is None:
        return
    with st.container(key="lost"):
        if explanation := explainer.why_missed(best):
            elements.text(explanation, "info")
        elif best.status == "optimal":
            elements.text("The MILP proves that no schedule costs less.", "success")
        else:
            elements.text("The MILP found nothing cheaper within its time limit.", "info")
