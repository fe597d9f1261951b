"""How a step is shown: what it is for, with its equations under the paper's numbers."""

from dataclasses import dataclass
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

    @property
    def subject(self) -> str:
        """The step, as the subject of a sentence."""
        name = self.title if self.title.isupper() else self.title.lower()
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
        "The paper expects its steps always to end in a schedule that works, but here they did "
        "not. Recovery starts units earlier, keeps them longer or drops them until every hour can "
        "be served.",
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
        "Who runs is now settled, and what is left is how much each makes. The cheapest blocks "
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
