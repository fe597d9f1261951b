"""Changes to a case, sweeps, and differences between results."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc import Case, CaseError, Pin, Unit, whatif
from sfuc.whatif import ReserveRule

TEN = sfuc.load_case("ten_unit")
CHEAP = Unit(name="cheap", p_min=10, p_max=100, cost_linear=10)
PEAKER = Unit(name="peaker", p_min=10, p_max=50, cost_linear=30)
PAIR = Case((CHEAP, PEAKER), (80, 120, 60))


@pytest.mark.parametrize(
    ("reserve", "rule", "after_doubling_hour_2"),
    [
        ((8, 12, 6), ReserveRule("percent", 10), (8, 24, 6)),
        ((100, 100, 100), ReserveRule("largest_unit"), (100, 100, 100)),
        ((5, 9, 7), ReserveRule("hourly"), (5, 9, 7)),
        ((), ReserveRule("percent", 0), (0, 0, 0)),
    ],
)
def test_reserve_keeps_following_the_rule_that_it_showed(reserve, rule, after_doubling_hour_2):
    case = replace(PAIR, reserve=reserve)
    assert ReserveRule.of(case) == rule
    assert whatif.scale_load(case, 2, hours=[2]).reserve == after_doubling_hour_2


def test_load_is_scaled_and_then_shifted_without_rounding_noise():
    assert whatif.scale_load(PAIR, 1.1, add=-8, hours=range(2, 4)).demand == (80, 124, 58)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: whatif.scale_load(PAIR, add=-70), "hour 3, demand: -10 is negative"),
        (lambda: whatif.scale_load(PAIR, 2, hours=[4]), "hour 4 is outside the horizon"),
        (lambda: whatif.set_horizon(PAIR, 745), "1 to 744 hours"),
        (lambda: whatif.pin_unit(PAIR, "nobody", [], on=None), "unit nobody"),
    ],
)
def test_an_impossible_change_names_its_place(change, message):
    with pytest.raises(CaseError, match=message):
        change()


def test_a_longer_horizon_repeats_the_last_day_and_a_shorter_one_drops_pins():
    two_days = replace(TEN, demand=(500,) * 24 + TEN.demand, reserve=(), renewable_min=(),
                       renewable_max=())  # fmt: skip
    assert whatif.set_horizon(two_days, 75).demand[48:] == TEN.demand + TEN.demand[:3]
    pinned = whatif.pin_unit(PAIR, "peaker", [1, 3], on=False)
    assert whatif.set_horizon(pinned, 2).pins == (Pin("peaker", 1, False),)


def test_a_pin_replaces_or_frees_existing_ones():
    out = whatif.pin_unit(PAIR, "peaker", [1, 2, 3], on=False)
    mixed = whatif.pin_unit(whatif.pin_unit(out, "peaker", [2], on=True), "peaker", [3], on=None)
    assert mixed.pins == (Pin("peaker", 1, False), Pin("peaker", 2, True))


CONSTRAINTS_OF = {
    "reserve": {"reserve"},
    "min_up": {"min_up"},
    "min_down": {"min_down"},
    "ramps": {"ramp_up", "ramp_down"},
    "start_limits": {"startup_limit", "shutdown_limit"},
    "must_run": {"must_run"},
    "pins": {"pin"},
}


@pytest.mark.parametrize("family", CONSTRAINTS_OF)
def test_switching_a_family_off_lifts_only_its_constraints_and_changes_no_cost(family):
    unit = replace(CHEAP, min_up=2, min_down=2, hot_start_cost=5, cold_start_cost=50, ramp_up=20,
                   ramp_down=20, startup_limit=40, shutdown_limit=40, must_run=True)  # fmt: skip
    case = Case((unit,), (50,) * 5, reserve=(60,) * 5, pins=(Pin("cheap", 2, True),))
    relaxed = whatif.switch_off(case, [family])
    assert set(whatif.families_in(case)) - set(whatif.families_in(relaxed)) == {family}
    random, lifted = np.random.default_rng(0), set()
    for pattern in itertools.product((0, 1), repeat=5):
        power = np.array([pattern]) * random.uniform(10, 100, 5)
        strict, loose = (sfuc.check(each, [pattern], power) for each in (case, relaxed))
        assert loose.total_cost == strict.total_cost
        before, after = ({v.rule for v in each.violations} for each in (strict, loose))
        # Output above a ceiling eats into the reserve, so reserve is violated along with them.
        assert after - {"reserve"} == before - CONSTRAINTS_OF[family] - {"reserve"}
        lifted |= before - after
    assert lifted >= CONSTRAINTS_OF[family]


def test_a_sweep_prices_each_level_and_names_the_infeasible_ones():
    low, same, high = whatif.sweep(PAIR, "load", [50, 100, 130])
    assert low.total_cost == pytest.approx(10 * (40 + 60 + 30))
    assert same.total_cost == pytest.approx(10 * (80 + 100 + 60) + 30 * 20)
    assert (same.unit_hours, high.status, high.total_cost) == (4, "infeasible", None)
    assert "hour 2" in high.problem
    statuses = [point.status for point in whatif.sweep(PAIR, "reserve", [25, 26])]
    assert [status == "infeasible" for status in statuses] == [False, True]


def test_the_remedy_gives_a_schedule():
    case = replace(PAIR, demand=(5, 170, 60), reserve=(0, 10, 0))
    remedied = whatif.apply_remedy(case, sfuc.solve(case).diagnosis.remedy)
    assert sfuc.solve(remedied).verdict.passed
    assert remedied.demand[2] == 60


def test_the_released_name_of_solve_against_baseline_still_works():
    assert whatif.settle is whatif.solve_against_baseline
    baseline, result = whatif.settle(sfuc.solve(PAIR), whatif.scale_load(PAIR, add=1, hours=[1]))
    assert result.total_cost - baseline.total_cost == pytest.approx(10)


def test_a_difference_matches_units_by_name():
    new = Unit(name="new", p_max=50, cost_fixed=1, cost_linear=20)
    found = whatif.difference(
        sfuc.solve(PAIR), sfuc.solve(replace(PAIR, units=(new, PEAKER, CHEAP)))
    )
    assert found.cost_change == pytest.approx(1 - 10 * 20)
    assert found.before.astype(int).tolist() == [[0, 0, 0], [0, 1, 0], [1, 1, 1]]
    assert (found.switched_on, found.switched_off, found.caution) == (1, 1, None)


def test_a_difference_says_when_it_may_be_noise():
    base = sfuc.solve(PAIR)

    def caution(result, baseline=base):
        return whatif.difference(baseline, result).caution

    slightly_more = sfuc.solve(whatif.scale_load(PAIR, add=1, hours=[1]))
    assert caution(slightly_more) is None  # the same units run
    peak_moved = sfuc.solve(replace(PAIR, demand=(120, 81, 60)))
    assert "may be the heuristic's noise" in caution(peak_moved)
    assert "different horizons" in caution(sfuc.solve(whatif.set_horizon(PAIR, 4)))
    assert caution(base) is None
    # $3,000 against $3,010: bounds of $2,995 and $3,005 prove the sign, and looser ones do not.
    bounded = replace(base, lower_bound=2995)
    assert caution(replace(slightly_more, lower_bound=3005), bounded) is None
    assert "between -$10 and $15" in caution(replace(slightly_more, lower_bound=2990), bounded)
    wasteful = replace(sfuc.solve(whatif.pin_unit(PAIR, "peaker", [1], on=True)), case=PAIR)
    assert "baseline's cheaper schedule is still feasible" in caution(wasteful)
    assert "this schedule is feasible in the baseline too" in caution(base, wasteful)
