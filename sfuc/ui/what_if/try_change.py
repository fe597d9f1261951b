"""The "Try a change" tab: the load curve on the left, and the effect of the edits on the right.

The tab is drawn first with a provisional result from the fast method, and again when the final
method has finished. It is a Streamlit fragment, so that a drag redraws it without the whole page.
"""

from dataclasses import asdict
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.case import Case
from sfuc.common.phrases import money
from sfuc.explain.cost_changes import cost_changes
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.what_if import comparison, drag_target, edit_list, method_choice, other_metrics
from sfuc.ui.widgets import ask_why, elements, load_curve, network, outcome, solving
from sfuc.whatif import Difference, difference
from sfuc.whatif.paired_solve import ResultPair

_CURVE_KEY = "trial_curve"
_FRAGMENT_KEY = "trial"
_IN_PAGE_RUN = "trial_in_page_run"  # in the session state, unless the fragment runs on its own

_HEATMAP_MARGINS_PX = 80
_HEATMAP_ROW_PX = 26
_HEATMAP_MAX_PX = 260


class _BestSoFar(NamedTuple):
    """The best results that are available for the baseline and the edited case."""

    pair: ResultPair
    original_baseline: Result  # before it tried the edited case's schedule
    provisional: bool  # whether the final method has yet to finish


class _TabAreas(NamedTuple):
    """The containers of the tab, which are not filled in the order in which they appear."""

    curve: DeltaGenerator
    metrics: DeltaGenerator
    status: DeltaGenerator
    lists: DeltaGenerator  # of the edits and of the changes in cost
    network: DeltaGenerator | None
    capacity: DeltaGenerator
    commitment: DeltaGenerator


def draw() -> None:
    """Draw the tab for the current case and baseline."""
    st.session_state[_IN_PAGE_RUN] = True
    _fragment()


@st.fragment(key=_FRAGMENT_KEY)
def _fragment() -> None:
    in_page_run = st.session_state.pop(_IN_PAGE_RUN, False)
    # Once a drag has ended, the rest of the page must learn of the edit too.
    page_run_follows = not in_page_run and not load_curve.is_being_dragged(_CURVE_KEY)
    case = state.current_case()
    if case is not None:
        _draw_tab(case, page_run_follows=page_run_follows)
    if page_run_follows:
        solving.rerun_when_ready()
        st.rerun()


def _draw_tab(case: Case, *, page_run_follows: bool) -> None:
    """With ``page_run_follows``, the slower parts are left to that run."""
    baseline_case = state.workspace().step.baseline.case or case
    # The browser draws elements together if they arrive together, so solve before sending any.
    state.solver().solve(case, method_choice.provisional_options()).wait(solving.REFRESH)

    areas = _lay_out(case)
    with areas.status:
        best = _best_so_far(case, baseline_case)
    with areas.curve:
        _load_curve(case, baseline_case, best)

    if best is None or best.pair.result.total_cost is None:
        if best is not None:
            with areas.metrics:
                outcome.failure(best.pair.result)
        with areas.lists:
            edit_list.draw()
        return

    baseline, result = best.pair
    with areas.capacity:
        dotted_baseline = None if baseline_case == case else baseline
        outcome.final_capacity(result, height=240, baseline=dotted_baseline)

    change = None if baseline.total_cost is None else difference(baseline, result)
    with areas.metrics:
        case_may_change = page_run_follows or load_curve.is_being_dragged(_CURVE_KEY)
        _metrics(best, change, with_congestion=not case_may_change)
    if not best.provisional:
        with areas.status:
            elements.text(_status_text(best, change), "caption")
    if not page_run_follows:
        with areas.lists:
            edit_list.draw()
            _cost_breakdown(best.pair, change)
        with areas.commitment:
            _commitment(result, change)
    if areas.network is not None:
        with areas.network:
            network.draw(case, result.stages[-1], "trial_network")


def _lay_out(case: Case) -> _TabAreas:
    """Two columns. A network diagram spans both, and the two figures then go below it."""
    left, right_column = st.columns(2, gap="medium")
    right = right_column.container(gap="xsmall")
    diagram, lower_left, lower_right = None, left, right
    if case.lines:
        diagram = st.container()
        lower_left, lower_right = st.columns(2, gap="medium")
    return _TabAreas(
        curve=left,
        metrics=right.container(),
        status=right.container(key="status_trial", gap="xxsmall"),
        lists=right,
        network=diagram,
        capacity=lower_left,
        commitment=lower_right,
    )


