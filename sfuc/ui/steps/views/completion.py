"""The evidence for the stages that complete and improve any method's draft."""

from sfuc.explain.decisions import recovery_text
from sfuc.figures.costs import moves_figure
from sfuc.figures.output import dispatch_figure
from sfuc.records import Dispatch, Improvement, Recovery
from sfuc.ui.steps.views.view import Scene
from sfuc.ui.widgets import elements


def recovery(scene: Scene[Recovery]) -> None:
    """Its first few changes."""
    if not scene.number:
        elements.bullets(map(recovery_text, scene.stage.decisions), "caption", most=5)


def dispatch(scene: Scene[Dispatch]) -> None:
    """The outputs."""
    stage, hour = scene.stage, scene.number or None
    chart = dispatch_figure(
        scene.case, stage.power, resources=stage.resources, hour=hour, height=280
    )
    elements.figure(chart, key="dispatch", alt="Each unit's output, stacked by hour")


def improvement(scene: Scene[Improvement]) -> None:
    """The cost on its way down."""
    if scene.stage.decisions:
        chart = moves_figure(scene.stage, scene.number)
        elements.figure(chart, key="moves", alt="The cost after each move")
