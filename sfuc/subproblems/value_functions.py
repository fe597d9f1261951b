"""The least net cost of a unit's run so far, as a function of its output in the latest hour.

This is the inner level of the dynamic programming in ``ramped_unit``. Net cost is cost less
revenue. The *value function* V of hour k follows from that of the hour before in two steps:

    inherited(p) = min over q of V[k-1](q) - reserve_price[k] * min(q + ramp_up, cap)
                   subject to p - ramp_up <= q <= p + ramp_down
    V[k](p)      = inherited(p) + cost(p) - (energy_price[k] - reserve_price[k]) * p

``cap`` limits output plus headroom. The reserve price is taken off the energy price because each
MW of output is one MW less of headroom. Every function is convex. So the first step cuts the
function of q at its minimum, moves the falling part left by the ramp-down limit and the rising
part right by the ramp-up limit, and fills the gap with a flat piece.

Each step has two versions. The piecewise quadratic one is exact for any cost curve, which convex
hull prices need. The piecewise linear one serves the refined method's lower bound, which solves
every unit over a hundred times on an underestimate of its costs. It takes about half the time.
The two also round differently, so they can break a tie between two schedules differently.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.runtime.kernels import kernel_helper

# Breakpoints (MW) or slopes ($/MWh) that are this close are equal. The quadratic version needs the
# finer tolerance, because its minima can fall anywhere inside a piece.
_LINEAR_TOLERANCE, _QUADRATIC_TOLERANCE = 1e-7, 1e-9
_INFEASIBLE_MW = 1e-6  # by which a lower limit must exceed an upper limit to be infeasible

# ``ValueFunctions`` has a row for each hour and then these two.
_INHERITED, _CURRENT = -2, -1
EXTRA_ROWS = 2


class PricedUnit(NamedTuple):
    """One unit's cost curve and limits in MW, and the hourly prices that it is paid."""

    piecewise_linear: bool  # whether to use the linear version, which needs a curve of blocks only
    base_cost: float  # $/h at minimum output
    edges: Floats  # MW, of the blocks of the cost curve, from minimum to maximum output
    incremental_costs: Floats  # $/MWh, of the blocks
    second_derivative: float  # of the cost curve, $/MW²h
    ramp_up: float
    ramp_down: float
    startup_limit: float
    shutdown_limit: float
    first_hour_min: float
    first_hour_max: float
    energy_price: Floats  # $/MWh, (hours,)
    reserve_price: Floats  # $/MW, (hours,)


class ValueFunctions(NamedTuple):
    """Convex functions of output, one in each row. Arrays are (rows, pieces) or (rows,)."""

    breakpoints: Floats  # MW at which each piece begins, and then where the last one ends
    slopes: Floats  # $/MWh at the beginning of each piece
    second_derivatives: Floats  # of each piece; the linear version leaves them at 0
    piece_count: Ints
    first_value: Floats  # $ at the first breakpoint
    best_output: Floats  # MW at which the function is least
    best_previous_output: Floats  # MW that the hour before would choose if no ramp limit held it


@kernel_helper
def advance(unit: PricedUnit, functions: ValueFunctions, start: int, k: int, cap: float) -> float:
    """Work out the value function of one hour of a run. ``save_current`` then keeps it.

    Args:
        unit: The unit and its prices.
        functions: Holds the function of the hour before, unless the run begins in hour ``k``.
        start: The first hour of the run, from 0, or -1 if it began before the horizon.
        k: The hour, from 0.
        cap: The limit in MW on output plus headroom in that hour.

    Returns:
        The function's minimum in $, which is infinite if no output is feasible.
    """
    if k == max(start, 0):
        _inherit_nothing(unit, functions, start, k, cap)
    elif unit.piecewise_linear:
        _inherit_linear(unit, functions, k, cap)
    else:
        _inherit_quadratic(unit, functions, k, cap)
    low = max(functions.breakpoints[_INHERITED, 0], unit.edges[0])
    high = min(functions.breakpoints[_INHERITED, functions.piece_count[_INHERITED]], cap)
    if low > high + _INFEASIBLE_MW:
        return np.inf
    price = unit.energy_price[k] - unit.reserve_price[k]
    functions.first_value[_CURRENT] = _value_at(unit, functions, price, low)
    if unit.piecewise_linear:
        return _add_cost_linear(unit, functions, price, low, high)
    return _add_cost_quadratic(unit, functions, price, low, high)


