"""What the PyPSA reader (``pypsa_folder``) and writer (``pypsa_export``) must agree on."""

from sfuc.case import Unit

# PyPSA has no load shedding. Generators with this carrier stand in for it.
SHEDDING_CARRIER = "load shedding"
PIECEWISE_COSTS_FILE = "generators-marginal_cost-pw.csv"
# PyPSA's attribute for each ramp limit of a ``Unit``. PyPSA gives them as fractions of p_nom.
RAMP_ATTRIBUTES = {
    "ramp_up": "ramp_limit_up",
    "ramp_down": "ramp_limit_down",
    "startup_limit": "ramp_limit_start_up",
    "shutdown_limit": "ramp_limit_shut_down",
}
IMPLIED_MINIMUM = "a higher minimum output in the hour after a start-up or before a shutdown"

_ROUNDING_MW = 1e-9


def ramps_imply_higher_minimum(unit: Unit, p_nom: float, hours: int) -> bool:
    """Whether PyPSA's ramp constraints forbid an output that sfuc's allow.

    PyPSA's ramp-up constraint also applies across a shutdown, where it reduces to

        output in the last hour on >= startup_limit - ramp_up

    Its ramp-down constraint does the same across a start-up, with the shutdown limit. That
    matters only if the right side is above p_min, and if the unit can switch at all.

    Args:
        unit: The thermal unit.
        p_nom: Its nominal power in MW, which is PyPSA's default start-up and shutdown limit.
        hours: The length of the horizon.
    """
    must_stay_on = 0 < unit.history <= unit.min_up - hours
    if must_stay_on:
        return False
    for ramp, limit in ((unit.ramp_up, unit.startup_limit), (unit.ramp_down, unit.shutdown_limit)):
        if limit is None:
            limit = p_nom
        if ramp is not None and limit - ramp > unit.p_min + _ROUNDING_MW:
            return True
    return False
