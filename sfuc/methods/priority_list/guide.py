"""The priority list's steps, as they are shown."""

from sfuc.methods.guide import COMPLETION, Equation, Guide

AVERAGE = Equation(
    "A unit's full-load average cost: its running cost at maximum output, over that output.",
    r"\text{average}_j = \frac{c^p_j(\overline P_j)}{\overline P_j}",
)
COVER = Equation(
    "Units join in that order until their capacity covers demand D and reserve R.",
    r"\sum_j \overline P_j\, v_j(k) \ge D(k) + R(k)",
)
MINIMUM_TIMES = Guide(
    "Minimum times",
    "No hour has looked at another, so some runs and rests are too short. A unit that is needed "
    "again before its minimum down time is over stays on. So does one that has not yet run for its "
    "minimum up time.",
    (
        Equation(
            "Every run lasts at least UT hours and every rest DT, unless the horizon ends first.",
            r"\text{run}_j \ge UT_j \qquad \text{rest}_j \ge DT_j",
        ),
    ),
    noun="repair",
    name_in_sentence="rule for minimum times",
)
STEPS = {
    "stacking": Guide(
        "Order and stack",
        "The units are ranked once, by what a MWh costs them at full load. In each hour they are "
        "switched on from the top of that list until demand and reserve are covered. Start costs "
        "play no part.",
        (AVERAGE, COVER),
        noun="hour",
        name_in_sentence="stacking",
    ),
    "minimum_times": MINIMUM_TIMES,
    **COMPLETION,
}
