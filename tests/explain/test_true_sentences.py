"""What is said of every unit-hour and decision is true, judged by the case and the checker."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest

import sfuc
from sfuc.explain import moment, moment_count, why
from tests.support.brute_force import corners, solve_hour_lp
from tests.support.random_cases import random_case, random_full_case

NUMBER = r"(-?[\d,]+(?:\.\d+)?)"
HOURS = r"(hours? \d+(?:(?: to |, | and )\d+)*)"


@cache
def results():
    readings = product(range(45), ("exact", "published"))
    solved = [sfuc.solve(random_case(seed, 4, 6), reading=name) for seed, name in readings]
    solved += [sfuc.solve(random_case(seed, 4, 6, ramps=False), "refined") for seed in range(5)]
    # With other components, SF's stages work on the net load. The enumeration ignores carbon.
    cases = (random_full_case(seed, 4, 6, buses=1 + 2 * (seed % 2)) for seed in range(12))
    solved += [sfuc.solve(replace(case, carbon_price=0)) for case in cases]
    return [result for result in solved if result.stages]


@cache
def reasons():
    """Every unit-hour of every result, with the reason for its final state."""
    return [
        (result, j, k, why(result, result.net_case.unit_names[j], k + 1))
        for result in results()
        for j, k in np.ndindex(result.stages[0].commitment.shape)
    ]


def matching(pattern, stage):
    """Each history entry of that stage that matches, with the numbers that it quotes."""
    found = []
    for result, j, k, reason in reasons():
        for entry in reason.history:
            if entry.stage == stage and (match := re.search(pattern, entry.text)):
                numbers = [read(group) for group in match.groups()]
                found.append((result, j, k, *numbers))
    assert found, f"no case ever says {pattern!r}"
    return found


def read(text):
    if not text.startswith("hour"):
        return float(text.replace(",", ""))
    stretches = re.findall(r"(\d+)(?: to (\d+))?", text)
    return [hour for first, last in stretches for hour in range(int(first), int(last or first) + 1)]


def test_the_cases_reach_every_kind_of_decision():
    causes = Counter(reason.cause.stage for *_, reason in reasons())
    names = {"hour_based", "feasibility_check", "unit_based", "reserve_based", "recovery"}
    assert causes.keys() == names | {"refinement", "network"}


def test_a_history_follows_the_stages_and_the_cause_is_the_last_switch():
    for result, j, k, reason in reasons():
        states = [bool(stage.commitment[j, k]) for stage in result.stages]
        assert [entry.on for entry in reason.history] == states
        assert reason.headline == f"G{j} is {'on' if states[-1] else 'off'} in hour {k + 1}."
        assert set(states[reason.history.index(reason.cause) :]) == {states[-1]}
        assert reason.cause.changed == (len(set(states)) > 1)
        for entry in reason.history:
            assert re.fullmatch(r"[A-Z].*\.", entry.text)
            assert not re.search(r"\b(nan|inf|None)\b|  |hours [,.]|-[\d,.]+ MW", entry.text)


def test_a_reason_at_a_given_stage_is_for_that_stage():
    for result in results()[:8]:
        for stage, j, k in product(result.stages, range(4), range(6)):
            reason = why(result, f"G{j}", k + 1, stage.name)
            assert reason.on == stage.commitment[j, k]
            assert result.stages.index(result.stage(reason.cause.stage)) <= result.stages.index(
                stage
            )


def test_replays_end_at_their_stage_and_the_named_moment_switches_the_unit_hour():
    for result in results():
        for stage in result.stages:
            moments = [moment(result, stage, n) for n in range(moment_count(stage) + 1)]
            assert (moments[-1].commitment == stage.commitment).all()
            for each in moments:
                assert not re.search(r"\b(nan|inf|None)\b|  |hours [,.]|-[\d,.]+ MW", each.text)
    for result, j, k, reason in reasons():
        stage = result.stage(reason.cause.stage)
        assert moment(result, stage, reason.cause.moment).commitment[j, k] == reason.on


def hour_costs(result, k):
    """(17) for every set of units that can serve the hour, by enumeration on the blocks."""
    case, stage = result.net_case, result.stages[0]
    blocks, low, high = stage.blocks, stage.low[:, k], stage.high[:, k]
    least, most = (case.demand[k] - wind[k] for wind in (case.renewable_max, case.renewable_min))
    locked, costs = stage.lock[:, k] > 0, {}
    for on in map(np.array, product([False, True], repeat=len(case.units))):
        made = max(least, low[on].sum())
        if (on != stage.commitment[:, k])[locked].any() or made > most + 1e-6:
            continue
        if high[on].sum() < made + case.reserve[k] - 1e-6:
            continue
        cost, left, offers = stage.switch_cost[on, k].sum(), made - low[on].sum(), []
        for j in np.flatnonzero(on):
            cost += blocks.base_cost[j]
            for slope, start, end in zip(blocks.slopes[j], blocks.edges[j], blocks.edges[j, 1:]):  # noqa: B905
                cost += slope * max(min(end, low[j]) - start, 0)
                offers.append((slope, max(min(end, high[j]) - max(start, low[j]), 0)))
        for slope, width in sorted(offers):
            cost, left = cost + slope * min(width, left), max(left - width, 0)
        costs[tuple(on)] = cost
    return costs


def test_the_cost_of_the_other_choice_is_what_enumeration_gives():
    enumerated = cache(hour_costs)
    for result, j, k, rise in matching(rf"it costs \${NUMBER} more in this hour", "hour_based"):
        costs, chosen = enumerated(result, k), result.stages[0].commitment[:, k]
        other = min(cost for on, cost in costs.items() if on[j] != chosen[j])
        assert rise == pytest.approx(other - costs[tuple(chosen)], abs=0.006)
    for result, j, k in matching("SF finds no set of units with(?:out)? it", "hour_based"):
        assert {on[j] for on in enumerated(result, k)} == {result.stages[0].commitment[j, k]}


def test_units_said_to_be_too_little_cannot_serve_the_hour():
    for result, j, k, _ in matching(rf"which is {NUMBER} MW too little", "hour_based"):
        others = result.stages[0].commitment[:, k] & (np.arange(4) != j)
        assert tuple(others) not in hour_costs(result, k)


def test_shares_and_their_rounding_are_quoted_truly():
    for result, j, k, percent, rise in matching(
        rf"needs only {NUMBER}% of .* up costs \${NUMBER} more", "hour_based"
    ):
        stage = result.stages[0]
        assert stage.commitment[j, k] and 0 < percent < 100
        assert percent == pytest.approx(100 * stage.share[j, k], abs=0.06)
        least = solve_hour_lp(result.net_case, stage, k).fun
        if (whole := hour_costs(result, k).get(tuple(stage.commitment[:, k]))) is not None:
            assert rise == pytest.approx(whole - least, abs=0.006)


@pytest.mark.parametrize(("verb", "sign"), [("make a profit of", 1), ("lose", -1)])
def test_a_profit_at_the_hours_prices_is_the_units_best(verb, sign):
    for result, j, k, amount in matching(rf"the unit would {verb} \${NUMBER}", "hour_based"):
        stage, unit = result.stages[0], result.net_case.units[j]
        prices, low, high = stage.decisions[k].lp, stage.low[j, k], stage.high[j, k]
        outputs, costs = np.transpose(corners(unit, 10))
        made = outputs.clip(low, high)
        income = prices.energy_price * made + prices.reserve_price * (high - made)
        best = (income - np.interp(made, outputs, costs)).max() - stage.switch_cost[j, k]
        assert sign * amount == pytest.approx(best, abs=0.006)
        assert stage.commitment[j, k] == (sign > 0)


def test_locks_are_worded_as_the_case_has_them():
    for result, j, k, ran, limit in matching(
        r"had run for (\d+) h .* time of (\d+) h", "hour_based"
    ):
        unit = result.net_case.units[j]
        assert (ran, limit) == (unit.initial_hours, unit.min_up) and ran + k < limit
    for result, j, k, rested, limit in matching(
        r"been off for (\d+) h .* time of (\d+) h", "hour_based"
    ):
        unit = result.net_case.units[j]
        assert (-rested, limit) == (unit.initial_hours, unit.min_down) and rested + k < limit
    for result, j, _, made, limit in matching(
        rf"produced {NUMBER} MW in the .* {NUMBER} MW", "hour_based"
    ):
        assert made > limit == result.net_case.units[j].shutdown_limit
    for result, j, k in matching("The case pins it", "hour_based"):
        assert sfuc.Pin(f"G{j}", k + 1, result.stages[0].commitment[j, k]) in result.net_case.pins


def test_a_unit_hour_is_called_uncommittable_only_where_minimum_outputs_overshoot():
    for result, j, k, rank, room in matching(
        rf"ranks (\d+) .*the {NUMBER} MW", "feasibility_check"
    ):
        above = result.stages[1].ranking[: int(rank)]
        assert above[-1] == f"G{j}"
        assert room <= result.net_case.demand[k] + 0.005
        assert sum(unit.p_min for unit in result.net_case.units if unit.name in above) > room


def test_a_repair_names_a_real_violation_and_exactly_the_hours_added():
    for result, j, k, lasted, limit, added in matching(
        rf"after (\d+) h .* time is (\d+) h.* adds {HOURS}", "unit_based"
    ):
        unit, old, new = result.net_case.units[j], *(s.commitment[j] for s in result.stages[1:3])
        assert added == (np.flatnonzero(new & ~old) + 1).tolist() and k + 1 in added
        pattern = "01"[unit.history > 0] * abs(unit.history) + "".join("01"[int(v)] for v in old)
        spells = {(spell[0], len(spell)) for spell in re.findall("1+|0+", pattern)[:-1]}
        limits = {"1": unit.min_up, "0": unit.min_down}
        assert lasted < limit
        assert any(n == lasted and limits[state] == limit for state, n in spells)


def test_the_reserve_based_stage_is_quoted_truly():
    for result, j, k, headroom, offer, left in matching(
        rf"has {NUMBER} MW of headroom.* provides {NUMBER} MW.* leaves {NUMBER} MW", "reserve_based"
    ):
        assert result.stages[2].commitment[j, k] and not result.stages[3].commitment[j, k]
        assert (
            offer <= result.net_case.units[j].p_max and headroom - offer - 0.02 <= left <= headroom
        )
    for result, j, k, short in matching(rf"would be {NUMBER} MW short", "reserve_based"):
        assert short > 0 and result.stages[3].commitment[j, k]
    for result, j, k, rise in matching(rf"the hour would cost \${NUMBER} more", "reserve_based"):
        assert rise > 0 and result.stages[3].commitment[j, k] and result.reading == "published"
    for result, j, _, left, limit in matching(r"last (\d+) h.* time of (\d+) h", "reserve_based"):
        assert 0 < left < limit == result.net_case.units[j].min_up
    for result, j, k in matching("in the middle of a run", "reserve_based"):
        assert result.stages[3].commitment[j, k - 1] if k else result.net_case.units[j].history > 0
        assert result.stages[2].commitment[j, k + 1]


def test_outputs_and_prices_are_the_results_own():
    for result, j, k, made, price in matching(
        rf"produces {NUMBER} MW.* is \${NUMBER}/MWh", "dispatch"
    ):
        outputs = result.stage("dispatch")
        assert made == pytest.approx(outputs.power[j, k], abs=0.006)
        if not outputs.resources:
            assert price == pytest.approx(outputs.price[k], abs=0.006)
    for result, _, k, price in matching(rf"price is \${NUMBER}/MWh on the cost blocks", "dispatch"):
        assert price == pytest.approx(result.stage("dispatch").price[k], abs=0.006)
    for result, j, k, price in matching(rf"its bus, B\d, is \${NUMBER}/MWh", "network"):
        assert price == pytest.approx(
            result.bus_prices.loc[result.case.units[j].bus, k + 1], abs=0.006
        )
    for result, j, _, made in matching(rf"produces {NUMBER} MW, its maximum", "dispatch"):
        assert made == result.net_case.units[j].p_max


def test_a_load_is_called_demand_only_where_it_is_the_cases_own():
    for result, _, k, load in matching(rf"has {NUMBER} MW of demand", "hour_based"):
        assert load == pytest.approx(max(result.case.demand[k] - result.case.renewable_max[k], 0))
    for result, _, k, load in matching(rf"has {NUMBER} MW of net load", "hour_based"):
        net = result.net_case
        assert load == pytest.approx(max(net.demand[k] - net.renewable_max[k], 0), abs=0.006)
