"""One hour of (17) as a linear programme, in which a unit may be on by any share from 0 to 1.

Only balance and reserve tie the units together. At a given price on balance, what is left is a
knapsack: units join in order of net cost for each MW of capacity, the last one in part. Two such
plans, one under the demand and one over it, close in until no plan between them is cheaper.
Renewables count as one more unit, which is free and holds no reserve.
"""

import numpy as np

from sfuc.common.arrays import Floats
from sfuc.common.tolerances import EPSILON_MW
from sfuc.methods.sf.hour_search import FREE, OFF, ON, Hour, Scratch, merge_sort, respond
from sfuc.runtime.kernels import Kernel, kernel_helper

_SHARE, _OUTPUT, _COST = range(3)  # the rows of a plan
_UNDER, _OVER, _TRIAL = range(3)
_MOST_STEPS = 200  # a dozen is usual
# Each unit is made dearer by up to this share, the later in the case the more. The optimum is then
# unique and so a vertex: identical units fill up one by one, and do not all get a share.
_NUDGE = 1e-8


@Kernel
def share_hour(hour: Hour) -> tuple[Floats, Floats, float, float, float]:
    """Each unit's share and its profit if on in full; the cost; the prices of energy and reserve.

    The cost is infinite where not even shares can serve the hour.
    """
    units = len(hour.state)
    scratch = Scratch(np.empty((3, units + 1)), np.empty((3, units + 1), dtype=np.int64))
    plans, nudge = np.zeros((3, 3, units + 1)), np.zeros(units + 1)
    share, profit = np.zeros(units), np.zeros(units)
    capacity, dear = 0.0, 1.0
    for j in range(units):
        size = abs(hour.fixed[j]) + hour.high[j] * (abs(hour.slope[j, 0]) + 1.0)
        nudge[j] = _NUDGE * size * (j + 1) / units
        capacity += hour.high[j] if hour.state[j] != OFF else 0.0
        dear = max(dear, size / max(hour.high[j], EPSILON_MW), abs(hour.slope[j, -1]))
    under, over, trial = plans[_UNDER], plans[_OVER], plans[_TRIAL]
    _, least = _plan(hour, -1e9 * dear, nudge, scratch, under)
    _, most = _plan(hour, 1e9 * dear, nudge, scratch, over)
    if capacity < hour.least + hour.reserve - EPSILON_MW or least > hour.most + EPSILON_MW:
        return share, profit, np.inf, 0.0, 0.0

    target, price, premium = min(max(hour.most, least), most), 0.0, 0.0
    for _ in range(_MOST_STEPS):
        # Sums of differences, since those of whole plans would drown the nudges in rounding.
        more, dearer = 0.0, 0.0
        for j in range(units + 1):
            more += over[_OUTPUT, j] - under[_OUTPUT, j]
            dearer += over[_COST, j] - under[_COST, j]
        price = dearer / more if more > 0 else dear
        premium, supply = _plan(hour, price, nudge, scratch, trial)
        gain, noise = 0.0, 0.0
        for j in range(units + 1):
            cost, made = under[_COST, j] - trial[_COST, j], under[_OUTPUT, j] - trial[_OUTPUT, j]
            gain += cost - price * made
            noise += 1e-14 * (abs(cost) + abs(price * made))
        if gain <= noise:
            break
        if supply <= target:
            least = supply
            _copy(trial, under)
        if supply >= target:
            most = supply
            _copy(trial, over)
        if supply == target:
            break

    mix, cost = (target - least) / (most - least) if most > least else 0.0, hour.all_off
    for j in range(units):
        share[j] = under[_SHARE, j] + mix * (over[_SHARE, j] - under[_SHARE, j])
        cost += under[_COST, j] + mix * (over[_COST, j] - under[_COST, j]) - nudge[j] * share[j]
        profit[j] = premium * hour.high[j] - scratch.numbers[0, j] + nudge[j]
        if min(share[j], 1.0 - share[j]) * hour.high[j] < EPSILON_MW / 10:
            share[j] = 1.0 if share[j] > 0.5 else 0.0
    return share, profit, cost, price + premium, premium


@kernel_helper
def _plan(
    hour: Hour, price: float, nudge: Floats, scratch: Scratch, plan: Floats
) -> tuple[float, float]:
    """Write the best plan at a price on balance. Returns the price of capacity, and the supply."""
    units = len(hour.state)
    net, output, entry = scratch.numbers[0], scratch.numbers[1], scratch.numbers[2]
    waiting, wind = scratch.indices[2], hour.most - hour.least
    respond(hour, price, net, output)
    net[units], output[units] = -price * wind, wind
    missing, count = hour.most + hour.reserve, 0
    for j in range(units + 1):
        state, size = (hour.state[j], hour.high[j]) if j < units else (FREE, wind)
        net[j] += nudge[j]
        plan[_SHARE, j] = 1.0 if state == ON or (state == FREE and net[j] < 0) else 0.0
        missing -= size * plan[_SHARE, j]
        if state == FREE and net[j] >= 0 and size > 0:
            entry[count], waiting[count] = net[j] / size, j
            count += 1
    premium, count = 0.0, count if missing > 0 else 0
    row = merge_sort(entry, count, scratch.indices)
    for place in range(count):
        i = scratch.indices[row, place]
        j, premium = waiting[i], entry[i]
        size = hour.high[j] if j < units else wind
        plan[_SHARE, j] = min(missing / size, 1.0)
        missing -= size
        if missing <= 0:
            break
    supply = 0.0
    for j in range(units + 1):
        plan[_OUTPUT, j] = plan[_SHARE, j] * output[j]
        supply += plan[_OUTPUT, j]
        cost = nudge[j]
        if j < units and plan[_SHARE, j] > 0:
            cost += hour.fixed[j]
            for block in range(hour.width.shape[1]):
                if hour.slope[j, block] >= price:
                    break
                cost += hour.slope[j, block] * hour.width[j, block]
        plan[_COST, j] = plan[_SHARE, j] * cost
    return premium, supply


@kernel_helper
def _copy(source: Floats, target: Floats) -> None:
    for row in range(3):
        for j in range(source.shape[1]):
            target[row, j] = source[row, j]
