"""pglib-uc JSON."""

import copy
import json

import pytest

from sfuc import Case, Unit, load_case, save_case
from tests.importer.support import LOAD, case, reading, refusal, shared, text

PGLIB = {
    "time_periods": 2,
    "demand": [50, 60.5],
    "reserves": [5, 6],
    "thermal_generators": {
        "steam": {
            "must_run": 0, "power_output_minimum": 20, "power_output_maximum": 80,
            "ramp_up_limit": 10, "ramp_down_limit": 40, "ramp_startup_limit": 45,
            "ramp_shutdown_limit": 45, "time_up_minimum": 3, "time_down_minimum": 0,
            "power_output_t0": 0, "unit_on_t0": 0, "time_up_t0": 0, "time_down_t0": 7,
            "startup": [{"lag": 1, "cost": 9}, {"lag": 5, "cost": 30}],
            "piecewise_production": [{"mw": 20, "cost": 300}, {"mw": 80, "cost": 900}],
        }
    },
    "renewable_generators": {
        "wind": {"power_output_minimum": [0, 1], "power_output_maximum": [4, 5]},
        "sun": {"power_output_minimum": [2, 2], "power_output_maximum": [2, 3]},
    },
}  # fmt: skip


def test_a_small_file():
    steam = Unit(
        name="steam", p_min=20, p_max=80, cost_points=((20, 300), (80, 900)), min_up=3,
        start_tiers=((1, 9), (5, 30)), initial_hours=-7, initial_power=0, ramp_up=10, ramp_down=40,
        startup_limit=30, shutdown_limit=45,
    )  # fmt: skip
    assert case(both=json.dumps(PGLIB)) == Case([steam], [50, 60.5], [5, 6], [2, 3], [6, 8])


def test_its_units_go_with_another_load():
    found = reading(json.dumps(PGLIB), text(LOAD)).case
    assert (found.unit_names, found.hours) == (("steam",), 24)


def places(node, path=()):
    yield path
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from places(node[key], (*path, key))


def test_a_wrong_value_anywhere_is_named():
    for *parents, last in list(places(PGLIB))[1:]:
        if last == "time_up_t0":  # not used for a unit that is off
            continue
        data = node = copy.deepcopy(PGLIB)
        for key in parents:
            node = node[key]
        node[last] = "text"
        assert (f"[{last}]" if isinstance(last, int) else last) in refusal(both=json.dumps(data))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"demand": [1,', "not valid JSON at line 1"),
        ('{"a":' * 100_000, "nested too deeply"),
        ('{"a": 1, "a": 2}', "used twice"),
        ('{"commitment": [[1]]}', "a result, not a case"),
        (json.dumps(PGLIB | {"time_periods": 3}), "demand has 2 entries, not 3"),
        (json.dumps(PGLIB).replace("60.5", "9" * 5000), "demand[1] is not a finite number"),
    ],
    ids=lambda value: value[:20],
)
def test_malformed_files(content, words):
    assert words in refusal(both=content)


@pytest.mark.parametrize(
    ("name", "target"), [("ferc_2015-01-01_lw", "folder"), ("rts_gmlc_2020-01-27", "book.xlsx")]
)
def test_converting_a_benchmark_loses_nothing(tmp_path, name, target):
    original = load_case(shared("pglib", f"{name}.json"))
    save_case(original, tmp_path / target)
    assert load_case(tmp_path / target) == original


def test_reserve_that_only_the_benchmark_allows_before_a_shutdown_is_named():
    data = copy.deepcopy(PGLIB)
    data["thermal_generators"]["steam"]["ramp_down_limit"] = 10
    said = refusal(both=json.dumps(data))
    assert "ramp_down_limit" in said and "(steam)" in said
    assert case(both=json.dumps(data), ignore_unclear="yes").units[0].shutdown_limit == 30
    assert case(both=json.dumps(data | {"reserves": [0, 6]})).units[0].shutdown_limit == 30


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"shutdown_cost": 5}, "'shutdown_cost' of thermal_generators (steam)"),
        ({"startup": [{"lag": 1, "cost": 30}, {"lag": 5, "cost": 9}]}, "costs that fall"),
        ({"startup": [{"lag": 2, "cost": 9}, {"lag": 5, "cost": 30}]}, "before the first delay"),
        ({"unit_on_t0": 1, "time_up_t0": 2, "power_output_t0": 20}, "time_down_t0 of a unit"),
    ],
)
def test_what_the_benchmarks_model_would_read_differently_is_named(changes, named):
    data = copy.deepcopy(PGLIB)
    data["thermal_generators"]["steam"] |= changes
    assert named in refusal(both=json.dumps(data))
    assert case(both=json.dumps(data), ignore_unclear="yes").unit_names == ("steam",)


def test_a_section_that_the_benchmark_does_not_have_is_named():
    assert "'storage' of pglib-uc" in refusal(both=json.dumps(PGLIB | {"storage": {"a": {}}}))
