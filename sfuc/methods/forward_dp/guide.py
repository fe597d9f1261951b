"""The text and equations that the dashboard shows for forward dynamic programming."""

from sfuc.methods.guide import COMPLETION, Equation, Guide

STEPS = {
    "trellis": Guide(
        title="Trellis",
        summary=(
            "A state is a set of running units. Hour by hour, each state keeps only the cheapest "
            "path that reaches it. The schedule is traced back from the cheapest state of the "
            "last hour."
        ),
        equations=(
            Equation(
                "The cost F to reach state I in hour k is its production cost P, plus the cheapest "
                "way there from a kept state L, with start-up and shutdown costs S.",
                r"F(k, I) = P(k, I) + \min_L \,[\,F(k-1, L) + S(L \to I)\,]",
            ),
            Equation(
                "A state is tried if its minimum outputs fit under demand D, and its capacity "
                "covers D and reserve R.",
                r"\sum_{j \in I} \underline P_j \le D(k) \qquad "
                r"\sum_{j \in I} \overline P_j \ge D(k) + R(k)",
            ),
        ),
        noun="hour",
    ),
    **COMPLETION,
}
