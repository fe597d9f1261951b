"""Causes that lie beside the units: lines that are too weak, and stores that cannot be filled."""

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import hours_of
from sfuc.common.phrases import hours_text, mw
from sfuc.common.tolerances import without_noise
from sfuc.components.system import fleet_of
from sfuc.optimization.milp.model import Model
from sfuc.optimization.milp.run import run
from sfuc.optimization.power_balance import Terms
from sfuc.records import Dispatch, Resources
from sfuc.result import Problem
from sfuc.runtime.control import Control

_LISTED = 8


def blocking_assets(
    case: Case, control: Control, attempt: Dispatch | None = None
) -> tuple[Problem, ...]:
    """The overloads, or the stores left short, that would alone let a schedule exist."""
    problems: list[Problem] = []
    if case.lines and (closest := _closest(case, Terms(False, overload=1.0), control, attempt)):
        problems += overloaded_lines(case, closest, "the closest schedule")
    if case.storage and (closest := _closest(case, Terms(False, unfilled=1.0), control, attempt)):
        short = without_noise(
            [store.final_state_of_charge for store in case.storage] - closest.energy[:, -1]
        )
        for i in np.flatnonzero(short).tolist()[:_LISTED]:
            store = case.storage[i]
            message = (
                f"Store {store.name} (row {i + 1} of storage) must end with its final_energy of "
                f"{mw(store.final_state_of_charge)}h, "
                f"but the closest schedule leaves it {mw(short[i])}h short."
            )
            problems.append(Problem(message, (case.hours,), (), ("final_energy",), float(short[i])))
    return tuple(problems)


def _closest(
    case: Case, terms: Terms, control: Control, attempt: Dispatch | None
) -> Resources | None:
    model = Model(fleet_of(case), terms=terms)
    model.watch_like(attempt)
    (outcome,) = run(
        [model], control.within(control.remaining / 2), "Looking for the cause", gap=1e-3
    )
    return None if outcome.commitment is None else outcome.resources


def overloaded_lines(case: Case, beside: Resources, who: str) -> list[Problem]:
    """A problem for each line that is over its limit, the worst first."""
    problems, worst = [], beside.overload.max(axis=1, initial=0.0)
    for i in np.argsort(-worst, kind="stable")[: min(np.count_nonzero(worst), _LISTED)].tolist():
        line, hours = case.lines[i], hours_of(beside.overload[i] > 0)
        message = (
            f"In {hours_text(hours)}, {who} overloads line {line.name} ({line.from_bus} to "
            f"{line.to_bus}, limit {mw(line.limit or 0.0)}) by {'up to ' * (len(hours) > 1)}"
            f"{mw(worst[i])}."
        )
        problems.append(Problem(message, hours, (), ("line",), float(worst[i])))
    if (more := np.count_nonzero(worst) - _LISTED) > 0:
        problems.append(Problem(f"So it does {more} more, each by less.", rules=("line",)))
    return problems
