"""Break the difference in cost between two results down by unit and by component."""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from sfuc.case.fields import TABLES
from sfuc.case.matching import match_units
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import CENT, count, hours_text, listing
from sfuc.components.system import fleet_of
from sfuc.explain.result_summary import verdict_of
from sfuc.explain.wording import mwh
from sfuc.result import Result

_SMALLEST_MWH = 0.05  # anything less rounds to nothing at one decimal
_cost_curve = attrgetter("cost_fixed", "cost_linear", "cost_quadratic", "cost_points")
# A key of ``Verdict.other_costs`` is the name of the component's input table, except for these.
_INPUT_TABLES = {"plants": "renewables", "shedding": "system"}
# By result table. Any other component is worded from its noun.
_CLAUSES = {
    "renewable_power": "renewable plants supply {}",
    "discharge": "storage discharges {}",
    "shed": "load shedding covers {}",
}


class _UnitTotals(NamedTuple):
    """What one unit does over the horizon."""

    cost: float  # $, without carbon
    energy: float  # MWh
    start_hours: frozenset[int]
    hours_on: int


_ABSENT = _UnitTotals(cost=0.0, energy=0.0, start_hours=frozenset(), hours_on=0)


class _UnitComparison(NamedTuple):
    """One unit in both results. It is ``_ABSENT`` from a case that does not have it."""

    name: str
    old: _UnitTotals
    new: _UnitTotals
    new_cost_curve: bool = False

    @property
    def cost_change(self) -> float:
        return self.new.cost - self.old.cost


def cost_changes(baseline: Result, result: Result, most: int = 3) -> list[tuple[str, float]]:
    """Say what makes one result cost more or less than another.

    Args:
        baseline: The result to compare with. Like ``result``, it must have a schedule.
        result: The result of the changed case.
        most: How many units to describe one by one. The others share the last line.

    Returns:
        Pairs of a description and a change of cost in $, largest first. They add up to the
        difference between the two total costs.
    """
    units = [each for each in _compare_units(baseline, result) if abs(each.cost_change) >= CENT]
    units.sort(key=lambda unit: -abs(unit.cost_change))
    if len(units) == most + 1:
        most += 1  # a line for "1 other unit" might as well name it
    lines = [(f"{unit.name} {_unit_text(unit)}", unit.cost_change) for unit in units[:most]]
    lines += _carbon_lines(baseline, result) + _component_lines(baseline, result)
    lines.sort(key=lambda line: -abs(line[1]))
    others = units[most:]
    if others:
        lines.append((_other_units_text(others), sum(unit.cost_change for unit in others)))
    return lines


def _compare_units(baseline: Result, result: Result) -> list[_UnitComparison]:
    old, new = _unit_totals(baseline), _unit_totals(result)
    old_rows = match_units(baseline.case, result.case)
    comparisons = []
    for unit, totals, j in zip(result.case.units, new, old_rows, strict=True):
        if j is None:
            comparisons.append(_UnitComparison(unit.name, old=_ABSENT, new=totals))
        else:
            new_cost_curve = _cost_curve(unit) != _cost_curve(baseline.case.units[j])
            comparisons.append(_UnitComparison(unit.name, old[j], totals, new_cost_curve))
    for j in sorted(set(range(len(old))).difference(old_rows)):
        comparisons.append(_UnitComparison(baseline.case.unit_names[j], old=old[j], new=_ABSENT))
    return comparisons


def _unit_totals(result: Result) -> list[_UnitTotals]:
    verdict, final = verdict_of(result), result.stages[-1]
    costs = (verdict.running_cost + verdict.start_cost + verdict.shutdown_cost).sum(axis=1)
    costs -= _carbon_costs(result)
    on = final.commitment
    starts = on & ~fleet_of(result.case).was_on(on)
    energy = final.power.sum(axis=1)
    return [
        _UnitTotals(
            cost=float(costs[j]),
            energy=float(energy[j]),
            start_hours=frozenset(hours_of(starts[j])),
            hours_on=int(on[j].sum()),
        )
        for j in range(len(on))
    ]


