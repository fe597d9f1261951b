"""The rest of an answer: CO2, curtailment and congestion, where the case has them."""

import streamlit as st

from sfuc.common.phrases import CENT, money
from sfuc.result import Result
from sfuc.ui.what_if import answers
from sfuc.ui.widgets import elements
from sfuc.whatif import Difference, switch_off
from sfuc.whatif.differences import tallies


def amounts(result: Result, found: Difference | None) -> None:
    """Tonnes of CO2 and MWh curtailed, each with its change."""
    case, now = result.case, tallies(result)
    if now.emissions is not None:
        _amount("CO2", now.emissions, found.emissions_change if found else None, "t")
    elif case.renewables or case.storage:
        elements.metric("CO2", "unknown", "give rates under Prices")
    if now.curtailed is not None:
        _amount("Curtailed", now.curtailed, found.curtailed_change if found else None, "MWh")


def _amount(label: str, value: float, change: float | None, unit: str) -> None:
    digits = 0 if value >= 100 or not value else 1
    note = None if change is None else f"{round(change, digits) + 0.0:+,.{digits}f} {unit}"
    elements.metric(label, f"{value:,.{digits}f} {unit}", note)


def congestion(result: Result) -> None:
    """What the lines cost: the same case on one bus, solved to the same standard."""
    if not result.case.lines:
        return
    free = answers.settled(result, switch_off(result.case, ["network"]), key="one_bus", wait=False)
    if free is None or free.result.total_cost is None or result.total_cost is None:
        return
    cost = result.total_cost - free.result.total_cost
    note = f"one bus: {money(free.result.total_cost)}"
    if cost <= -CENT:
        note = "below 0 only by the method's noise"
    with st.container(key="congestion", width="content"):
        elements.metric("Congestion costs", money(cost), note)
