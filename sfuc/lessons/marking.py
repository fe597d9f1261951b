"""Mark the exercise: dispatch a student's commitment at least cost, and check the schedule."""

from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.checker import Verdict, check
from sfuc.common.arrays import Bools, Floats
from sfuc.optimization.dispatch import dispatch
from sfuc.records import Resources


class Marking(NamedTuple):
    """The outcome of marking one commitment.

    Attributes:
        power: The thermal units' outputs in MW, (units, hours).
        verdict: The checker's violated constraints and costs.
        resources: The dispatch of the other components; ``None`` if the case has none.
    """

    power: Floats
    verdict: Verdict
    resources: Resources | None


def first_attempt(case: Case) -> Bools:
    """The exercise's starting commitment, (units, hours): each unit keeps its initial state."""
    return np.array([[unit.history > 0] * case.hours for unit in case.units])


def mark(case: Case, commitment: Bools) -> Marking:
    """Dispatch and check a ``commitment``, (units, hours), of ``case``.

    The dispatch uses the true cost curves, not their linearisation, so that its cost can be
    compared with the optimum.
    """
    dispatched = dispatch(case, commitment, exact=True)
    tables = dispatched.resources.tables if dispatched.resources else {}
    verdict = check(case, commitment, dispatched.power, **tables)
    return Marking(power=dispatched.power, verdict=verdict, resources=dispatched.resources)
