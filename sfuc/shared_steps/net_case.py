"""Simpler versions of a case: thermal units alone under a net load, or no flow limits."""

from dataclasses import replace

import numpy as np

from sfuc.case import Case
from sfuc.components.system import system_of
from sfuc.components.thermal.output_limits import max_available_output, min_output
from sfuc.records import Resources
from sfuc.shared_steps.caching import CachedByCase


def net_case_given(case: Case, schedule: Resources) -> Case:
    """The thermal units of ``case`` on one bus, with the other components held to ``schedule``.

    Storage and shedding change the demand. Renewables become the range from ``renewable_min`` to
    ``renewable_max``, so they can still be curtailed. Each hour's demand is kept within what the
    units could serve, so that a method can always make a commitment.
    """
    system = system_of(case)
    fleet = system.fleet
    demand = fleet.demand.copy()
    free_min, free_max = np.zeros((2, case.hours))
    for component in system.components:
        share = component.net_case_share(schedule)
        demand -= share.fixed
        free_min += share.free_min
        free_max += share.free_max
    most = max_available_output(fleet).sum(axis=0) - fleet.reserve + free_max
    least = min_output(fleet).sum(axis=0) + free_min
    return Case(
        units=case.units,
        demand=tuple(np.maximum(np.minimum(demand, most), least)),
        reserve=case.reserve,
        renewable_min=tuple(free_min),
        renewable_max=tuple(free_max),
        pins=case.pins,
        name=case.name,
        carbon_price=case.carbon_price,
    )


@CachedByCase
def without_line_limits(case: Case) -> Case:
    """``case`` with no flow limits, so it runs as if on one bus. Its flows are still known."""
    if not case.lines:
        return case
    return replace(case, lines=tuple(replace(line, limit=None) for line in case.lines))
