"""Parts of a result that several pages show: its cost, its capacity chart, and its alerts."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from sfuc import whatif
from sfuc.case import Case
from sfuc.common.phrases import money
from sfuc.explain.result_summary import quality_text, shed_text
from sfuc.figures import capacity_figure
from sfuc.figures.commitment import UnitHourTable
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import buttons, elements, solving
from sfuc.whatif import Difference

DEFAULT_SHEDDING_COST = 10_000.0  # $/MWh: a round value of lost load, far above any unit's cost
CAPACITY_HEADING = "**Available output against demand plus reserve** (the paper's Fig. 3)"


def cost(result: Result, *, provisional: bool = False) -> None:
    """Draw the total cost, with the method and any proved gap.

    Args:
        result: The result. Nothing is drawn if it has no schedule.
        provisional: Whether to say that a better result is still being computed.
    """
    if result.total_cost is None:
        return
    note = quality_text(result)
    if provisional:
        note = f"provisional, {note}"
    elements.metric("Total cost", money(result.total_cost), note)


def signed_money(amount: float) -> str:
    """An ``amount`` in $ with its sign, such as ``+$12.50``. Zero has no sign."""
    return f"+{money(amount)}" if round(amount, 2) > 0 else money(amount)


def change(difference: Difference, *, provisional: bool = False) -> None:
    """Draw the change in cost from a baseline, and how many unit-hours were switched.

    Args:
        difference: The comparison with the baseline.
        provisional: Whether to say that a better result is still being computed.
    """
    note = None
    if provisional:
        note = "provisional"
    elif difference.fraction is not None:
        note = f"{difference.fraction:+.2%}"
    elements.metric("Against the baseline", signed_money(difference.cost_change), note)

    on, off = difference.switched_on, difference.switched_off
    elements.metric("Unit-hours changed", f"{on + off:,}", f"{on:,} on, {off:,} off")


def capacity(
    case: Case, commitment: UnitHourTable, power: UnitHourTable, **figure_options: Any
) -> None:
    """Draw available output against demand plus reserve, as in the paper's Fig. 3.

    Args:
        case: The case that was scheduled.
        commitment: Whether each unit is on, (units, hours).
        power: Each unit's output in MW, (units, hours).
        **figure_options: Keyword arguments of ``capacity_figure``.
    """
    figure = capacity_figure(case, commitment, power, **figure_options)
    alt = "Available output against demand plus reserve, by hour"
    elements.figure(figure, key="capacity", alt=alt)


def final_capacity(result: Result, **figure_options: Any) -> None:
    """Draw ``capacity`` for the final schedule of ``result``, with the same ``figure_options``."""
    stage = result.stages[-1]
    capacity(
        result.case, stage.commitment, stage.power, resources=stage.resources, **figure_options
    )


def shed_load(result: Result) -> None:
    """Draw an alert if ``result`` sheds any load."""
    if text := shed_text(result):
        elements.text(text, "error")


def failure(result: Result) -> None:
    """Say why ``result`` has no schedule, with buttons that edit the current case to get one."""
    solving.no_schedule(result)
    workspace, diagnosis = state.workspace(), result.diagnosis
    with st.container(horizontal=True):
        if workspace.can_undo:
            buttons.button("Undo the last change", key="failure_undo", on_click=workspace.undo)
        if diagnosis is None:
            return
        if remedy := diagnosis.remedy:
            buttons.button(
                "Apply the remedy",
                on_click=partial(state.edit, lambda case: whatif.apply_remedy(case, remedy)),
            )
        if diagnosis.shedding_helps:
            buttons.button(
                elements.escape(f"Allow load shedding at {money(DEFAULT_SHEDDING_COST, 0)}/MWh"),
                key="failure_shedding",
                on_click=partial(
                    state.edit, lambda case: replace(case, shedding_cost=DEFAULT_SHEDDING_COST)
                ),
            )
