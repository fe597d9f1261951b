"""Each lesson's case shows what its text says."""

from dataclasses import asdict, replace
from functools import cache
from itertools import product

import numpy as np
import pytest

import sfuc
from sfuc.explain import moment_count, why
from sfuc.lessons.facts import work_out
from sfuc.lessons.marking import first_attempt, mark
from sfuc.lessons.reading import LIBRARY, read_lesson
from sfuc.paper import paper_systems
from sfuc.whatif import pin_unit


@cache
def taught(number):
    """The lesson, its results, the right choice, and the answer on one line."""
    (path,) = LIBRARY.glob(f"{number}-*.toml")
    lesson = read_lesson(path)
    runs = {name: sfuc.solve(run.case, **asdict(run.options)) for name, run in lesson.runs.items()}
    right, text = work_out(lesson, runs)
    return lesson, runs, lesson.choices[right].text, " ".join(text.split())


def hours(stage, j):
    return (np.flatnonzero(stage.commitment[j]) + 1).tolist()


@pytest.mark.parametrize("number", range(1, len(list(LIBRARY.glob("*.toml"))) + 1))
def test_a_lesson_opens_at_a_stage_that_ran(number):
    lesson, runs, _, text = taught(number)
    result = runs[lesson.opening.run]
    if lesson.opening.stage == "refinement":
        result = runs["refined"]
    if lesson.opening.stage == "storage_plan":
        assert result.plan and result.case.storage
    else:
        assert moment_count(result.stage(lesson.opening.stage)) >= max(lesson.opening.decision, 1)
    assert "{" not in text


def test_coal_runs_only_above_the_load_that_repays_its_fixed_cost():
    lesson, runs, right, text = taught(1)
    coal, gas = lesson.case.units
    assert (coal.cost_linear, gas.cost_linear) == (15, 30)
    assert (coal.cost_fixed, gas.cost_fixed) == (3100, 100)
    assert runs["sf"].commitment.loc["Coal"].tolist() == [d > 200 for d in lesson.case.demand]
    assert right == "In some" and "only in hours 3 to 5" in text
    assert runs["rough"].commitment.loc["Coal"].all() and "runs Coal in hours 1 to 6" in text


def test_oil_runs_only_for_the_reserve():
    lesson, runs, right, text = taught(2)
    assert lesson.case.reserve == pytest.approx(np.array(lesson.case.demand) / 10)
    assert not runs["without"].commitment.loc["Oil"].any()
    assert set(runs["with"].power.loc["Oil"]) == {0, lesson.case.units[2].p_min}
    assert right == "Something, but under 5%" and "adds $1,370.00" in text
    assert "too little" in why(runs["with"], *lesson.opening.cell).text


def test_the_unit_based_stage_mends_a_rest_and_a_run():
    lesson, runs, right, _ = taught(3)
    coal, gas, oil = lesson.case.units
    assert (gas.min_down, oil.min_up) == (3, 2) and max(lesson.case.demand[3:5]) < coal.p_max
    draft, mended = runs["sf"].stage("hour_based"), runs["sf"].stage("unit_based")
    broken = sfuc.check(lesson.case, draft.commitment, draft.power).violations
    assert [(v.unit, v.rule) for v in broken] == [("Gas", "min_down"), ("Oil", "min_up")]
    assert sfuc.check(lesson.case, mended.commitment, mended.power).passed
    assert (mended.commitment == runs["sf"].commitment).all(axis=None)
    assert right == "It idles at its minimum" and runs["sf"].total_cost > runs["free"].total_cost


def test_the_valley_makes_the_check_promote_and_then_force_off():
    lesson, runs, right, _ = taught(4)
    coal, lignite, _ = lesson.case.units
    assert coal.p_min + lignite.p_min == 130 and coal.min_down == lignite.min_down == 4
    assert lesson.case.demand[3:5] == (100, 100)
    draft, checked = runs["sf"].stages[:2]
    assert hours(draft, 0) == hours(draft, 1) == [1, 2, 3, 6, 7, 8, 9]
    assert draft.commitment.sum(axis=1).argmax() == 0  # Coal heads the first ranking
    acts = [(decision.unit, decision.action) for decision in checked.decisions]
    assert acts == [("Lignite", "promote"), ("Coal", "force_off")]
    assert right == "Lignite" and "recovery" not in [stage.name for stage in runs["sf"].stages]


def test_only_the_optimum_starts_gas_while_it_is_hot():
    lesson, runs, right, text = taught(5)
    assert [d > lesson.case.units[0].p_max for d in lesson.case.demand].index(True) == 3
    starts = {name: result.verdict.start_cost[1].tolist() for name, result in runs.items()}
    assert not any(starts["sf"]) and runs["sf"].commitment.loc["Oil", 4:].all()
    assert starts["spread"][:4] == [0, 0, 0, 1500] and starts["best"][:4] == [0, 0, 600, 0]
    assert runs["best"].status == "optimal"
    assert runs["sf"].total_cost > runs["spread"].total_cost > runs["best"].total_cost
    assert right == "Before it is needed" and "in hour 4, but cold, for $1,500.00" in text


