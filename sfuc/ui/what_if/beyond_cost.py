"""The rest of an answer: CO2, curtailment and congestion, where the case has them."""

from sfuc.common.phrases import CENT, count, money
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.what_if import answers
from sfuc.ui.widgets import elements, solving
from sfuc.whatif import Difference, switch_off
from sfuc.whatif.differences import tallies


def amounts(result: Result, found: Difference | None) -> None:
    """Tonnes of CO2 and MWh curtailed, each with its change."""
    case, now = result.case, tallies(result)
    if now.emissions is not None:
        unrated = sum(not unit.co2_rate for unit in case.units)
        more = f"no rate for {count(unrated, 'unit')}" * bool(unrated)
        _amount("CO2", now.emissions, found.emissions_change if found else None, "t", more)
    elif case.renewables or case.storage:
        elements.metric("CO2", "unknown", "give rates under Prices")
    if now.curtailed is not None:
        _amount("Curtailed", now.curtailed, found.curtailed_change if found else None, "MWh")


def _amount(label: str, value: float, change: float | None, unit: str, more: str = "") -> None:
    digits = 0 if value >= 100 or not value else 1
    note = "" if change is None else f"{round(change, digits) + 0.0:+,.{digits}f} {unit}"
    elements.metric(label, f"{value:,.{digits}f} {unit}", "; ".join(filter(None, [note, more])))


def congestion(result: Result, *, provisional: bool) -> None:
    """What the lines cost: the same case on one bus, solved to the same standard."""
    if not result.case.lines:
        return
    one_bus, free = switch_off(result.case, ["network"]), None
    if not provisional:
        settled = answers.settled(result, one_bus, key="one_bus", wait=False)
        free = settled and settled.result
    elif (job := state.solver().ask(one_bus, answers.quick_options())).wait(solving.REFRESH):
        free = job.value()
    if free is None or free.total_cost is None or result.total_cost is None:
        return
    cost = result.total_cost - free.total_cost
    note = "provisional" if provisional else f"one bus: {money(free.total_cost)}"
    noise = "below 0 only by the method's noise"
    elements.metric("Congestion costs", money(cost), noise if cost <= -CENT else note)
