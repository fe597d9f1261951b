"""The frame of a walk-through: it solves the case, draws the flowchart, and shows one step."""

import streamlit as st

from sfuc.explain import moment_count
from sfuc.methods.table import METHODS, guide_to
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.steps import flowchart, linearise, stage, storage_plan
from sfuc.ui.widgets import address, settings, solving
from sfuc.ui.widgets.walk import Walk

_COLUMN_WIDTHS = (13, 10)  # the figures, and the text next to them


def follow_address(walk: Walk) -> None:
    """Move ``walk`` to the step that the page's address names, changing the method if needed."""
    if not address.go_to_position(walk.position) or walk.position.stage in walk.steps:
        return
    for name, method in METHODS.items():
        if walk.position.stage in method.steps:
            state.set_options(method=name)
            return


def draw(walk: Walk) -> None:
    """Draw the flowchart of ``walk``, and the step that its position is at."""
    flowchart_area = st.container()  # above the progress bar, but filled once the steps are known
    result = walk.solve("sf", method=walk.method)
    steps = flowchart.steps_to_show(walk, result)
    if steps:
        _move_to_a_shown_step(walk, steps)
    if result is not None:  # keys may reach a stage and enter its replay before it is drawn
        lengths = walk.position.replay_lengths
        lengths.update({each.name: moment_count(each) for each in result.stages})
    with flowchart_area:
        flowchart.draw_boxes(walk, steps)
    if result is not None and not steps:
        solving.no_schedule(result)
        if walk.is_own and METHODS[walk.method].refusal(walk.case, walk.settings):
            settings.of_method("refused")
        return
    with st.container(key="status_failure"):
        if result is not None and result.total_cost is None:
            solving.no_schedule(result)
    _draw_step(walk, result, steps)


def _move_to_a_shown_step(walk: Walk, steps: list[str]) -> None:
    position = walk.position
    if position.stage in steps:
        return
    if position.stage not in walk.steps:  # it is in another method's flowchart
        position.go(steps[0])
    elif "dispatch" in steps:
        position.go("dispatch")
    else:
        position.go(steps[-1])


def _draw_step(walk: Walk, result: Result | None, steps: list[str]) -> None:
    step = walk.position.stage
    title = f"**{guide_to(step, walk.settings.reading).title}**"
    heading, buttons = st.columns(_COLUMN_WIDTHS, gap="medium", vertical_alignment="center")
    with buttons:
        flowchart.draw_controls(walk, steps)
    left, right = st.columns(_COLUMN_WIDTHS, gap="medium")
    if step == "linearise":
        heading.markdown(title)
        linearise.draw(walk, result, left, right)
        return
    if result is None:
        return
    if step in storage_plan.STEPS:
        heading.markdown(title)
        storage_plan.draw(walk, result, left, right)
        return
    if walk.steps[step] != walk.method:
        with left:
            result = _solve_further(walk, walk.steps[step])
    if result is not None:
        stage.draw(walk, result, heading=heading, left=left, right=right)


def _solve_further(walk: Walk, method: str) -> Result | None:
    """The result of a method that improves on the base method; ``None`` until it has a schedule."""
    result = walk.solve("beyond", method=method)
    if result is not None and result.total_cost is None:
        solving.no_schedule(result)
        return None
    return result