def _unit_text(unit: _UnitComparison) -> str:
    """What the unit does differently, as a predicate."""
    old, new, clauses = unit.old, unit.new, []
    if abs(new.energy - old.energy) >= _SMALLEST_MWH:
        clauses.append(f"produces {_energy_change_text(new.energy - old.energy)}")
    extra_hours = new.hours_on - old.hours_on
    if extra_hours:
        clauses.append(f"runs {abs(extra_hours)} h {'longer' if extra_hours > 0 else 'less'}")
    added, dropped = new.start_hours - old.start_hours, old.start_hours - new.start_hours
    if added and dropped:
        clauses.append(f"starts in {hours_text(added)}, not {hours_text(dropped)}")
    elif added:
        clauses.append(f"starts in {hours_text(added)}")
    elif dropped:
        clauses.append(f"no longer starts in {hours_text(dropped)}")
    if not clauses:
        return "produces the same energy at a different cost"
    if unit.new_cost_curve and new.hours_on:
        return f"{listing(clauses)}, at its new cost"
    return listing(clauses)


def _other_units_text(units: list[_UnitComparison]) -> str:
    extra_starts = [len(unit.new.start_hours) - len(unit.old.start_hours) for unit in units]
    more = sum(extra for extra in extra_starts if extra > 0)
    fewer = -sum(extra for extra in extra_starts if extra < 0)
    starts = []
    if more:
        starts.append(count(more, "more start"))
    if fewer:
        starts.append(count(fewer, "fewer start"))
    text = count(len(units), "other unit")
    return f"{text}, with {listing(starts)}" if starts else text


def _energy_change_text(change: float) -> str:
    return f"{mwh(round(abs(change), 1))} {'more' if change > 0 else 'less'}"


def _carbon_costs(result: Result) -> Floats:
    """What each unit pays for its CO2, in $, (units,)."""
    rates = np.array([unit.co2_rate for unit in result.case.units])
    return result.case.carbon_price * rates * result.stages[-1].power.sum(axis=1)


def _carbon_lines(baseline: Result, result: Result) -> list[tuple[str, float]]:
    paid, price = _carbon_costs(result).sum(), result.case.carbon_price
    change = float(paid - _carbon_costs(baseline).sum())
    if abs(change) < CENT:
        return []
    if not price:
        return [("carbon is no longer paid for", change)]
    return [(f"carbon is paid on {paid / price:,.0f} t", change)]


def _component_lines(baseline: Result, result: Result) -> list[tuple[str, float]]:
    """A line for each of the checker's other costs that differs."""
    old_costs, new_costs = verdict_of(baseline).other_costs, verdict_of(result).other_costs
    lines = []
    for kind in new_costs | old_costs:
        change = float(np.sum(new_costs.get(kind, 0.0)) - np.sum(old_costs.get(kind, 0.0)))
        if abs(change) >= CENT:
            lines.append((_component_text(baseline, result, kind), change))
    return lines


def _component_text(baseline: Result, result: Result, kind: str) -> str:
    """How much more or less energy the component with that kind of cost supplies."""
    component = TABLES.get(_INPUT_TABLES.get(kind, kind))
    supplies = [table for table in component.results if table.injection > 0] if component else []
    if component is None or not supplies:
        return f"the cost of {kind} changes"
    name = supplies[0].name
    change = _total_energy(result, name) - _total_energy(baseline, name)
    amount = _energy_change_text(change)
    if abs(change) < _SMALLEST_MWH:
        amount = "the same energy at a different cost"
    if name in _CLAUSES:
        return _CLAUSES[name].format(amount)
    return f"{component.plural} supply {amount}"


def _total_energy(result: Result, table: str) -> float:
    values = result.table(table)
    return 0.0 if values is None else values.to_numpy().sum()