def _best_so_far(case: Case, baseline_case: Case) -> _BestSoFar | None:
    """Start the solves and show their progress. ``None`` until the fast method has finished."""
    fast_pair = _solve_by_fast_method(case, baseline_case)
    if fast_pair is None:
        return None
    options = method_choice.final_options()
    if options == method_choice.provisional_options() or fast_pair.result.total_cost is None:
        return _BestSoFar(fast_pair, fast_pair.baseline, provisional=False)

    baseline = solving.result(
        baseline_case,
        key="baseline",
        label="Improving the baseline's schedule",
        wait=False,
        **asdict(options),
    )
    if baseline is not None:
        if load_curve.is_being_dragged(_CURVE_KEY):
            st.caption("The final result is computed when you let go.")
        elif pair := comparison.solve_pair(baseline, case, key="what_if", wait=False):
            return _BestSoFar(pair, baseline, provisional=False)
    return _BestSoFar(fast_pair, fast_pair.baseline, provisional=True)


def _solve_by_fast_method(case: Case, baseline_case: Case) -> ResultPair | None:
    method = method_choice.provisional_options().method
    result = solving.result(case, method=method)
    if result is None:
        return None
    if baseline_case == case:
        return ResultPair(result, result)
    baseline = solving.result(
        baseline_case, key="provisional_baseline", label="Solving the baseline", method=method
    )
    return None if baseline is None else ResultPair(baseline, result)


def _load_curve(case: Case, baseline_case: Case, best: _BestSoFar | None) -> None:
    with st.container(key="status_drag_target", gap=None):
        plant = drag_target.draw(case)
    load_curve.draw(
        key=_CURVE_KEY,
        height=225,
        baseline=baseline_case,
        diagnosis=None if best is None else best.pair.result.diagnosis,
        live=True,
        plant=plant,
        fragment=_FRAGMENT_KEY,
    )
    if best is not None and best.pair.result.total_cost is not None:
        suffix = ", provisional" if best.provisional else ""
        elements.phone_text(f"Total cost {money(best.pair.result.total_cost)}{suffix}.")


def _metrics(best: _BestSoFar, change: Difference | None, *, with_congestion: bool) -> None:
    result = best.pair.result
    outcome.shed_load(result)
    with st.container(horizontal=True, gap="medium"):
        outcome.cost(result, provisional=best.provisional)
        if change is not None:
            outcome.change(change, provisional=best.provisional)
    with st.container(horizontal=True, gap="medium", key="status_amounts"):
        other_metrics.emissions_and_curtailment(result, change)
        if with_congestion:
            other_metrics.congestion_cost(result, provisional=best.provisional)


def _status_text(best: _BestSoFar, change: Difference | None) -> str:
    if best.pair.baseline.case == best.pair.result.case:
        return f"This is the baseline. {load_curve.HINT}"
    if change is None:
        return "The baseline has no schedule to compare with."
    text = comparison.reliability_text(change, best.pair, best.original_baseline)
    return text or "Both costs come from the heuristic alone, so neither is proved optimal."


def _cost_breakdown(pair: ResultPair, change: Difference | None) -> None:
    with st.container(key="status_spending"):
        if change is None:
            return
        items = [
            f"{outcome.signed_money(amount)}: {text}"
            for text, amount in cost_changes(pair.baseline, pair.result)
        ]
        if items:
            elements.bullets(items, lead="Why the cost changed")


def _commitment(result: Result, change: Difference | None) -> None:
    full_height = _HEATMAP_MARGINS_PX + _HEATMAP_ROW_PX * len(result.case.units)
    ask_why.grid(
        result,
        key="trial_cells",
        # A result with a bound had a warm start, which the stepping page cannot replay.
        steps=result.lower_bound is None,
        before=None if change is None else change.before,
        change_labels=("Now on", "Now off"),
        order="hours_on",
        only_marked=True,
        height=min(full_height, _HEATMAP_MAX_PX),
    )
