"""The exercise: a student's own commitment, dispatched at least cost and checked."""

from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.checker import Verdict, check
from sfuc.common.arrays import Bools, Floats
from sfuc.optimization.dispatch import dispatch
from sfuc.records import Resources


class Marking(NamedTuple):
    """The outputs that serve the load best, and what the checker makes of them."""

    power: Floats
    verdict: Verdict
    resources: Resources | None


def first_attempt(case: Case) -> Bools:
    """Every unit stays as it was before hour 1."""
    return np.array([[unit.history > 0] * case.hours for unit in case.units])


def mark(case: Case, commitment: Bools) -> Marking:
    """Dispatch on the true curves, so that the cost can be set against the optimum's."""
    outputs = dispatch(case, commitment, exact=True)
    beside = outputs.resources.tables if outputs.resources else {}
    return Marking(
        outputs.power, check(case, commitment, outputs.power, **beside), outputs.resources
    )
