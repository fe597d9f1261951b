"""The prices in the table of hours agree with a worked example."""

import pytest

import sfuc
from sfuc.explain.result_summary import by_hour
from tests.support.homework import CASE, PRICES


@pytest.mark.parametrize("method", ["refined", "milp"])
@pytest.mark.parametrize("blocks", [1, 10])
def test_searches_give_the_true_curves_prices(method, blocks):
    result = sfuc.solve(CASE, method, blocks=blocks)
    assert result.price.tolist() == pytest.approx([7.70, 9.60, 12.00, 8.65])
    assert by_hour(result)["Price ($/MWh)"][:4].tolist() == pytest.approx(PRICES)


def test_sf_gives_the_blocks_incremental_costs_and_the_exact_prices():
    table = by_hour(sfuc.solve(CASE))[:4]
    assert table["Incremental cost ($/MWh)"].tolist() == pytest.approx([7.625, 9.625, 11.9, 8.575])
    assert table["Exact price ($/MWh)"].tolist() == pytest.approx(PRICES)


def test_the_textbooks_table_adds_up():
    table = by_hour(sfuc.solve(CASE, "milp")).set_index("Hour")
    assert table.loc["3", ["U1", "U2", "U3"]].tolist() == pytest.approx([500, 400, 200])
    assert table["U1"].isna().tolist() == [True, True, False, True, False]
    assert table.at["1", "Running ($)"] == pytest.approx(100 + 6 * 170 + 0.005 * 170**2)
    assert table.at["Total", "Running ($)"] == pytest.approx(20162.75)
