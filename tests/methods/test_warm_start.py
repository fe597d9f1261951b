"""Solving from a warm start, against the MILP and the checker."""

from dataclasses import replace
from threading import Event

import pytest

import sfuc
from benchmarks.edits import load_edits
from sfuc import Unit, whatif
from sfuc.explain import moment, moment_count, why
from tests.support.random_cases import random_case

TEN = sfuc.load_case("ten_unit")
RAMPED = replace(
    whatif.scale_load(TEN, 0.85),
    units=[replace(u, ramp_up=0.4 * u.p_max, ramp_down=0.4 * u.p_max) for u in TEN.units],
)
EDITED = {
    "renamed": replace(TEN, units=[replace(u, name=f"G{u.name}") for u in reversed(TEN.units)]),
    "added": replace(TEN, units=[*TEN.units, Unit(name="new", p_max=150, cost_linear=18)]),
    "removed": replace(whatif.scale_load(TEN, 0.9), units=TEN.units[:2] + TEN.units[3:]),
    "shorter": whatif.set_horizon(TEN, 17),
    "longer": whatif.set_horizon(TEN, 30),
    "outage": whatif.pin_unit(TEN, "U4", range(15, 19), on=False),
    "slower": replace(TEN, units=[replace(u, min_up=u.min_up + 2) for u in TEN.units]),
}


@pytest.fixture(scope="module")
def baseline():
    return sfuc.solve(TEN, "refined")


def test_a_drag_gives_the_true_change_without_the_whole_search(baseline):
    case, steps = whatif.scale_load(TEN, add=70, hours=[5]), []
    result = sfuc.solve(case, "refined", start=baseline, progress=lambda p: steps.append(p.step))
    assert result.total_cost - baseline.total_cost == pytest.approx(1239, abs=1)
    assert "Searching around the edit" in steps and "Searching with prices" not in steps
    last = result.stages[-1]
    assert all(moment(result, last, n).text for n in range(moment_count(last) + 1))
    assert "in hour 5" in str(why(result, "U3", 5))
    assert whatif.settle(baseline, sfuc.solve(case)).result.total_cost == result.total_cost


def test_seeded_edits_agree_with_the_milp(baseline):
    for case in load_edits(TEN, 6, seed=11):
        best, answer = sfuc.solve(case, "milp", start=baseline), whatif.settle(baseline, case)
        true, found = best.total_cost - baseline.total_cost, whatif.difference(*answer)
        assert best.status == "optimal"
        assert found.cost_change == pytest.approx(true, abs=25, rel=0.02)
        assert found.span[0] <= true <= found.span[1]


@pytest.mark.parametrize("name", EDITED)
def test_any_edit_can_start_from_the_old_result(name, baseline):
    case = EDITED[name]
    result, cold = sfuc.solve(case, "refined", start=baseline), sfuc.solve(case, "refined")
    assert sfuc.check(case, result.commitment, result.power).passed
    assert result.lower_bound <= cold.total_cost
    assert result.total_cost <= min(1.001 * cold.total_cost, sfuc.solve(case).total_cost)


def test_a_start_that_does_not_help_is_dropped(baseline):
    unrelated = sfuc.solve(sfuc.load_case("four_unit"), "refined")
    for start in (sfuc.solve(TEN), sfuc.solve(whatif.scale_load(TEN, 2))):
        assert sfuc.solve(TEN, "refined", start=start).total_cost == baseline.total_cost
    assert sfuc.solve(TEN, "refined", start=unrelated).total_cost < 1.0005 * baseline.total_cost
    assert sfuc.solve(TEN, start=baseline).total_cost == sfuc.solve(TEN).total_cost
    assert sfuc.solve(whatif.scale_load(TEN, 2), "milp", start=baseline).status == "infeasible"
    with pytest.raises(TypeError, match="start must be a result"):
        sfuc.solve(TEN, "refined", start=TEN)


def test_a_stopped_solve_still_keeps_a_start_that_fits(baseline):
    (stop := Event()).set()
    kept = sfuc.solve(TEN, "refined", start=baseline, stop=stop)
    assert kept.total_cost == pytest.approx(baseline.total_cost)


@pytest.mark.parametrize(
    "case",
    [TEN, RAMPED, sfuc.load_case("ten_unit_x2"), *(random_case(n, 5, 8) for n in range(16))],
    ids=repr,
)
def test_lifting_a_constraint_never_shows_a_rise_nor_adding_one_a_saving(case):
    strict = sfuc.solve(case, "refined", gap=0.01)  # a loose gap leaves the most room for noise
    for family in whatif.families_in(case) if strict.total_cost is not None else ():
        lifted = whatif.switch_off(case, [family])
        assert whatif.difference(*whatif.settle(strict, lifted, gap=0.01)).cost_change < 0.005
        loose = sfuc.solve(lifted, "refined", gap=0.01)
        assert whatif.difference(*whatif.settle(loose, case, gap=0.01)).cost_change > -0.005


def test_a_poor_baseline_takes_over_the_better_schedule():
    poor = sfuc.solve(TEN, "refined", reading="exact", gap=0.5)
    answer = whatif.settle(poor, whatif.scale_load(TEN, add=1, hours=[1]))
    assert answer.baseline.total_cost < poor.total_cost - 4000
    assert whatif.difference(*answer).cost_change == pytest.approx(17.41, abs=0.01)  # a MWh of U2


def test_identical_units_do_not_trade_places():
    case = sfuc.load_case("ten_unit_x4")
    answer = whatif.settle(sfuc.solve(case, "refined"), whatif.scale_load(case, add=2, hours=[1]))
    found = whatif.difference(*answer)
    assert found.switched_on + found.switched_off == 0


def test_a_sweep_starts_each_point_from_the_last(monkeypatch):
    starts, solve = [], sfuc.solve

    def recording_solve(case, **options):
        starts.append(options["start"])
        return solve(case, **options)

    monkeypatch.setattr(sfuc.solver, "solve", recording_solve)
    points = list(whatif.sweep(TEN, "reserve", [10, 50, 8, 6], method="refined"))
    costs = [point.total_cost for point in points]
    assert [s and s.total_cost for s in starts] == [None, costs[0], costs[0], costs[2]]
    assert costs[1] is None and costs[0] > costs[2] > costs[3]
