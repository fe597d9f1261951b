"""How a step is shown: what it is for, with its equations under the paper's numbers."""

from dataclasses import dataclass, replace
from typing import NamedTuple


class Equation(NamedTuple):
    """A formula in LaTeX, under a line that says what it means."""

    meaning: str
    latex: str


@dataclass(frozen=True)
class Guide:
    """A box of the flowchart. ``in_paper`` is false for what this project adds.

    It is replayed one ``noun`` at a time. ``published`` stands for it in the published reading.
    """

    title: str
    summary: str
    equations: tuple[Equation, ...]
    in_paper: bool = True
    noun: str = "decision"
    published: "Guide | None" = None
    called: str = ""  # in a sentence, where the title will not do

    @property
    def subject(self) -> str:
        """The step, as the subject of a sentence."""
        name = self.called or (self.title if self.title.isupper() else self.title.lower())
        return f"The {name} stage" if name.endswith("-based") else f"The {name}"


BALANCE = Equation(
    "(4), (5): outputs meet demand D, and available outputs also cover reserve R.",
    r"\sum_j p_j(k) = D(k) \qquad \sum_j \bar p_j(k) \ge D(k) + R(k)",
)
TOTAL = Equation(
    "(1): running, start and shutdown costs of every unit j in every hour k.",
    r"\min \sum_k \sum_j \,[\,c^p_j(k) + c^u_j(k) + c^d_j(k)\,]",
)
GAP = Equation(
    "No schedule costs less than the bound, so the gap limits what is left to gain.",
    r"\text{gap} = \frac{\text{cost} - \text{bound}}{\text{bound}}",
)

# The steps with which the solver completes any method's draft.
COMPLETION = {
    "recovery": Guide(
        "Recovery",
        "The method's own steps should end in a schedule that works, but here they did not. "
        "Recovery starts units earlier, keeps them longer or drops them until every hour can be "
        "served.",
        (
            Equation(
                "The change to make next is the one that mends the most for its cost.",
                r"\min_{\text{change}} \frac{\text{added cost}}{\text{MW mended}}",
            ),
            BALANCE,
        ),
        in_paper=False,
    ),
    "dispatch": Guide(
        "Dispatch",
        "Who runs is now held fixed, and what is left is how much each makes. The cheapest blocks "
        "are filled first, as far as ramps allow, and the last block's slope stands for the price.",
        (
            Equation(
                "With the commitment fixed, (1) and (18) leave a linear programme in the blocks.",
                r"\min \sum_k \sum_j \sum_l \lambda_{jl}\,\delta_l(j,k)",
            ),
            BALANCE,
        ),
        noun="hour",
    ),
}

# The steps that stand around them where a case has more than units on one bus.
WIDER = {
    "storage_plan": Guide(
        "Storage plan",
        "The method schedules units alone, so stores and plants are planned first, at the prices "
        "of a merit order in which any part of a unit may run. The units then see the load that "
        "is left. The dispatch decides all of it again, for the units that run.",
        (
            Equation(
                "The net load, after plants w, discharge d, shed load s and charge c.",
                r"D^{\text{net}}(k) = D(k) - w(k) - d(k) - s(k) + c(k)",
            ),
            Equation(
                "Stored energy loses a share on the way in and on the way out.",
                r"e(k) = e(k-1) + \eta_c\, c(k) - d(k) / \eta_d",
            ),
        ),
        in_paper=False,
        noun="hour",
    ),
    "network": Guide(
        "Network step",
        "So far, all units stood at one bus. Power divides between the lines by their reactances, "
        "and may overload some. Outputs are moved first. Only where that is not enough is a unit "
        "started or stopped.",
        (
            Equation(
                "A line's flow is each bus's injection times its shift factor on that line.",
                r"\Bigl|\sum_b H_{lb}\,[\,p_b(k) - D_b(k)\,]\Bigr| \le F_l",
            ),
            Equation(
                "A bus's price is that of energy, less what its injection does to the full lines.",
                r"\pi_b(k) = \lambda(k) - \sum_l \mu_l(k)\, H_{lb}",
            ),
        ),
        in_paper=False,
        noun="step",
    ),
}
# The plan of a case that has no store.
WIDER["net_load"] = replace(
    WIDER["storage_plan"],
    title="Net load",
    summary="The method schedules units alone. So plants, and load that costs less to shed than to "
    "serve, are taken off the demand first. The dispatch decides them again.",
    equations=(
        Equation(
            "The net load, after plants w and shed load s.",
            r"D^{\text{net}}(k) = D(k) - w(k) - s(k)",
        ),
    ),
)
