"""Each lesson's case shows what its text says."""

from dataclasses import asdict, replace
from functools import cache
from itertools import product

import numpy as np
import pytest

import sfuc
from sfuc.explain import moment_count, why
from sfuc.lessons.marking import first_attempt, mark
from sfuc.lessons.placeholders import compute_answer
from sfuc.lessons.reading import LIBRARY, read_lesson
from sfuc.paper import paper_systems
from sfuc.whatif import pin_unit
from sfuc.workspace.attempts import Exercise

# The keys under which release 0.2.0 saved exercise attempts at its lessons' cases, in order.
RELEASED_ATTEMPT_KEYS = (
    "5ff6c70a 35bb7605 12bb049f 4f86f6a8 39dbcc72 4e2709c 5d74fb61 ebefd3f0 f422ea80 "
    "c74947f2 a121d7d7 5748178 8045623 59466cc5 633fc311 eda3cd08 7aa6e626"
)


@cache
def solved_lesson(number):
    """The lesson, its results, the right choice, and the answer on one line."""
    (path,) = LIBRARY.glob(f"{number}-*.toml")
    lesson = read_lesson(path)
    runs = {name: sfuc.solve(run.case, **asdict(run.options)) for name, run in lesson.runs.items()}
    right, text = compute_answer(lesson, runs)
    return lesson, runs, lesson.choices[right].text, " ".join(text.split())


def hours(stage, j):
    return (np.flatnonzero(stage.commitment[j]) + 1).tolist()


@pytest.mark.parametrize("number", range(1, len(list(LIBRARY.glob("*.toml"))) + 1))
def test_a_lesson_opens_at_a_stage_that_ran(number):
    lesson, runs, _, text = solved_lesson(number)
    result = runs[lesson.opening.run]
    if lesson.opening.stage == "refinement":
        result = runs["refined"]
    if lesson.opening.stage == "storage_plan":
        assert result.plan and result.case.storage
    else:
        assert moment_count(result.stage(lesson.opening.stage)) >= max(lesson.opening.decision, 1)
    assert "{" not in text


def test_coal_runs_only_above_the_load_that_repays_its_no_load_cost():
    lesson, runs, right, text = solved_lesson(1)
    coal, gas = lesson.case.units
    assert (coal.cost_linear, gas.cost_linear) == (15, 30)
    assert (coal.cost_fixed, gas.cost_fixed) == (3100, 100)
    assert runs["sf"].commitment.loc["Coal"].tolist() == [d > 200 for d in lesson.case.demand]
    assert right == "In some" and "only in hours 3 to 5" in text
    assert runs["published"].commitment.loc["Coal"].all() and "runs Coal in hours 1 to 6" in text


def test_oil_runs_only_for_the_reserve():
    lesson, runs, right, text = solved_lesson(2)
    assert lesson.case.reserve == pytest.approx(np.array(lesson.case.demand) / 10)
    assert not runs["without"].commitment.loc["Oil"].any()
    assert set(runs["with"].power.loc["Oil"]) == {0, lesson.case.units[2].p_min}
    assert right == "Something, but under 5%" and "adds $1,370.00" in text
    assert "too little" in why(runs["with"], *lesson.opening.subject).text


def test_the_unit_based_stage_repairs_a_minimum_down_time_and_a_minimum_up_time():
    lesson, runs, right, _ = solved_lesson(3)
    coal, gas, oil = lesson.case.units
    assert (gas.min_down, oil.min_up) == (3, 2) and max(lesson.case.demand[3:5]) < coal.p_max
    initial, repaired = runs["sf"].stage("hour_based"), runs["sf"].stage("unit_based")
    violations = sfuc.check(lesson.case, initial.commitment, initial.power).violations
    assert [(v.unit, v.rule) for v in violations] == [("Gas", "min_down"), ("Oil", "min_up")]
    assert sfuc.check(lesson.case, repaired.commitment, repaired.power).passed
    assert (repaired.commitment == runs["sf"].commitment).all(axis=None)
    assert (
        right == "It runs at its minimum output" and runs["sf"].total_cost > runs["free"].total_cost
    )


def test_the_valley_makes_the_check_promote_and_then_force_off():
    lesson, runs, right, _ = solved_lesson(4)
    coal, lignite, _ = lesson.case.units
    assert coal.p_min + lignite.p_min == 130 and coal.min_down == lignite.min_down == 4
    assert lesson.case.demand[3:5] == (100, 100)
    initial, checked = runs["sf"].stages[:2]
    assert hours(initial, 0) == hours(initial, 1) == [1, 2, 3, 6, 7, 8, 9]
    assert initial.commitment.sum(axis=1).argmax() == 0  # Coal heads the first ranking
    acts = [(decision.unit, decision.action) for decision in checked.decisions]
    assert acts == [("Lignite", "promote"), ("Coal", "force_off")]
    assert right == "Lignite" and "recovery" not in [stage.name for stage in runs["sf"].stages]


def test_only_the_optimum_starts_gas_while_it_is_hot():
    lesson, runs, right, text = solved_lesson(5)
    assert [d > lesson.case.units[0].p_max for d in lesson.case.demand].index(True) == 3
    starts = {name: result.verdict.start_cost[1].tolist() for name, result in runs.items()}
    assert not any(starts["sf"]) and runs["sf"].commitment.loc["Oil", 4:].all()
    assert starts["spread"][:4] == [0, 0, 0, 1500] and starts["best"][:4] == [0, 0, 600, 0]
    assert runs["best"].status == "optimal"
    assert runs["sf"].total_cost > runs["spread"].total_cost > runs["best"].total_cost
    assert (
        right == "Before it is needed"
        and "in hour 4, but that is a cold start and costs $1,500.00" in text
    )


