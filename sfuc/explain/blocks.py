"""How a unit's cost curve was approximated by straight blocks, as in the paper's Fig. 1."""

from sfuc.case import Case
from sfuc.common.phrases import count, money, mw
from sfuc.explain.wording import per_mwh, price_range, sentences
from sfuc.records import Blocks


def blocks_text(case: Case, blocks: Blocks, unit: str) -> str:
    """Describe the ``blocks`` of the named ``unit`` of ``case``: their costs and their error."""
    j = case.unit_names.index(unit)
    number, slopes, error = int(blocks.count[j]), blocks.slopes[j], blocks.error[j]
    cost = f"{unit} costs {money(blocks.base_cost[j])} an hour"
    if case.carbon_price and case.units[j].co2_rate:
        cost += ", including carbon,"
    minimum = mw(blocks.edges[j, 0])
    if not number:
        return f"{cost} at {minimum}. That is its only possible output, so it needs no blocks."

    if number == 1:
        incremental = f"an incremental cost of {per_mwh(slopes[0])}"
    else:
        incremental = f"incremental costs from {price_range(slopes[0], slopes[number - 1])}"
    if error > 0:
        largest = money(error, 2 if error >= 0.1 else 4)
        accuracy = f"The largest error, in the middle of a block, is {largest} an hour."
    else:
        accuracy = "Its cost curve is already piecewise linear, so the blocks are exact."
    return sentences(
        f"{cost} at its minimum output of {minimum}.",
        f"Above that it has {count(number, 'block')}, with {incremental}.",
        accuracy,
    )
