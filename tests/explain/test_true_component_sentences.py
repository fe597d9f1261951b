"""What is said of storage, renewables, shedding and lines is true, by the results' tables."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import sfuc
from sfuc import Bus, Case, Line, Unit
from sfuc.explain import moment, moment_count, why, why_component
from sfuc.explain.components import component_names
from sfuc.explain.storage_plan import plan_text
from sfuc.methods.table import METHODS, flowchart_steps
from tests.explain.test_true_sentences import HOURS, NUMBER, read
from tests.support.brute_force import dispatch_cost
from tests.support.random_cases import random_full_case

PRICE = r"(-?\$[\d,.]*\d)"
CENTS = {"abs": 0.011}
GARBLED = r"\b(nan|inf|None)\b|  |hours [,.]|-[\d,.]+ MW| \.| , "


@cache
def results():
    seeds = sorted(set(range(44)) - {1, 3, 5, 6, 7, 11, 21, 27, 37})  # slow to prove infeasible
    solved = [sfuc.solve(random_full_case(seed, 3, 6, buses=1 + 2 * (seed % 2))) for seed in seeds]
    solved = [result for result in solved if result.total_cost is not None]
    networks = [result.case for result in solved if result.case.lines]
    return solved + [sfuc.solve(case, "refined") for case in networks[-4:]]


@cache
def answers(kind):
    return [
        (result, name, hour, str(why_component(result, kind, name, hour)))
        for result in results()
        for name in component_names(result.case).get(kind, ())
        for hour in range(1, 7)
    ]


@cache
def reasons():
    return [
        (result, name, hour, str(why(result, name, hour)))
        for result in results()
        if result.case.lines
        for name in result.case.unit_names
        for hour in range(1, 7)
    ]


def matching(pattern, among):
    """Each text that matches, with what it quotes: numbers, lists of hours, or names."""
    found = [
        (result, name, hour, *(quoted(group) for group in match.groups()))
        for result, name, hour, text in among
        if (match := re.search(pattern, text))
    ]
    assert found, f"no case ever says {pattern!r}"
    return found


def quoted(text):
    return text if text[0].isupper() else read(text.replace("$", ""))


def row(rows, name):
    return next(each for each in rows if each.name == name)


def prices(result, owner):
    return result.bus_prices.loc[owner.bus] if result.case.lines else result.price


def test_every_answer_reads_cleanly():
    plans = [plan_text(r.case, r.plan, hour) for r in results() if r.plan for hour in range(7)]
    texts = [text for kind in ("store", "plant", "shed") for *_, text in answers(kind)]
    assert not [text for text in texts + plans if re.search(GARBLED, text) or text[-1] != "."]


def test_storage_trades_in_the_hours_and_at_the_prices_named_and_the_trade_pays():
    texts = answers("store")
    for verb, table, sign, pattern in (
        ("charges", "discharge", 1, "next discharges in|last discharged in"),
        ("discharges", "charge", -1, "last charged in|recharges in"),
    ):
        said = rf"It {verb} at {PRICE}/MWh.*(?:{pattern}) {HOURS}, at {PRICE}.* at {PRICE}/MWh or"
        for result, name, hour, own, others, least, even in matching(said, texts):
            store = row(result.case.storage, name)
            price, kept = (
                prices(result, store),
                store.charge_efficiency * store.discharge_efficiency,
            )
            assert (own, least) == pytest.approx((price[hour], price[others].min()), **CENTS)
            assert (getattr(result, table).loc[name, others] > 0).all()
            bought, sold = (price[hour], even)[::sign]
            assert sold - store.cost_linear == pytest.approx(bought / kept, abs=0.02)
            assert (sign * (price[others] - even) > -0.02).all()


def test_idle_storage_has_no_trade_left_that_the_checker_would_pass():
    for verb, sign in (("discharge above", 1), ("charge below", -1)):
        pattern = rf"could {verb} {PRICE}/MWh, but no other hour"
        for result, name, hour, even in matching(pattern, answers("store")):
            price = prices(result, row(result.case.storage, name)).drop(hour)
            assert (sign * (price - even) < 0.011).all()
        pattern = rf"could {verb} {PRICE}/MWh, as in {HOURS}, but its power"
        for result, name, hour, _, others in matching(pattern, answers("store")):
            store = row(result.case.storage, name)
            for other in others:
                charge, discharge = result.charge, result.discharge
                buy, sell = (hour, other)[::sign]
                charge.loc[name, buy] += 0.1 / store.charge_efficiency
                discharge.loc[name, sell] += 0.1 * store.discharge_efficiency
                tried = sfuc.check(
                    result.case, result.commitment, result.power, charge=charge, discharge=discharge
                )
                assert f"store {name}" in {violation.place for violation in tried.violations}


def test_storage_limits_and_reasons_to_wait_are_real():
    texts = answers("store")
    for result, name, hour, size in matching(rf"full, with {NUMBER} MWh", texts):
        assert result.energy.loc[name, hour] == pytest.approx(size, **CENTS)
        assert size == row(result.case.storage, name).energy_max
    for result, name, hour in matching("It is at its charging limit", texts):
        limit = row(result.case.storage, name).max_charge
        assert result.charge.loc[name, hour] == pytest.approx(limit, **CENTS)
    for result, name, _, owed in matching(rf"must end the horizon with {NUMBER} MWh", texts):
        assert result.energy.loc[name, 6] == pytest.approx(owed, **CENTS)
    for pattern, sign in (("keeps its energy for", 1), ("waits to charge in", -1)):
        for result, name, hour, later in matching(rf"{pattern} {HOURS}", texts):
            price = prices(result, row(result.case.storage, name))
            assert min(later) > hour and sign * (price[later[0]] - price[hour]) > -0.011


def test_storage_that_must_burn_a_surplus_says_how_much():
    unit = Unit(name="U", p_min=52, p_max=60, cost_linear=10, must_run=True, initial_hours=1)
    store = sfuc.StorageUnit(
        name="S", p_max=20, energy_max=1, initial_energy=1, charge_efficiency=0.5
    )
    reason = why_component(sfuc.solve(Case([unit], [50], storage=[store])), "store", "S", 1)
    assert reason.headline == "S charges 4 MW and discharges 2 MW in hour 1."
    assert "loses 2 MWh on purpose" in reason.text


def test_a_plant_is_curtailed_only_where_its_energy_is_worth_no_more_than_it_costs():
    plants = answers("plant")
    for result, name, hour, cut, price in matching(
        rf"curtailed by {NUMBER} MW.* is {PRICE}/", plants
    ):
        plant = row(result.case.renewables, name)
        assert cut == pytest.approx(result.curtailed.loc[name, hour], **CENTS)
        assert price == pytest.approx(prices(result, plant)[hour], **CENTS)
        assert price <= plant.cost_linear + 0.011
    for result, _, hour, made in matching(rf"output is {NUMBER} MW, the minimum", plants):
        least = [unit.p_min for unit in result.case.units] @ result.commitment[hour]
        assert made == pytest.approx(least, **CENTS)


def test_shed_load_is_quoted_truly_and_the_lines_called_congested_are():
    for result, bus, hour, shed in matching(rf"^{NUMBER} MW of the", answers("shed")):
        assert shed == pytest.approx(result.shed.loc[bus, hour], **CENTS)
    for result, bus, hour in matching("^No load is shed", answers("shed")):
        assert result.shed.loc[bus, hour] < 0.0011
    for among in (reasons(), *map(answers, ("store", "plant", "shed"))):
        for result, _, hour, line in matching(r"Line (L\d) is congested", among):
            limit = row(result.case.lines, line).limit
            assert abs(result.flows.loc[line, hour]) == pytest.approx(limit, **CENTS)


def test_a_unit_hour_that_a_line_needs_can_be_switched_on_one_bus_and_not_on_the_network():
    for result, name, hour in matching(r"needs it o.* over its limit", reasons()):
        on = result.commitment.astype(bool)
        on.loc[name, hour] ^= True
        assert dispatch_cost(result.case, on.to_numpy()) == np.inf
        assert dispatch_cost(replace(result.case, lines=()), on.to_numpy()) < np.inf


def test_the_relief_of_moving_a_mw_is_what_the_checkers_power_flow_gives():
    pattern = rf"by (G\d) at .* place of (G\d) .* takes {NUMBER} MW .* bus (B\d) to bus (B\d)"
    for result, _, hour, line, up, down, relief, start, end in matching(
        rf"[Ll]ine (L\d).*{pattern}", reasons()
    ):
        power, own = result.power.copy(), row(result.case.lines, line)
        power.loc[[up, down], hour] += [1, -1]
        tables = result.stages[-1].resources.tables
        flows = sfuc.check(result.case, result.commitment, power, **tables).flows
        change = (flows - result.flows).loc[line, hour]
        assert {start, end} == {own.from_bus, own.to_bus}
        assert relief == pytest.approx(-change if start == own.from_bus else change, abs=0.006)


def test_an_hour_of_the_dispatch_adds_up_to_its_demand():
    signs = {"producing": 1, " supply": 1, " discharges": 1, " charges": -1}
    for result in results():
        for hour, demand in enumerate(result.case.demand, 1):
            text = moment(result, result.stage("dispatch"), hour).text
            patterns = {f"{words} {NUMBER} MW": sign for words, sign in signs.items()}
            patterns[f"{NUMBER} MW of load is shed"] = 1
            total = sum(s * read(n) for p, s in patterns.items() for n in re.findall(p, text))
            assert total == pytest.approx(demand, abs=0.03), text


def triangle(**changes):
    """A third of what Cheap sends to C goes by line AB."""
    cheap = Unit(name="Cheap", p_max=400, cost_linear=20, bus="A", initial_hours=1)
    costly = Unit(name="Dear", p_min=20, p_max=200, cost_linear=50, bus="C")
    lines = [
        Line(name=a + b, from_bus=a, to_bus=b, reactance=1, limit=50 if b == "B" else None)
        for a, b in ("AB", "AC", "BC")
    ]
    buses = [Bus(name=name, load_share=name == "C") for name in "ABC"]
    return replace(Case([cheap, costly], [120, 300], buses=buses, lines=lines), **changes)


def test_the_network_step_replays_the_overload_the_redispatch_and_the_start():
    result = sfuc.solve(triangle())
    texts = [moment(result, result.stages[-1], number).text for number in range(4)]
    assert moment_count(result.stages[-1]) == 3
    assert all("line AB by 50 MW in hour 2" in text for text in texts[:3])
    assert "a new commitment for 1 unit" in texts[0] and "still overloads" in texts[2]
    assert "Dear is switched on in hour 2" in texts[3] and "takes 0.33 MW off" in texts[3]
    assert f"${150 * (50 - 20):,}.00 more than on one bus" in texts[3]
    assert why(result, "Dear", 2).cause.moment == 3
    calm = sfuc.solve(triangle(demand=[120, 60]))
    assert "line AB, at 80% of its limit in hour 1" in moment(calm, calm.stages[-1], 0).text


@pytest.mark.parametrize("method", METHODS)
def test_every_method_names_the_line_that_needs_a_unit(method):
    case = triangle(storage=[sfuc.StorageUnit(name="S", p_max=10, energy_max=10, bus="C")])
    result = sfuc.solve(case, method)
    assert "ine AB" in str(why(result, "Dear", 2))
    steps = list(flowchart_steps(method, case))
    assert steps[0] == "storage_plan" and steps[steps.index("dispatch") + 1] == "network"
    for stage in result.stages:
        for number in range(moment_count(stage) + 1):
            assert not re.search(r"\b(nan|inf|None)\b|  ", moment(result, stage, number).text)


def test_a_question_about_nothing_is_refused_by_name():
    result = sfuc.solve(sfuc.load_case("ten_unit_solar"))
    with pytest.raises(ValueError, match="no store 'solar'; it has store 'battery' and plant"):
        why_component(result, "store", "solar", 1)
    with pytest.raises(ValueError, match="hour must be 1 to 24"):
        why_component(result, "plant", "solar", 25)
    assert why_component(result, "plant", "solar", 12, "unit_based").headline.startswith(
        "In the plan"
    )
