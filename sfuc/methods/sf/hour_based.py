"""The hour-based subproblem, which is the first of SF's three (Section III-A of the paper).

For each hour k in turn, given the hour before:

    minimise  sum over units j of  c_p[j, k] + c_u[j, k] + c_d[j, k]                        (17)

These are the production, start-up and shutdown costs. The constraints are the power balance (4),
the spinning reserve (5), and the output and ramp limits (6) to (10). Minimum up and down times
are ignored, and later steps repair them.

This file has the loop over the hours, and the two readings of (17): ``commit_by_rounding_up`` and
``commit_exactly``. ``hour_problem.py`` prepares an hour's data, ``hour_model.py`` writes out its
LP and MILP, and ``hour_dispatch.py`` finds the outputs. Arrays are (units,) unless stated.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.linearise import linearise
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.settings import settings_from
from sfuc.methods.sf import hour_dispatch
from sfuc.methods.sf.hour_problem import (
    FREE,
    OFF,
    ON,
    HourConditions,
    HourLPSolution,
    HourProblem,
    HourSolver,
    MeritOrder,
    after_hour,
    before_first_hour,
    hour_conditions,
    hour_problem,
    merit_order_of,
    without_ramp_limits,
)
from sfuc.methods.sf.kernels import kernel_solver
from sfuc.records import Blocks, HourBased, HourDecision, HourLP, Lock, Reading, StartCharge
from sfuc.records.sf import HourOutcome
from sfuc.shared_steps.storage_plan import net_case


def hour_based(
    case: Case,
    blocks: Blocks | None = None,
    start_charge: StartCharge | None = None,
    *,
    reading: Reading | None = None,
) -> HourBased:
    """Solve (17) hour after hour, ignoring minimum up and down times.

    Args:
        case: The case. If it has storage or renewable plants, the units serve its net load.
        blocks: The linearised costs. The default is ``linearise(case)``.
        start_charge: How much of a start-up cost counts in the hour of the start: ``full``,
            ``spread`` (divided by the minimum up time) or ``none``. The default is ``none`` in the
            published reading and ``full`` in the exact one.
        reading: ``published`` solves each hour as an LP and rounds the commitments up. ``exact``
            solves it with binary commitments. The default is ``published``, or ``exact`` if
            ``start_charge`` is given.

    Returns:
        The commitment and the outputs in MW, (units, hours), with a decision for each hour.
    """
    fleet = fleet_of(net_case(case))
    settings = settings_from(reading=reading, start_charge=start_charge)
    if blocks is None:
        blocks = linearise(case)
    return solve_hours(fleet, blocks, settings.reading, settings.start_charge_in_effect)


def solve_hours(
    fleet: Fleet,
    blocks: Blocks,
    reading: Reading,
    start_charge: StartCharge,
    *,
    forced_off: Bools | None = None,
    last_run: HourBased | None = None,
    solver: HourSolver | None = None,
) -> HourBased:
    """The loop of the hour-based subproblem, which the feasibility check may run again.

    Args:
        fleet: The units and the load.
        blocks: The units' linearised costs.
        reading: How each hour is solved.
        start_charge: How much of a start-up cost counts in the hour of the start.
        forced_off: The unit-hours that the feasibility check holds off, (units, hours).
        last_run: An earlier result with the same settings. An hour whose conditions have not
            changed since then is copied, which saves solving it again.
        solver: What solves each LP or MILP. The default is the compiled kernels.

    Returns:
        The same as ``hour_based``.
    """
    if forced_off is None:
        forced_off = np.zeros(fleet.shape, dtype=bool)
    if solver is None:
        solver = kernel_solver(fleet.unit_hours)
    inputs = _StageInputs(fleet, blocks, merit_order_of(blocks), reading, solver)

    hours = []
    previous = before_first_hour(fleet)
    for k in range(fleet.shape[1]):
        conditions = hour_conditions(fleet, k, previous, start_charge, forced_off[:, k])
        if last_run is not None and _is_unchanged(last_run, k, conditions):
            hour = _copy_hour(last_run, k, conditions)
        else:
            hour = _solve_hour(inputs, k, conditions)
        hours.append(hour)
        previous = after_hour(fleet, previous, hour.on, hour.power)
    return _stage_record(hours, blocks, reading, start_charge)


# The two readings of (17)


class HourCommitment(NamedTuple):
    """The units chosen for one hour, and how they were chosen."""

    on: Bools | None  # ``None`` if no feasible commitment was found
    outcome: HourOutcome
    tolerance: float = 0.0  # the fraction of the minimum within which the cost is proved
    lp: HourLPSolution | None = None  # in the published reading, if the LP is feasible


def commit_by_rounding_up(
    problem: HourProblem, solver: HourSolver, p_min: Floats
) -> HourCommitment:
    """The published reading: solve (17) with 0 <= v <= 1, and commit every unit with v > 0.

    Rounding up can raise the sum of the minimum outputs above the demand. No later step of the
    paper could repair that, so such an hour is solved with binary commitments instead.

    Args:
        problem: The hour's data.
        solver: What solves the LP, and the MILP if that is needed.
        p_min: The units' minimum outputs in MW. They are tested instead of ``problem.low``,
            since the final dispatch can remove a surplus that only ramp limits cause.
    """
    lp = solver.solve_lp(problem)
    if lp is None:
        return HourCommitment(on=None, outcome="unmet")
    on = lp.share > 0
    if p_min @ on <= problem.net_load_max + EPSILON_MW:
        return HourCommitment(on=on, outcome="rounded", lp=lp)
    return commit_exactly(problem, solver)._replace(lp=lp)


def commit_exactly(problem: HourProblem, solver: HourSolver) -> HourCommitment:
    """The exact reading: have ``solver`` minimise (17) for ``problem`` with every v 0 or 1."""
    milp = solver.solve_milp(problem)
    if milp is None:
        return HourCommitment(on=None, outcome="unmet")
    outcome: HourOutcome = "within_tolerance" if milp.tolerance else "exact"
    return HourCommitment(on=milp.on, outcome=outcome, tolerance=milp.tolerance)


# Solving one hour


@dataclass(frozen=True)
class _StageInputs:
    """What is the same in every hour."""

    fleet: Fleet
    blocks: Blocks
    merit_order: MeritOrder
    reading: Reading
    solver: HourSolver


class _SolvedHour(NamedTuple):
    """One hour's column of each table of ``HourBased``, and its decision."""

    conditions: HourConditions
    on: Bools
    power: Floats
    share: Floats  # zeros if the hour has no LP
    profit: Floats  # likewise
    decision: HourDecision