@kernel_helper
def save_current(functions: ValueFunctions, k: int, piecewise_linear: bool) -> bool:
    """Keep the latest of ``functions`` as hour ``k``'s, in the version ``piecewise_linear`` names.

    Returns whether it differs by more than a constant from the function that it replaces.
    """
    tolerance = _LINEAR_TOLERANCE if piecewise_linear else _QUADRATIC_TOLERANCE
    pieces = functions.piece_count[_CURRENT]
    change = _copy_current(functions.breakpoints, k, pieces + 1)
    change = max(change, _copy_current(functions.slopes, k, pieces + 1))
    if not piecewise_linear:
        change = max(change, _copy_current(functions.second_derivatives, k, pieces + 1))
    differs = pieces != functions.piece_count[k] or change > tolerance
    functions.piece_count[k] = pieces
    functions.first_value[k] = functions.first_value[_CURRENT]
    functions.best_output[k] = functions.best_output[_CURRENT]
    functions.best_previous_output[k] = functions.best_previous_output[_CURRENT]
    return differs


@kernel_helper
def _copy_current(table: Floats, k: int, length: int) -> float:
    """Copy the start of the current row to row ``k``, and return the largest change."""
    change = 0.0
    for i in range(length):
        change = max(change, abs(table[_CURRENT, i] - table[k, i]))
        table[k, i] = table[_CURRENT, i]
    return change


@kernel_helper
def _inherit_nothing(
    unit: PricedUnit, functions: ValueFunctions, start: int, k: int, cap: float
) -> None:
    """The first step in a run's first hour, where the available output is a constant."""
    low = unit.first_hour_min if start < 0 else unit.edges[0]
    high = min(unit.first_hour_max if start < 0 else unit.startup_limit, cap)
    functions.breakpoints[_INHERITED, 0], functions.breakpoints[_INHERITED, 1] = low, high
    functions.slopes[_INHERITED, 0], functions.second_derivatives[_INHERITED, 0] = 0.0, 0.0
    functions.piece_count[_INHERITED] = 1
    functions.first_value[_INHERITED] = -unit.reserve_price[k] * high


@kernel_helper
def _inherit_linear(unit: PricedUnit, functions: ValueFunctions, k: int, cap: float) -> None:
    """The first step for straight pieces, whose minimum lies at a breakpoint."""
    breakpoints, slopes = functions.breakpoints[k - 1], functions.slopes[k - 1]
    new_breakpoints, new_slopes = functions.breakpoints[_INHERITED], functions.slopes[_INHERITED]
    pieces, output = functions.piece_count[k - 1], breakpoints[0]
    reserve_price = unit.reserve_price[k]
    reserve_revenue = reserve_price * min(output + unit.ramp_up, cap)
    functions.first_value[_INHERITED] = functions.first_value[k - 1] - reserve_revenue
    saturation = cap - unit.ramp_up  # above this, more output makes no more available next hour
    written, i, shift, falling = 0, 0, -unit.ramp_down, True
    new_breakpoints[0] = output + shift
    while falling or i < pieces:
        earns_reserve = output < saturation - _LINEAR_TOLERANCE
        slope = slopes[i] - reserve_price if earns_reserve else slopes[i]
        if falling and (slope >= 0 or i >= pieces):
            functions.best_previous_output[_CURRENT] = output
            falling, shift, slope = False, unit.ramp_up, 0.0
        elif earns_reserve and saturation < breakpoints[i + 1] - _LINEAR_TOLERANCE:
            output = saturation
        else:
            output, i = breakpoints[i + 1], i + 1
        new_slopes[written], new_breakpoints[written + 1] = slope, output + shift
        written += 1
    functions.piece_count[_INHERITED] = written


@kernel_helper
def _inherit_quadratic(unit: PricedUnit, functions: ValueFunctions, k: int, cap: float) -> None:
    """The first step for curved pieces, one of which may have to be cut at its minimum."""
    breakpoints, slopes = functions.breakpoints[k - 1], functions.slopes[k - 1]
    second_derivatives = functions.second_derivatives[k - 1]
    pieces, output = functions.piece_count[k - 1], breakpoints[0]
    reserve_price = unit.reserve_price[k]
    reserve_revenue = reserve_price * min(output + unit.ramp_up, cap)
    functions.first_value[_INHERITED] = functions.first_value[k - 1] - reserve_revenue
    saturation = cap - unit.ramp_up  # above this, more output makes no more available next hour
    written, i, shift, falling, at_minimum = 0, 0, -unit.ramp_down, True, False
    while falling or i < pieces:
        second, piece_end = second_derivatives[i], breakpoints[i + 1]
        slope = slopes[i] + second * (output - breakpoints[i])
        if reserve_price > 0 and output < saturation - _QUADRATIC_TOLERANCE:
            slope, piece_end = slope - reserve_price, min(piece_end, saturation)
        functions.breakpoints[_INHERITED, written] = output + shift
        if falling and (at_minimum or slope >= 0 or i >= pieces):
            functions.best_previous_output[_CURRENT] = output
            falling, shift = False, unit.ramp_up
            slope, second = 0.0, 0.0
        else:
            if falling and second > 0 and output - slope / second < piece_end:
                piece_end, at_minimum = output - slope / second, True
            output = piece_end
            if output >= breakpoints[i + 1] - _QUADRATIC_TOLERANCE:
                i += 1
        functions.slopes[_INHERITED, written] = slope
        functions.second_derivatives[_INHERITED, written] = second
        written += 1
    functions.breakpoints[_INHERITED, written] = output + unit.ramp_up
    functions.piece_count[_INHERITED] = written


