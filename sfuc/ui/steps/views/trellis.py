"""The evidence for dynamic programming."""

import streamlit as st

from sfuc.common.phrases import listing
from sfuc.explain.stages.trellis import MOST_DIGITS, TrellisTeller
from sfuc.figures.trellis import MOST_ROWS, trellis_figure
from sfuc.records.textbook import Trellis
from sfuc.ui.steps.views.view import Scene, working
from sfuc.ui.widgets import elements, settings

_QUICK_CELLS = 60  # up to here the optimum is found in a blink, and without being asked for


def paths(scene: Scene[Trellis]) -> None:
    """The trellis so far."""
    chart = trellis_figure(scene.stage, scene.number or None, height=310)
    elements.figure(chart, key="trellis", alt="States by hours, and the paths between them")
    names = scene.case.unit_names
    key = "Hover over a point for the cost to reach it."
    if chart.layout.annotations:
        key = "Each point has the cost to reach it, in $."
    if len(names) <= MOST_DIGITS:
        order = listing(names) if len(names) <= 4 else f"{names[0]} to {names[-1]}"
        key += f" A state's digits are {order}: 1 is on."
    if len({state for column in scene.stage.columns for state in column.tried[:20]}) > MOST_ROWS:
        key += " Not all states are drawn."
    elements.text(f"{key} Click a cell below to ask why.", "caption")


def states(scene: Scene[Trellis]) -> None:
    """An hour's states; or the settings, the chosen path, and what it misses."""
    words = TrellisTeller(scene.result, scene.stage)
    if scene.number:
        working(words.states_table(scene.number), rows=8)
        return
    if scene.walk.own:
        with st.container(horizontal=True):
            settings.choose("states", "steps_states")
            settings.choose("paths", "steps_paths")
    if scene.result.total_cost is not None and scene.result.case.units_only:
        _optimum(scene, words)
    working(words.table(), rows=8)


def _optimum(scene: Scene[Trellis], words: TrellisTeller) -> None:
    large = scene.stage.commitment.size > _QUICK_CELLS
    if large and not st.toggle("Search for the optimum, and see if it is missed", key="missed"):
        return
    if (best := scene.walk.solve("optimum", method="milp", gap=None)) is None:
        return
    with st.container(key="lost"):
        if lost := words.lost(best):
            elements.text(lost, "info")
        elif best.status == "optimal":
            elements.text("The MILP proves that no schedule costs less.", "success")
        else:
            elements.text("The MILP found nothing cheaper in its time.", "info")
