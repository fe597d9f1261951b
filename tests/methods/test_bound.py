"""The Lagrangian bounds: exact for each unit, never above the optimum, useful from any start."""

from dataclasses import replace

import numpy as np
import pytest

import sfuc
from benchmarks.fleets import synthetic
from sfuc.components.system import fleet_of, system_of
from sfuc.components.thermal.dispatch import total_available_output
from sfuc.methods.refined.bound import quick_bound, ramped_bound
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp import CostObjective, UnitCommitmentModel, solve_models
from sfuc.runtime.control import Control
from sfuc.subproblems.ramped_unit import ramped_units, self_schedule
from tests.support.random_cases import random_case


class Seller(UnitCommitmentModel):
    """The MILP of one unit that is paid for its output and its headroom, with no load to meet."""

    def _add_total_output(self):
        pass

    def _add_reserve(self):
        pass


def least_by_milp(system, prices):
    model, fleet = Seller(system), system.fleet
    CostObjective(model, tangents=2)
    paid = model.lp.add_columns(-1.0, -1e9, 1e9)
    energy = prices[0] - prices[1]  # headroom is available output less output
    terms = [(model.commitment.on, energy * fleet.p_min[0]), (model.dispatch.above, energy)]
    available = total_available_output(fleet, model.dispatch)
    terms += [(columns, prices[1] * mw) for _, columns, mw in available]
    model.lp.add_rows([0.0], 0.0, [(0, paid, -1.0), *((0, *term) for term in terms)])
    (outcome,) = solve_models([model], Control(), "", gap=0.0)
    return outcome.bound


@pytest.mark.parametrize("seed", range(40))
def test_a_units_self_schedule_equals_its_milp(seed):
    case, random = random_case(seed, 4, 10), np.random.default_rng(seed)
    prices = np.stack([random.uniform(-5, 70, 10), random.uniform(-10, 25, 10).clip(0)])
    for unit in case.units:
        pins = [pin for pin in case.pins if pin.unit == unit.name]
        alone = replace(case, units=[replace(unit, cost_quadratic=0)], pins=pins)
        fleet, halt = fleet_of(alone), np.zeros(1, dtype=np.int64)
        least = least_by_milp(system_of(alone), prices)
        for units in (ramped_units(fleet), ramped_units(fleet, linear_costs=fleet.curves)):
            best = self_schedule.compiled(units, prices[:1], prices[1], True, halt)
            if best.net_cost == np.inf:
                assert least == -np.inf
                continue
            assert best.net_cost == pytest.approx(least, abs=1e-4)
            revenue = prices[0] @ best.power[0] + prices[1] @ best.headroom[0]
            cost = fleet.total_cost(best.on, best.power)
            assert cost - revenue == pytest.approx(best.net_cost, abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_the_ramped_bound_is_valid(seed):
    best = sfuc.solve(case := random_case(seed, 5, 8), "milp")
    if best.total_cost is None:
        assert best.status == "infeasible"
        return
    incumbent = Incumbent(case, sfuc.solve(case).stages[-1])
    quick = quick_bound(incumbent, Control())
    ramped = ramped_bound(incumbent, quick.prices, Control())
    assert quick.bound * (1 - 1e-4) <= ramped.bound <= best.total_cost * (1 + 1e-9)


def test_wild_dispatch_prices_do_not_spoil_the_bound():
    outputs = sfuc.solve(case := synthetic(100, 24)).stages[-1]
    wild = replace(outputs, price=np.where(np.arange(24) % 5, outputs.price, 3e4))
    usual, spoiled = (
        quick_bound(Incumbent(case, each), Control()).bound for each in (outputs, wild)
    )
    assert spoiled == pytest.approx(usual, rel=1e-4)


def test_a_day_with_no_reserve_is_proved_within_a_thousandth(shared, second_opinion):
    case = sfuc.load_case(shared / "pglib/ca_2014-09-01_reserves_3.json")
    result = sfuc.solve(replace(case, reserve=()), "refined", time_limit=300)
    assert result.gap < 1e-3
    second_opinion(result)
