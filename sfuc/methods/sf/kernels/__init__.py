"""Fast solvers for one hour of the hour-based subproblem (17). They are not part of the paper.

They solve the model that ``sf/hour_model.py`` writes out, and are tested against it. They are
faster than a general solver because only two constraints link the units: the power balance and
the reserve. Once those two have prices, each unit can be decided by itself.

    unit_response.py    what each unit does at given prices; both solvers build on it
    hour_lp.py          the LP of the published reading, by a search for the right prices
    hour_milp.py        the MILP of the exact reading, by branch and bound
    merge_sort.py       the stable sort that both use

The code is plain Python that numba can compile (see ``sfuc.runtime.kernels``), so it uses loops
instead of NumPy expressions. Compiled helpers may not create arrays. Each solver therefore
allocates its working arrays once, in named tuples, and the helpers write into them. The results
are the same, bit for bit, whether the code is interpreted or compiled.
"""

from functools import partial

from sfuc.methods.sf.hour_problem import HourSolver
from sfuc.methods.sf.kernels.hour_lp import solve_lp
from sfuc.methods.sf.kernels.hour_milp import solve_milp


def kernel_solver(unit_hours: int) -> HourSolver:
    """Both solvers, for a case with that many ``unit_hours``.

    The size decides whether it is worth waiting for the code to compile.
    """
    return HourSolver(
        solve_lp=partial(solve_lp, unit_hours=unit_hours),
        solve_milp=partial(solve_milp, unit_hours=unit_hours),
    )
