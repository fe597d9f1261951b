"""The figures of SF's stages show the right numbers."""

from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc import figures

TEN = sfuc.load_case("ten_unit")


def traces(figure):
    return {trace.name: trace for trace in figure.data}


@pytest.mark.parametrize("count", [1, 3, 10])
def test_blocks_touch_the_curve_and_miss_it_by_the_known_error(count):
    unit = TEN.units[5]
    drawn = traces(figures.blocks_figure(TEN, sfuc.linearise(TEN, count), unit.name))
    power = np.linspace(unit.p_min, unit.p_max, count + 1)
    cost = np.polyval([unit.cost_quadratic, unit.cost_linear, unit.cost_fixed], power)
    assert drawn["Blocks"].y == pytest.approx(cost)
    worst = unit.cost_quadratic * (power[1] - power[0]) ** 2 / 4
    assert max(drawn["Error"].y) == pytest.approx(worst, abs=1e-5)


def test_the_merit_order_has_no_gaps_and_demand_falls_in_the_marginal_block():
    stage = sfuc.hour_based(TEN)
    for hour in (1, 5, 12, 17):
        drawn = traces(figures.stack_figure(TEN, stage, hour))
        bars = [drawn[name] for name in ("Minimum outputs", "In use", "Marginal block", "Headroom")]
        left, width = (np.concatenate([bar[side] for bar in bars]) for side in ("x", "width"))
        assert left[1:] == pytest.approx((left + width)[:-1])
        running = [
            unit for unit, on in zip(TEN.units, stage.commitment[:, hour - 1], strict=True) if on
        ]
        assert width.sum() == pytest.approx(sum(unit.p_max for unit in running))
        assert 0 < TEN.demand[hour - 1] - bars[2].x[0] <= bars[2].width[0] + 1e-6


def test_the_ranking_crosses_demand_where_units_stop_being_committable():
    case = replace(TEN, demand=(330, *TEN.demand[1:]))
    checked = sfuc.feasibility_check(case, sfuc.hour_based(case))
    drawn = traces(figures.ranking_figure(case, checked, 1))
    assert max(drawn["Committable"].y) <= 330 < min(drawn["Does not fit"].y)


@pytest.mark.parametrize("name", ["ten_unit", "ten_unit_x4"])
def test_stacked_outputs_reach_demand_with_renewables_and_in_groups(name):
    case = sfuc.load_case(name)
    case = replace(case, renewable_max=[60] * 24)
    drawn = figures.dispatch_figure(case, sfuc.solve(case).power).data
    assert np.sum([layer.y for layer in drawn], axis=0) == pytest.approx(case.demand)
    assert len(drawn) <= 11 and drawn[-1].name == "Renewables"


def test_only_feasible_stages_are_drawn_as_feasible():
    drawn = traces(figures.stage_cost_figure(sfuc.solve(TEN)))
    assert drawn["Violates a constraint"].x == ("Hour-based", "Feasibility check")
    assert drawn["Feasible"].x == ("Unit-based", "Reserve-based", "Dispatch")


def test_each_block_has_the_true_incremental_cost_of_its_midpoint():
    case = sfuc.load_case("ten_unit")
    drawn = {t.name: t for t in figures.blocks_figure(case, sfuc.linearise(case), "U1").data}
    stairs, true = drawn["Block's incremental cost"], drawn["True incremental cost"]
    assert (true.y[0], true.y[-1]) == pytest.approx((16.19 + 0.00096 * 150, 16.19 + 0.00096 * 455))
    middles = np.add(stairs.x[::2], stairs.x[1::2]) / 2
    assert stairs.y[::2] == stairs.y[1::2] == pytest.approx(np.interp(middles, true.x, true.y))


def test_shares_and_their_rounding_add_up_to_the_commitment():
    case = sfuc.load_case("ten_unit")
    stage = sfuc.hour_based(case)
    share, added = figures.shares_figure(case, stage, 1).data
    assert share.y[:3] == pytest.approx([1, (770 - 455) / 455, 0])
    assert np.add(share.y, added.y) == pytest.approx(stage.commitment[:, 0].astype(float))
    large = sfuc.load_case("ten_unit_x10")
    stage = sfuc.hour_based(large)
    assert {*stage.decisions[9].lp.in_part} < {*figures.shares_figure(large, stage, 10).data[0].x}
