"""Seeded edits like those of the What if page, and how accurately their cost is reported."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sfuc import Case, solve
from sfuc.common.arrays import Floats
from sfuc.whatif import difference, scale_load, solve_against_baseline

# A reported change in cost counts as accurate if it is within either of these of the true change.
TOLERANCE_DOLLARS = 25
TOLERANCE_FRACTION = 0.02

_SEED = 2
_MAX_LOAD_CHANGE = 0.07  # as a fraction of the peak
_STORAGE_SCALE_RANGE = (0.2, 2.0)
_STORAGE_SIZE_FIELDS = (
    "p_max",
    "charge_max",
    "energy_min",
    "energy_max",
    "initial_energy",
    "final_energy",
)


class Accuracy(NamedTuple):
    """How a method's changes in cost, over a set of edits, compare with the MILP's."""

    share_within_tolerance: float
    wrong_signs: int
    largest_error: float  # $


def load_edits(case: Case, count: int, seed: int = _SEED) -> list[Case]:
    """``count`` copies of ``case``, each with one edit of the load that the fleet can still meet.

    An edit moves one hour by up to 7% of the peak. Every fifth moves two to six hours instead, and
    every tenth scales the whole day.
    """
    rng, peak = np.random.default_rng(seed), max(case.demand)
    capacity = sum(unit.p_max for unit in case.units)
    edits: list[Case] = []
    while len(edits) < count:
        number = len(edits) + 1
        first_hour = int(rng.integers(1, case.hours + 1))
        change = rng.uniform(-_MAX_LOAD_CHANGE, _MAX_LOAD_CHANGE)
        length = int(rng.integers(2, 7)) if number % 5 == 0 else 1
        if number % 10 == 0:
            edited = scale_load(case, 1 + round(change, 3))
        else:
            hours = range(first_hour, min(first_hour + length, case.hours + 1))
            edited = scale_load(case, add=round(change * peak), hours=hours)
        if edited != case and np.add(edited.demand, edited.reserve).max() <= capacity:
            edits.append(edited)
    return edits


def storage_edits(case: Case, count: int) -> list[Case]:
    """``count`` copies of ``case``, with the first storage unit at a fifth to twice its size.

    Power and energy are scaled together, so its duration is unchanged.
    """
    unit, *others = case.storage
    sizes = {
        field: size for field in _STORAGE_SIZE_FIELDS if (size := getattr(unit, field)) is not None
    }
    edits = []
    for scale in np.random.default_rng(_SEED).uniform(*_STORAGE_SCALE_RANGE, count).round(2):
        scaled = replace(unit, **{field: size * float(scale) for field, size in sizes.items()})
        edits.append(replace(case, storage=(scaled, *others)))
    return edits


def accuracy_by_method(case: Case, edits: list[Case]) -> dict[str, Accuracy]:
    """The accuracy of the two answers that the What if page gives for each of ``edits``.

    SF's provisional answer solves ``case`` and the edit separately. The refined answer uses
    ``solve_against_baseline``.
    """
    true_changes = _separate_cost_changes(case, edits, "milp")
    baseline = solve(case, "refined")
    pairs = (solve_against_baseline(baseline, edit) for edit in edits)
    refined_changes = np.array([difference(*pair).cost_change for pair in pairs])
    return {
        "sf": _accuracy(_separate_cost_changes(case, edits, "sf"), true_changes),
        "refined": _accuracy(refined_changes, true_changes),
    }


def _separate_cost_changes(case: Case, edits: list[Case], method: str) -> Floats:
    baseline = solve(case, method)
    return np.array([difference(baseline, solve(edit, method)).cost_change for edit in edits])


def _accuracy(changes: Floats, true_changes: Floats) -> Accuracy:
    error = np.abs(changes - true_changes)
    tolerance = np.maximum(TOLERANCE_DOLLARS, TOLERANCE_FRACTION * np.abs(true_changes))
    return Accuracy(
        share_within_tolerance=float((error <= tolerance).mean()),
        wrong_signs=int((true_changes * changes < 0).sum()),
        largest_error=float(error.max()),
    )
