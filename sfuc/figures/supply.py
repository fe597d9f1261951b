"""How much of the demand is met by anything other than the thermal units.

There are two such sources. *Components*, such as renewable plants, storage and load shedding, have
result tables of their own. The *load table's renewables* are only a range of free MW in each hour,
from ``Case.renewable_min`` to ``Case.renewable_max``, so their output has to be inferred.
"""

from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.case.schema import ResultTable
from sfuc.common.arrays import Floats
from sfuc.records import Resources
from sfuc.records.stage import net_injection


class NonThermalSupply(NamedTuple):
    """MW in each hour, (hours,)."""

    components: Floats  # their net injection, which is negative if they draw more than they give
    load_table_renewables: Floats


def injection_tables(case: Case) -> list[ResultTable]:
    """The result tables of ``case`` whose MW enter the power balance, other than the units'."""
    return [table for table in case.result_tables() if table.injection]


def has_non_thermal_supply(case: Case) -> bool:
    """Whether any component of ``case`` helps the thermal units to meet the demand."""
    return bool(injection_tables(case))


def non_thermal_supply(case: Case, power: Floats, resources: Resources | None) -> NonThermalSupply:
    """Split the demand that the thermal units leave between the two other sources.

    Args:
        case: The system and its load.
        power: The thermal units' output in MW, (units, hours).
        resources: The components' schedule. Without one, the components are assumed to close the
            power balance as far as their power limits allow.

    Returns:
        The MW from each source in each hour.
    """
    residual = np.array(case.demand) - power.sum(axis=0)
    if resources is None:
        beyond_load_table = residual - np.clip(residual, case.renewable_min, case.renewable_max)
        lowest, highest = _net_injection_limits(case)
        components = np.clip(beyond_load_table, lowest, highest)
    else:
        components = net_injection(resources)
    load_table = np.clip(residual - components, case.renewable_min, case.renewable_max)
    return NonThermalSupply(components=components, load_table_renewables=load_table)


def _net_injection_limits(case: Case) -> tuple[Floats, Floats]:
    """The lowest and the highest MW that all components together can inject, each (hours,)."""
    lowest, highest = np.zeros(case.hours), np.zeros(case.hours)
    for table in injection_tables(case):
        minimum, maximum = _power_limits(case, table)
        if table.injection > 0:
            lowest += minimum
            highest += maximum
        else:
            lowest -= maximum
            highest -= minimum
    return lowest, highest


def _power_limits(case: Case, table: ResultTable) -> tuple[Floats | float, Floats | float]:
    """The minimum and maximum MW of a table's rows together, constant or by hour.

    The general limits are 0 and each row's ``p_max``; a row without one is unlimited.
    """
    if table.name == "renewable_power":
        available = case.renewable_availability()
        must_take = np.array([plant.must_take for plant in case.renewables])
        return must_take @ available, available.sum(axis=0)
    if table.name == "charge":
        return 0.0, sum(unit.max_charge for unit in case.storage)
    if table.name == "shed":
        return 0.0, np.array(case.demand)
    return 0.0, sum(getattr(row, "p_max", np.inf) for row in getattr(case, table.rows))
