"""A result in a few figures: alone, against a baseline, or why there is none."""

from dataclasses import replace
from typing import Any

import streamlit as st

from sfuc import whatif
from sfuc.case import Case
from sfuc.common.phrases import money
from sfuc.explain.result_summary import quality_text, shed_text
from sfuc.figures import capacity_figure
from sfuc.figures.commitment import Cells
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import elements, solving
from sfuc.whatif import Difference

SHEDDING_COST = 10_000.0  # $/MWh: a round figure to begin with, far above any usual unit's


def cost(result: Result, *, provisional: bool = False) -> None:
    """The total cost, with the method and what is known of its quality."""
    if result.total_cost is not None:
        note = "provisional, " * provisional + quality_text(result)
        elements.metric("Total cost", money(result.total_cost), note)


def signed(amount: float) -> str:
    """A change of cost with its sign."""
    return ("+" if round(amount, 2) > 0 else "") + money(amount)


def change(found: Difference, *, provisional: bool = False) -> None:
    """The change in cost and the count of cells that changed."""
    share = None if found.fraction is None else f"{found.fraction:+.2%}"
    note = "provisional" if provisional else share
    elements.metric("Against the baseline", signed(found.cost_change), note)
    cells = f"{found.switched_on:,} on, {found.switched_off:,} off"
    elements.metric("Cells changed", f"{found.switched_on + found.switched_off:,}", cells)


def capacity(case: Case, commitment: Cells, power: Cells, **look: Any) -> None:
    """Fig. 3 of a schedule; ``capacity_figure`` takes ``look``."""
    alt = "Demand plus reserve against available output, by hour"
    elements.figure(capacity_figure(case, commitment, power, **look), key="capacity", alt=alt)


def final_capacity(result: Result, **look: Any) -> None:
    """Fig. 3 of a result's schedule."""
    last = result.stages[-1]
    capacity(result.case, last.commitment, last.power, resources=last.resources, **look)


def shed_load(result: Result) -> None:
    """An alert, where any demand goes unserved."""
    if text := shed_text(result):
        elements.text(text, "error")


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
        if result.diagnosis and result.diagnosis.shedding_helps:
            st.button(
                elements.escape(f"Allow shedding at {money(SHEDDING_COST, 0)}/MWh"),
                key="failure_shedding",
                on_click=state.edit,
                args=(lambda case: replace(case, shedding_cost=SHEDDING_COST),),
            )
