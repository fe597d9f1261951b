"""Where the money went: a change in cost, shared out among the units and what else costs."""

from operator import attrgetter

import numpy as np

from sfuc.case.matching import match_units
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import CENT, count, hours_text, listing, mw
from sfuc.components.system import fleet_of
from sfuc.explain.result_summary import verdict_of
from sfuc.result import Result

_Account = tuple[float, float, set[int], int]  # cost, MWh, the hours of its starts, hours on
_NOTHING: _Account = (0.0, 0.0, set(), 0)
_curve_of = attrgetter("cost_fixed", "cost_linear", "cost_quadratic", "cost_points")
# A kind of the checker's other costs, the result's table of its MW, and the words for it.
_BESIDE = (
    ("plants", "renewable_power", "the plants give {}"),
    ("storage", "discharge", "storage gives {}"),
    ("shedding", "shed", "shedding takes {}"),
)


def spending(baseline: Result, result: Result, most: int = 3) -> list[tuple[str, float]]:
    """What the ``most`` affected units do differently, then the rest. The sums add up."""
    old, new = _accounts(baseline), _accounts(result)
    rows = match_units(baseline.case, result.case)
    pairs = [
        (name, _NOTHING if j is None else old[j], now)
        for name, j, now in zip(result.case.unit_names, rows, new, strict=True)
    ]
    repriced = {
        unit.name
        for unit, j in zip(result.case.units, rows, strict=True)
        if j is not None and _curve_of(unit) != _curve_of(baseline.case.units[j])
    }
    gone = sorted(set(range(len(old))).difference(rows))
    pairs += [(baseline.case.unit_names[j], old[j], _NOTHING) for j in gone]
    moved = [pair for pair in pairs if abs(pair[2][0] - pair[1][0]) >= CENT]
    moved.sort(key=lambda pair: -abs(pair[2][0] - pair[1][0]))
    most += len(moved) == most + 1
    lines = [(f"{n} {_doings(a, b, n in repriced)}", b[0] - a[0]) for n, a, b in moved[:most]]
    lines = sorted(lines + _beside_units(baseline, result), key=lambda line: -abs(line[1]))
    if rest := moved[most:]:
        came = sum(max(len(b[2]) - len(a[2]), 0) for _, a, b in rest)
        went = sum(max(len(a[2]) - len(b[2]), 0) for _, a, b in rest)
        starts = [f"{count(n, 'start')} {w}" for n, w in ((came, "more"), (went, "fewer")) if n]
        text = count(len(rest), "other unit") + (f", with {listing(starts)}" if starts else "")
        lines.append((text, sum(b[0] - a[0] for _, a, b in rest)))
    return lines


def _beside_units(baseline: Result, result: Result) -> list[tuple[str, float]]:
    lines = []
    if abs(change := float(_carbon(result).sum() - _carbon(baseline).sum())) >= CENT:
        price = result.case.carbon_price
        paid = f"paid on {_carbon(result).sum() / price:,.0f} t" if price else "no longer paid for"
        lines.append((f"carbon is {paid}", change))
    for kind, table, what in _BESIDE:
        costs = [verdict_of(each).other_costs.get(kind, 0.0) for each in (baseline, result)]
        if abs(change := float(np.sum(costs[1]) - np.sum(costs[0]))) >= CENT:
            frames = (getattr(each, table) for each in (baseline, result))
            was, now = (0.0 if frame is None else frame.to_numpy().sum() for frame in frames)
            amount = f"{mw(round(abs(now - was), 1))}h {'more' if now > was else 'less'}"
            same = abs(now - was) < 0.05
            lines.append((what.format("as much at another cost" if same else amount), change))
    return lines


def _carbon(result: Result) -> Floats:
    """What each unit pays for its CO2."""
    rates = np.array([unit.co2_rate for unit in result.case.units])
    return result.case.carbon_price * rates * np.sum(result.stages[-1].power, axis=1)


def _accounts(result: Result) -> list[_Account]:
    verdict, last = verdict_of(result), result.stages[-1]
    costs = (verdict.running_cost + verdict.start_cost + verdict.shutdown_cost).sum(axis=1)
    costs -= _carbon(result)
    on = last.commitment
    starts = (set(hours_of(row)) for row in on & ~fleet_of(result.case).was_on(on))
    energy, hours = np.sum(last.power, axis=1).tolist(), on.sum(axis=1).tolist()
    return list(zip(costs.tolist(), energy, starts, hours, strict=True))


def _doings(old: _Account, new: _Account, repriced: bool) -> str:
    energy, longer, parts = new[1] - old[1], new[3] - old[3], []
    if abs(energy) >= 0.05:
        parts.append(f"makes {mw(round(abs(energy), 1))}h {'more' if energy > 0 else 'less'}")
    if longer:
        parts.append(f"runs {abs(longer)} h {'longer' if longer > 0 else 'less'}")
    came, went = new[2] - old[2], old[2] - new[2]
    if came:
        parts.append(f"starts in {hours_text(came)}" + f", not {hours_text(went)}" * bool(went))
    elif went:
        parts.append(f"no longer starts in {hours_text(went)}")
    if not parts:
        return "makes as much at another cost"
    return listing(parts) + ", at its new cost" * (repriced and new[3] > 0)
