"""Explain SF's first stage, which chooses the units for each hour in turn, by equation (17).

In the published reading, an hour is a linear program (LP) in which a unit may be partly on, and
every share is then rounded up. In the exact reading, the hour is solved in whole units. For such
an hour, the reason for a unit solves the hour again with that unit in the opposite state.

Units ``j`` and hours ``k`` count from 0.
"""

from functools import lru_cache

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import CENT, count, listing, money, mw
from sfuc.explain.locks import lock_text
from sfuc.explain.stages.base import Moment, StageExplainer, UnitHour
from sfuc.explain.wording import (
    more_or_less,
    net_demand,
    per_mwh,
    percent_rounded_up,
    requirement_text,
    sentences,
    units_on_text,
)
from sfuc.methods.sf.hour_based import hour_alternative
from sfuc.records import HourBased, HourDecision, HourLP, Lock

# Cached, because a page asks for the same reason each time that it is drawn.
_extra_cost_of_opposite = lru_cache(maxsize=32)(hour_alternative)


class HourBasedExplainer(StageExplainer[HourBased]):
    """Replays the stage hour by hour."""

    hourly = True

    def outline(self) -> str:
        starts = sum(len(decision.started) for decision in self.stage.decisions)
        text = sentences(
            units_on_text(self.stage.commitment),
            f"SF makes {count(starts, 'start')} in all." if starts else "No unit is started.",
        )
        fractional, rounding_cost = 0, 0.0
        for decision in self.stage.decisions:
            lp = decision.lp
            if lp and lp.rounded and lp.in_part:
                fractional += len(lp.in_part)
                rounding_cost += decision.cost - lp.cost
        if not fractional:
            return text
        return (
            f"{text} The hourly linear programs (LPs) leave {count(fractional, 'unit-hour')} "
            f"partly on, and rounding up {_extra_cost_text(rounding_cost)}."
        )

    def moment(self, number: int) -> Moment:
        return Moment(
            text=self._hour_text(self.stage.decisions[number - 1]),
            commitment=self.commitment_through(number),
            power=self.stage.power,
            decided=number,
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        return hour_based_reason(self.case, self.stage, at, net=self.sees_net_load), at.hour

    def _hour_text(self, decision: HourDecision) -> str:
        requirement = requirement_text(self.case, decision.hour, net=self.sees_net_load)
        lead = f"Hour {decision.hour} has {requirement}."
        if decision.outcome == "unmet":
            return (
                f"{lead} SF finds no set of units that can serve it, and commits as much capacity "
                "as fits."
            )
        switches = []
        if decision.started:
            switches.append(f"starts {listing(decision.started, 3)}")
        if decision.stopped:
            switches.append(f"stops {listing(decision.stopped, 3)}")
        return sentences(
            lead,
            self._rounding_text(decision),
            f"SF {', and '.join(switches) or 'keeps the same units on'}.",
            f"That makes {mw(decision.available)} available, and the hour costs "
            f"{money(decision.cost)}.",
            _marginal_block_text(decision),
            _caveats(self.case, decision, net=self.sees_net_load),
        )

    def _rounding_text(self, decision: HourDecision) -> str:
        lp, shares = decision.lp, self.stage.share
        if lp is None or shares is None:
            return ""
        if not lp.in_part:
            return "The hour's LP commits only whole units, so nothing is rounded."
        parts = []
        for unit in lp.in_part:
            share = shares[self.case.unit_names.index(unit), decision.hour - 1]
            parts.append(f"{_share_text(share)} of {unit}")
        remedy = "rounding up" if lp.rounded else "the best set of whole units"
        extra_cost = _extra_cost_text(decision.cost - lp.cost)
        return f"The hour's LP commits {listing(parts, 3)}, and {remedy} {extra_cost}."


def hour_based_reason(case: Case, stage: HourBased, at: UnitHour, *, net: bool) -> str:
    """Say why the hour-based stage leaves a unit on or off in an hour.

    Args:
        case: The case that the stage worked on.
        stage: The stage's records.
        at: The unit and the hour.
        net: Whether the case's demand is the net load that the storage plan left.
    """
    j, k = at.j, at.k
    unit, decision, on = case.units[j], stage.decisions[k], stage.commitment[j, k]
    if stage.lock[j, k] != Lock.FREE:
        previous_output = stage.power[j, k - 1] if k else unit.initial_power
        return lock_text(unit, Lock(stage.lock[j, k]), previous_output or 0.0, "SF")

    requirement = requirement_text(case, at.hour, net=net)
    if decision.outcome == "unmet":
        return (
            f"SF found no set of units that can serve {requirement}. It committed as much capacity "
            f"as fits, which {'includes' if on else 'leaves out'} this unit."
        )
    if decision.lp is not None and decision.lp.rounded:
        cause = _lp_reason(stage, decision.lp, j, k)
    else:
        facts = _other_units_text(case, stage, j, k) if on else _cost_to_run_text(stage, j, k)
        cause = sentences(facts, _opposite_choice_text(case, stage, at))
    return sentences(f"The hour has {requirement}.", cause, _caveats(case, decision, net=net))


def _lp_reason(stage: HourBased, lp: HourLP, j: int, k: int) -> str:
    """The unit's share in the hour's LP, or else its profit at the LP's prices."""
    assert stage.share is not None and stage.profit is not None
    share, profit = stage.share[j, k], stage.profit[j, k]
    if 0 < share < 1:
        rounded = "all of the hour's shares" if len(lp.in_part) > 1 else "it"
        extra_cost = _extra_cost_text(stage.decisions[k].cost - lp.cost)
        return (
            f"The hour's linear program (LP) needs only {_share_text(share)} of this unit, but SF "
            f"switches on every unit that has a share. Rounding {rounded} up {extra_cost}."
        )
    prices = f"The hour's linear program (LP) prices energy at {per_mwh(lp.energy_price)}"
    if lp.reserve_price >= CENT:
        prices += f" and reserve at {money(lp.reserve_price)}/MW"
    if abs(profit) < CENT:
        choice = "commits it in full" if share else "has enough capacity without it"
        return (
            f"{prices}. At those prices the unit just breaks even, so it is a tie. The LP {choice}."
        )
    outcome = f"make a profit of {money(profit)}" if profit > 0 else f"lose {money(-profit)}"
    choice = "commits it in full" if share else "leaves it off"
    return f"{prices}. At those prices the unit would {outcome}, so the LP {choice}."


def _other_units_text(case: Case, stage: HourBased, j: int, k: int) -> str:
    others = stage.decisions[k].available - stage.high[j, k]
    shortfall = net_demand(case, k + 1) + case.reserve[k] - others
    text = f"The other running units can supply {mw(others)}"
    if shortfall > TOLERANCE_MW:
        return f"{text}, which is {mw(shortfall)} too little."
    return f"{text}, and this unit produces {mw(stage.power[j, k])}."


def _cost_to_run_text(stage: HourBased, j: int, k: int) -> str:
    cost, minimum = stage.blocks.base_cost[j], stage.blocks.edges[j, 0]
    text = f"Running it would cost {money(cost)} an hour at its minimum output of {mw(minimum)}"
    if stage.switch_cost[j, k] > 0:
        text += f", plus {money(stage.switch_cost[j, k])} of start-up cost charged to this hour"
    return f"{text}."


def _opposite_choice_text(case: Case, stage: HourBased, at: UnitHour) -> str:
    extra_cost = _extra_cost_of_opposite(case, stage, at.unit, at.hour)
    opposite = "without it" if stage.commitment[at.j, at.k] else "with it"
    if extra_cost is None:
        return f"SF finds no set of units {opposite} that can serve the hour."
    text = f"SF's best set of units {opposite} costs {more_or_less(extra_cost)} in this hour"
    return f"{text}, so it is a tie." if abs(extra_cost) < CENT else f"{text}."


def _marginal_block_text(decision: HourDecision) -> str:
    """The hour's largest incremental cost, equation (24), and whose block it is."""
    cost = per_mwh(decision.max_slope)
    if decision.idle_unit is not None:
        return (
            f"The highest incremental cost is {cost}, for the first block of {decision.idle_unit}."
        )
    if decision.marginal_unit is not None:
        block = f"block {decision.marginal_block} of {decision.marginal_unit}"
        return f"The most expensive block in use is {block}, at {cost}."
    return ""


def _caveats(case: Case, decision: HourDecision, *, net: bool) -> str:
    """Whatever is unusual about the way in which the hour was solved; usually nothing."""
    k, load = decision.hour - 1, "the net load" if net else "demand"
    caveats = []
    if decision.outcome == "ramps_relaxed":
        caveats.append(
            "No set of units could meet the ramp limits from the hour before, so those limits are "
            "left to a later stage."
        )
    if decision.lp is not None and not decision.lp.rounded:
        caveats.append(
            f"With the LP's shares rounded up, minimum outputs would exceed {load}, so the hour "
            "was solved in whole units."
        )
    surplus = decision.thermal - case.demand[k] + case.renewable_min[k]
    if surplus > TOLERANCE_MW:
        caveats.append(
            f"Ramp limits hold these units {mw(surplus)} above {load}, which is left to a later "
            "stage."
        )
    if decision.tolerance > 0:
        gap = percent_rounded_up(decision.tolerance)
        caveats.append(f"The search stopped within {gap} of the hour's minimum cost.")
    return sentences(*caveats)


def _share_text(share: float) -> str:
    """A fraction of a unit, such as ``17.3%``. It is never shown as 0% or 100%."""
    if share < 0.001:
        return "under 0.1%"
    if share > 0.999:
        return "over 99.9%"
    return f"{share:.1%}"


def _extra_cost_text(change: float) -> str:
    return "costs nothing extra" if abs(change) < CENT else f"costs {more_or_less(change)}"
