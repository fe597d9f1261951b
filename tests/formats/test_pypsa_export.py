"""An export solves in PyPSA as its README says, and opens again in sfuc."""

import textwrap
from dataclasses import replace

import pytest

import sfuc
from sfuc import Case, Pin, Unit

BACKUP = Unit(name="b", p_max=150, cost_linear=30)


def with_curve(*costs):
    points = list(zip((20, 80, 150), costs, strict=True))
    return Case([Unit(name="a", p_min=20, p_max=150, cost_points=points), BACKUP], [100, 160])


def always_out(**fields):
    unit = Unit(name="a", p_max=50, cost_linear=20, initial_hours=2, initial_power=30, **fields)
    return Case([unit, BACKUP], [40] * 3, pins=[Pin("a", hour, False) for hour in (1, 2, 3)])


# With a curve, unit a gives 100 MW and then 150 MW, and b the last 10 MW.
CASES = {
    "rising": (with_curve(400, 1000, 2400), 1400 + 2400 + 300),
    "free block": (with_curve(400, 400, 1800), 800 + 1800 + 300),
    "negative block": (with_curve(-100, -200, 900), -200 + 1100 * 20 / 70 + 900 + 300),
    "falling": (with_curve(-100, -700, -770), -720 - 770 + 300),
    "falling, then free": (with_curve(-100, -700, -700), -700 - 700 + 300),
    "always out": (always_out(p_min=10), 3 * 40 * 30),
    "always out, no minimum": (always_out(startup_limit=20), 3 * 40 * 30),
}


@pytest.mark.filterwarnings("ignore")  # PyPSA's own
@pytest.mark.parametrize("name", CASES)
def test_pypsa_solves_the_export_with_the_code_in_its_readme(name, tmp_path):
    pytest.importorskip("pypsa", reason="PyPSA is an optional dependency")
    case, cost = CASES[name]
    sfuc.save_pypsa(case, tmp_path)
    code = textwrap.dedent((tmp_path / "README.txt").read_text().split("\n\n")[1])
    variables = {}
    exec(code.replace('"this folder"', repr(str(tmp_path))), variables)
    assert variables["network"].objective == pytest.approx(cost)


@pytest.mark.parametrize("name", CASES)
def test_the_export_opens_again(name, tmp_path):
    case, cost = CASES[name]
    notices = sfuc.save_pypsa(case, tmp_path)
    assert any("reformulate_sos" in text for text in notices) == ("block" in name or "free" in name)
    back = sfuc.load_case(tmp_path)
    assert sfuc.solve(back, "milp").total_cost == pytest.approx(cost)
    if case.pins:
        assert replace(back.units[0], bus="") == case.units[0]
