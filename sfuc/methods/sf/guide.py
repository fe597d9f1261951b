"""SF's steps, as the exact reading has them and then where the published one differs."""

from dataclasses import replace

from sfuc.methods.guide import BALANCE, COMPLETION, Equation, Guide

STEPS = {
    "linearise": Guide(
        "Linearise",
        "A unit's running cost is a curve, and curves are slow to optimise. SF replaces each by a "
        "few straight blocks, so that every MW has a plain price and the cheapest go first.",
        (
            Equation(
                "(2): the true cost of an hour at output p, where v is 1 if the unit is on.",
                r"c^p = a\,v + b\,p + c\,p^2",
            ),
            Equation(
                "(18): the cost A at minimum output, plus each block's slope λ times its MW δ.",
                r"c^p \approx A\,v + \sum_l \lambda_l\,\delta_l",
            ),
            Equation(
                "(19) to (23): blocks stack on the minimum output, and block l ends at T.",
                r"p = \underline P\,v + \sum_l \delta_l \qquad 0 \le \delta_l \le T_l - T_{l-1}",
            ),
        ),
    ),
    "hour_based": Guide(
        "Hour-based",
        "SF takes the hours in turn and picks the cheapest set of units that covers demand and "
        "reserve. It never looks ahead and ignores minimum up and down times, so this first draft "
        "may break them.",
        (
            Equation(
                "(17): the running, start and shutdown costs of hour k alone.",
                r"\min \sum_j \,[\,c^p_j(k) + c^u_j(k) + c^d_j(k)\,]",
            ),
            BALANCE,
            Equation(
                "(7), (8): a unit that keeps running can rise by at most its ramp RU.",
                r"p_j(k) \le \bar p_j(k) = \min\{\,p_j(k-1) + RU_j,\ \overline P_j\,\}",
            ),
            Equation(
                "(9), (10): and it can fall by at most RD, never below its minimum.",
                r"p_j(k) \ge \max\{\,p_j(k-1) - RD_j,\ \underline P_j\,\}",
            ),
        ),
        noun="hour",
    ),
    "feasibility_check": Guide(
        "Feasibility check",
        "The next step can only switch units on, and too many would overshoot a low demand. So SF "
        "ranks units by hours on, and calls them committable for as long as their minimum outputs "
        "fit. A unit that this cannot mend is forced off, or promoted if it is needed.",
        (
            Equation(
                "Unit j is committable in hour k if it fits with all the units ranked above it.",
                r"\sum_{i\,:\ \text{rank}(i)\,\le\,\text{rank}(j)} \underline P_i \le D(k)",
            ),
            Equation(
                "(5) without unit j: if this holds it is forced off, and if not it is promoted.",
                r"\sum_{i \ne j} \bar p_i(k) \ge D(k) + R(k)",
            ),
        ),
    ),
    "unit_based": Guide(
        "Unit-based",
        "Each unit that breaks a minimum up or down time is mended on its own, by adding "
        "committable hours. Of all the legal patterns, SF takes the one that adds the least cost.",
        (
            Equation(
                "(24), (25): an added hour costs A, less what its minimum output saves on the "
                "dearest block in use.",
                r"e_j(k) = A_j - \lambda^{\max}(k)\,\underline P_j",
            ),
            Equation(
                "(26) to (28): the new pattern u against the old one v, with the change in start "
                "and shutdown costs.",
                r"\min_u \sum_k u_j(k)\,[1 - v_j(k)]\,e_j(k) + \Delta c^u_j + \Delta c^d_j",
            ),
            Equation(
                "(11), (14): a unit stops only after UT hours on, and starts only after DT off.",
                r"t^{\text{on}}_j \ge UT_j \qquad t^{\text{off}}_j \ge DT_j",
            ),
        ),
    ),
    "reserve_based": Guide(
        "Reserve-based",
        "Added hours can leave more reserve than is needed. SF sweeps from the first hour to the "
        "last and switches off as many units as the reserve allows, but only at the ends of runs "
        "that stay long enough.",
        (
            Equation(
                "(29), (30): keep as few units as possible; w is 1 for one that stays on.",
                r"\min \sum_j \,[\,w_j - u_j(k)\,]",
            ),
            Equation(
                "(31): those that stay must cover demand and reserve.",
                r"\sum_j \bar p_j\,w_j \ge D(k) + R(k)",
            ),
            Equation(
                "(32): no unit is switched off in the middle of a run.",
                r"(1 - w_j)\,u_j(k-1)\,u_j(k)\,u_j(k+1) = 0",
            ),
            Equation(
                "(33): what is left of the run keeps the minimum up time, or is nothing.",
                r"t^{\text{left}}_j \ge UT_j \quad\text{or}\quad t^{\text{left}}_j = 0",
            ),
        ),
    ),
    **COMPLETION,
}


def _published(name: str, summary: str, *first: Equation) -> None:
    guide = STEPS[name]
    equations = first + guide.equations[len(first) :]
    other = replace(guide, summary=summary.format(guide.summary), equations=equations)
    STEPS[name] = replace(guide, published=other)


_published(
    "hour_based",
    "SF takes the hours in turn. Each is a linear programme that may use a share of a unit, and "
    "any unit with a share is then switched on. It never looks ahead and ignores minimum up and "
    "down times, so this first draft may break them.",
    Equation(
        "(17) to (23): hour k alone, in shares v. Starts are free unless you charge them.",
        r"\min \sum_j \,[\,A_j\,v_j + \sum_l \lambda_{jl}\,\delta_{jl}\,] \qquad 0 \le v_j \le 1",
    ),
)
_published(
    "unit_based",
    "{} On a tie, later hours win.",
    Equation(
        "(24), (25): an added hour costs A, less what its minimum output saves at the largest "
        "slope. That counts every running unit's first block, used or not.",
        STEPS["unit_based"].equations[0].latex,
    ),
)
_published("reserve_based", "{} A unit also stays if its hour would be dearer without it.")
