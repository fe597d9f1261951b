"""One hour of the hour-based subproblem (17), written out as an LP or a MILP and given to HiGHS.

    minimise    the sum over units of production, start-up and shutdown costs    (17), (18)
    subject to  output = lowest output + the outputs of the blocks               (19)
                0 <= a block's output <= its width                               (20) to (23)
                total output = demand                                            (4)
                available output >= demand + reserve                             (5)

The output and ramp limits, (6) to (10), need no rows: ``hour_problem.py`` has already cut each
unit's blocks to the range that it can reach. Numbers in brackets are the SF paper's equations.

This file defines the problem, and is the one to read and experiment with. ``sfuc.solve`` uses
``kernels/`` instead, which is faster and is tested to find the same minimum. Where several
commitments cost the same, the two may choose different ones. To run the whole stage on this model:

    solve_hours(fleet_of(case), linearise(case), "exact", "full", solver=PLAIN_SOLVER)
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.lp.model import InfeasibleModelError, LinearModel
from sfuc.methods.sf.hour_problem import (
    OFF,
    ON,
    HourLPSolution,
    HourMILPSolution,
    HourProblem,
    HourSolver,
)
from sfuc.runtime.control import Control


class HourVariables(NamedTuple):
    """The model's column for each variable."""

    on: Ints  # v: the commitment, (units,)
    power: Ints  # p: the output in MW, (units,)
    block_output: Ints  # delta: MW, (units, blocks)


class HourModel(NamedTuple):
    """An hour's model, with the two rows whose shadow prices are reported."""

    model: LinearModel
    variables: HourVariables
    balance_row: int
    reserve_row: int


def build_model(problem: HourProblem) -> HourModel:
    """The LP of ``problem``. Making ``variables.on`` integer turns it into the MILP."""
    model = LinearModel(mip_rel_gap=0.0)
    variables = add_variables(model, problem)
    set_objective(model, problem, variables)
    add_output_definition(model, problem, variables)
    add_block_limits(model, problem, variables)
    balance_row = add_power_balance(model, problem, variables)
    reserve_row = add_spinning_reserve(model, problem, variables)
    return HourModel(model, variables, balance_row, reserve_row)


def add_variables(model: LinearModel, problem: HourProblem) -> HourVariables:
    """Add the variables of ``problem`` to ``model``, with their bounds, and return their columns.

    0 <= v[j] <= 1,    fixed at 1 or 0 for a unit that is held on or off
    delta[j, l] >= 0                                                              (23)
    """
    lowest_v = np.where(problem.state == ON, 1.0, 0.0)
    highest_v = np.where(problem.state == OFF, 0.0, 1.0)
    return HourVariables(
        on=model.add_columns(0.0, lowest_v, highest_v),
        power=model.add_columns(0.0, np.zeros(problem.low.shape), np.inf),
        block_output=model.add_columns(0.0, np.zeros(problem.block_width.shape), np.inf),
    )


def set_objective(model: LinearModel, problem: HourProblem, variables: HourVariables) -> None:
    """Equation (17), with the linearised production cost (18).

        minimise  sum over j of c_p[j] + c_u[j] + c_d[j]                          (17)
        c_p[j] = A[j] * v[j] + sum over l of lambda[j, l] * delta[j, l]           (18)

    The previous hour is known, so the start-up and shutdown costs are linear in v.
    ``problem.commitment_cost`` holds all that multiplies v. The constant that remains,
    ``problem.cost_if_all_off``, is added after the solve.
    """
    model.set_cost(variables.on, problem.commitment_cost)
    model.set_cost(variables.block_output, problem.incremental_cost)


def add_output_definition(
    model: LinearModel, problem: HourProblem, variables: HourVariables
) -> None:
    """Equation (19): a row for each unit, whose blocks stack on its lowest output.

        p[j] = low[j] * v[j] + sum over l of delta[j, l]

    ``low`` is the paper's P_min, unless the ramp-down limit (9) keeps the unit above it.
    """
    row = np.arange(len(problem.low))
    zero = np.zeros(len(row))
    terms = [
        (row, variables.power, 1.0),
        (row, variables.on, -problem.low),
        (row[:, None], variables.block_output, -1.0),
    ]
    model.add_rows(zero, zero, terms)


