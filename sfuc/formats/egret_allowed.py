"""The fields of Egret 0.6 that the reader may leave unread.

They are those that Egret's own parsers and solutions write, and that its unit commitment model
either never reads, or reads only for a feature that the reader names: an ancillary service, a
contingency, an interface or a fuel supply.
"""

from sfuc.formats.allow_list import AllowList

_LABELS = ("name", "id", "area", "zone", "owner", "bus_name")
_ANCILLARY_SERVICES = (
    "spinning_reserve",
    "non_spinning_reserve",
    "supplemental_reserve",
    "regulation_up",
    "regulation_down",
    "flexible_ramp_up",
    "flexible_ramp_down",
)
_REQUIREMENTS = {f"{service}_requirement": 0.0 for service in _ANCILLARY_SERVICES}
_SERVICE_RESULTS = tuple(
    f"{service}_{result}"
    for service in (*_ANCILLARY_SERVICES, "reserve")
    for result in ("price", "shortfall", "supplied")
)
_SERVICE_OFFERS = (
    *("agc_*", "p_min_agc", "p_max_agc", "ramp_agc", "fixed_regulation", "regulation_provider"),
    *("spinning_*", "non_spinning_*", "supplemental_*", "fast_start", "quickstart_capable"),
)
_AC_GENERATOR = (
    *("q_min", "q_max", "q_cost", "qg", "vg", "initial_q_output", "ramp_q", "mbase"),
    *("pc?", "qc?_min", "qc?_max", "power_factor"),
)
_REGION = AllowList("areas and zones", (*_LABELS, *_SERVICE_RESULTS), neutral=_REQUIREMENTS)

ALLOWED = {
    "system": AllowList(
        "the system",
        harmless=(
            *("time_keys", "time_period_length_minutes"),  # read for the horizon
            *("name", "model_name", "mpc_version", "baseMVA", "total_cost"),
            *("reference_bus", "reference_bus_angle", "q_load_mismatch_cost"),
            *("reserve_ramping_constraints", "*_penalty_price", "*_minutes"),
            *("contingency_flow_violation_cost", "interface_flow_violation_cost"),
            "transmission_flow_violation_cost",  # only with a slack_type other than the default
            *_SERVICE_RESULTS,
        ),
        neutral=_REQUIREMENTS,
    ),
    "area": _REGION,
    "zone": _REGION,
    "bus": AllowList(
        "buses",
        harmless=(
            *_LABELS,
            *("base_kv", "matpower_bustype", "vm", "va", "v_min", "v_max"),
            *("lmp", "qlmp", "q_lmp", "pl", "ql", "?_balance_violation"),
        ),
    ),
    "load": AllowList("loads", harmless=(*_LABELS, "q_load", "q_price", "?_load_shed")),
    "shunt": AllowList(
        "shunts",
        harmless=(*_LABELS, "bus", "shunt_type", "bs", "?s_min", "?s_max", "step_count"),
        neutral={"gs": 0},
        features={"gs": "a shunt's conductance, gs"},
    ),
    "generator": AllowList(
        "generators",
        harmless=(
            *_LABELS,
            *_AC_GENERATOR,
            *_SERVICE_OFFERS,
            *_SERVICE_RESULTS,
            *("unit_type", "failure_rate", "ramp_10", "ramp_30"),
            *("pg", "commitment", "commitment_cost", "production_cost", "headroom"),
            # Each is read wherever Egret uses it: it may be overridden, or the unit may be off.
            *("p_cost", "fuel_cost", "startup_fuel", "initial_p_output"),
        ),
        neutral={"must_run": 0, "future_status": 0, "aux_fuel_capable": 0},
        features={
            "must_run": "must_run, which Egret ignores; fixed_commitment keeps a unit on",
            "startup_curve": "a unit's startup_curve",
            "shutdown_curve": "a unit's shutdown_curve",
        },
    ),
    "storage": AllowList(
        "storage units",
        harmless=(
            *_LABELS,
            *("fuel", "initial_status", "p_charge", "p_discharge", "state_of_charge"),
            "operational_cost",
            *("initial_charge_rate", "initial_discharge_rate"),  # only with ramp limits
        ),
        neutral={
            "min_discharge_rate": 0,
            "min_charge_rate": 0,
            "charge_cost": 0,
            "retention_rate_60min": 1,
        },
    ),
    "branch": AllowList(
        "branches",
        harmless=(
            *_LABELS,
            *("resistance", "charging_susceptance", "rating_short_term", "rating_emergency"),
            *("angle_diff_min", "angle_diff_max"),  # not in the default model, which uses PTDFs
            *("transformer_tap_ratio", "transformer_phase_shift"),  # read for a transformer
            *("pf", "pt", "qf", "qt", "pf_violation"),
        ),
    ),
}
