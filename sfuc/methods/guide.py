"""The on-screen description of a solution step: its title, its purpose and its equations.

Each method describes its own steps in its folder. This file has the two classes that they use,
the equations that several of them show, and the steps that the solver adds to every method.
Equation numbers are those of the SF paper, which ``sfuc.methods.sf`` cites.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Equation(NamedTuple):
    """A formula in LaTeX, and the sentence that is shown above it."""

    meaning: str
    latex: str


@dataclass(frozen=True)
class Guide:
    """The description of one step, which is one box of a method's flowchart.

    Attributes:
        title: The label of the box.
        summary: A few sentences on what the step does and why.
        equations: The equations to show with it.
        in_paper: False for a step that sfuc adds to the paper or the textbook.
        noun: What the replay of the step advances by, as in the button "Next hour".
        published: The guide to show instead under the published reading of the paper, if any.
        name_in_sentence: What a sentence calls the step, where the title does not suit.
    """

    title: str
    summary: str
    equations: tuple[Equation, ...]
    in_paper: bool = True
    noun: str = "decision"
    published: "Guide | None" = None
    name_in_sentence: str = ""

    @property
    def subject(self) -> str:
        """The step as the subject of a sentence, such as "The unit-based stage"."""
        if self.name_in_sentence:
            name = self.name_in_sentence
        elif self.title.isupper():  # an abbreviation, such as MILP
            name = self.title
        else:
            name = self.title.lower()
        return f"The {name} stage" if name.endswith("-based") else f"The {name}"


BALANCE = Equation(
    "(4), (5): outputs meet demand D, and available outputs also cover the spinning reserve R.",
    r"\sum_j p_j(k) = D(k) \qquad \sum_j \bar p_j(k) \ge D(k) + R(k)",
)
TOTAL = Equation(
    "(1): the production, start-up and shutdown costs of every unit j in every hour k.",
    r"\min \sum_k \sum_j \,[\,c^p_j(k) + c^u_j(k) + c^d_j(k)\,]",
)
GAP = Equation(
    "No schedule costs less than the lower bound, so the gap limits what could still be saved.",
    r"\text{gap} = \frac{\text{cost} - \text{bound}}{\text{bound}}",
)

# The steps with which the solver turns any method's initial commitment into a full schedule.
COMPLETION = {
    "recovery": Guide(
        title="Recovery",
        summary=(
            "The method's own steps did not end in a feasible schedule. Recovery starts units "
            "earlier, keeps them on longer or switches them off until every hour can be served."
        ),
        equations=(
            Equation(
                "The next change is the one that costs least for each MW of violation removed.",
                r"\min_{\text{change}} \frac{\text{added cost}}{\text{MW of violation removed}}",
            ),
            BALANCE,
        ),
        in_paper=False,
    ),
    "dispatch": Guide(
        title="Dispatch",
        summary=(
            "With the commitment fixed, economic dispatch sets each unit's output. The cheapest "
            "blocks are loaded first, as far as ramp limits allow. The incremental cost of the "
            "last block is the price."
        ),
        equations=(
            Equation(
                "With the commitment fixed, (1) and (18) are an LP in the blocks' outputs.",
                r"\min \sum_k \sum_j \sum_l \lambda_{jl}\,\delta_l(j,k)",
            ),
            BALANCE,
        ),
        noun="hour",
    ),
}

# The steps that handle storage, renewables, load shedding and flow limits for any method.
# A case has "storage_plan" if it has storage, and otherwise at most "net_load".
COMPONENT_STEPS = {
    "storage_plan": Guide(
        title="Storage plan",
        summary=(
            "The method commits thermal units only, so storage and renewables are planned first, "
            "at the prices of a merit order in which any fraction of a unit may run. The units "
            "then serve the net load. The final dispatch optimises all of this again for the "
            "committed units."
        ),
        equations=(
            Equation(
                "The net load, after renewable output w, discharge d, load shedding s and "
                "charging c.",
                r"D^{\text{net}}(k) = D(k) - w(k) - d(k) - s(k) + c(k)",
            ),
            Equation(
                "The state of charge e, with the efficiencies of charging and discharging.",
                r"e(k) = e(k-1) + \eta_c\, c(k) - d(k) / \eta_d",
            ),
        ),
        in_paper=False,
        noun="hour",
    ),
    "network": Guide(
        title="Network step",
        summary=(
            "The steps so far ignored the network. Power divides among the lines according to "
            "their reactances, and may exceed flow limits. This step redispatches first, and "
            "starts or stops a unit only where that is not enough."
        ),
        equations=(
            Equation(
                "A line's flow is the sum of each bus's injection times its PTDF (shift factor) H.",
                r"\Bigl|\sum_b H_{lb}\,[\,p_b(k) - D_b(k)\,]\Bigr| \le F_l",
            ),
            Equation(
                "The LMP at a bus is the energy price λ, less each congested line's shadow price "
                "μ times the PTDF.",
                r"\pi_b(k) = \lambda(k) - \sum_l \mu_l(k)\, H_{lb}",
            ),
        ),
        in_paper=False,
        noun="step",
    ),
    "net_load": Guide(
        title="Net load",
        summary=(
            "The method commits thermal units only. Renewable output, and load that costs less to "
            "shed than to serve, are therefore subtracted from the demand first. The final "
            "dispatch optimises both again."
        ),
        equations=(
            Equation(
                "The net load, after renewable output w and load shedding s.",
                r"D^{\text{net}}(k) = D(k) - w(k) - s(k)",
            ),
        ),
        in_paper=False,
        noun="hour",
    ),
}
