"""The constraints and costs of storage units. Arrays are (storage units, hours)."""

import numpy as np

from sfuc.case import Case
from sfuc.checker.findings import Findings, Schedule, column, outside, violations_where
from sfuc.checker.verdict import Violation
from sfuc.common.arrays import Floats


def check_storage(case: Case, schedule: Schedule) -> Findings:
    """The limits on power and on the state of charge, and the cost of discharging."""
    if not case.storage:
        return Findings()
    charge, discharge = schedule["charge"], schedule["discharge"]
    energy = _state_of_charge(case, charge, discharge)
    return Findings(
        violations=_check_power(case, charge, discharge) + _check_state_of_charge(case, energy),
        costs={"storage": (column(case.storage, "cost_linear") * discharge).sum(axis=0)},
        tables={"energy": energy},
    )


def _state_of_charge(case: Case, charge: Floats, discharge: Floats) -> Floats:
    """MWh at the end of each hour.

    energy[s, t] = energy[s, t-1] + charge_efficiency[s] * charge[s, t]
                   - discharge[s, t] / discharge_efficiency[s]
    """
    stored = charge * column(case.storage, "charge_efficiency")
    released = discharge / column(case.storage, "discharge_efficiency")
    return column(case.storage, "initial_state_of_charge") + (stored - released).cumsum(axis=1)


def _check_power(case: Case, charge: Floats, discharge: Floats) -> list[Violation]:
    """Each direction has its limit, and the two must share the hour.

    0 <= charge[s, t] <= max_charge[s]
    0 <= discharge[s, t] <= p_max[s]
    charge[s, t] / max_charge[s] + discharge[s, t] / p_max[s] <= 1
    """
    max_charge, p_max = column(case.storage, "max_charge"), column(case.storage, "p_max")
    alone = np.maximum(outside(charge, 0.0, max_charge), outside(discharge, 0.0, p_max))
    share_of_hour = charge / np.where(max_charge > 0, max_charge, np.inf)
    share_of_hour += discharge / np.where(p_max > 0, p_max, np.inf)
    together = (share_of_hour - 1) * np.minimum(max_charge, p_max)
    return violations_where(case, "storage", "store_power", np.maximum(alone, together))


def _check_state_of_charge(case: Case, energy: Floats) -> list[Violation]:
    """Limits on the state of charge, with T the last hour.

    energy_min[s] <= energy[s, t] <= energy_max[s]
    energy[s, T] >= final_energy[s]
    """
    too_low = column(case.storage, "energy_min") - energy
    too_high = energy - column(case.storage, "energy_max")
    short_at_end = np.zeros(energy.shape)
    short_at_end[:, -1:] = column(case.storage, "final_state_of_charge") - energy[:, -1:]
    return [
        *violations_where(case, "storage", "energy_min", too_low),
        *violations_where(case, "storage", "energy_max", too_high),
        *violations_where(case, "storage", "final_energy", short_at_end),
    ]
