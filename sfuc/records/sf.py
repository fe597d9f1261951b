"""The records of the paper's stages."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.records.stage import Stage

StartCharge = Literal["full", "spread", "none"]


class Lock(IntEnum):
    """Why the hour-based subproblem had no choice about a cell."""

    FREE = 0
    MUST_RUN = 1
    PINNED_ON = 2
    OWED_UP = 3  # min_up from before hour 1
    SHUTDOWN_LIMIT = 4  # last hour's output was too high to stop from
    PINNED_OFF = 5
    OWED_DOWN = 6  # min_down from before hour 1
    FORCED_OFF = 7  # by the feasibility check


@dataclass(frozen=True)
class HourLP:
    """An hour's linear programme, in which units may be on in part.

    Unless ``rounded``, the minimum outputs would then have exceeded the demand, and the hour was
    solved in whole units instead.
    """

    cost: float
    energy_price: float  # $/MWh
    reserve_price: float  # $ for each MW held
    in_part: tuple[str, ...]  # the units with a share between 0 and 1
    rounded: bool


@dataclass(frozen=True)
class HourDecision:
    """One hour's answer to (17).

    ``outcome`` is ``rounded`` where it is the ``programme``'s with every share rounded up;
    ``exact`` for the minimum in whole units; ``within_tolerance`` where that search stopped with
    the cost proved within the fraction ``tolerance``; ``ramps_relaxed`` where no choice could
    follow the hour before, so that ramps and start limits were left to recovery; or ``unmet``.
    """

    hour: int
    outcome: Literal["rounded", "exact", "within_tolerance", "ramps_relaxed", "unmet"]
    tolerance: float
    cost: float  # (17): on the blocks, with starts as charged
    thermal: float  # MW produced; renewables give the rest
    available: float  # MW, the left side of (5)
    max_slope: float  # (24); 0 where no block is in use
    marginal_unit: str | None  # owns the dearest block in use
    marginal_block: int | None  # counted from 1
    started: tuple[str, ...]
    stopped: tuple[str, ...]
    programme: HourLP | None = None  # in the published reading
    idle_unit: str | None = None  # owns (24), if that is a first block which is not in use


@dataclass(frozen=True, eq=False)
class HourBased(Stage):
    """``low`` to ``high`` is each unit's range if on, by (6) to (10), given the hour before.

    In an hour that has a programme, ``share`` is its answer, and ``profit`` is what each unit would
    gain at its prices if on in full. The exact reading has neither.
    """

    decisions: tuple[HourDecision, ...]
    start_charge: StartCharge
    low: Floats
    high: Floats
    lock: Ints  # a Lock in each cell
    switch_cost: Floats  # what being on adds to (17): the start as charged, or minus a stop
    share: Floats | None = None
    profit: Floats | None = None


@dataclass(frozen=True)
class CheckDecision:
    """What the feasibility check did about a unit that committable hours cannot mend.

    ``force_off`` and ``promote`` are the paper's two cases; ``unresolved`` is left to recovery.
    """

    round: int
    unit: str
    action: Literal["force_off", "promote", "unresolved"]
    hours: tuple[int, ...]  # the hours that it would have to give up
    spare_without: float  # least MW by which the others exceed demand plus reserve in those hours


@dataclass(frozen=True, eq=False)
class FeasibilityCheck(Stage):
    """The final ranking, top first, and the hours as last solved."""

    decisions: tuple[CheckDecision, ...]
    ranking: tuple[str, ...]
    committable: Bools
    hourly: HourBased


@dataclass(frozen=True)
class Pattern:
    """A legal on/off pattern, with the terms of (28) against the hour-based one."""

    on: tuple[bool, ...]
    energy_term: float  # (25), summed over the added hours
    start_term: float
    shutdown_term: float

    @property
    def added_cost(self) -> float:
        """The sum (27)."""
        return self.energy_term + self.start_term + self.shutdown_term


@dataclass(frozen=True)
class PatternDecision:
    """A violating unit's repair. ``chosen`` is ``None`` where adding hours cannot mend it."""

    unit: str
    before: tuple[bool, ...]
    chosen: Pattern | None
    rivals: tuple[Pattern, ...]  # the next cheapest, in order


@dataclass(frozen=True, eq=False)
class UnitBased(Stage):
    """``max_slope`` is (24) in each hour."""

    decisions: tuple[PatternDecision, ...]
    max_slope: Floats


@dataclass(frozen=True)
class ReserveDecision:
    """A cell at the end of a run. Any other running cell is mid-run, and (32) keeps it.

    ``rule`` is ``switched_off``, or what kept the unit: ``reserve`` (31), ``min_up`` (33),
    ``locked`` (must-run, a pin, hours owed), ``ramp`` (its start or stop would move to an hour that
    cannot spare the output), or in the published reading ``cost`` (the hour would be dearer).
    """

    hour: int
    unit: str
    rule: Literal["switched_off", "reserve", "min_up", "locked", "ramp", "cost"]
    available: float  # the unit's MW in (31)
    spare_before: float  # MW beyond demand plus reserve
    spare_after: float  # once it is off, or as it would have been
    cost_per_mwh: float  # average at its output; the dearest goes on a tie
    run_left: int  # hours of the run without this one
    cost_change: float | None = None  # in the hour's running cost without it, where weighed


@dataclass(frozen=True, eq=False)
class ReserveBased(Stage):
    """Decisions run hour by hour, each hour's switched-off units first."""

    decisions: tuple[ReserveDecision, ...]
