"""The text and equations that the dashboard shows for each step of the priority list method.

Lagrangian relaxation repairs its commitment with the same steps, and shares the public names here.
"""

from sfuc.methods.guide import COMPLETION, Equation, Guide

AVERAGE_COST = Equation(
    "A unit's full-load average cost is its production cost at maximum output, divided by that "
    "output.",
    r"\text{average}_j = \frac{c^p_j(\overline P_j)}{\overline P_j}",
)
ENOUGH_CAPACITY = Equation(
    "Units are committed in that order until their capacity covers demand D and reserve R.",
    r"\sum_j \overline P_j\, v_j(k) \ge D(k) + R(k)",
)
MINIMUM_TIMES = Guide(
    title="Minimum times",
    summary=(
        "Each hour was decided separately, so some periods on or off are too short. A unit stays "
        "on if it is needed again before its minimum down time is over, or if it has not yet run "
        "for its minimum up time."
    ),
    equations=(
        Equation(
            "Each period on lasts at least UT hours and each period off at least DT, unless the "
            "horizon ends first.",
            r"t^{\text{on}}_j \ge UT_j \qquad t^{\text{off}}_j \ge DT_j",
        ),
    ),
    noun="repair",
    name_in_sentence="repair of minimum up and down times",
)
STEPS = {
    "stacking": Guide(
        title="Rank and commit",
        summary=(
            "The units are ranked once, by their average cost at full load. In each hour they are "
            "committed from the top of that priority list until demand and reserve are covered. "
            "Start-up costs are ignored."
        ),
        equations=(AVERAGE_COST, ENOUGH_CAPACITY),
        noun="hour",
        name_in_sentence="priority list",
    ),
    "minimum_times": MINIMUM_TIMES,
    **COMPLETION,
}
