"""The Straightforward (SF) unit commitment method.

    S. H. Hosseini, A. Khodaei and F. Aminifar, "A Novel Straightforward Unit Commitment Method
    for Large-Scale Power Systems", IEEE Transactions on Power Systems, 2007.

Numbers in brackets are the paper's equations. Read the files in the order of its flowchart, Fig. 2:

    Step                        Section  Equations     File
    --------------------------  -------  ------------  ----------------------------------------
    Linearise the costs         III-A    (18) to (23)  sfuc/components/linearise.py
    Hour-based subproblem       III-A    (17)          hour_based.py: the loop over the hours
      the data of one hour               (6) to (10)     hour_problem.py
      the hour's LP or MILP              (17), (4), (5)  hour_model.py
      the chosen units' outputs          (19), (24)      hour_dispatch.py
    Feasibility check           III-A                  feasibility_check.py
      (may force units off and return to the hour-based subproblem)
    Unit-based subproblem       III-B    (25) to (28)  unit_based.py
    Reserve-based subproblem    III-C    (29) to (33)  reserve_based.py
    Economic dispatch           III-C                  sfuc/optimization/dispatch/

``sfuc.solve`` does the first and last steps, which every method shares, and calls ``commit`` for
those between. ``kernels/`` solves the model of ``hour_model.py`` much faster, and is not needed to
follow the method. ``guide.py`` has the text that the dashboard shows for each step.

The paper leaves some choices open, so there are two readings of it. The ``published`` reading
gives the paper's ten-unit schedule, and comes close to its costs for the larger systems. The
``exact`` reading solves (17) as it is printed. Each function says where they differ, and
docs/method.md lists the differences.

SF can end with a commitment that has no feasible dispatch. *Recovery*, which is not in the paper,
then repairs it: see sfuc/shared_steps/recovery/.

As in the paper, j is a unit, k an hour and l a block of a cost curve. Its other symbols are:

    v, u, w            commitment after each of the three subproblems     on, commitment
    p                  output in MW                                       power
    P_min, P_max       output limits                                      fleet.p_min, fleet.p_max
    p_low, p_high      the same after ramp limits (under- and overlined)  low, high
    RU, RD             ramp limits                                        fleet.ramp_up, ramp_down
    UT, DT             minimum up and down times                          timing.min_up, min_down
    D                  demand, less renewable output                      fleet.net_load_min to _max
    R                  spinning reserve requirement                       fleet.reserve
    A                  production cost at P_min                           blocks.base_cost
    lambda             a block's incremental cost                         blocks.slopes
    T                  the output at which a block ends                   blocks.edges
    delta              a block's output                                   block_output
    lambda_max         the hour's largest incremental cost                max_slope
    c_p, c_u, c_d      production, start-up and shutdown costs
    c_A                the cost that repairing a unit adds
"""

from sfuc.case import Case
from sfuc.methods.settings import Settings
from sfuc.methods.sf import feasibility_check, hour_based, reserve_based, unit_based
from sfuc.methods.sf.guide import STEPS
from sfuc.records import Blocks, Stage
from sfuc.runtime.control import Control

__all__ = ["STEPS", "commit"]


def commit(case: Case, blocks: Blocks, settings: Settings, control: Control) -> list[Stage]:
    """Run the steps of Fig. 2 that decide the commitment.

    Args:
        case: Thermal units on one bus.
        blocks: Their linearised costs.
        settings: The reading of the paper, and how (17) counts start-up costs.
        control: Receives progress reports. SF always runs to its end.

    Returns:
        The record of each step, in order. The last holds SF's commitment.
    """
    control.report("Hour-based subproblem")
    hourly = hour_based.hour_based(
        case, blocks, settings.start_charge_in_effect, reading=settings.reading
    )
    control.report("Feasibility check")
    checked = feasibility_check.feasibility_check(case, hourly)
    control.report("Unit-based subproblem")
    repaired = unit_based.unit_based(case, checked)
    control.report("Reserve-based subproblem")
    decommitted = reserve_based.reserve_based(case, repaired)
    return [hourly, checked, repaired, decommitted]
