"""Sentences on cases small enough to work out by hand."""

import numpy as np
import pytest

import sfuc
from sfuc import Case, Unit
from sfuc.explain import moment, result_summary, why
from sfuc.explain.blocks import blocks_text
from sfuc.explain.pinning import pinned_text
from sfuc.explain.stages.recovery import recovery_text
from sfuc.explain.wording import gap_text
from sfuc.records import Change, RecoveryDecision
from sfuc.whatif import pin_unit

BASE = Unit(name="Base", p_min=20, p_max=100, cost_linear=10, initial_hours=5)
PEAK = Unit(
    name="Peak", p_min=10, p_max=50, cost_fixed=40, cost_linear=30, hot_start_cost=70, min_up=3
)
CASE = Case([BASE, PEAK], [80, 120, 90])


def with_pin(case, unit, hour, on):
    pinned = sfuc.solve(pin_unit(case, unit, [hour], on=on))
    return pinned_text(sfuc.solve(case), pinned, unit, hour, on=on)


def test_a_unit_that_is_off_says_what_running_would_cost():
    # $340 at minimum output and $70 to start, less the $100 that Base saves.
    assert str(why(sfuc.solve(CASE, reading="exact"), "Peak", 1)) == (
        "Peak is off in hour 1. The hour has 80 MW of demand. Running it would cost $340.00 an "
        "hour at its minimum output of 10 MW, plus $70.00 of start-up cost charged to this hour. "
        "SF's best set of units with it costs $310.00 more in this hour."
    )


def test_an_hour_added_for_a_minimum_time_says_so():
    assert str(why(sfuc.solve(CASE), "Peak", 3)) == (
        "Peak is on in hour 3. The unit-based stage switched it on. Before the repair, Peak stops "
        "after 1 h on (hour 2), but its minimum up time is 3 h. The cheapest feasible on/off "
        "pattern adds hour 3, at an estimated cost of $240.00. The next best pattern costs "
        "$240.00 more."
    )


def test_a_pin_gives_the_cost_or_the_obstacle():
    assert with_pin(CASE, "Peak", 1, True) == (
        "With Peak held on in hour 1, the final schedule costs $240.00 more: $3,890.00. "
        "Compared with the first schedule, Peak is switched on in hour 1."
    )
    assert with_pin(CASE, "Peak", 2, False).startswith(
        "With Peak held off in hour 2, the case is infeasible. "
    )


def test_a_pin_that_lowers_the_cost_is_put_down_to_the_heuristic():
    text = with_pin(sfuc.load_case("four_unit"), "U1", 3, False)
    assert " less: " in text and text.endswith("the first schedule was not optimal.")


def test_no_schedule_is_not_called_infeasible_without_proof():
    free = sfuc.solve(CASE)
    unknown = sfuc.Result(CASE, "sf", "unknown", 0.0, ())
    assert "infeasible" not in pinned_text(free, unknown, "Peak", 1, on=True)


@pytest.mark.parametrize(
    ("cost", "bound", "text"),
    [
        (100_901, 100_000, "at most 0.91% above the best possible"),
        (100_900, 100_000, "at most 0.90% above the best possible"),
        (100_000.51, 100_000, "at most 0.0006% above the best possible"),
        (100_000.05, 100_000, "proved optimal"),
        (12, -3, "at most $15.01 above the best possible"),
        (12, None, "no bound on the best possible is known"),
    ],
)
def test_a_gap_is_never_understated(cost, bound, text):
    assert gap_text(cost, bound) == text


def test_blocks_are_described_for_curved_straight_and_fixed_units():
    units = [Unit(name="Curved", p_max=100, cost_quadratic=0.1), BASE]
    case = Case([*units, Unit(name="Fixed", p_min=5, p_max=5, cost_linear=1)], [50])
    curved, straight, fixed = (
        blocks_text(case, sfuc.linearise(case, 2), n) for n in case.unit_names
    )
    assert "2 blocks, with incremental costs from $5.00 to $15.00/MWh" in curved
    assert "is $62.50 an hour" in curved
    assert "1 block, with an incremental cost of $10.00/MWh" in straight
    assert "the blocks are exact" in straight
    assert "needs no blocks" in fixed


def test_the_costs_add_up_and_name_the_hours_owed():
    result = sfuc.solve(CASE)
    assert result_summary.cost_by_kind(result)["Cost"].tolist() == [3580, 70, 0]
    assert result_summary.cost_by_unit(result)["Total"].tolist() == [2600, 1050]
    stages = result_summary.cost_by_stage(result)
    assert stages["Cost"].tolist() == [3410, 3410, 3650, 3650, 3650]
    assert stages["Violations"].tolist() == [1, 1, 0, 0, 0]
    assert result_summary.hours_owed(result).to_numpy().tolist() == [["Peak", "on", 1]]


def test_replaying_leaves_the_result_as_it_was():
    result = sfuc.solve(CASE)
    before = [stage.commitment.copy() for stage in result.stages]
    moment(result, result.stage("unit_based"), 1)
    assert all(map(np.array_equal, before, (stage.commitment for stage in result.stages)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("Wind", 1), "no unit is named 'Wind'"),
        (("Base", 0), "hour must be 1 to 3"),
        (("Base", 1, "recovery"), "stage must be one that ran"),
    ],
)
def test_asking_about_what_is_not_there_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        why(sfuc.solve(CASE), *arguments)


def test_recovery_says_how_a_change_helps_in_another_hour():
    def text_for(short_in):
        return recovery_text(RecoveryDecision(Change("Peak", (3,), ()), "shortage", (short_in,), 9))

    assert text_for(3) == "Supply was up to 9 MW short in hour 3, so Peak is switched on in hour 3."
    assert text_for(4).endswith("through ramp, start-up and shutdown limits.")
