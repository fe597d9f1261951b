"""Line limits, by a DC power flow on the bus angles. The solvers use PTDFs instead."""

import numpy as np

from sfuc.case import Case
from sfuc.checker.findings import Findings, Schedule, column, violations_where
from sfuc.checker.system import injections
from sfuc.common.arrays import Floats


def check_network(case: Case, schedule: Schedule) -> Findings:
    """The flow limit of each line l in each hour t.

    |flow[l, t]| <= limit[l]
    """
    if not case.lines:
        return Findings()
    flows = _dc_power_flow(case, _net_injection(case, schedule))
    excess = np.abs(flows) - column(case.lines, "limit")
    return Findings(violations_where(case, "lines", "line", excess), tables={"flows": flows})


def _net_injection(case: Case, schedule: Schedule) -> Floats:
    """MW, (buses, hours). The demand takes up any imbalance, which is a violation of its own."""
    bus_index = {name: b for b, name in enumerate(case.bus_names)}
    supply = np.zeros((len(bus_index), case.hours))
    for table, mw in injections(schedule):
        for row, hourly in zip(getattr(case, table), mw, strict=True):
            bus = row.name if table == "buses" else row.bus
            supply[bus_index[bus]] += hourly
    return supply - case.bus_shares() * supply.sum(axis=0)


def _dc_power_flow(case: Case, injection: Floats) -> Floats:
    """MW, (lines, hours). B is the bus susceptance matrix, and the first bus is the reference.

    B @ angle[:, t] = injection[:, t]
    flow[l, t] = (angle[from_bus[l], t] - angle[to_bus[l], t]) / reactance[l]
    """
    bus_index = {name: b for b, name in enumerate(case.bus_names)}
    ends = np.array([(bus_index[line.from_bus], bus_index[line.to_bus]) for line in case.lines])
    susceptance = 1 / column(case.lines, "reactance")
    matrix = np.zeros((len(bus_index), len(bus_index)))
    for pair, value in zip(ends, susceptance, strict=True):
        matrix[np.ix_(pair, pair)] += value * np.array([[1, -1], [-1, 1]])
    angle = np.zeros(injection.shape)
    angle[1:] = np.linalg.solve(matrix[1:, 1:], injection[1:])
    return (angle[ends[:, 0]] - angle[ends[:, 1]]) * susceptance
