"""The row of key figures at the top of the Results page, and the offer of a cheaper schedule."""

from functools import partial

import streamlit as st

from sfuc.common.phrases import CENT, money
from sfuc.explain import result_summary
from sfuc.methods.table import METHODS, improving_method
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import buttons, elements, outcome, solving

# On a larger case, refinement would occupy a processor for its whole time limit.
_MAX_UNIT_HOURS_TO_REFINE_UNASKED = 200_000


def draw(result: Result) -> None:
    """Draw the cost of ``result``, the checker's verdict, any CO2 or curtailment, and the time."""
    outcome.cost(result)
    elements.metric(
        "Checker", "Passed", "all constraints are met", help=result_summary.verdict_text(result)
    )
    for title, amount, note in result_summary.totals(result):
        elements.metric(title, amount, note)
    elements.metric("Solved in", f"{result.seconds:.2f} s", help=result_summary.COMPILING_NOTE)


def offer_cheaper_schedule(result: Result) -> None:
    """If a heuristic made ``result``, refine it in the background and say what that saves.

    The page does not wait for the refinement. A button then switches to that method.
    """
    case, method = result.case, improving_method(result.method)
    if method == result.method:
        return
    title = METHODS[method].title
    switch_method = partial(state.set_options, method=method)
    if len(case.units) * case.hours > _MAX_UNIT_HOURS_TO_REFINE_UNASKED:
        buttons.button(f"{title} may be cheaper: try it", type="tertiary", on_click=switch_method)
        return

    refined = solving.result(
        case, key="cheaper", label="Looking for a cheaper schedule", wait=False, method=method
    )
    if refined is None or refined.total_cost is None or result.total_cost is None:
        return
    saving = result.total_cost - refined.total_cost
    if saving < CENT:
        st.caption(f"{title} finds nothing cheaper.")
        return
    share = f" ({saving / abs(result.total_cost):.2%})" if result.total_cost else ""
    label = elements.escape(f"{title} is {money(saving)} cheaper{share}: show it")
    buttons.button(label, icon=":material/savings:", key="use_cheaper", on_click=switch_method)
