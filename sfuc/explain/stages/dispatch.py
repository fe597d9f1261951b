"""Explain the economic dispatch, which sets the outputs and prices for a fixed commitment."""

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import count, money, mw
from sfuc.explain.component_totals import component_totals_text
from sfuc.explain.prices import price_text
from sfuc.explain.stages.base import Moment, StageExplainer, UnitHour
from sfuc.explain.wording import per_mwh, price_range, sentences
from sfuc.records import Dispatch, Improvement
from sfuc.records.stage import net_injection


class DispatchExplainer(StageExplainer[Dispatch]):
    """Replays the dispatch hour by hour."""

    hourly = True

    def outline(self) -> str:
        stage = self.stage
        if not stage.blocks.error.any():
            price = "The marginal price"
        elif stage.resources:
            price = "The marginal price on the cost blocks"
        else:
            price = "The marginal block's incremental cost"
        low, high = stage.price.min(), stage.price.max()
        if money(low) == money(high):
            return f"{self._solver_text()} {price} is {per_mwh(high)}."
        return f"{self._solver_text()} {price} ranges from {price_range(low, high)}."

    def moment(self, number: int) -> Moment:
        return Moment(self._hour_text(number), self.stage.commitment, whole=True)

    def reason(self, at: UnitHour) -> tuple[str, int]:
        if self.is_on(at):
            return output_text(self.case, self.stage, at), at.hour
        return super().reason(at)

    def _solver_text(self) -> str:
        resources = self.stage.resources
        if resources is None:
            if self.stage.solver == "merit_order":
                return "Each hour can be dispatched on its own, in merit order."
            return (
                "A merit order is not enough here, so one linear program (LP) dispatches all the "
                "hours together."
            )
        text = "One linear program (LP) dispatches all the hours together."
        totals = component_totals_text(self.case, resources)
        if totals:
            text += f" Over the horizon, {totals}."
        if self.case.lines:
            text += " Flow limits are left to the network step."
        return text

    def _hour_text(self, hour: int) -> str:
        case, stage, k = self.case, self.stage, hour - 1
        running, thermal = int(stage.commitment[:, k].sum()), float(stage.power[:, k].sum())
        # What no component supplies comes from the renewables of the load table.
        remainder, totals = case.demand[k] - thermal, ""
        if stage.resources:
            remainder -= net_injection(stage.resources)[k]
            totals = component_totals_text(case, stage.resources, k)
        supply = [f"Hour {hour} has {count(running, 'unit')} on, producing {mw(thermal)}."]
        if totals:
            supply.append(f"The demand is {mw(case.demand[k])}; {totals}.")
        if remainder > TOLERANCE_MW:
            renewables = "Other renewables" if totals else "Renewables"
            supply.append(f"{renewables} supply {mw(remainder)}.")
        price = price_text(case, stage, hour)
        return sentences(*supply, f"{price[0].upper()}{price[1:]}.")


def output_text(case: Case, stage: Dispatch | Improvement, at: UnitHour) -> str:
    """The output and the price of the running unit-hour ``at``, in a ``stage`` of ``case``."""
    unit, power = case.units[at.j], stage.power[at.j, at.k]
    output = mw(power)
    if power >= unit.p_max - TOLERANCE_MW:
        output += ", its maximum"
    elif power <= unit.p_min + TOLERANCE_MW:
        output += ", its minimum"
    return f"It produces {output}, and {price_text(case, stage, at.hour, unit.bus)}."
