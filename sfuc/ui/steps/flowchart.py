"""A method's flowchart (SF's is the paper's Fig. 2) as buttons, and Back, Next and Run all."""

import streamlit as st

from sfuc.methods.table import METHODS, guide_to, quick_and_firm
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.steps import plan
from sfuc.ui.widgets import binding, components
from sfuc.ui.widgets.walk import Walk


def route(walk: Walk, result: Result | None) -> list[str]:
    """The steps that there are to show. Until the result is in, the usual ones and the current."""
    steps = walk.steps
    if result is None:
        return [name for name in steps if name != "recovery" or name == walk.position.stage]
    ran = {"linearise", *(each.name for each in result.stages)}
    ran |= set(plan.STEPS if result.plan else ())
    if result.total_cost is None:  # a dispatch that the checker has not passed is never shown
        return [name for name in steps if name in ran and name != "dispatch"]
    return [name for name in steps if name in ran or steps[name] != walk.method]


def boxes(walk: Walk, steps: list[str]) -> None:
    """One box for each step, the current one filled. The style sheet draws the arrows."""
    added = ", ".join(f".st-key-box_{name}" for name in steps if not guide_to(name).in_paper)
    label = "Beyond the paper" if walk.method == "sf" else "Not in the textbook"
    style = components.asset("stepping.css").replace(".ADDED", added or ".none")
    st.html(f"<style>{style.replace('LABEL', label)}</style>")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(horizontal=True, gap=None, key="flowchart"):
            for name in steps:
                st.button(
                    guide_to(name).title,
                    type="primary" if name == walk.position.stage else "secondary",
                    key=f"box_{name}",
                    on_click=walk.position.go,
                    args=(name,),
                )
        if walk.own:
            _choose_method(walk)


def _choose_method(walk: Walk) -> None:
    def chosen(name: str) -> None:
        state.set_options(method=name)
        walk.position.go("")

    st.selectbox(
        "Method to step through",
        list(dict.fromkeys(quick_and_firm(name)[0] for name in METHODS)),
        format_func=lambda name: f"Method: {METHODS[name].title}",
        label_visibility="collapsed",
        width=195,
        **binding.bound("steps_method", walk.method, chosen),
    )


def controls(walk: Walk, steps: list[str]) -> None:
    """Back, Next, and Run all, which goes to the end of the method itself."""
    place = steps.index(walk.position.stage)
    end = max(i for i, name in enumerate(steps) if walk.steps[name] == walk.method)
    leaves = place == end < len(steps) - 1 and guide_to(steps[place]).in_paper
    onward = "Go beyond the paper" if leaves else "Next stage"
    with st.container(horizontal=True, key="stage_buttons"):
        for key, label, icon, by, possible in (
            ("back", "Back", "arrow_back", -1, place > 0),
            ("next", onward, "arrow_forward", 1, place < len(steps) - 1),
            ("all", "Run all", "last_page", len(steps), place < end),
        ):
            st.button(
                label,
                icon=f":material/{icon}:",
                type="primary" if key == "next" and place < end else "secondary",
                key=f"stage_{key}",
                on_click=walk.position.turn,
                args=(steps[: end + 1] if key == "all" else steps, by),
                disabled=not possible,
            )