def _solve_hour(inputs: _StageInputs, k: int, conditions: HourConditions) -> _SolvedHour:
    problem, commitment = _commit(inputs, k, conditions)
    if commitment.on is None:
        return _solve_without_ramp_limits(inputs, k, conditions)
    return _dispatch_and_record(inputs, k, conditions, problem, commitment)


def _commit(
    inputs: _StageInputs, k: int, conditions: HourConditions
) -> tuple[HourProblem, HourCommitment]:
    problem = hour_problem(inputs.fleet, inputs.blocks, inputs.merit_order, k, conditions)
    if inputs.reading == "published":
        return problem, commit_by_rounding_up(problem, inputs.solver, inputs.fleet.p_min)
    return problem, commit_exactly(problem, inputs.solver)


def _solve_without_ramp_limits(
    inputs: _StageInputs, k: int, conditions: HourConditions
) -> _SolvedHour:
    """The fallback for an hour that cannot follow the previous one.

    The paper assumes that every hour is feasible, but ramp, start-up and shutdown limits can make
    one infeasible. Recovery, which follows SF, then starts the units chosen here early enough.
    """
    relaxed = without_ramp_limits(inputs.fleet, k, conditions)
    problem, commitment = _commit(inputs, k, relaxed)
    if commitment.on is None:
        commitment = commitment._replace(on=_most_capacity_that_fits(problem))
        return _dispatch_and_record(inputs, k, relaxed, problem, commitment)
    hour = _dispatch_and_record(inputs, k, relaxed, problem, commitment)
    return hour._replace(decision=replace(hour.decision, outcome="ramps_relaxed"))


def _most_capacity_that_fits(problem: HourProblem) -> Bools:
    """For an infeasible hour: commit units, lowest ``low / high`` first, while their minima fit."""
    free = np.flatnonzero(problem.state == FREE)
    minimum_per_mw = problem.low[free] / problem.high[free].clip(EPSILON_MW)
    free = free[np.argsort(minimum_per_mw, kind="stable")]
    on = problem.state == ON
    on[free] = problem.low[on].sum() + problem.low[free].cumsum() <= problem.net_load_max
    return on


# Reusing an hour of an earlier run


def _is_unchanged(last_run: HourBased, k: int, conditions: HourConditions) -> bool:
    """Whether hour k had the same conditions, and so the same problem, in the last run."""
    return (
        np.array_equal(last_run.lock[:, k], conditions.lock)
        and np.array_equal(last_run.low[:, k], conditions.low)
        and np.array_equal(last_run.high[:, k], conditions.high)
        and np.array_equal(last_run.switch_cost[:, k], conditions.switch_cost)
        and (k == 0 or np.array_equal(last_run.commitment[:, k - 1], conditions.was_on))
    )


def _copy_hour(last_run: HourBased, k: int, conditions: HourConditions) -> _SolvedHour:
    zeros = np.zeros(len(conditions.low))
    return _SolvedHour(
        conditions=conditions,
        on=last_run.commitment[:, k],
        power=last_run.power[:, k],
        share=zeros if last_run.share is None else last_run.share[:, k],
        profit=zeros if last_run.profit is None else last_run.profit[:, k],
        decision=last_run.decisions[k],
    )


