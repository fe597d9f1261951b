"""A what-if's CO2 emissions, curtailment and congestion cost, each only if the case has it."""

from sfuc.case import Case
from sfuc.common.phrases import CENT, count, money
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.what_if import comparison, method_choice
from sfuc.ui.widgets import elements, solving
from sfuc.whatif import Difference, switch_off
from sfuc.whatif.differences import schedule_totals


def emissions_and_curtailment(result: Result, change: Difference | None) -> None:
    """Draw the tonnes of CO2 and the MWh curtailed in ``result``, with any ``change`` in each."""
    case, totals = result.case, schedule_totals(result)
    if totals.emissions is not None:
        _total_metric(
            "CO2",
            totals.emissions,
            unit="t",
            change=None if change is None else change.emissions_change,
            remark=_missing_rates_text(case),
        )
    elif case.renewables or case.storage:
        elements.metric("CO2", "unknown", "enter CO2 rates under Prices")
    if totals.curtailed is not None:
        curtailed_change = None if change is None else change.curtailed_change
        _total_metric("Curtailed", totals.curtailed, unit="MWh", change=curtailed_change)


def congestion_cost(result: Result, *, provisional: bool) -> None:
    """Draw the cost of ``result`` less that of the same case without its network.

    Args:
        result: A result with a schedule. Nothing is drawn if its case has no lines.
        provisional: Whether ``result`` comes from the fast method. The case without the network
            is solved by the same method, and nothing is drawn until that has finished.
    """
    if not result.case.lines or result.total_cost is None:
        return
    unconstrained = _cost_without_network(result, provisional=provisional)
    if unconstrained is None:
        return
    cost = result.total_cost - unconstrained
    if cost <= -CENT:
        note = "negative only because the schedules are not optimal"
    elif provisional:
        note = "provisional"
    else:
        note = f"without the network: {money(unconstrained)}"
    elements.metric("Congestion cost", money(cost), note)


def _cost_without_network(result: Result, *, provisional: bool) -> float | None:
    single_bus = switch_off(result.case, ["network"])
    if provisional:
        job = state.solver().solve(single_bus, method_choice.provisional_options())
        return job.value().total_cost if job.wait(solving.REFRESH) else None
    pair = comparison.solve_pair(result, single_bus, key="single_bus", wait=False)
    return None if pair is None else pair.result.total_cost


def _missing_rates_text(case: Case) -> str:
    without_rate = sum(not unit.co2_rate for unit in case.units)
    return f"no rate for {count(without_rate, 'unit')}" if without_rate else ""


def _total_metric(
    label: str, total: float, *, unit: str, change: float | None, remark: str = ""
) -> None:
    decimals = 0 if total >= 100 or total == 0 else 1
    notes = []
    if change is not None:
        rounded = round(change, decimals) + 0.0  # adding 0.0 turns -0.0 into 0.0
        notes.append(f"{rounded:+,.{decimals}f} {unit}")
    if remark:
        notes.append(remark)
    elements.metric(label, f"{total:,.{decimals}f} {unit}", "; ".join(notes))
