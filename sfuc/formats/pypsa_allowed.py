"""The attributes of PyPSA 1.4 that the reader may leave unread, from its ``component_attrs``.

PyPSA's optimisation is a DC power flow, so it uses no data on voltage or reactive power. The data
on investment apply only to extendable capacity and investment periods, which the reader refuses.
"""

import math

from sfuc.formats.allow_list import AllowList

NOT_SET = math.inf  # stands for PyPSA's NaN, which cannot be compared

_LABELS = ("type", "carrier", "control", "sub_network")
_RESULTS = ("p", "q", "mu_*", "*_opt")
_INVESTMENT = (
    *("?_nom_min", "?_nom_max", "?_nom_set", "build_year", "lifetime"),
    *("capital_cost", "capital_cost-pw", "overnight_cost", "discount_rate", "fom_cost"),
)
_ONLY_IF_COMMITTABLE = (
    *("start_up_cost", "shut_down_cost", "stand_by_cost", "min_up_time", "min_down_time"),
    *("up_time_before", "down_time_before"),
)
_BRANCH = (
    *_LABELS,
    *_RESULTS,
    *_INVESTMENT,
    *("p0", "p1", "q0", "q1", "?_pu", "?_pu_eff", "v_nom"),  # results, and derived values
    *("r", "x", "g", "b"),  # one of r and x divides the flows, and is read
    *("length", "terrain_factor", "num_parallel", "s_nom_mod"),
    "v_ang_min",  # PyPSA applies v_ang_max in both directions
)

ALLOWED = {
    "buses": AllowList(
        "buses",
        harmless=(
            *_LABELS,
            *_RESULTS,
            *("unit", "location", "v_nom", "v_mag_pu*", "v_ang", "generator", "marginal_price"),
        ),
    ),
    "loads": AllowList("loads", harmless=(*_LABELS, *_RESULTS, "q_set")),
    "generators": AllowList(
        "generators",
        harmless=(
            *_LABELS,
            *_RESULTS,
            *_INVESTMENT,
            *_ONLY_IF_COMMITTABLE,
            *("q_set", "weight", "status", "start_up", "shut_down"),
            *("efficiency", "efficiency-pw"),  # only for global constraints
            *("maintenance", "maintenance_*"),  # only if maintainable
            "p_init",  # only for a unit that is on and has ramp limits, where it is read
        ),
        neutral={
            "p_set": NOT_SET,
            "e_sum_min": -math.inf,
            "e_sum_max": math.inf,
            "maintainable": 0,
            "p_nom_mod": 0,
        },
    ),
    "storage_units": AllowList(
        "storage_units",
        harmless=(
            *_LABELS,
            *_RESULTS,
            *_INVESTMENT,
            *("q_set", "p_nom_mod", "p_dispatch", "p_store", "state_of_charge", "*_per_period"),
            *("spill", "spill_cost"),  # only with an inflow
        ),
        neutral={
            "standing_loss": 0,
            "inflow": 0,
            "marginal_cost_quadratic": 0,
            "marginal_cost_storage": 0,
            "p_set": NOT_SET,
            "p_dispatch_set": NOT_SET,
            "p_store_set": NOT_SET,
        },
        features={"marginal_cost-pw": "piecewise costs of storage_units"},
    ),
    "lines": AllowList("lines", harmless=_BRANCH),
    "transformers": AllowList(
        "transformers",
        harmless=(*_BRANCH, "model", "tap_side", "tap_position"),
        neutral={"phase_shift": 0, "phase_shift_min": 0, "phase_shift_max": 0},
    ),
}
# Kinds of component that sfuc lacks. Each one that is active is named.
UNSUPPORTED_KINDS = ("links", "processes", "stores", "global_constraints")
# Tables that describe the network, or that only PyPSA's AC power flow uses.
DESCRIPTIVE_TABLES = (
    *("network", "meta", "crs", "carriers", "shapes", "sub_networks"),
    *("line_types", "transformer_types", "shunt_impedances"),
)