# Recording the result


def _dispatch_and_record(
    inputs: _StageInputs,
    k: int,
    conditions: HourConditions,
    problem: HourProblem,
    commitment: HourCommitment,
) -> _SolvedHour:
    fleet, on, lp = inputs.fleet, commitment.on, commitment.lp
    assert on is not None
    block_output = hour_dispatch.block_outputs(problem, on)
    power = hour_dispatch.unit_outputs(problem, on, block_output)
    marginal = hour_dispatch.marginal_block(problem, block_output)
    idle = None
    if inputs.reading == "published":
        idle = hour_dispatch.idle_block_above(inputs.blocks, on, marginal)
    most_expensive = idle or marginal
    decision = HourDecision(
        hour=k + 1,
        outcome=commitment.outcome,
        tolerance=commitment.tolerance,
        cost=hour_dispatch.hour_cost(problem, on, block_output),
        thermal=float(power.sum()),
        available=float(problem.high[on].sum()),
        # With no block in use, an added unit could displace no output, so (24) is 0.
        max_slope=most_expensive.incremental_cost if most_expensive else 0.0,
        marginal_unit=fleet.names[marginal.unit] if marginal else None,
        marginal_block=marginal.block + 1 if marginal else None,
        started=_names_of(fleet, on & ~conditions.was_on),
        stopped=_names_of(fleet, conditions.was_on & ~on),
        programme=_lp_record(fleet, commitment),
        idle_unit=fleet.names[idle.unit] if idle else None,
    )
    zeros = np.zeros(len(on))
    return _SolvedHour(
        conditions=conditions,
        on=on,
        power=power,
        share=lp.share if lp else zeros,
        profit=lp.profit if lp else zeros,
        decision=decision,
    )


def _lp_record(fleet: Fleet, commitment: HourCommitment) -> HourLP | None:
    lp = commitment.lp
    if lp is None:
        return None
    return HourLP(
        cost=lp.cost,
        energy_price=lp.energy_price,
        reserve_price=lp.reserve_price,
        in_part=_names_of(fleet, (lp.share > 0) & (lp.share < 1)),
        rounded=commitment.outcome == "rounded",
    )


def _names_of(fleet: Fleet, selected: Bools) -> tuple[str, ...]:
    return tuple(fleet.names[j] for j in np.flatnonzero(selected))


def _stage_record(
    hours: list[_SolvedHour], blocks: Blocks, reading: Reading, start_charge: StartCharge
) -> HourBased:
    has_lp = reading == "published"
    return HourBased(
        name="hour_based",
        commitment=np.column_stack([hour.on for hour in hours]),
        power=np.column_stack([hour.power for hour in hours]),
        blocks=blocks,
        decisions=tuple(hour.decision for hour in hours),
        start_charge=start_charge,
        low=np.array([hour.conditions.low for hour in hours]).T,
        high=np.array([hour.conditions.high for hour in hours]).T,
        lock=np.array([hour.conditions.lock for hour in hours]).T,
        switch_cost=np.array([hour.conditions.switch_cost for hour in hours]).T,
        share=np.array([hour.share for hour in hours]).T if has_lp else None,
        profit=np.array([hour.profit for hour in hours]).T if has_lp else None,
        reading=reading,
    )


# Looking at a recorded hour again


def recorded_problem(fleet: Fleet, stage: HourBased, k: int) -> HourProblem:
    """The problem that ``stage`` solved for ``fleet`` in hour ``k``, counted from 0."""
    conditions = HourConditions(
        was_on=fleet.was_on(stage.commitment)[:, k],
        lock=stage.lock[:, k],
        low=stage.low[:, k].copy(),  # the kernels are compiled for contiguous, writable arrays
        high=stage.high[:, k].copy(),
        switch_cost=stage.switch_cost[:, k],
    )
    return hour_problem(fleet, stage.blocks, merit_order_of(stage.blocks), k, conditions)


def hour_alternative(case: Case, stage: HourBased, unit: str, hour: int) -> float | None:
    """How much an hour's cost (17) rises if one unit is held in the opposite state.

    The other units are committed again, with binary commitments.

    Args:
        case: The case.
        stage: The result of its hour-based subproblem.
        unit: The unit's name.
        hour: The hour, counted from 1.

    Returns:
        The rise in $; ``None`` if the unit's state was fixed, or if the hour becomes infeasible.
    """
    fleet = fleet_of(net_case(case))
    j, k = case.unit_names.index(unit), hour - 1
    if stage.lock[j, k] != Lock.FREE:
        return None
    problem = recorded_problem(fleet, stage, k)
    problem.state[j] = OFF if stage.commitment[j, k] else ON
    alternative = kernel_solver(fleet.unit_hours).solve_milp(problem)
    if alternative is None:
        return None
    return alternative.cost - stage.decisions[k].cost
