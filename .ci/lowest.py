"""Solve by each method, compiled and not, with HiGHS in a thread and in a process."""

from dataclasses import replace

import sfuc
from sfuc.methods.table import METHODS

ten = sfuc.load_case("ten_unit")
slow = [replace(u, ramp_up=0.4 * u.p_max, ramp_down=0.4 * u.p_max) for u in ten.units]
for case in (ten, replace(ten, units=slow), sfuc.load_case("ieee118")):
    for method in METHODS:
        result = sfuc.solve(case, method, time_limit=120, gap=3e-5)
        print(case, method, result.status, result.total_cost)
        assert result.verdict.passed and not result.notices, result.notices
for name in ("sdge_storage", "most_three_bus"):
    result = sfuc.solve(sfuc.load_case(name), "refined")
    print(result, sfuc.settle(result))
    assert result.verdict.passed and not result.notices, result.notices
