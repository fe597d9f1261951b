"""The paper's figures, and which of them cannot be right."""

from dataclasses import replace

import pytest

import sfuc
from sfuc.paper import paper_system, paper_systems


def test_only_costs_a_whole_dollar_under_the_bound_are_marked():
    marked = {
        name: set(system.published.query("below_optimum")["method"])
        for name, system in paper_systems().items()
    }
    # TS-IRP on ten units and ELR on twenty are under their bounds by cents alone.
    assert {name: methods for name, methods in marked.items() if methods} == {
        "ten_unit": {"SF"},
        "ten_unit_x2": {"LRGA"},
        "ten_unit_x4": {"LRGA"},
    }
    assert len(marked) == 7


@pytest.mark.parametrize(("name", "cost"), [("ten_unit", 563_977.02), ("ieee118", 1_643_818.96)])
def test_the_printed_schedules_are_feasible_at_their_known_costs(name, cost):
    system = paper_systems()[name]
    verdict = sfuc.check(system.case, system.printed > 0, system.printed)
    assert verdict.passed and verdict.total_cost == pytest.approx(cost, abs=0.005)


def test_an_edited_case_is_no_longer_the_papers():
    case = sfuc.load_case("ten_unit")
    assert paper_system(replace(case, name="Renamed")).name == "ten_unit"
    assert paper_system(replace(case, reserve=())) is None


def test_a_caller_cannot_change_the_cached_tables():
    system = paper_systems()["ten_unit"]
    with pytest.raises(ValueError, match="read-only"):
        system.printed[:] = 0
    published = system.published
    published["total_cost"] = 0
    assert paper_systems()["ten_unit"].published["total_cost"].min() == 563_865