def test_steam_must_start_two_hours_early_and_recovery_does_it():
    lesson, runs, right, text = taught(6)
    assert runs["sf"].power.loc["Steam", 2:5].tolist() == pytest.approx([0, 20, 60, 100])
    assert hours(runs["sf"].stage("reserve_based"), 1)[0] == 5
    assert hours(runs["quick"].stages[-1], 1)[0] == 5
    assert sfuc.solve(pin_unit(lesson.case, "Steam", [3], on=False)).status == "infeasible"
    assert right == "Hour 3" and "20 MW and 60 MW to reach 100 MW" in text
    assert not runs["sf"].used_milp_fallback


def test_the_papers_cost_is_below_the_proven_bound():
    lesson, runs, right, text = taught(7)
    method, claim = paper_systems()["ten_unit"].published.loc[0, ["method", "total_cost"]]
    assert method == "SF" and f"${claim:,.0f}" in lesson.story and f"${claim:,.0f}" in text
    assert runs["best"].status == "optimal" and claim + 1 < runs["best"].lower_bound
    assert right == "Under 0.1%" and "$563,977.02" in text
    assert runs["sf"].total_cost == pytest.approx(563_977.02, abs=0.005)


def test_the_right_choice_follows_the_case_and_is_not_stored():
    lesson = taught(1)[0]
    busy = sfuc.solve(replace(lesson.case, demand=[350] * 6))
    right, text = work_out(lesson, {"sf": busy, "rough": busy})
    assert lesson.choices[right].text == "In all six" and "hours 1 to 6" in text


def test_the_exercise_passes_just_the_legal_patterns_and_its_best_is_the_optimum():
    case = sfuc.load_case("four_unit")
    on = first_attempt(case)
    assert [str(v) for v in mark(case, on).verdict.violations] == [
        "hour 3: supply is 50 MW below demand"
    ]
    costs = {}
    for dear in product([False, True], repeat=2):
        on[[0, 3], 2] = dear
        verdict = mark(case, on).verdict
        costs[dear] = verdict.total_cost if verdict.passed else None
    # U1 must run for four hours, so only U4 can cover the peak alone.
    assert {dear for dear, cost in costs.items() if cost} == {(False, True)}
    best = mark(case, sfuc.solve(case, "milp").stages[-1].commitment).verdict
    assert best.passed and costs[False, True] > best.total_cost == pytest.approx(73_804.64)


def test_the_rough_hours_cost_more_and_their_day_less():
    _, runs, right, text = taught(8)
    rough, exact = (runs[name].stage("hour_based").decisions for name in ("rough", "exact"))
    # For 30 MW, Gas costs 600 + 20 x 30 and Oil 50 + 35 x 30. Oil then starts twice, for $300.
    assert [a.cost - b.cost for a, b in zip(rough, exact, strict=True)] == pytest.approx(
        [0, 100, 0, 0, 0, 100, 0]
    )
    assert runs["rough"].stages[0].share[1, 1] == pytest.approx(30 / 150)
    assert right == "The rough answer" and "by $400.00" in text and "cost $600.00" in text
    assert "Oil for hours 2 and 6" in text and "unbroken in hours 2 to 6" in text


def test_the_list_overlooks_a_start():
    lesson, runs, right, text = taught(9)
    assert [d > 250 + 300 for d in lesson.case.demand] == [hour == 3 for hour in range(1, 9)]
    assert runs["list"].stages[0].order.tolist() == [2, 1, 0, 3]
    # For 50 MW, U1 costs 213 + 20.88 x 50 and a start of 350; U4 252 + 23.8 x 50 and 0.02.
    assert right.startswith("No") and "U4 in hour 3 and saves $164.98" in text


def test_the_trellis_drops_the_optimum_in_hour_3():
    _, runs, right, text = taught(10)
    assert right.startswith("No") and "by $305.26" in text and "U1 in hours 2 to 5" in text
    trellis = runs["all"].stages[0]
    kept = [trellis.commitment_to(3, place)[:, :3].tolist() for place in range(3)]
    assert [[0, 0, 1], [1, 1, 1], [1, 1, 1], [0, 0, 0]] in kept and "U4 in hour 3" in text


def test_no_price_brings_out_part_of_a_unit():
    lesson, runs, right, text = taught(11)
    u2 = lesson.case.units[1]
    assert f"{(u2.cost_fixed / u2.cost_quadratic) ** 0.5:.0f} MW" == "346 MW" and "346 MW" in text
    assert runs["long"].total_cost == pytest.approx(runs["best"].total_cost)
    assert runs["long"].stages[0].ended == "settled"
    assert right.startswith("No") and "needs 130 MW from U2" in text


def test_the_peaker_loses_its_start_and_fixed_cost_and_less_at_the_hull_price():
    _, _, right, text = taught(12)
    assert right == "With a loss" and "profit is -$600.00" in text and "is $40.00/MWh" in text
    # 40 + 600 / 50 a MWh, on 30 MW. Consumers pay 15 for 490 MWh, hour 3's price, and the loss.
    assert "Gas: $52.00/MWh" in text and "still -$240.00" in text
    assert "pay $19,550.00 in all, in place of $17,150.00" in text
