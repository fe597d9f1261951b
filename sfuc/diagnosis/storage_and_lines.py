"""Causes of infeasibility in the network and in storage.

The MILP is solved with the flow limits made soft, and again with the final states of charge made
soft. If either then has a solution, what it violates is a cause.
"""

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import hours_of
from sfuc.common.phrases import count, hours_text, mw
from sfuc.common.tolerances import without_noise
from sfuc.components.base import Objective
from sfuc.components.system import system_of
from sfuc.diagnosis.conflict import STEP
from sfuc.optimization.milp.model import UnitCommitmentModel
from sfuc.optimization.milp.run import solve_models
from sfuc.records import Dispatch, Resources
from sfuc.result import Problem
from sfuc.runtime.control import Control

_MAX_LISTED = 8
_LEAST_OVERLOAD = Objective(with_costs=False, overload_penalty=1.0)
_LEAST_FINAL_SHORTFALL = Objective(with_costs=False, final_energy_penalty=1.0)


def storage_and_line_problems(
    case: Case, control: Control, attempt: Dispatch | None = None
) -> tuple[Problem, ...]:
    """The overloads, or the shortfalls of stored energy, with which ``case`` would have a schedule.

    ``control`` is the time limit. The flow limits that bind in a failed ``attempt`` are in the
    model from the start.
    """
    problems: list[Problem] = []
    if case.lines:
        closest = _closest_schedule(case, _LEAST_OVERLOAD, control, attempt)
        if closest:
            problems += overloaded_lines(case, closest, "the closest schedule")
    if case.storage:
        closest = _closest_schedule(case, _LEAST_FINAL_SHORTFALL, control, attempt)
        if closest:
            problems += _final_shortfalls(case, closest)
    return tuple(problems)


def overloaded_lines(case: Case, resources: Resources, subject: str) -> list[Problem]:
    """A problem for each line of ``case`` that is overloaded in ``resources``, the worst first.

    ``subject`` is what the sentences call the schedule, such as "the last attempt".
    """
    worst = resources.overload.max(axis=1, initial=0.0)
    overloaded = np.argsort(-worst, kind="stable")[: np.count_nonzero(worst)].tolist()
    problems = []
    for i in overloaded[:_MAX_LISTED]:
        line, hours = case.lines[i], hours_of(resources.overload[i] > 0)
        amount = f"up to {mw(worst[i])}" if len(hours) > 1 else mw(worst[i])
        message = (
            f"In {hours_text(hours)}, {subject} overloads line {line.name} ({line.from_bus} to "
            f"{line.to_bus}, limit {mw(line.limit or 0.0)}) by {amount}."
        )
        problems.append(Problem(message, hours, rules=("line",), mw=float(worst[i])))
    if len(overloaded) > _MAX_LISTED:
        others = count(len(overloaded) - _MAX_LISTED, "more line")
        problems.append(Problem(f"It overloads {others}, each by less.", rules=("line",)))
    return problems


def _final_shortfalls(case: Case, resources: Resources) -> list[Problem]:
    required = system_of(case).storage.final_state_of_charge.ravel()
    shortfall = without_noise(required - resources.energy[:, -1])
    problems = []
    for i in np.flatnonzero(shortfall).tolist()[:_MAX_LISTED]:
        message = (
            f"Storage unit {case.storage[i].name} (row {i + 1} of storage) must end with its "
            f"final_energy of {mw(required[i])}h, but the closest schedule leaves it "
            f"{mw(shortfall[i])}h short."
        )
        problems.append(
            Problem(message, (case.hours,), rules=("final_energy",), mw=float(shortfall[i]))
        )
    return problems


def _closest_schedule(
    case: Case, objective: Objective, control: Control, attempt: Dispatch | None
) -> Resources | None:
    model = UnitCommitmentModel(system_of(case), objective=objective)
    model.add_binding_flow_limits(attempt)
    (outcome,) = solve_models([model], control.within(control.remaining / 2), STEP, gap=1e-3)
    return None if outcome.commitment is None else outcome.resources
