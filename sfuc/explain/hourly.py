"""Why the hour-based subproblem left one cell on or off."""

from functools import lru_cache

from sfuc.case import Case, Unit
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import CENT, money, mw
from sfuc.components.system import fleet_of
from sfuc.explain.decisions import hour_caveat
from sfuc.explain.words import more_or_less, need, net_demand, per_mwh, sentences, share_text
from sfuc.methods.sf.hour_based import hour_alternative
from sfuc.records import HourBased, HourLP, Lock

# It solves the hour once more, and a page asks again each time that it is drawn.
_alternative = lru_cache(maxsize=32)(hour_alternative)


def hourly_reason(case: Case, stage: HourBased, j: int, k: int, *, net: bool) -> str:
    """The reason for unit ``j`` in hour ``k``, both counted from 0."""
    unit, decision, on = case.units[j], stage.decisions[k], stage.commitment[j, k]
    if stage.lock[j, k] != Lock.FREE:
        last = stage.power[j, k - 1] if k else unit.initial_power
        return _lock_reason(unit, Lock(stage.lock[j, k]), last or 0.0, "SF")
    needs = need(case, k + 1, net=net)
    if decision.outcome == "unmet":
        fits = "is part of it" if on else "is left out"
        return f"SF found no set of units for {needs}. It kept the capacity that fits; this {fits}."
    if decision.programme is not None and decision.programme.rounded:
        facts = _by_share(stage, decision.programme, j, k)
        return sentences(f"The hour has {needs}.", facts, hour_caveat(case, decision, net=net))
    rise = _alternative(case, stage, unit.name, k + 1)
    other = "without it" if on else "with it"
    verdict = f"SF finds no set of units {other} that serves the hour."
    if rise is not None:
        verdict = f"SF's best choice {other} costs {more_or_less(rise)} in this hour"
        verdict += ", so it is a tie." if abs(rise) < CENT else "."
    facts = _running(case, stage, j, k) if on else _resting(stage, j, k)
    return sentences(f"The hour has {needs}.", facts, verdict, hour_caveat(case, decision, net=net))


def _by_share(stage: HourBased, programme: HourLP, j: int, k: int) -> str:
    assert stage.share is not None and stage.profit is not None
    share, profit = stage.share[j, k], stage.profit[j, k]
    if 0 < share < 1:
        others = len(programme.in_part) > 1
        change = more_or_less(stage.decisions[k].cost - programme.cost)
        return (
            f"Its linear programme needs only {share_text(share)} of this unit, but any share "
            f"switches a unit on. Rounding {'its shares' if others else 'it'} up costs {change}."
        )
    prices = f"Its linear programme prices energy at {per_mwh(programme.energy_price)}"
    prices += f" and reserve at {money(programme.reserve_price)}/MW" * (
        programme.reserve_price >= CENT
    )
    outcome = f"{'earn' if profit > 0 else 'lose'} {money(abs(profit))}"
    outcome += " more than it costs" * bool(profit > 0)
    if abs(profit) < CENT:
        return (
            f"{prices}. At those prices the unit just breaks even, so it is a tie; the programme "
            f"{'takes all of it' if share else 'has enough without it'}."
        )
    taken = "takes all of it" if share else "gives it no share"
    return f"{prices}. At those prices the unit would {outcome}, so the programme {taken}."


def _running(case: Case, stage: HourBased, j: int, k: int) -> str:
    others = stage.decisions[k].available - stage.high[j, k]
    short = net_demand(case, k + 1) + case.reserve[k] - others
    if short > TOLERANCE_MW:
        return f"The other running units offer {mw(others)}, which is {mw(short)} too little."
    return f"The other running units offer {mw(others)}, and it makes {mw(stage.power[j, k])}."


def _resting(stage: HourBased, j: int, k: int) -> str:
    base, minimum = stage.blocks.base_cost[j], stage.blocks.edges[j, 0]
    start = stage.switch_cost[j, k]
    charge = f", plus {money(start)} charged for a start" if start > 0 else ""
    return f"Running it costs {money(base)} an hour at its minimum of {mw(minimum)}{charge}."


def held_reason(case: Case, j: int, k: int) -> str:
    """Why no method has a choice about a cell; empty if it has one."""
    unit, lock = case.units[j], Lock(fleet_of(case).lock[j, k])
    last = 0.0 if k else unit.initial_power or 0.0
    return "" if lock == Lock.FREE else _lock_reason(unit, lock, last, "the method")


def _lock_reason(unit: Unit, lock: Lock, last: float, who: str) -> str:
    match lock:
        case Lock.MUST_RUN:
            return f"It is a must-run unit, so {who} has no choice."
        case Lock.PINNED_ON:
            return f"The case pins it on in this hour, so {who} has no choice."
        case Lock.PINNED_OFF:
            return f"The case pins it off in this hour, as for an outage, so {who} has no choice."
        case Lock.OWED_UP:
            return (
                f"It had run {unit.history} h before hour 1, and its minimum up time of "
                f"{unit.min_up:g} h keeps it on through hour {unit.min_up - unit.history:g}."
            )
        case Lock.OWED_DOWN:
            return (
                f"It had been off {-unit.history} h before hour 1, and its minimum down time of "
                f"{unit.min_down:g} h keeps it off through hour {unit.min_down + unit.history:g}."
            )
        case Lock.SHUTDOWN_LIMIT:
            limit = mw(unit.shutdown_limit or 0.0)
            if last > (unit.shutdown_limit or 0.0):
                return (
                    f"It made {mw(last)} the hour before, and can stop only from {limit} or less."
                )
            return f"It cannot yet have ramped down to {limit}, the most from which it can stop."
    return "The feasibility check holds it off in this hour."
