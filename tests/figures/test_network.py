"""The network's diagram, and the parts of an LMP."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from sfuc import Case, Unit, load_case, solve
from sfuc.case import Bus, Line
from sfuc.common.paths import ROOT
from sfuc.explain import congestion
from sfuc.figures import loading_figure, network_figure
from sfuc.figures.bus_layout import bus_positions


def load_pocket(lines, **more):
    """100 MW of load in town, a $10 unit up the hill, and a $50 one of 30 MW in town."""
    units = [Unit(name="cheap", p_max=200, cost_linear=10, bus="hill")]
    units += [Unit(name="local", p_max=30, cost_linear=50, bus="<b>town", must_run=True)]
    buses = [Bus(name="hill"), Bus(name="<b>town", load_share=1)]
    return Case(units, [50, 100], buses=buses, lines=lines, **more)


def line(name, limit, ends=("hill", "<b>town")):
    return Line(name=name, from_bus=ends[0], to_bus=ends[1], reactance=1, limit=limit)


def traces_named(figure, name):
    return [trace for trace in figure.data if trace.name == name]


def test_the_parts_add_up_to_the_published_lmps():
    result = solve(case := load_case(ROOT / "sample_cases" / "pjm5"))
    parts = [congestion.price_parts(case, result.stages[-1], bus, 1) for bus in case.bus_names]
    sums = [table["$/MWh"].sum() for table in parts]
    assert sums == pytest.approx([16.98, 26.38, 30.00, 39.94, 10.00], abs=0.005)
    relaxed = replace(case, lines=[*case.lines[:5], replace(case.lines[5], limit=241)])
    assert parts[0]["Shadow price"][1] == pytest.approx(
        result.total_cost - solve(relaxed).total_cost
    )


def test_a_line_drawn_against_its_flow_has_the_same_parts():
    for ends in (("hill", "<b>town"), ("<b>town", "hill")):
        stage = solve(case := load_pocket([line("L", 80, ends)])).stages[-1]
        parts = congestion.price_parts(case, stage, "hill", 2)
        assert parts.iloc[1].tolist() == ["Line L", pytest.approx(40), -1, pytest.approx(-40)]
        explanation = congestion.why_price(case, stage, "hill", 2)
        assert "at bus hill costs $10.00." in explanation
        assert "$50.00 for energy, minus $40.00 for congestion on line L." in explanation
        arrow, positions = traces_named(network_figure(case, stage), "Flow")[0], bus_positions(case)
        assert (arrow.x[1] - arrow.x[0]) * (positions[1, 0] - positions[0, 0]) > 0


def test_the_cost_of_shedding_caps_an_lmp():
    # At bus 2, which has no load, a MW would crowd 2 MW of the town's supply off the line.
    buses = [Bus(name="1"), Bus(name="2"), Bus(name="3", load_share=1)]
    lines = [line("a", 10, "12"), line("b", None, "23"), line("c", None, "13")]
    units = [Unit(name="G", p_max=99, cost_linear=10, bus="1")]
    case = Case(units, [50], buses=buses, lines=lines, shedding_cost=100)
    stage = solve(case).stages[-1]
    parts = congestion.price_parts(case, stage, "2", 1)
    assert parts["$/MWh"].tolist() == pytest.approx([100, 90, -90])
    assert "That comes to $190.00" in congestion.why_price(case, stage, "2", 1)
    assert network_figure(case, stage).data[-1].marker.symbol[2] == "triangle-down"


def test_the_one_bus_dispatch_shows_its_overloads_and_parallel_lines_stand_apart():
    case = load_pocket([line("A", 40), line("B", 60, ("<b>town", "hill"))])
    last = solve(case).stages[-1]
    assert congestion.most_congested(case, last.one_bus) == 2
    before, after = network_figure(case, last.one_bus), network_figure(case, last)
    assert traces_named(before, "Overloaded")[-1].hovertext == (
        "Line A: 50 of 40 MW from bus hill to bus &lt;b&gt;town",
    )
    assert "ignores the flow limits" in congestion.why_price(case, last.one_bus, "hill", 2)
    assert not traces_named(after, "Overloaded")
    assert (
        abs(traces_named(after, "At limit")[-1].y[0] - traces_named(after, "50 to 90%")[-1].y[0])
        > 0.1
    )
    assert loading_figure(case, last).data[0].z.tolist() == [[1, 3], [0, 1]]


def test_an_infeasible_dispatch_shows_no_prices():
    case = load_pocket([line("L", 60)])
    case = replace(
        case,
        units=[*case.units, Unit(name="x", p_max=20, cost_fixed=9, cost_linear=90, bus="<b>town")],
    )
    failed = solve(case).stages[-1].redispatch
    assert "no meaningful prices" in congestion.why_price(case, failed, "hill", 2)
    assert "36" not in "".join(network_figure(case, failed).data[-1].hovertext)


@pytest.mark.parametrize("seed", range(8))
def test_no_bus_hides_another(seed):
    rng = np.random.default_rng(seed)
    size, placed = int(rng.integers(2, 40)), seed % 4 / 3  # none, some or all have coordinates
    spots = [
        {"x": rng.integers(4), "y": rng.integers(4)} if rng.random() < placed else {}
        for _ in range(size)
    ]
    buses = [Bus(name=str(b), load_share=1, **spot) for b, spot in enumerate(spots)]
    lines = [line(f"L{b}", None, (str(b), str(rng.integers(b)))) for b in range(1, size)]
    positions = bus_positions(
        Case([Unit(name="G", p_max=9, cost_linear=1, bus="0")], [1], buses=buses, lines=lines)
    )
    assert positions.min() >= 0 and positions.max() <= 1 and pdist(positions).min() > 0.03


def test_the_cached_layout_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        bus_positions(load_pocket([line("A", 80)]))[:] = 0


def test_the_ring_carries_its_bus_label_and_no_label_is_cut_at_the_edge():
    case = load_pocket([line("A", 80)])
    figure = network_figure(case, solve(case).stages[-1], hour=2, bus="hill")
    assert traces_named(figure, "Chosen")[0].text == ("<b>Bus hill:<br>&#36;10.00</b>",)
    assert figure.data[-1].text[0] == "" and "50.00" in figure.data[-1].text[1]
    assert all(trace.cliponaxis is False for trace in figure.data)
