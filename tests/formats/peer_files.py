"""Tiny files in other programs' formats, written for these tests, and random cases."""

import json
import random
from dataclasses import replace

from sfuc import Bus, Case, Line, Pin, RenewablePlant, StorageUnit, Unit
from sfuc.importer.prompts import obstacles
from sfuc.importer.reader import read
from sfuc.importer.sources import Source

# Line 1-3 carries two thirds of bus 1's output and a third of bus 2's. So 150 MW at bus 3, with
# a limit of 80 MW, takes 90 MW at $10 and 60 MW at $30: $2,700, and $5 for being on.
TRIANGLE = """function mpc = triangle
mpc.version = '2';  % it's the newer one
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0   0 0  0 1 1 0 230 1 1.1 0.9;
  2 2 0   0 0  0 1 1 0 230 1 1.1 0.9;
  3 1 140 0 10 0 1 1 0 230 1 1.1 0.9;  % 10 MW more in a shunt
];
mpc.gen = [
  1, 0, 0, 0, 0, 1, 100, 1, 200, 0
  2, 0, 0, 0, 0, 1, 100, 1, ...
     200, 20
  3, 0, 0, 0, 0, 1, 100, 0, 200, 0
];
%{
mpc.gen = [];
%}
mpc.branch = [
  1 2 0 0.1  0 0  0 0 0 0 1 -360 360;
  2 3 0 0.05 0 0  0 0 2 0 1 -360 360;
  1 3 0 0.1  0 80 0 0 0 0 1 -360 360;
  1 3 0 0.1  0 80 0 0 0 0 0 -360 360;
];
mpc.gencost = [2 0 0 2 10 5 0 0; 1 70 7 2 50 1500 100 3000; 2 0 0 2 1 0 0 0];
mpc.genfuel = {'coal'; 'gas; 100%'; 'oil'};
"""


def ucjl():
    """A two-bus, two-hour instance of UnitCommitment.jl."""

    def generator(bus, price, **more):
        return {"Bus": bus, "Type": "Thermal", "Production cost curve (MW)": [10, 100],
                "Production cost curve ($)": [10 * price, 100 * price], "Initial status (h)": -3,
                "Initial power (MW)": 0, "Reserve eligibility": ["r"], **more}  # fmt: skip

    return {
        "Parameters": {"Version": "0.4", "Time horizon (h)": 2},
        "Buses": {"a": {"Load (MW)": 10}, "b": {"Load (MW)": [50, 90]}},
        "Generators": {
            "cheap": generator("a", 10, **{"Must run?": True, "Minimum uptime (h)": 2}),
            "peaker": generator("b", 30, **{"Startup delays (h)": [1, 4], "Ramp up limit (MW)": 95,
                "Startup costs ($)": [100, 400], "Commitment status": [False, None]}),
            "wind": {"Bus": "b", "Type": "Profiled", "Cost ($/MW)": 1,
                     "Minimum power (MW)": 5, "Maximum power (MW)": [20, 10]},
        },
        "Storage units": {"battery": {"Bus": "b", "Maximum level (MWh)": 8, "Charge cost ($/MW)": 0,
            "Discharge cost ($/MW)": 2, "Maximum charge rate (MW)": 4, "Charge efficiency": 0.5,
            "Maximum discharge rate (MW)": 3}},
        "Transmission lines": {"ab": {"Source bus": "a", "Target bus": "b", "Susceptance (S)": 4,
                                      "Reactance (ohms)": 9, "Normal flow limit (MW)": 40}},
        "Reserves": {"r": {"Type": "Spinning", "Amount (MW)": [5, 6]}},
    }  # fmt: skip


def egret():
    """A two-bus, two-hour case in Egret's JSON."""

    def series(*values):
        return {"data_type": "time_series", "values": list(values)}

    unit = {"generator_type": "thermal", "bus": "a", "p_min": 10, "p_max": 100, "min_up_time": 1.5,
            "min_down_time": 1, "ramp_up_60min": 60, "ramp_down_60min": 200, "initial_status": -2,
            "initial_p_output": 0}  # fmt: skip
    fuel = {"data_type": "fuel_curve", "values": [[20, 200], [60, 600], [120, 1500]]}
    curve = {"data_type": "cost_curve", "cost_curve_type": "polynomial", "values": {"1": 40}}
    return {
        "system": {"time_keys": ["1", "2"], "time_period_length_minutes": 60, "baseMVA": 100,
                   "reserve_requirement": 5},
        "elements": {
            "bus": {"a": {}, "b": {}},
            "load": {"town": {"bus": "b", "p_load": series(60, 100)},
                     "shut": {"bus": "b", "p_load": 500, "in_service": False}},
            "generator": {
                "gas": {**unit, "p_fuel": fuel, "fuel_cost": 2, "non_fuel_no_load_cost": 7,
                        "startup_fuel": [[1, 10], [3, 20]], "non_fuel_startup_cost": 1},
                "oil": {**unit, "bus": "b", "p_cost": curve, "startup_cost": 50,
                        "fixed_commitment": series(None, 1)},
                "sun": {"generator_type": "renewable", "bus": "b", "p_max": series(10, 20)},
            },
            "storage": {"battery": {"bus": "b", "energy_capacity": 10, "max_charge_rate": 2,
                                 "max_discharge_rate": 3, "discharge_efficienty": 0.5,
                                 **{f"ramp_{way}_{side}_60min": 9 for way in ("up", "down")
                                    for side in ("input", "output")}}},
            "branch": {"ab": {"from_bus": "a", "to_bus": "b", "reactance": 0.1,
                              "rating_long_term": 55, "branch_type": "transformer",
                              "transformer_tap_ratio": 2, "transformer_phase_shift": 0}},
        },
    }  # fmt: skip


