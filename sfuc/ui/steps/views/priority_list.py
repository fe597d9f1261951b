"""The evidence for the priority list's stages."""

from sfuc.explain.stages.priority_list import repair_text
from sfuc.figures.priority_list import priority_figure
from sfuc.records.textbook import MinimumTimes, Stacking
from sfuc.ui.steps.views.view import Scene, working
from sfuc.ui.widgets import elements


def stacking(scene: Scene[Stacking]) -> None:
    """The order, or an hour's stack."""
    hour = scene.number or None
    chart = priority_figure(scene.case, scene.stage, hour, height=280 if hour else 210)
    alt = f"The stack of hour {hour}" if hour else "The units in order of full-load average cost"
    elements.figure(chart, key="priority", alt=alt)
    if not hour:
        working(scene.words.table(), rows=10)


def minimum_times(scene: Scene[MinimumTimes]) -> None:
    """The first few repairs."""
    if scene.stage.decisions and not scene.number:
        elements.bullets(map(repair_text, scene.stage.decisions), "caption", most=5)
