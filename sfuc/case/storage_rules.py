"""The rules between the fields of a storage unit."""

import math
from collections.abc import Iterator, Mapping

from sfuc.case.faults import Fault
from sfuc.case.rows import StorageUnit
from sfuc.case.value_rules import NOISE, Parts, RowFaults


def storage_row_faults(unit: StorageUnit, valid: Mapping[str, float]) -> RowFaults:
    """States of charge out of range. ``valid`` holds the unit's numbers that are valid alone."""
    low, high = valid.get("energy_min", 0.0), valid.get("energy_max", math.inf)
    for name in ("energy_min", "initial_energy", "final_energy"):
        if valid.get(name, 0.0) > high:
            yield name, f"{valid[name]:g} MWh is above energy_max, {high:g} MWh"
    if valid.get("initial_energy", low) < low:
        initial = unit.initial_state_of_charge
        yield "initial_energy", f"{initial:g} MWh is below energy_min, {low:g} MWh"


def unreachable_energy_faults(parts: Parts) -> Iterator[Fault]:
    """Final states of charge that charging in every hour would not reach."""
    hours = len(parts["demand"])
    for number, unit in enumerate(parts["storage"], 1):
        initial, final = unit.initial_state_of_charge, unit.final_state_of_charge
        reachable = initial + hours * unit.max_charge * unit.charge_efficiency
        if final > reachable + NOISE / 100:
            message = (
                f"{final:g} MWh cannot be reached: from {initial:g} MWh, "
                f"charging in every hour gives {reachable:g} MWh"
            )
            yield Fault("storage", message, "final_energy", number, unit.name)
