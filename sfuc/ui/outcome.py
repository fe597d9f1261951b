"""A result in a few figures: alone, against a baseline, or why there is none."""

import numpy as np
import streamlit as st

from sfuc import whatif
from sfuc.figures import capacity_figure
from sfuc.phrases import money
from sfuc.result import Result
from sfuc.ui import settings, show, solving, state
from sfuc.whatif import Difference


def cost(result: Result) -> None:
    """The total cost, with the method and what is known of its quality."""
    if result.total_cost is not None:
        show.metric("Total cost", money(result.total_cost), quality(result))


def quality(result: Result) -> str:
    """The method, and how far from the optimum the cost can be where that is known."""
    text = f"by {settings.METHODS[result.method]}"
    text += " with the MILP fallback" if result.used_milp_fallback else ""
    if result.gap is None:
        return text
    return f"{text}, within {np.ceil(max(result.gap, 1e-9) * 1e4) / 100:.2f}% of the optimum"


def signed(amount: float) -> str:
    """A change of cost with its sign."""
    return ("+" if round(amount, 2) > 0 else "") + money(amount)


def change(found: Difference) -> None:
    """The change in cost and the count of cells that changed."""
    share = None if found.fraction is None else f"{found.fraction:+.2%}"
    show.metric("Against the baseline", signed(found.cost_change), share)
    cells = f"{found.switched_on:,} on, {found.switched_off:,} off"
    show.metric("Cells changed", f"{found.switched_on + found.switched_off:,}", cells)


def capacity(result: Result, *, height: int, baseline: Result | None = None) -> None:
    """Fig. 3 of a result that has a schedule."""
    chart = capacity_figure(
        result.case, result.commitment, result.power, baseline=baseline, height=height
    )
    show.figure(chart, key="capacity", alt="Demand plus reserve against available output, by hour")


def failure(result: Result) -> None:
    """Why there is no schedule, with the ways out."""
    solving.no_schedule(result)
    with st.container(horizontal=True):
        if state.workspace().can_undo:
            st.button("Undo the last change", key="failure_undo", on_click=state.workspace().undo)
        if result.diagnosis and (remedy := result.diagnosis.remedy):
            st.button(
                "Apply the remedy",
                on_click=state.edit,
                args=(lambda case: whatif.apply_remedy(case, remedy),),
            )
