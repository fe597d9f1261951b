"""Try a change: its cause on the left and its effect on the right, against the baseline."""

from dataclasses import asdict

import streamlit as st

from sfuc.case import Case, CaseError
from sfuc.common.phrases import money
from sfuc.explain.spending import spending
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.what_if import answers, beyond_cost, handles, questions, scenarios
from sfuc.ui.widgets import (
    ask_why,
    case_forms,
    elements,
    load_curve,
    network,
    outcome,
    solving,
)
from sfuc.whatif import Difference, difference
from sfuc.whatif.settling import Settled
from sfuc.workspace import changes

_EDITS_A_PAGE = 3
_WHOLE_PAGE = "trial_whole_page"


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
        questions.menus()
        st.space("stretch")
        answers.choose("trial_method")
        with st.popover("Keep", icon=":material/bookmark:"):
            st.button(
                "Make this the baseline",
                on_click=workspace.keep_baseline,
                disabled=workspace.draft.same_as(workspace.step.baseline),
            )
            st.caption("Later changes are then measured against the case as it is now.")
            scenarios.keep_form("trial_keep")


def draw() -> None:
    """The load curve and Fig. 3, beside the change in cost with its causes and its effects."""
    st.session_state[_WHOLE_PAGE] = True
    _panel()


@st.fragment
def _panel() -> None:
    """A drag redraws only this at first. The whole page follows, with the settled answer."""
    alone = not st.session_state.pop(_WHOLE_PAGE, False)
    passing = alone and not load_curve.held("trial_curve")
    if (case := state.current_case()) is not None:
        _draw(case, passing)
    if passing:
        solving.linger()
        st.rerun()


def _draw(case: Case, passing: bool) -> None:
    reference = state.workspace().step.baseline.case or case
    # Elements that are sent together are drawn together, so the quick solve comes before any.
    state.solver().ask(case, answers.quick_options()).wait(solving.REFRESH)
    cause, effect = st.columns(2, gap="medium")
    effect = effect.container(gap="xsmall")
    # On a network the diagram comes next, and Fig. 3 and the schedule go under it.
    diagram = st.container() if case.lines else None
    left, right = st.columns(2, gap="medium") if case.lines else (cause, effect)
    figures, status = effect.container(), effect.container(key="status_trial", gap="xxsmall")
    with status:
        first, answer, provisional = _answer(case, reference)
    baseline, result = answer or (None, None)
    with cause:
        diagnosis = result.diagnosis if result else None
        with st.container(key="status_handles", gap=None):
            plant = handles.draw(case)
        load_curve.draw(
            key="trial_curve",
            height=225,
            baseline=reference,
            diagnosis=diagnosis,
            live=True,
            plant=plant,
        )
        if result is not None and result.total_cost is not None:
            elements.phone_text(
                f"Total cost {money(result.total_cost)}{', provisional' * provisional}."
            )
            behind = None if reference == case else baseline
            with left:
                outcome.final_capacity(result, height=240, baseline=behind)
    if first is None or answer is None or answer.result.total_cost is None:
        with figures:
            if result is not None:
                outcome.failure(result)
        with effect:
            _edits()
        return
    found = None if answer.baseline.total_cost is None else difference(*answer)
    with figures:
        outcome.shed_load(answer.result)
        with st.container(horizontal=True, gap="medium"):
            outcome.cost(answer.result, provisional=provisional)
            if found is not None:
                outcome.change(found, provisional=provisional)
        with st.container(horizontal=True, gap="medium", key="status_amounts"):
            beyond_cost.amounts(answer.result, found)
            if not (passing or load_curve.held("trial_curve")):
                beyond_cost.congestion(answer.result, provisional=provisional)
    if not provisional:
        with status:
            _note(found, first, answer)
    if not passing:  # or the settled answer would wait for what it is about to replace
        with effect:
            _edits()
            _spending(answer, found)
        with right:
            _schedule(answer, found)
    if diagram is not None:
        with diagram:
            network.draw(case, answer.result.stages[-1], "trial_network")


def _answer(case: Case, reference: Case) -> tuple[Result | None, Settled | None, bool]:
    """The baseline's own result, the best answer so far, and whether a better one is coming."""
    options, quick = answers.options(), answers.quick_options().method
    result = solving.result(case, method=quick)
    rough = result
    if result is not None and reference != case:
        rough = solving.result(reference, key="rough", label="Solving the baseline", method=quick)
    if result is None or rough is None:
        return None, None, False
    if quick == options.method or result.total_cost is None:
        return rough, Settled(rough, result), False
    label = "Settling the baseline"
    first = solving.result(reference, key="baseline", label=label, wait=False, **asdict(options))
    if first is not None and load_curve.held("trial_curve"):
        st.caption("The answer settles when you let go.")
    elif first and (answer := answers.settled(first, case, key="settle", wait=False)):
        return first, answer, False
    return rough, Settled(rough, result), True


def _note(found: Difference | None, first: Result, answer: Settled) -> None:
    if answer.baseline.case == answer.result.case:
        note = f"This is the baseline. {load_curve.HINT}"
    elif found is None:
        note = "The baseline has no schedule to compare with."
    else:
        note = answers.certainty(found, first, answer)
    elements.text(note or "Both costs are the heuristic's own.", "caption")


def _edits() -> None:
    workspace = state.workspace()
    edits = changes.edits(workspace.step.baseline, workspace.draft)
    pages = -(-len(edits) // _EDITS_A_PAGE)
    with st.container(key="status_edits", gap=None):
        if not edits:
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            more = f" ({len(edits):,} edits)" * (pages > 1)
            st.markdown(f"**What was changed**{more}")
            page = st.pagination(pages, key=f"edit_page_{pages}", width=220) if more else 1
        for place, edit in enumerate(edits[(page - 1) * _EDITS_A_PAGE : page * _EDITS_A_PAGE]):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(elements.escape(edit.text), width="stretch")
                st.button(
                    "Take back",
                    icon=":material/undo:",
                    type="tertiary",
                    key=f"take_back_{place}",
                    on_click=_take_back,
                    args=(edit.text,),
                )


def _take_back(text: str) -> None:
    workspace = state.workspace()
    edits = changes.edits(workspace.step.baseline, workspace.draft)
    try:
        if edit := next((edit for edit in edits if edit.text == text), None):
            workspace.edit(edit.taken_back())
    except CaseError as error:
        state.notify(f"That cannot be taken back by itself. It would give: {error.faults[0]}")


def _spending(answer: Settled, found: Difference | None) -> None:
    with st.container(key="status_spending"):
        if lines := spending(*answer) if found else []:
            told = (f"{outcome.signed(amount)}: {text}" for text, amount in lines)
            elements.bullets(told, lead="Where the money went")


def _schedule(answer: Settled, found: Difference | None) -> None:
    ask_why.grid(
        answer.result,
        key="trial_cells",
        steps=answer.result.lower_bound is None,
        before=found.before if found else None,
        change_labels=("Now on", "Now off"),
        order="hours_on",
        only_marked=True,
        height=min(80 + 26 * len(answer.result.case.units), 260),
    )
