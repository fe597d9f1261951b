"""The text and equations that the dashboard shows for each step of SF.

A step's guide describes the exact reading of the paper. Where the published reading differs, the
guide holds a second version for it. Numbers in brackets are the paper's equations.
"""

from dataclasses import replace

from sfuc.methods.guide import BALANCE, COMPLETION, Equation, Guide


def _with_published_version(
    guide: Guide, *, summary: str, first_equation: Equation | None = None
) -> Guide:
    """Add a version that has another summary and, if one is given, another first equation."""
    equations = guide.equations
    if first_equation is not None:
        equations = (first_equation, *equations[1:])
    return replace(guide, published=replace(guide, summary=summary, equations=equations))


_LINEARISE = Guide(
    title="Linearise",
    summary=(
        "A unit's production cost is a curve, which is slow to optimise. SF replaces each curve "
        "by a few linear blocks. Each block has a constant incremental cost, so the cheapest "
        "blocks can be loaded first."
    ),
    equations=(
        Equation(
            "(2): the true cost of an hour at output p, where v is 1 if the unit is on.",
            r"c^p = a\,v + b\,p + c\,p^2",
        ),
        Equation(
            "(18): the cost A at minimum output, plus each block's incremental cost λ times its "
            "output δ.",
            r"c^p \approx A\,v + \sum_l \lambda_l\,\delta_l",
        ),
        Equation(
            "(19) to (23): the blocks stack on the minimum output, and block l ends at output T.",
            r"p = \underline P\,v + \sum_l \delta_l \qquad 0 \le \delta_l \le T_l - T_{l-1}",
        ),
    ),
)

_NO_LOOK_AHEAD = (
    "SF does not look ahead, so this initial commitment may violate minimum up and down times."
)
_HOUR_BASED = Guide(
    title="Hour-based",
    summary=(
        "SF takes the hours in turn and commits the cheapest set of units that covers demand and "
        f"reserve. {_NO_LOOK_AHEAD}"
    ),
    equations=(
        Equation(
            "(17): the production, start-up and shutdown costs of hour k alone.",
            r"\min \sum_j \,[\,c^p_j(k) + c^u_j(k) + c^d_j(k)\,]",
        ),
        BALANCE,
        Equation(
            "(7), (8): a running unit's output can rise by at most its ramp-up limit RU.",
            r"p_j(k) \le \bar p_j(k) = \min\{\,p_j(k-1) + RU_j,\ \overline P_j\,\}",
        ),
        Equation(
            "(9), (10): its output can fall by at most RD, and never below its minimum.",
            r"p_j(k) \ge \max\{\,p_j(k-1) - RD_j,\ \underline P_j\,\}",
        ),
    ),
    noun="hour",
)

_FEASIBILITY_CHECK = Guide(
    title="Feasibility check",
    summary=(
        "The next step can only switch units on, and their minimum outputs could exceed a low "
        "demand. So SF ranks units by hours on. Those at the top whose minimum outputs fit are "
        "committable. A unit that committable hours cannot repair is forced off, or promoted if "
        "it is needed."
    ),
    equations=(
        Equation(
            "Unit j is committable in hour k if its minimum output, with those of all units "
            "ranked above it, fits under the demand.",
            r"\sum_{i\,:\ \text{rank}(i)\,\le\,\text{rank}(j)} \underline P_i \le D(k)",
        ),
        Equation(
            "(5) without unit j: if this holds, the unit is forced off. If not, it is promoted.",
            r"\sum_{i \ne j} \bar p_i(k) \ge D(k) + R(k)",
        ),
    ),
)

_ADDED_HOUR_COST = r"e_j(k) = A_j - \lambda^{\max}(k)\,\underline P_j"
_UNIT_BASED = Guide(
    title="Unit-based",
    summary=(
        "Each unit that violates a minimum up or down time is repaired separately, by adding "
        "committable hours. SF takes the feasible on/off pattern that adds the least cost."
    ),
    equations=(
        Equation(
            "(24), (25): an added hour costs A, less what the unit's minimum output saves on the "
            "most expensive block in use.",
            _ADDED_HOUR_COST,
        ),
        Equation(
            "(26) to (28): what the new pattern u adds to the old one v, including the change in "
            "start-up and shutdown costs.",
            r"\min_u \sum_k u_j(k)\,[1 - v_j(k)]\,e_j(k) + \Delta c^u_j + \Delta c^d_j",
        ),
        Equation(
            "(11), (14): a unit stops only after UT hours on, and starts only after DT hours off.",
            r"t^{\text{on}}_j \ge UT_j \qquad t^{\text{off}}_j \ge DT_j",
        ),
    ),
)

_RESERVE_BASED = Guide(
    title="Reserve-based",
    summary=(
        "The added hours can leave more reserve than is needed. SF goes from the first hour to "
        "the last and switches off as many units as the reserve allows. It only shortens a run at "
        "its ends, and keeps minimum up times."
    ),
    equations=(
        Equation(
            "(29), (30): keep as few units on as possible; w is 1 for a unit that stays on.",
            r"\min \sum_j \,[\,w_j - u_j(k)\,]",
        ),
        Equation(
            "(31): the units that stay on must cover demand and reserve.",
            r"\sum_j \bar p_j\,w_j \ge D(k) + R(k)",
        ),
        Equation(
            "(32): no unit is switched off in the middle of a run.",
            r"(1 - w_j)\,u_j(k-1)\,u_j(k)\,u_j(k+1) = 0",
        ),
        Equation(
            "(33): the rest of the run meets the minimum up time, unless no hour of it is left.",
            r"t^{\text{left}}_j \ge UT_j \quad\text{or}\quad t^{\text{left}}_j = 0",
        ),
    ),
)

STEPS = {
    "linearise": _LINEARISE,
    "hour_based": _with_published_version(
        _HOUR_BASED,
        summary=(
            "SF takes the hours in turn. Each is an LP that may commit a share of a unit, and any "
            f"unit with a share is then switched on. {_NO_LOOK_AHEAD}"
        ),
        first_equation=Equation(
            "(17) to (23): hour k alone, with shares v. Start-up costs are ignored by default.",
            r"\min \sum_j \,[\,A_j\,v_j + \sum_l \lambda_{jl}\,\delta_{jl} + c^d_j\,]"
            r" \qquad 0 \le v_j \le 1",
        ),
    ),
    "feasibility_check": _FEASIBILITY_CHECK,
    "unit_based": _with_published_version(
        _UNIT_BASED,
        summary=f"{_UNIT_BASED.summary} On a tie, it adds the later hours.",
        first_equation=Equation(
            "(24), (25): an added hour costs A, less the unit's minimum output times the largest "
            "incremental cost. Every running unit's first block counts, even if unused.",
            _ADDED_HOUR_COST,
        ),
    ),
    "reserve_based": _with_published_version(
        _RESERVE_BASED,
        summary=f"{_RESERVE_BASED.summary} A unit also stays on if the hour costs more without it.",
    ),
    **COMPLETION,
}
