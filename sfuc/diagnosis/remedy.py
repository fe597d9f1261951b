"""The remedy for an infeasible case: a change of demand and reserve that makes it feasible."""

from dataclasses import replace

from sfuc.case import Case
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import hours_text, listing, mw
from sfuc.optimization.milp.model import LoadChange
from sfuc.result import Remedy

_MAX_LISTED_HOURS = 6


def remedy_from(change: LoadChange, *, smallest: bool) -> Remedy:
    """Put ``change`` into words. ``smallest`` says that it is proved that no smaller one works."""
    actions = (
        ("lower reserve", change.reserve_down),
        ("lower demand", change.demand_down),
        ("raise demand", change.demand_up),
    )
    steps = [f"{action} by {_amounts(by_hour)}" for action, by_hour in actions if by_hour.any()]
    which = "The smallest change" if smallest else "One change"
    return Remedy(
        message=f"{which} that makes the case feasible: {'; '.join(steps)}.",
        demand_change=tuple((change.demand_up - change.demand_down).tolist()),
        reserve_change=tuple((0.0 - change.reserve_down).tolist()),
        smallest=smallest,
    )


def apply_remedy(case: Case, remedy: Remedy) -> Case:
    """``case`` with the demand and reserve that ``remedy`` proposes."""
    return replace(
        case,
        demand=_changed(case.demand, remedy.demand_change),
        reserve=_changed(case.reserve, remedy.reserve_change),
    )


def _amounts(by_hour: Floats) -> str:
    hours = hours_of(by_hour > 0)
    if len(hours) > _MAX_LISTED_HOURS:
        return f"up to {mw(by_hour.max())} an hour in {hours_text(hours)}"
    return listing([f"{mw(by_hour[hour - 1])} in hour {hour}" for hour in hours])


def _changed(series: tuple[float, ...], changes: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(
        max(round(value + change, 9), 0.0) if change else value
        for value, change in zip(series, changes, strict=True)
    )
