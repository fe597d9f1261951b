"""A method's flowchart as a row of buttons, and the buttons Back, Next stage and Run all.

SF's flowchart is Fig. 2 of the paper. ``stepping.css`` draws the arrows between the boxes.
"""

from functools import partial

import streamlit as st

from sfuc.methods.table import METHODS, base_method, guide_to
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.steps import storage_plan
from sfuc.ui.widgets import binding, buttons, components, events
from sfuc.ui.widgets.walk import Walk


def steps_to_show(walk: Walk, result: Result | None) -> list[str]:
    """The names of the flowchart's steps, without those that did not run.

    Args:
        walk: The walk-through.
        result: The base method's result; ``None`` while it is being solved.
    """
    steps = walk.steps
    if result is None:  # recovery seldom runs, so it is shown only if the reader is already there
        return [name for name in steps if name != "recovery" or name == walk.position.stage]
    ran = {"linearise", *(stage.name for stage in result.stages)}
    if result.plan:
        ran.update(storage_plan.STEPS)
    if result.total_cost is None:  # a dispatch that has not passed the checker is never shown
        return [name for name in steps if name in ran and name != "dispatch"]
    # The steps of refinement and the MILP are solved only when they are opened.
    return [name for name in steps if name in ran or steps[name] != walk.method]


def draw_boxes(walk: Walk, steps: list[str]) -> None:
    """Draw a box for each of the named ``steps``, and fill the one that ``walk`` is at."""
    components.style(_style_sheet(walk.method, steps))
    if steps:
        events.on("flowchart", lambda event: walk.position.press_key(steps, event.get("step", "")))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(horizontal=True, gap=None, key="flowchart"):
            for name in steps:
                buttons.button(
                    guide_to(name).title,
                    type="primary" if name == walk.position.stage else "secondary",
                    key=f"box_{name}",
                    on_click=partial(walk.position.go, name),
                )
        if walk.is_own:
            _choose_method(walk)


def draw_controls(walk: Walk, steps: list[str]) -> None:
    """Draw the buttons that move ``walk`` along the named ``steps``.

    Run all goes to the base method's last step, and not on to refinement or the MILP.
    """
    position = walk.position
    current = steps.index(position.stage)
    last = len(steps) - 1
    last_of_method = max(i for i, name in enumerate(steps) if walk.steps[name] == walk.method)
    at_end_of_paper = current == last_of_method < last and guide_to(position.stage).in_paper
    with st.container(horizontal=True, key="stage_buttons"):
        buttons.button(
            "Back",
            icon=":material/arrow_back:",
            key="stage_back",
            repeatable=True,
            on_click=partial(position.move_stage, steps, by=-1),
            disabled=current == 0,
        )
        buttons.button(
            "Go beyond the paper" if at_end_of_paper else "Next stage",
            icon=":material/arrow_forward:",
            type="primary" if current < last_of_method else "secondary",
            key="stage_next",
            repeatable=True,
            on_click=partial(position.move_stage, steps, by=1),
            disabled=current == last,
        )
        buttons.button(
            "Run all",
            icon=":material/last_page:",
            key="stage_all",
            on_click=partial(position.move_stage, steps[: last_of_method + 1], by=len(steps)),
            disabled=current >= last_of_method,
        )


def _style_sheet(method: str, steps: list[str]) -> str:
    """The style sheet, told which boxes sfuc adds to the method and how to label them."""
    added = [f".st-key-box_{name}" for name in steps if not guide_to(name).in_paper]
    label = "Beyond the paper" if method == "sf" else "Not in the textbook"
    template = components.asset("stepping.css")
    return template.replace(".ADDED", ", ".join(added) or ".none").replace("LABEL", label)


def _choose_method(walk: Walk) -> None:
    def start_method(name: str) -> None:
        state.set_options(method=name)
        walk.position.go("")

    st.selectbox(
        "Method to step through",
        [name for name in METHODS if base_method(name) == name],
        format_func=lambda name: f"Method: {METHODS[name].title}",
        label_visibility="collapsed",
        width=195,
        **binding.bound("steps_method", walk.method, start_method),
    )
