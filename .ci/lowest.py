"""Check that sfuc works on the lowest versions of its dependencies that it declares.

The cases are chosen to reach every method, both compiled and interpreted kernels, and HiGHS both
in a thread and in a process of its own.
"""

from dataclasses import replace

import sfuc
from sfuc.methods.table import METHODS


def require_clean(result: sfuc.Result) -> None:
    """Fail unless the schedule passed the checker and the solve had nothing to report."""
    assert result.verdict.passed and not result.notices, result.notices


ten_unit = sfuc.load_case("ten_unit")
ramp_limited = [
    replace(unit, ramp_up=0.4 * unit.p_max, ramp_down=0.4 * unit.p_max) for unit in ten_unit.units
]
for case in (ten_unit, replace(ten_unit, units=ramp_limited), sfuc.load_case("ieee118")):
    for method in METHODS:
        result = sfuc.solve(case, method, time_limit=900, gap=3e-5)  # CI is busy
        print(case, method, result.status, result.total_cost)
        require_clean(result)

# Storage, a network and market settlement use further parts of SciPy and HiGHS.
for name in ("sdge_storage", "most_three_bus"):
    result = sfuc.solve(sfuc.load_case(name), "refined")
    print(result, sfuc.settle(result))
    require_clean(result)
