"""The rules and costs of what stands beside the units, and those that tie them all together."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.checker.verdict import TOLERANCE_MW, Rule, Verdict, Violation
from sfuc.common.arrays import Floats


class Beside(NamedTuple):
    """MW in each hour, with a row for each plant, store or bus."""

    plants: Floats
    charge: Floats
    discharge: Floats
    shed: Floats


def check_system(case: Case, units: Verdict, power: Floats, beside: Beside) -> Verdict:
    """The verdict on the units, completed."""
    supply = (power, beside.plants, beside.discharge, -beside.charge, beside.shed)
    left = np.array(case.demand) - sum(table.sum(axis=0) for table in supply)
    unmet = left - np.clip(left, case.renewable_min, case.renewable_max)
    short = np.maximum(np.array(case.reserve) - (units.available - power).sum(axis=0), 0.0)
    amounts: dict[Rule, Floats] = {"balance": unmet, "reserve": short}
    broken = [
        Violation(rule, None, (k + 1,), float(amount[k]))
        for rule, amount in amounts.items()
        for k in np.flatnonzero(np.abs(amount) > TOLERANCE_MW).tolist()
    ]
    may_shed = case.bus_shares() * case.demand * (case.shedding_cost is not None)
    broken += _over("shed", "bus", case.bus_names, _outside(beside.shed, 0.0, may_shed))
    costs, energy, flows = {}, None, None
    if case.renewables:
        offered, plants = case.on_offer(), case.renewables
        excess = _outside(beside.plants, offered * _column(plants, "must_take"), offered)
        broken += _over("plant_output", "plant", [plant.name for plant in plants], excess)
        costs["plants"] = (_column(plants, "cost_linear") * beside.plants).sum(axis=0)
    if case.storage:
        energy, faults = _storage(case, beside.charge, beside.discharge)
        broken += faults
        costs["storage"] = (_column(case.storage, "cost_linear") * beside.discharge).sum(axis=0)
    if case.shedding_cost is not None:
        costs["shedding"] = case.shedding_cost * beside.shed.sum(axis=0)
    if case.lines:
        flows = _power_flow(case, power, beside)
        excess = np.abs(flows) - _column(case.lines, "limit")
        broken += _over("line", "line", [line.name for line in case.lines], excess)
    violations = (*units.violations, *broken)
    return replace(units, violations=violations, other_costs=costs, energy=energy, flows=flows)


def _column(rows: Sequence[object], name: str) -> Floats:
    """Blanks become NaN, which no comparison trips."""
    return np.array([getattr(row, name) for row in rows], dtype=float)[:, None]


def _outside(values: Floats, low: Floats | float, high: Floats) -> Floats:
    return np.maximum(low - values, values - high)


def _over(rule: Rule, kind: str, names: Sequence[str], excess: Floats) -> list[Violation]:
    return [
        Violation(rule, None, (k + 1,), float(excess[i, k]), f"{kind} {names[i]}")
        for i, k in np.argwhere(excess > TOLERANCE_MW).tolist()
    ]


def _storage(case: Case, charge: Floats, discharge: Floats) -> tuple[Floats, list[Violation]]:
    def field(name: str) -> Floats:
        return _column(case.storage, name)

    gain = charge * field("charge_efficiency") - discharge / field("discharge_efficiency")
    energy = field("opening") + gain.cumsum(axis=1)
    inward, outward = field("most_charge"), field("p_max")
    busy = charge / np.where(inward > 0, inward, np.inf)
    busy += discharge / np.where(outward > 0, outward, np.inf)
    shared = (busy - 1) * np.minimum(inward, outward)
    own = np.maximum(_outside(charge, 0.0, inward), _outside(discharge, 0.0, outward))
    excesses: dict[Rule, Floats] = {
        "store_power": np.maximum(own, shared),
        "energy_min": field("energy_min") - energy,
        "energy_max": energy - field("energy_max"),
        "final_energy": (field("closing") - energy) * (np.arange(case.hours) == case.hours - 1),
    }
    names = [store.name for store in case.storage]
    return energy, [v for rule, by in excesses.items() for v in _over(rule, "store", names, by)]


def _power_flow(case: Case, power: Floats, beside: Beside) -> Floats:
    """Flows from the buses' angles. The demand takes up any imbalance, which is its own fault."""
    place = {name: b for b, name in enumerate(case.bus_names)}
    given = beside.shed.copy()
    buses = [row.bus for row in case.units] + [row.bus for row in case.renewables]
    buses += [row.bus for row in case.storage]
    tables = np.vstack([power, beside.plants, beside.discharge - beside.charge])
    for bus, series in zip(buses, tables, strict=True):
        given[place[bus]] += series
    given -= case.bus_shares() * given.sum(axis=0)
    ends = np.array([(place[line.from_bus], place[line.to_bus]) for line in case.lines])
    susceptance = 1 / _column(case.lines, "reactance")
    matrix = np.zeros((len(place), len(place)))
    for pair, value in zip(ends, susceptance, strict=True):
        matrix[np.ix_(pair, pair)] += value * np.array([[1, -1], [-1, 1]])
    angle = np.zeros(given.shape)
    angle[1:] = np.linalg.solve(matrix[1:, 1:], given[1:])
    return (angle[ends[:, 0]] - angle[ends[:, 1]]) * susceptance
