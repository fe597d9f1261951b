"""What each step is for, with its equations under the paper's numbers."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sfuc.records import Reading


class Equation(NamedTuple):
    """A formula in LaTeX, under a line that says what it means."""

    meaning: str
    latex: str


@dataclass(frozen=True)
class Guide:
    """A box of the flowchart. ``in_paper`` is false for what this project adds."""

    title: str
    summary: str
    equations: tuple[Equation, ...]
    in_paper: bool = True

    @property
    def subject(self) -> str:
        """The step, as the subject of a sentence."""
        name = self.title if self.title.isupper() else self.title.lower()
        return f"The {name} stage" if name.endswith("-based") else f"The {name}"


_BALANCE = Equation(
    "(4), (5): outputs meet demand D, and available outputs also cover reserve R.",
    r"\sum_j p_j(k) = D(k) \qquad \sum_j \bar p_j(k) \ge D(k) + R(k)",
)
_TOTAL = Equation(
    "(1): running, start and shutdown costs of every unit j in every hour k.",
    r"\min \sum_k \sum_j \,[\,c^p_j(k) + c^u_j(k) + c^d_j(k)\,]",
)
_GAP = Equation(
    "No schedule costs less than the bound, so the gap limits what is left to gain.",
    r"\text{gap} = \frac{\text{cost} - \text{bound}}{\text{bound}}",
)

GUIDES = {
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
            _BALANCE,
            Equation(
                "(7), (8): a unit that keeps running can rise by at most its ramp RU.",
                r"p_j(k) \le \bar p_j(k) = \min\{\,p_j(k-1) + RU_j,\ \overline P_j\,\}",
            ),
            Equation(
                "(9), (10): and it can fall by at most RD, never below its minimum.",
                r"p_j(k) \ge \max\{\,p_j(k-1) - RD_j,\ \underline P_j\,\}",
            ),
        ),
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
    "recovery": Guide(
        "Recovery",
        "The paper expects its steps always to end in a schedule that works, but here they did "
        "not. Recovery starts units earlier, keeps them longer or drops them until every hour can "
        "be served.",
        (
            Equation(
                "The change to make next is the one that mends the most for its cost.",
                r"\min_{\text{change}} \frac{\text{added cost}}{\text{MW mended}}",
            ),
            _BALANCE,
        ),
        in_paper=False,
    ),
    "dispatch": Guide(
        "Dispatch",
        "Who runs is now settled, and what is left is how much each makes. The cheapest blocks "
        "are filled first, as far as ramps allow, and the cost of the last MW is the hour's price.",
        (
            Equation(
                "With the commitment fixed, (1) and (18) leave a linear programme in the blocks.",
                r"\min \sum_k \sum_j \sum_l \lambda_{jl}\,\delta_l(j,k)",
            ),
            _BALANCE,
        ),
    ),
    "refinement": Guide(
        "Refinement",
        "SF is fast, but it promises nothing about the optimum. Refinement tries changes to its "
        "schedule, keeps only those that are legal and cheaper, and works out a bound below which "
        "no schedule can cost.",
        (_TOTAL, _GAP),
        in_paper=False,
    ),
    "milp": Guide(
        "MILP",
        "A mixed-integer linear programme decides all units and all hours at once. Given the time "
        "it finds the optimum and proves it; stopped sooner, it still says how far off it can be.",
        (_TOTAL, _BALANCE, _GAP),
        in_paper=False,
    ),
}

# Where the published reading does something else: a summary, and equations by their places.
_PUBLISHED = {
    "hour_based": (
        "SF takes the hours in turn. Each is a linear programme that may use a share of a unit, "
        "and any unit with a share is then switched on. It never looks ahead and ignores minimum "
        "up and down times, so this first draft may break them.",
        {
            0: Equation(
                "(17) to (23): hour k alone, in shares v. Starts are free unless you charge them.",
                r"\min \sum_j \,[\,A_j\,v_j + \sum_l \lambda_{jl}\,\delta_{jl}\,] \qquad "
                r"0 \le v_j \le 1,\quad \delta_{jl} \le (T_{jl} - T_{j,l-1})\,v_j",
            )
        },
    ),
    "unit_based": (
        f"{GUIDES['unit_based'].summary} On a tie, later hours win.",
        {
            0: GUIDES["unit_based"]
            .equations[0]
            ._replace(
                meaning="(24), (25): an added hour costs A, less what its minimum output saves at "
                "the largest slope. That counts every running unit's first block, used or not."
            )
        },
    ),
    "reserve_based": (
        f"{GUIDES['reserve_based'].summary} A unit also stays if its hour would be dearer without.",
        {},
    ),
}


def guide_to(stage: str, reading: Reading | None) -> Guide:
    """A step's guide, true to the reading that was followed."""
    guide = GUIDES[stage]
    if reading != "published" or stage not in _PUBLISHED:
        return guide
    summary, changed = _PUBLISHED[stage]
    equations = tuple(changed.get(i, equation) for i, equation in enumerate(guide.equations))
    return replace(guide, summary=summary, equations=equations)
