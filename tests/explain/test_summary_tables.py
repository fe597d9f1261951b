"""The summaries show every cost that the checker finds, and cached answers cannot be altered."""

from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc.explain import result_summary, why_beside, why_component
from sfuc.explain.cost_changes import cost_changes
from sfuc.explain.display import size_text
from sfuc.explain.prices import exact_prices


@pytest.fixture(scope="module")
def solar():
    return sfuc.solve(sfuc.load_case("ten_unit_solar"))


def test_the_table_of_hours_has_a_column_for_each_result_table(solar):
    table = result_summary.by_hour(solar)
    for each in solar.case.result_tables():
        (heading,) = (name for name in table if name.startswith(each.title))
        assert table[heading][:-1].tolist() == pytest.approx(solar.table(each.name).sum().tolist())
    assert np.isnan(table["State of charge (MWh)"].iloc[-1])


def test_an_unfamiliar_kind_of_cost_appears_in_every_breakdown(solar):
    costs = solar.verdict.other_costs | {"fees": np.full(24, 10.0)}
    with_fees = replace(solar, verdict=replace(solar.verdict, other_costs=costs))
    assert result_summary.cost_by_kind(with_fees).set_index("Kind").at["Fees", "Cost"] == 240
    assert result_summary.by_hour(with_fees)["Fees ($)"].iloc[-1] == 240
    units, others = (
        result_summary.cost_by_unit(with_fees),
        result_summary.cost_by_component(with_fees),
    )
    assert units["Total"].sum() + others["Cost"].sum() == pytest.approx(solar.total_cost + 240)
    assert cost_changes(solar, with_fees) == [("the cost of fees changes", 240)]


def test_the_size_of_a_case_counts_each_component(solar):
    assert size_text(solar.case) == "10 units, 1 renewable plant, 1 storage unit, 24 hours"
    assert size_text(sfuc.load_case("pjm5")) == "5 units, 5 buses, 6 lines, 1 hour"


def test_cached_prices_are_read_only(solar):
    with pytest.raises(ValueError, match="read-only"):
        exact_prices(solar.case, solar.stages[-1])[0] = 0


def test_the_released_name_still_works():
    assert why_beside is why_component
