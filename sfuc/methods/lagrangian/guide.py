"""The text and equations that the dashboard shows for each step of Lagrangian relaxation."""

from sfuc.methods.guide import COMPLETION, Equation, Guide
from sfuc.methods.priority_list.guide import AVERAGE_COST, ENOUGH_CAPACITY, MINIMUM_TIMES

STEPS = {
    "price_iterations": Guide(
        title="Price iterations",
        summary=(
            "Each hour gets a price, and each unit schedules itself for its own greatest profit. "
            "The subgradient method then raises the price where output is too low, and lowers it "
            "where output is too high."
        ),
        equations=(
            Equation(
                "Each unit's subproblem, at prices λ for energy and μ for capacity, within its "
                "output limits and minimum up and down times.",
                r"q_j = \min \sum_k \,[\,c_j(k) - \lambda_k\, p_j(k)"
                r" - \mu_k \overline P_j v_j(k)\,]",
            ),
            Equation(
                "The dual value is a lower bound on the cost. μ is 0 in an hour with no reserve "
                "requirement.",
                r"q = \sum_j q_j + \sum_k \,[\,\lambda_k D(k) + \mu_k\,(D(k) + R(k))\,]",
            ),
            Equation(
                "The subgradient step: λ moves with its hour's power mismatch, and μ likewise.",
                r"\lambda_k \leftarrow \lambda_k + \alpha\,[\,D(k) - \textstyle\sum_j p_j(k)\,]",
            ),
            Equation(
                "The adaptive (Polyak) step size, from the best primal cost J and the subgradient "
                "g. θ is halved whenever the dual value stops rising.",
                r"\alpha = \theta\,\frac{J - q}{\lVert g \rVert^2}",
            ),
        ),
        noun="iteration",
    ),
    "top_up": Guide(
        title="Top-up",
        summary=(
            "There may be no prices at which just enough units choose to run. In each hour that "
            "is short of capacity, the next units of the priority list are committed."
        ),
        equations=(AVERAGE_COST, ENOUGH_CAPACITY),
        in_paper=False,
        noun="hour",
    ),
    "minimum_times": MINIMUM_TIMES,
    **COMPLETION,
}
