"""Random cases, solved by Egret's default model. Keys are often left to its defaults."""

import json
import random

import pytest

from tests.peers.comparison import compare, peer, some_of

pytestmark = pytest.mark.filterwarnings("ignore")  # Egret's and Pyomo's own

HOURS = 4


def series(values):
    return {"data_type": "time_series", "values": list(values)}


def thermal_unit(rng, bus):
    low, high, slope = rng.choice([0, 10, 20]), rng.choice([60, 90]), rng.randint(10, 40)
    min_down, status = (
        rng.choice([1, 1.4, 2, 2.5]),
        rng.choice([-4, -1.5, -1, -0.4, 0.5, 1, 1.6, 4]),
    )
    unit = {"generator_type": "thermal", "bus": bus, "p_min": low, "p_max": high,
            "min_up_time": rng.choice([0, 1, 2, 2.4, 3]), "min_down_time": min_down,
            "ramp_up_60min": rng.choice([30, 200]), "ramp_down_60min": rng.choice([30, 200]),
            "initial_status": status}  # fmt: skip
    if status > 0:
        unit["initial_p_output"] = low + rng.choice([0, 25])
    points = [[5, 80], [40, 80 + 35 * slope], [70, 80 + 65 * slope + 150]]
    start_up = rng.choice([90, [[min_down, 40], [min_down + 2, 300]]])
    if rng.random() < 0.3:
        unit |= {"p_fuel": {"data_type": "fuel_curve", "values": points}, "fuel_cost": 1.5,
                 "startup_fuel": start_up}  # fmt: skip
    else:
        kind, values = rng.choice([("piecewise", points), ("polynomial", {"0": 70, "1": slope})])
        unit["p_cost"] = {"data_type": "cost_curve", "cost_curve_type": kind, "values": values}
        unit |= some_of(rng, 0.7, startup_cost=[start_up])
    return unit | some_of(
        rng, 0.25, startup_capacity=[low, low + 35], shutdown_capacity=[low, low + 35],
        shutdown_cost=[25], non_fuel_startup_cost=[15], non_fuel_no_load_cost=[12],
        fixed_commitment=[series([None, None, None, 0]), series([None, None, None, 1])],
        fast_start=[True], ramp_agc=[1], q_max=[30],
    )  # fmt: skip


def random_model(seed):
    rng = random.Random(seed)
    buses = ["a", "b", "c"][: rng.choice([1, 3])]
    generators = {name: thermal_unit(rng, rng.choice(buses)) for name in "ABCD"}
    generators["wind"] = {
        "generator_type": "renewable", "bus": rng.choice(buses),
        "p_max": series(rng.randint(5, 30) for _ in range(HOURS)),
        **some_of(rng, 0.3, p_min=[4], p_cost=[3], in_service=[False]),
    }  # fmt: skip
    loads = {
        bus: {"bus": bus, "p_load": series(rng.randint(90, 170) / len(buses) for _ in range(HOURS))}
        for bus in buses
    }
    elements = {"bus": {bus: {} for bus in buses}, "load": loads, "generator": generators}
    if rng.random() < 0.4:
        ramps = [
            f"ramp_{way}_{side}_60min" for way in ("up", "down") for side in ("input", "output")
        ]
        elements["storage"] = {"battery": {
            "bus": rng.choice(buses), "energy_capacity": 30, "max_charge_rate": 8,
            "max_discharge_rate": 12, **dict.fromkeys(ramps, 99),
            **some_of(rng, 0.4, charge_efficiency=[0.9], discharge_efficienty=[0.8],
                      initial_state_of_charge=[0.3], end_state_of_charge=[0.6],
                      minimum_state_of_charge=[0.2], discharge_cost=[2]),
        }}  # fmt: skip
    if len(buses) > 1:
        elements["branch"] = {
            start + end: {"from_bus": start, "to_bus": end, "reactance": rng.randint(1, 4) / 10,
                          "rating_long_term": rng.choice([35, 300]),
                          "branch_type": rng.choice(["line", "transformer"]),
                          "transformer_tap_ratio": 1.2, "transformer_phase_shift": 0,
                          "angle_diff_min": -1, "angle_diff_max": 1,
                          **some_of(rng, 0.05, violation_penalty=[5, 5000])}
            for start, end in ("ab", "bc", "ca")
        }  # fmt: skip
    system = {"time_keys": list(map(str, range(HOURS))), "time_period_length_minutes": 60,
              "baseMVA": rng.choice([1, 100]), "reference_bus": "a", "reference_bus_angle": 0,
              **some_of(rng, 0.4, load_mismatch_cost=[2000], reserve_requirement=[10]),
              **some_of(rng, 0.1, reserve_shortfall_cost=[5, 9000])}  # fmt: skip
    return {"system": system, "elements": elements}


def test_a_file_that_raises_no_question_has_egrets_optimum(tmp_path):
    unit_commitment = peer("egret.models.unit_commitment")
    model_data, pyomo = peer("egret.data.model_data"), peer("pyomo.environ")

    def write_file(seed):
        path = tmp_path / f"{seed}.json"
        path.write_text(json.dumps(random_model(seed)))
        return path

    def solve(seed):
        data = model_data.ModelData.read(str(tmp_path / f"{seed}.json"))
        model = unit_commitment.create_tight_unit_commitment_model(
            data, ptdf_options={"lazy": False}
        )
        options = {"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-9}
        pyomo.SolverFactory("appsi_highs").solve(model, options=options)
        return pyomo.value(model.TotalCostObjective)

    compare(40, write_file, solve)
