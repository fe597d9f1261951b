"""Dynamic programming's steps, as they are shown."""

from sfuc.methods.guide import COMPLETION, Equation, Guide

STEPS = {
    "trellis": Guide(
        "Trellis",
        "A state is a set of running units. Hour by hour, each state keeps only the cheapest path "
        "that reaches it. The schedule is traced back from the cheapest state of the last hour.",
        (
            Equation(
                "The cost F to reach state I in hour k: its running cost P, and the best of the "
                "kept states L of the hour before, with the starts and stops S between them.",
                r"F(k, I) = P(k, I) + \min_L \,[\,F(k-1, L) + S(L \to I)\,]",
            ),
            Equation(
                "A state is tried if it can cover demand D and reserve R, and turn down to D.",
                r"\sum_{j \in I} \underline P_j \le D(k) \qquad "
                r"\sum_{j \in I} \overline P_j \ge D(k) + R(k)",
            ),
        ),
        noun="hour",
    ),
    **COMPLETION,
}
