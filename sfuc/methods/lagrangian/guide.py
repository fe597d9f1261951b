"""Lagrangian relaxation's steps, as they are shown."""

from sfuc.methods.guide import COMPLETION, Equation, Guide
from sfuc.methods.priority_list.guide import AVERAGE, COVER, MINIMUM_TIMES

STEPS = {
    "price_iterations": Guide(
        "Price iterations",
        "Each hour gets a price, and each unit runs in the hours that earn it most, heeding no "
        "other. Where too little is offered the price goes up, and where too much, down.",
        (
            Equation(
                "Each unit's own problem, at prices λ for energy and μ for capacity, within its "
                "limits and minimum times.",
                r"q_j = \min \sum_k \,[\,c_j(k) - \lambda_k\, p_j(k)"
                r" - \mu_k \overline P_j v_j(k)\,]",
            ),
            Equation(
                "The dual value: no schedule costs less. μ is 0 in an hour that asks no reserve.",
                r"q = \sum_j q_j + \sum_k \,[\,\lambda_k D(k) + \mu_k\,(D(k) + R(k))\,]",
            ),
            Equation(
                "A price moves with its hour's mismatch, and μ likewise.",
                r"\lambda_k \leftarrow \lambda_k + \alpha\,[\,D(k) - \textstyle\sum_j p_j(k)\,]",
            ),
            Equation(
                "The adaptive step, from the best primal cost J and all the mismatches g. θ is "
                "halved whenever the dual value stalls.",
                r"\alpha = \theta\,\frac{J - q}{\lVert g \rVert^2}",
            ),
        ),
        noun="iteration",
    ),
    "top_up": Guide(
        "Top-up",
        "No prices need bring out just enough units. Where the answers leave an hour short, the "
        "next units of the priority list are switched on.",
        (AVERAGE, COVER),
        in_paper=False,
        noun="hour",
    ),
    "minimum_times": MINIMUM_TIMES,
    **COMPLETION,
}