@kernel_helper
def _value_at(unit: PricedUnit, functions: ValueFunctions, price: float, output: float) -> float:
    """inherited(output) + cost(output) - price * output."""
    breakpoints, edges = functions.breakpoints[_INHERITED], unit.edges
    value = functions.first_value[_INHERITED]
    value += unit.base_cost + unit.second_derivative / 2 * (output - edges[0]) ** 2 - price * output
    for i in range(functions.piece_count[_INHERITED]):
        if breakpoints[i] >= output:
            break
        width = max(min(breakpoints[i + 1], output) - breakpoints[i], 0.0)
        slope, second = functions.slopes[_INHERITED, i], functions.second_derivatives[_INHERITED, i]
        value += (slope + second / 2 * width) * width
    for block in range(len(unit.incremental_costs)):
        if edges[block] >= output:
            break
        value += unit.incremental_costs[block] * (min(edges[block + 1], output) - edges[block])
    return value


@kernel_helper
def _add_cost_linear(
    unit: PricedUnit, functions: ValueFunctions, price: float, low: float, high: float
) -> float:
    """The second step for straight pieces, from ``low`` to ``high`` MW. Returns the minimum.

    A new piece begins at every breakpoint of the inherited function or of the cost curve.
    """
    breakpoints, slopes = functions.breakpoints[_INHERITED], functions.slopes[_INHERITED]
    new_breakpoints, new_slopes = functions.breakpoints[_CURRENT], functions.slopes[_CURRENT]
    written, i, block = 0, 0, 0
    output, least, best_output = low, functions.first_value[_CURRENT], low
    while output < high - _LINEAR_TOLERANCE:
        while breakpoints[i + 1] <= output + _LINEAR_TOLERANCE:
            i += 1
        while unit.edges[block + 1] <= output + _LINEAR_TOLERANCE:
            block += 1
        piece_end = min(breakpoints[i + 1], min(unit.edges[block + 1], high))
        slope = slopes[i] + unit.incremental_costs[block] - price
        if slope < 0:
            least, best_output = least + slope * (piece_end - output), piece_end
        new_breakpoints[written], new_slopes[written] = output, slope
        written, output = written + 1, piece_end
    new_breakpoints[written], new_slopes[written] = output, 0.0
    functions.piece_count[_CURRENT], functions.best_output[_CURRENT] = written, best_output
    return least


@kernel_helper
def _add_cost_quadratic(
    unit: PricedUnit, functions: ValueFunctions, price: float, low: float, high: float
) -> float:
    """``_add_cost_linear`` for curved pieces, whose minimum may lie inside a piece."""
    breakpoints, slopes = functions.breakpoints[_INHERITED], functions.slopes[_INHERITED]
    second_derivatives, edges = functions.second_derivatives[_INHERITED], unit.edges
    written, i, block = 0, 0, 0
    output, least, best_output = low, functions.first_value[_CURRENT], low
    while output < high - _QUADRATIC_TOLERANCE:
        while breakpoints[i + 1] <= output + _QUADRATIC_TOLERANCE / 2:
            i += 1
        while edges[block + 1] <= output + _QUADRATIC_TOLERANCE / 2:
            block += 1
        piece_end = min(breakpoints[i + 1], min(edges[block + 1], high))
        second = second_derivatives[i] + unit.second_derivative
        own_slope = unit.incremental_costs[block] + unit.second_derivative * (output - edges[0])
        slope = slopes[i] + second_derivatives[i] * (output - breakpoints[i]) + (own_slope - price)
        if slope < 0:
            best_output = min(output - slope / second, piece_end) if second > 0 else piece_end
            least += (slope + second / 2 * (best_output - output)) * (best_output - output)
        functions.breakpoints[_CURRENT, written] = output
        functions.slopes[_CURRENT, written] = slope
        functions.second_derivatives[_CURRENT, written] = second
        written, output = written + 1, piece_end
    functions.breakpoints[_CURRENT, written] = output
    functions.slopes[_CURRENT, written], functions.second_derivatives[_CURRENT, written] = 0.0, 0.0
    functions.piece_count[_CURRENT], functions.best_output[_CURRENT] = written, best_output
    return least
