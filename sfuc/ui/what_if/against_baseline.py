"""Try a change: its cause on the left and its effect on the right, against the baseline."""

import streamlit as st

from sfuc.case import Case
from sfuc.common.phrases import money
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.what_if import scenarios
from sfuc.ui.widgets import (
    ask_why,
    case_forms,
    elements,
    heatmap,
    load_curve,
    outcome,
    settings,
    solving,
)
from sfuc.whatif import difference


def toolbar() -> None:
    """The changes that can be tried, the method, and the ways to keep the outcome."""
    workspace = state.workspace()
    with st.container(horizontal=True, vertical_alignment="center"):
        for label, tool in (
            ("Scale the load", case_forms.scale),
            ("Take a unit out", case_forms.outage),
            ("Reserve", case_forms.reserve),
            ("Rules", case_forms.rules_off),
        ):
            with st.popover(label), st.container(width=420 if label != "Rules" else 260):
                tool()
        st.space("stretch")
        settings.method("trial_method", labelled=False)
        with st.popover("Keep", icon=":material/bookmark:"):
            st.button(
                "Make this the baseline",
                on_click=workspace.keep_baseline,
                disabled=workspace.draft.same_as(workspace.step.baseline),
            )
            st.caption("Later changes are then measured against the case as it is now.")
            scenarios.keep_form("trial_keep")


def draw(case: Case) -> None:
    """The load curve and Fig. 3, beside the change in cost and the cells that changed."""
    reference = state.workspace().step.baseline.case
    cause, effect = st.columns(2, gap="medium")
    with effect:
        result = solving.result(case)
        baseline = result if reference == case else None
        if reference is not None and reference != case:
            baseline = solving.result(reference, key="baseline", label="Solving the baseline")
    with cause:
        diagnosis = result.diagnosis if result else None
        load_curve.draw(key="trial_curve", height=225, baseline=reference, diagnosis=diagnosis)
        if result is not None and result.total_cost is not None:
            elements.near(f"Total cost {money(result.total_cost)}.")
            behind = None if baseline is result else baseline
            outcome.capacity(case, result.commitment, result.power, height=240, baseline=behind)
    if result is not None:
        with effect:
            _effect(result, baseline)


def _effect(result: Result, baseline: Result | None) -> None:
    if result.total_cost is None:
        outcome.failure(result)
        return
    found = difference(baseline, result) if baseline and baseline.total_cost is not None else None
    with st.container(horizontal=True, gap="medium"):
        outcome.cost(result)
        if found is not None:
            outcome.change(found)
    if baseline is result:
        st.caption(f"This is the baseline. {load_curve.HINT}")
    elif found is None:
        st.caption("The baseline has no schedule to compare with" + ("." if baseline else " yet."))
    else:
        note = "Triangles mark what differs from the baseline."
        if not (found.switched_on or found.switched_off):
            note = "Every unit runs in the same hours as in the baseline."
        elements.text(found.caution or note, "caption")
    ask_why.grid(
        result,
        key="trial_cells",
        before=found.before if found else None,
        change_labels=("Now on", "Now off"),
        order="hours_on",
        only_marked=True,
        height=280 if len(result.case.units) > heatmap.SMALL_FLEET else None,
    )