PYPSA = {
    "network.csv": "name,pypsa_version\ntiny,1.4.0\n",
    "snapshots.csv": ",snapshot,objective\n0,2030-01-01 00:00,1\n1,2030-01-01 01:00,1\n",
    "buses.csv": "name,v_nom\na,20\nb,20\nc,10\n",
    "loads.csv": "name,bus,p_set\ntown,c,0\nmill,b,10\n",
    "loads-p_set.csv": ",town\n0,50\n1,90\n",
    "generators.csv": (
        "name,bus,p_nom,p_min_pu,marginal_cost,committable,start_up_cost,down_time_before,active\n"
        "coal,a,100,0.2,10,True,30,2,True\noil,c,100,,40,False,999,0,True\n"
        "wind,c,20,0,0,False,0,0,True\nold,a,500,0,1,False,0,0,False\n"
    ),
    "generators-p_max_pu.csv": ",wind\n0,0.5\n1,1\n",
    "storage_units.csv": "name,bus,p_nom,p_min_pu,max_hours\nbattery,c,4,-0.5,2\n",
    "lines.csv": "name,bus0,bus1,x,s_nom,s_max_pu\nab,a,b,8,200,0.5\n",
    "transformers.csv": "name,bus0,bus1,x,s_nom\nbc,b,c,0.5,50\n",
}


def import_files(files, *, leave_out=False):
    """What the importer makes of files given as text, bytes or JSON data."""

    def content(data):
        text = json.dumps(data) if isinstance(data, dict) else data
        return text.encode() if isinstance(text, str) else text

    sources = [Source(name, content(data)) for name, data in files.items()]
    return read(sources, {"ignore-unclear": "yes"} if leave_out else {})


def errors_of(found):
    """The errors of an import that gave no case, as text."""
    assert found.case is None
    return "\n".join(map(str, obstacles(found)))


def notices_of(found):
    """The notices of an import, as text."""
    return "\n".join(map(str, found.notices))


def random_case(seed):
    """A small case, always feasible, with everything that PyPSA can hold."""
    rng, hours = random.Random(seed), 4
    names = ["1", "north", "=far"][: rng.choice([1, 3])]

    def where():
        return rng.choice(names) if len(names) > 1 else ""

    def unit(name):
        low, slope, on = rng.choice([0, 10, 20]), rng.randint(10, 40), rng.random() < 0.5
        high, ramp = low + rng.choice([30, 60]), rng.choice([None, 20])
        curve = ((low, 50), (low + 10, 50 + 10 * slope), (high, 50 + (high - low) * (slope + 3)))
        cost = rng.choice([{"cost_fixed": 30, "cost_linear": slope}, {"cost_points": curve}])
        end = None if ramp is None else low + rng.choice([0, 15])
        return Unit(name=name, bus=where(), p_min=low, p_max=high, **cost,
                    min_up=rng.randint(1, 3), min_down=rng.randint(1, 3), ramp_up=ramp,
                    ramp_down=ramp, startup_limit=end, shutdown_limit=end,
                    hot_start_cost=rng.choice([0, 90]), shutdown_cost=rng.choice([0, 20]),
                    initial_hours=rng.randint(1, 2) * (1 if on else -1),
                    initial_power=low if on and rng.random() < 0.5 else None)  # fmt: skip

    def sometimes(row, probability):
        return [row] if rng.random() < probability else []

    def hourly(low, high):
        return tuple(rng.randint(low, high) for _ in range(hours))

    units = [unit(name) for name in ("A", "B, the second", "C")]
    units[0] = replace(units[0], initial_hours=-1, initial_power=None)
    sun = RenewablePlant(name="sun", bus=where(), p_max=20, cost_linear=rng.choice([0, 2]),
                profile=[n / 4 for n in hourly(0, 4)], must_take=rng.random() < 0.3)  # fmt: skip
    battery = StorageUnit(name="battery", bus=where(), p_max=10, charge_max=5, energy_max=20,
                       cost_linear=1,
                 charge_efficiency=0.8, initial_energy=4,
                 final_energy=rng.choice([0, 4]))  # fmt: skip
    ring = zip(names, names[1:] + names[:1], strict=True) if len(names) > 1 else ()
    lines = [Line(name=f"L{k}", from_bus=a, to_bus=b, reactance=k + 1, limit=rng.choice([None, 60]))
             for k, (a, b) in enumerate(ring)]  # fmt: skip
    return Case(
        units=units,
        demand=hourly(70, 150),
        pins=sometimes(Pin("A", rng.randint(1, hours), False), 0.5),
        renewables=sometimes(sun, 0.7),
        storage=sometimes(battery, 0.7),
        shedding_cost=500,
        buses=[Bus(name=name, weights=hourly(1, 5)) for name in names if lines],
        lines=lines,
    )