def add_block_limits(model: LinearModel, problem: HourProblem, variables: HourVariables) -> None:
    """Equations (20) to (22): a row for each block of each unit.

        delta[j, l] <= width[j, l] * v[j]

    The factor v stands for (6): a unit that is off produces nothing. In the LP, a share of a
    unit has that share of each of its blocks.
    """
    row = np.arange(problem.block_width.size).reshape(problem.block_width.shape)
    terms = [
        (row, variables.block_output, 1.0),
        (row, variables.on[:, None], -problem.block_width),
    ]
    model.add_rows(-np.inf, np.zeros(row.size), terms)


def add_power_balance(model: LinearModel, problem: HourProblem, variables: HourVariables) -> int:
    """Equation (4): the units' output meets the demand. Returns the row.

        net_load_min <= sum over j of p[j] <= net_load_max

    In the paper both limits are the demand D. They differ if renewables may be curtailed.
    """
    terms = [(0, variables.power, 1.0)]
    return int(model.add_rows([problem.net_load_min], [problem.net_load_max], terms)[0])


def add_spinning_reserve(model: LinearModel, problem: HourProblem, variables: HourVariables) -> int:
    """Equation (5): the committed units' headroom covers the reserve. Returns the row.

        sum over j of (high[j] * v[j] - p[j]) >= R

    The paper has D + R on the right. By (4), this is the same constraint.
    """
    terms = [(0, variables.on, problem.high), (0, variables.power, -1.0)]
    return int(model.add_rows([problem.reserve], [np.inf], terms)[0])


def solve_lp(problem: HourProblem) -> HourLPSolution | None:
    """Solve ``problem`` with fractional commitments. Returns ``None`` if it is infeasible."""
    model, variables, balance_row, reserve_row = build_model(problem)
    values = _optimal_values(model)
    if values is None:
        return None
    energy_price, reserve_price = float(model.duals[balance_row]), float(model.duals[reserve_row])
    return HourLPSolution(
        share=_without_rounding_error(values[variables.on], problem.high),
        profit=profit_if_on(problem, energy_price, reserve_price),
        cost=problem.cost_if_all_off + model.objective,
        energy_price=energy_price,
        reserve_price=reserve_price,
    )


def solve_milp(problem: HourProblem) -> HourMILPSolution | None:
    """Solve ``problem`` with binary commitments. Returns ``None`` if it is infeasible."""
    model, variables, _, _ = build_model(problem)
    model.make_integer(variables.on)
    values = _optimal_values(model)
    if values is None:
        return None
    return HourMILPSolution(
        on=values[variables.on] > 0.5,
        cost=problem.cost_if_all_off + model.objective,
        tolerance=0.0,
    )


PLAIN_SOLVER = HourSolver(solve_lp=solve_lp, solve_milp=solve_milp)


def profit_if_on(problem: HourProblem, energy_price: float, reserve_price: float) -> Floats:
    """What each unit would earn in $ if it were fully on, at its best output, (units,).

        profit[j] = max over p of  energy_price * p + reserve_price * (high[j] - p) - cost[j](p)

    The prices are in $/MWh and $/MW. The LP commits the free units whose profit is positive.
    """
    net_price = energy_price - reserve_price  # a MW that is produced cannot be held in reserve
    at_low = net_price * problem.low + reserve_price * problem.high - problem.commitment_cost
    from_blocks = (net_price - problem.incremental_cost).clip(min=0.0) * problem.block_width
    return at_low + from_blocks.sum(axis=1)


def _optimal_values(model: LinearModel) -> Floats | None:
    try:
        values, _ = model.solve(Control())
    except InfeasibleModelError:
        return None
    return values


def _without_rounding_error(share: Floats, capacity: Floats) -> Floats:
    """Any share above 0 commits a unit, so one that is only rounding error must be made 0."""
    error_mw = np.abs(share - share.round()) * capacity
    return np.where(error_mw < EPSILON_MW / 10, share.round(), share)
