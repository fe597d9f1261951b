"""The heatmap, Fig. 3 and the sweep plot hold the right numbers and marks."""

import html
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc import Case, Pin, Unit
from sfuc.figures import capacity_figure, commitment_figure, sweep_figure
from sfuc.figures.commitment import unit_rows
from sfuc.whatif import SweepPoint

BASE = Unit(name="10", p_max=100, cost_linear=10, initial_hours=1, ramp_up=30)
PEAK = Unit(name="<b>$x$ %{y}", p_max=40, cost_linear=30, min_up=2)
IDLE = Unit(name="2", p_max=200, cost_linear=90)
CASE = Case((BASE, PEAK, IDLE), (50, 100, 70), reserve=(5, 25, 5), pins=(Pin("2", 1, False),))
ON = np.array([[1, 1, 1], [0, 1, 0], [0, 0, 0]])
POWER = np.array([[50, 80, 70], [0, 20, 0], [0, 0, 0]])


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def unit_hours(trace):
    return [(html.unescape(unit), hour) for unit, hour in zip(trace.y, trace.x, strict=True)]


def test_fig_3_respects_ramp_limits_and_marks_a_shortfall():
    found = traces(capacity_figure(CASE, ON, POWER))
    assert found["Demand + reserve"].y == (55, 125, 75)
    assert found["Available output"].y == (100, 50 + 30 + 40, 100)
    assert (found["Shortfall"].x, found["Shortfall"].customdata) == ((2,), (5,))


def test_fig_3_counts_renewables_only_as_far_as_they_are_used():
    windy = replace(CASE, demand=(60, 100, 70), renewable_max=(45, 0, 0))
    found = traces(capacity_figure(windy, ON, POWER, baseline=sfuc.solve(CASE)))
    assert found["Available, with renewables"].y[0] == 100 + 10
    assert found["Baseline requirement"].y == (55, 125, 75)


def test_each_kind_of_marked_unit_hour_has_its_own_symbol():
    before = np.array([[1, 1, 1], [0, 0, 1], [0, 0, 0]])
    violations = sfuc.check(CASE, ON, POWER).violations
    found = traces(commitment_figure(CASE, ON, before=before, violations=violations))
    expected = {
        "Switched on": [(PEAK.name, 2)],
        "Switched off": [(PEAK.name, 3)],
        "Violates a constraint": [(PEAK.name, 2)],
        "Pinned": [("2", 1)],
    }
    assert {name: unit_hours(found[name]) for name in expected} == expected
    assert len({found[name].marker.symbol for name in expected}) == len(expected)


def test_clicks_name_the_right_unit_whatever_the_order_and_names_stay_text():
    figure = commitment_figure(CASE, ON, rows=[2, 1], clickable=True, selected=(PEAK.name, 3))
    points = traces(figure)["cells"]
    assert [(CASE.unit_names[j], hour) for j, hour in points.customdata] == unit_hours(points)
    assert unit_hours(points)[3] == (PEAK.name, 1)
    assert not set("<>$%") & set("".join(points.y))
    assert figure.layout.yaxis.type == "category"
    assert (figure.layout.shapes[0].x0, figure.layout.shapes[0].y0) == (2.5, 0.5)


@pytest.mark.parametrize(
    ("choice", "rows"),
    [
        ({"order": "size"}, [2, 0, 1]),
        ({"hide_idle": True}, [0, 1]),
        ({"hide_idle": True, "order": "marked", "marked": 1 - ON}, [2, 1, 0]),
        ({"search": " <B> "}, [1]),
    ],
)
def test_rows_are_filtered_and_sorted(choice, rows):
    assert unit_rows(CASE, ON, **choice) == rows


def test_a_sweep_tells_infeasible_from_not_found():
    points = [SweepPoint(1, "feasible", 9), SweepPoint(2, "unknown"), SweepPoint(3, "infeasible")]
    found = traces(sweep_figure(points, "load"))
    assert found["Total cost"].y == (9, None, None)
    assert (found["No schedule found"].x, found["Infeasible"].x) == ((2,), (3,))


def test_figures_what_ifs_and_the_launcher_do_without_streamlit():
    code = "import sys, sfuc.figures, sfuc.cli.launch, sfuc.workspace.links; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "sfuc.whatif" in loaded.split() and "streamlit" not in loaded.split()
