"""Figures for the stages that follow any method's commitment: recovery, dispatch, improvement."""

from sfuc.explain.stages.recovery import recovery_text
from sfuc.figures.costs import moves_figure
from sfuc.figures.output import dispatch_figure
from sfuc.records import Dispatch, Improvement, Recovery
from sfuc.ui.steps.views.view import Scene
from sfuc.ui.widgets import elements


def draw_recovery(scene: Scene[Recovery]) -> None:
    """Outside the replay, list the first few changes that recovery made."""
    if not scene.replaying:
        elements.bullets(map(recovery_text, scene.stage.decisions), "caption", most=5)


def draw_dispatch(scene: Scene[Dispatch]) -> None:
    """Draw the outputs stacked by hour, with the replayed hour highlighted."""
    stage, hour = scene.stage, scene.number or None
    chart = dispatch_figure(
        scene.case, stage.power, resources=stage.resources, hour=hour, height=280
    )
    elements.figure(chart, key="dispatch", alt="Each unit's output, stacked by hour")


def draw_improvement(scene: Scene[Improvement]) -> None:
    """Draw the total cost after each move that refinement or the MILP accepted."""
    if scene.stage.decisions:
        chart = moves_figure(scene.stage, scene.number)
        elements.figure(chart, key="moves", alt="The cost after each move")