def test_steam_must_start_two_hours_early_and_recovery_does_it():
    lesson, runs, right, text = solved_lesson(6)
    assert runs["sf"].power.loc["Steam", 2:5].tolist() == pytest.approx([0, 20, 60, 100])
    assert hours(runs["sf"].stage("reserve_based"), 1)[0] == 5
    assert hours(runs["no_ramps"].stages[-1], 1)[0] == 5
    assert sfuc.solve(pin_unit(lesson.case, "Steam", [3], on=False)).status == "infeasible"
    assert right == "Hour 3" and "20 MW and 60 MW to reach 100 MW" in text
    assert not runs["sf"].used_milp_fallback


def test_the_papers_cost_is_below_the_proven_bound():
    lesson, runs, right, text = solved_lesson(7)
    method, claim = paper_systems()["ten_unit"].published.loc[0, ["method", "total_cost"]]
    assert method == "SF" and f"${claim:,.0f}" in lesson.story and f"${claim:,.0f}" in text
    assert runs["best"].status == "optimal" and claim + 1 < runs["best"].lower_bound
    assert right == "Under 0.1%" and "$563,977.02" in text
    assert runs["sf"].total_cost == pytest.approx(563_977.02, abs=0.005)


def test_the_right_choice_follows_the_case_and_is_not_stored():
    lesson = solved_lesson(1)[0]
    busy = sfuc.solve(replace(lesson.case, demand=[350] * 6))
    right, text = compute_answer(lesson, {"sf": busy, "published": busy})
    assert lesson.choices[right].text == "In all six" and "hours 1 to 6" in text


def test_the_exercise_passes_only_feasible_commitments_and_its_best_is_the_optimum():
    case = sfuc.load_case("four_unit")
    on = first_attempt(case)
    assert [str(v) for v in mark(case, on).verdict.violations] == [
        "hour 3: supply is 50 MW below demand"
    ]
    costs = {}
    for peakers_on in product([False, True], repeat=2):
        on[[0, 3], 2] = peakers_on
        verdict = mark(case, on).verdict
        costs[peakers_on] = verdict.total_cost if verdict.passed else None
    # U1 must run for four hours, so only U4 can cover the peak alone.
    assert {peakers_on for peakers_on, cost in costs.items() if cost} == {(False, True)}
    best = mark(case, sfuc.solve(case, "milp").stages[-1].commitment).verdict
    assert best.passed and costs[False, True] > best.total_cost == pytest.approx(73_804.64)


def test_the_rounded_hours_cost_more_and_their_day_less():
    _, runs, right, text = solved_lesson(8)
    rounded, exact = (runs[name].stage("hour_based").decisions for name in ("rounded", "exact"))
    # For 30 MW, Gas costs 600 + 20 x 30 and Oil 50 + 35 x 30. Oil then starts twice, for $300.
    assert [a.cost - b.cost for a, b in zip(rounded, exact, strict=True)] == pytest.approx(
        [0, 100, 0, 0, 0, 100, 0]
    )
    assert runs["rounded"].stages[0].share[1, 1] == pytest.approx(30 / 150)
    assert right == "The rounded LP solution" and "by $400.00" in text and "cost $600.00" in text
    assert "Oil in hours 2 and 6" in text and "continuously in hours 2 to 6" in text


def test_the_list_overlooks_a_start():
    lesson, runs, right, text = solved_lesson(9)
    assert [d > 250 + 300 for d in lesson.case.demand] == [hour == 3 for hour in range(1, 9)]
    assert runs["list"].stages[0].order.tolist() == [2, 1, 0, 3]
    # For 50 MW, U1 costs 213 + 20.88 x 50 and a start of 350; U4 252 + 23.8 x 50 and 0.02.
    assert right.startswith("No") and "U4 in hour 3 and saves $164.98" in text


def test_the_trellis_drops_the_optimum_in_hour_3():
    _, runs, right, text = solved_lesson(10)
    assert right.startswith("No") and "by $305.26" in text and "U1 in hours 2 to 5" in text
    trellis = runs["all"].stages[0]
    kept = [trellis.commitment_to(3, place)[:, :3].tolist() for place in range(3)]
    assert [[0, 0, 1], [1, 1, 1], [1, 1, 1], [0, 0, 0]] in kept and "U4 in hour 3" in text


def test_no_price_brings_out_part_of_a_unit():
    lesson, runs, right, text = solved_lesson(11)
    u2 = lesson.case.units[1]
    assert f"{(u2.cost_fixed / u2.cost_quadratic) ** 0.5:.0f} MW" == "346 MW" and "346 MW" in text
    assert runs["long"].total_cost == pytest.approx(runs["best"].total_cost)
    assert runs["long"].stages[0].ended == "settled"
    assert right.startswith("No") and "needs 130 MW from U2" in text


def test_the_peaker_loses_its_start_up_and_no_load_costs_and_less_at_the_hull_price():
    _, _, right, text = solved_lesson(12)
    assert right == "With a loss" and "profit is -$600.00" in text and "is $40.00/MWh" in text
    # 40 + 600 / 50 a MWh, on 30 MW. Consumers pay 15 for 490 MWh, hour 3's price, and the loss.
    assert "Gas: $52.00/MWh" in text and "still -$240.00" in text
    assert "pay $19,550.00 in total, instead of $17,150.00" in text


def test_saved_exercise_attempts_are_still_found_for_every_released_lesson():
    exercise, keys = Exercise(), RELEASED_ATTEMPT_KEYS.split()
    for number in range(1, len(keys) + 1):
        (path,) = LIBRARY.glob(f"{number}-*.toml")
        exercise.attempt_at(read_lesson(path).case)
    assert list(exercise.attempts) == keys
