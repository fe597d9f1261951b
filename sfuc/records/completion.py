"""The records of the stages that complete and improve any method's initial commitment.

Hours in tuples count from 1. Arrays of prices and violations are (hours,).
"""

from dataclasses import dataclass, field
from typing import Literal

from sfuc.common.arrays import Floats
from sfuc.records.stage import Stage

MoveKind = Literal[
    "exact_dispatch", "earlier", "detour", "one_unit", "price_search", "small_milp", "milp"
]


@dataclass(frozen=True)
class Change:
    """The hours in which one unit was switched on (``added``) and off (``dropped``)."""

    unit: str
    added: tuple[int, ...]
    dropped: tuple[int, ...]

    @property
    def hours(self) -> tuple[int, ...]:
        """Every hour that changed, in order."""
        return tuple(sorted(self.added + self.dropped))


@dataclass(frozen=True)
class RecoveryDecision:
    """A change that recovery made, and the violation that called for it.

    Attributes:
        change: What was switched.
        trouble: The kind of violation: a ``shortage`` or ``surplus`` of power, or a violated
            ``minimum_time``. It is ``fallback`` for a change that the MILP chose.
        hours: The hours of the violation.
        mw: Its largest amount.
    """

    change: Change
    trouble: Literal["shortage", "surplus", "minimum_time", "fallback"]
    hours: tuple[int, ...]
    mw: float


@dataclass(frozen=True, eq=False)
class Recovery(Stage):
    """The repair of a commitment that had no feasible dispatch. It is not in the paper."""

    decisions: tuple[RecoveryDecision, ...]
    used_milp: bool  # the repair failed, and the MILP found the commitment


@dataclass(frozen=True, eq=False)
class Dispatch(Stage):
    """The cheapest outputs for a commitment, or the closest ones if it cannot serve the load."""

    price: Floats  # the marginal cost of demand, $/MWh
    shortage: Floats  # MW of demand and reserve that are not covered
    surplus: Floats  # MW of output above what the demand can take
    solver: Literal["merit_order", "linear_programme"]
    reserve_price: Floats | None = field(default=None, kw_only=True)  # $/MWh

    @property
    def violation(self) -> Floats:
        """The MW of shortage, surplus and line overloads together, in each hour."""
        overload = 0.0 if self.resources is None else self.resources.overload.sum(axis=0)
        return self.shortage + self.surplus + overload

    @property
    def total_violation(self) -> float:
        """The violation summed over the hours, in MWh."""
        return float(self.violation.sum())

    @property
    def feasible(self) -> bool:
        """Whether there is no violation."""
        return not self.total_violation

    # Their names in release 0.2.0.
    trouble = violation
    missed = total_violation


@dataclass(frozen=True)
class Move:
    """One accepted improvement, from one feasible schedule to a cheaper one.

    Its ``kind`` says how it was found:

        exact_dispatch  the same commitment, dispatched on the true curves instead of the blocks
        earlier         a warm start: another result's schedule, repaired and improved for this case
        detour          a search that began at the schedule of the paper's exact reading
        one_unit        one unit's best pattern, while the others keep theirs
        price_search    a local search in which all units respond to hourly prices
        small_milp      a MILP in which only some unit-hours may change
        milp            the MILP on all unit-hours
    """

    kind: MoveKind
    changes: tuple[Change, ...]
    cost_before: float  # $, on the true cost curves
    cost_after: float


@dataclass(frozen=True, eq=False)
class Improvement(Stage):
    """The stage named ``refinement``, or the one named ``milp``. Neither is in the paper."""

    decisions: tuple[Move, ...]
    price: Floats  # the marginal cost of demand, $/MWh
    lower_bound: float | None  # $; no schedule costs less
    # The Lagrange multipliers of energy and reserve in $/MWh, (2, hours), and the lower bound in $
    # that they give. A later solve can start from them.
    bound_prices: Floats | None = None
    price_bound: float | None = None
    reserve_price: Floats | None = field(default=None, kw_only=True)  # $/MWh
