from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc.components.system import fleet_of
from sfuc.subproblems import identical_units

TEN = sfuc.load_case("ten_unit")


def copies(seed):
    """Three of each of three units, with short and uneven times, under a jagged load."""
    random = np.random.default_rng(seed)
    originals = [
        replace(
            TEN.units[j],
            min_up=int(random.integers(1, 4)),
            min_down=int(random.integers(1, 4)),
            cold_start_hours=int(random.integers(0, 3)),
            shutdown_cost=float(random.choice([0, 40])),
            initial_hours=int(random.choice([-5, -1, 2, 4])),
        )
        for j in random.choice(range(2, 10), 3, replace=False)
    ]
    units = [replace(u, name=f"{u.name}-{i}") for u in originals for i in range(3)]
    demand = sum(u.p_max for u in units) * random.uniform(0.25, 0.7, 9)
    return sfuc.Case(units, demand, 0.05 * demand)


@pytest.mark.parametrize("seed", range(12))
def test_counting_identical_units_finds_the_optimum_of_telling_them_apart(seed, monkeypatch):
    case = copies(seed)
    assert list(identical_units.identical_units_of(fleet_of(case)).copies) == [3, 3, 3]
    counted = sfuc.solve(case, "milp")
    identical_units.identical_units_of.cache_clear()
    monkeypatch.setattr(
        identical_units, "_unramped", lambda fleet: np.zeros(len(fleet.names), dtype=bool)
    )
    apart = sfuc.solve(case, "milp")
    assert len(identical_units.identical_units_of(fleet_of(case)).copies) == 9
    identical_units.identical_units_of.cache_clear()
    assert counted.status == apart.status != "feasible"
    assert (counted.total_cost or 0) == pytest.approx(apart.total_cost or 0, rel=2e-6)


@pytest.mark.parametrize(
    "change", [{"ramp_up": 5}, {"startup_limit": 20}, {"initial_hours": 3}, {"cost_fixed": 1}]
)
def test_units_that_differ_or_have_ramps_are_not_counted_together(change):
    first = replace(TEN.units[5], name="A", **change)
    same = first if "ramp_up" in change or "startup_limit" in change else TEN.units[5]
    case = sfuc.Case([first, replace(same, name="B")], [50])
    assert list(identical_units.identical_units_of(fleet_of(case)).copies) == [1, 1]


def test_units_with_ramp_limits_still_choose_alike_at_given_prices():
    ramped = replace(TEN.units[5], name="A", ramp_up=5)
    case = sfuc.Case(
        [ramped, replace(ramped, name="B", ramp_up=6), replace(ramped, name="C")], [50]
    )
    groups = identical_units.identical_price_takers(fleet_of(case))
    assert list(groups.group) == [0, 1, 0] and groups.fleet.names == ("A", "B")


@pytest.mark.parametrize("name", ["group", "first", "copies"])
def test_the_cached_groups_are_read_only(name):
    groups = identical_units.identical_units_of(fleet_of(TEN))
    with pytest.raises(ValueError, match="read-only"):
        getattr(groups, name)[:] = 0
