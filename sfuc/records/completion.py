"""The records of the steps that complete and improve any method's draft."""

from dataclasses import dataclass, field
from typing import Literal

from sfuc.common.arrays import Floats
from sfuc.records.stage import Stage

MoveKind = Literal[
    "exact_dispatch", "earlier", "detour", "one_unit", "price_search", "small_milp", "milp"
]


@dataclass(frozen=True)
class Change:
    """The hours that one unit gained and lost."""

    unit: str
    added: tuple[int, ...]
    dropped: tuple[int, ...]


@dataclass(frozen=True)
class RecoveryDecision:
    """A change and the trouble that called for it: ``mw`` at worst, in ``hours``.

    ``minimum_time`` is a pattern that earlier stages left illegal; ``fallback`` is the MILP's.
    """

    change: Change
    trouble: Literal["shortage", "surplus", "minimum_time", "fallback"]
    hours: tuple[int, ...]
    mw: float


@dataclass(frozen=True, eq=False)
class Recovery(Stage):
    """Not in the paper: present only where the stages before left no feasible dispatch."""

    decisions: tuple[RecoveryDecision, ...]
    used_milp: bool


@dataclass(frozen=True, eq=False)
class Dispatch(Stage):
    """The cheapest outputs for a commitment. The other arrays have one entry an hour.

    Where the commitment cannot serve the load, ``shortage`` (demand and reserve not covered) and
    ``surplus`` (output that cannot be shed) say by how many MW.
    """

    price: Floats
    shortage: Floats
    surplus: Floats
    solver: Literal["merit_order", "linear_programme"]
    reserve_price: Floats | None = field(default=None, kw_only=True)

    @property
    def violation(self) -> Floats:
        """The MW short, left over or beyond the lines' limits in each hour."""
        beyond = 0.0 if self.resources is None else self.resources.overload.sum(axis=0)
        return self.shortage + self.surplus + beyond

    @property
    def total_violation(self) -> float:
        """The trouble, summed over the hours."""
        return float(self.violation.sum())

    @property
    def feasible(self) -> bool:
        """Whether there is no trouble."""
        return not self.total_violation

    # Their names in release 0.2.0.
    trouble = violation
    missed = total_violation


@dataclass(frozen=True)
class Move:
    """One accepted improvement, between two feasible schedules at their true costs.

    ``exact_dispatch`` moves outputs from the blocks to the true curves and changes no cell.
    ``earlier`` takes over another result's schedule, mended and improved for this case.
    ``detour`` is where a search that began at the exact reading's schedule comes out ahead.
    ``one_unit`` gives a unit its best pattern while the others keep theirs. ``price_search`` lets
    all units answer hourly prices on reserve until they agree. ``small_milp`` lets HiGHS decide
    the doubtful cells, and ``milp`` all of them.
    """

    kind: MoveKind
    changes: tuple[Change, ...]
    cost_before: float
    cost_after: float


@dataclass(frozen=True, eq=False)
class Improvement(Stage):
    """Not in the paper: the stage named ``refinement``, or the one named ``milp``.

    ``bound_prices`` are the prices of energy and reserve, by hour, that gave ``price_bound``. A
    later solve can start from them.
    """

    decisions: tuple[Move, ...]
    price: Floats
    lower_bound: float | None
    bound_prices: Floats | None = None
    price_bound: float | None = None
    reserve_price: Floats | None = field(default=None, kw_only=True)
