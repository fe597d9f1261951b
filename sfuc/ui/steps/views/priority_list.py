"""Figures for the two stages of the priority list method."""

from sfuc.explain.stages.priority_list import repair_text
from sfuc.figures.priority_list import priority_figure
from sfuc.records.textbook import MinimumTimes, Stacking
from sfuc.ui.steps.views.view import Scene, draw_calculation
from sfuc.ui.widgets import elements


def draw_stacking(scene: Scene[Stacking]) -> None:
    """Draw the units committed in the replayed hour; outside the replay, the priority list."""
    if scene.replaying:
        hour = scene.number
        chart = priority_figure(scene.case, scene.stage, hour, height=280)
        elements.figure(chart, key="priority", alt=f"The units committed in hour {hour}, in order")
        return
    chart = priority_figure(scene.case, scene.stage, None, height=210)
    elements.figure(chart, key="priority", alt="The units in order of full-load average cost")
    draw_calculation(scene.explainer.table(), rows_in_view=10)


def draw_minimum_times(scene: Scene[MinimumTimes]) -> None:
    """Outside the replay, list the first few repairs of minimum up and down times."""
    if scene.stage.decisions and not scene.replaying:
        elements.bullets(map(repair_text, scene.stage.decisions), "caption", most=5)
