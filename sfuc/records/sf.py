"""What each stage of the SF method returns: its schedule, and the decisions that led to it.

Numbers in brackets are the equations of the paper, which ``sfuc.methods.sf`` cites and prints.
Arrays are (units, hours) unless stated. Decisions name their units and count hours from 1.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.records.stage import Stage

# How much of a start-up cost the hour-based subproblem counts in the hour of the start: all of
# it, the cost divided by the unit's minimum up time, or nothing.
StartCharge = Literal["full", "spread", "none"]

HourOutcome = Literal["rounded", "exact", "within_tolerance", "ramps_relaxed", "unmet"]
CheckAction = Literal["force_off", "promote", "unresolved"]
ReserveOutcome = Literal["switched_off", "reserve", "min_up", "locked", "ramp", "cost"]


class Lock(IntEnum):
    """Why a unit must be on, or off, in an hour, whatever the costs. ``FREE`` if it need not.

    Values from ``PINNED_OFF`` upwards hold the unit off. The others, except ``FREE``, hold it on.
    """

    FREE = 0
    MUST_RUN = 1
    PINNED_ON = 2
    OWED_UP = 3  # the rest of a minimum up time that began before hour 1: (12), (13)
    SHUTDOWN_LIMIT = 4  # the previous hour's output was above the shutdown limit
    PINNED_OFF = 5
    OWED_DOWN = 6  # the rest of a minimum down time that began before hour 1: (15), (16)
    FORCED_OFF = 7  # by the feasibility check


@dataclass(frozen=True)
class HourLP:
    """The solution of one hour's LP, in which a unit may be committed by a share from 0 to 1.

    Attributes:
        cost: The LP's minimum of (17), in $.
        energy_price: The shadow price of the power balance, in $/MWh.
        reserve_price: The shadow price of the reserve constraint, in $/MW.
        in_part: The units whose share is strictly between 0 and 1.
        rounded: Whether the shares were rounded up. If not, the units' minimum outputs would have
            exceeded the demand, and the hour was solved with binary commitments instead.
    """

    cost: float
    energy_price: float
    reserve_price: float
    in_part: tuple[str, ...]
    rounded: bool


@dataclass(frozen=True)
class HourDecision:
    """The solution of the hour-based subproblem (17) for one hour.

    Attributes:
        hour: The hour, counted from 1.
        outcome: How the units were chosen.
            ``rounded``: by the LP, with every share rounded up.
            ``exact``: by the minimum over binary commitments.
            ``within_tolerance``: by a search for that minimum that stopped before a full proof.
            ``ramps_relaxed``: without ramp and start-up limits, since no commitment could follow
            the previous hour. Recovery restores them.
            ``unmet``: no commitment can serve the hour.
        tolerance: The fraction of the minimum within which ``cost`` is proved; 0 if it is exact.
        cost: The value of (17) in $, on the linearised costs, with start-up costs as counted.
        thermal: The thermal units' output in MW. Renewables supply the rest of the demand.
        available: The committed units' available output in MW, which is the left side of (5).
        max_slope: The largest incremental cost (24), in $/MWh; 0 if no block counts.
        marginal_unit: The unit with the most expensive block in use, if any block is in use.
        marginal_block: That block's number, counted from 1.
        started: The units that start in this hour.
        stopped: The units that ran in the previous hour and are off in this one.
        programme: The hour's LP, in the published reading. ``lp`` is the same.
        idle_unit: The unit that sets ``max_slope``, if it does so with a first block that is not
            in use. Only the published reading counts such blocks.
    """

    hour: int
    outcome: HourOutcome
    tolerance: float
    cost: float
    thermal: float
    available: float
    max_slope: float
    marginal_unit: str | None
    marginal_block: int | None
    started: tuple[str, ...]
    stopped: tuple[str, ...]
    programme: HourLP | None = None
    idle_unit: str | None = None

    @property
    def lp(self) -> HourLP | None:
        """The hour's LP; ``None`` in the exact reading, or if the LP is infeasible."""
        return self.programme


@dataclass(frozen=True, eq=False)
class HourBased(Stage):
    """The result of the hour-based subproblem.

    Attributes:
        decisions: One for each hour.
        start_charge: How start-up costs were counted.
        low: Each unit's lowest output if on, given the previous hour: (6), (9), (10). In MW.
        high: Its highest output if on: (6) to (8). In MW.
        lock: The ``Lock`` of each unit-hour.
        switch_cost: What being on adds to (17) apart from production, in $: the start-up cost as
            counted, or minus the shutdown cost that a running unit avoids.
        share: The fractional commitments of each hour's LP. ``None`` in the exact reading.
        profit: What each unit would earn at the LP's prices if fully on, in $. ``None`` in the
            exact reading.
    """

    decisions: tuple[HourDecision, ...]
    start_charge: StartCharge
    low: Floats
    high: Floats
    lock: Ints
    switch_cost: Floats
    share: Floats | None = None
    profit: Floats | None = None


@dataclass(frozen=True)
class CheckDecision:
    """What the feasibility check did with a unit that its committable hours cannot repair.

    Attributes:
        round: The round of the check, counted from 1.
        unit: The unit's name.
        action: ``force_off`` or ``promote``, which are the paper's two cases, or ``unresolved``,
            which leaves the unit to recovery.
        hours: The hours in which the unit would have to be off to meet its minimum times.
        spare_without: The smallest excess reserve in those hours without the unit, in MW.
            ``excess_reserve_without`` is the same.
    """

    round: int
    unit: str
    action: CheckAction
    hours: tuple[int, ...]
    spare_without: float

    @property
    def excess_reserve_without(self) -> float:
        """The least MW by which the other units exceed demand plus reserve in ``hours``."""
        return self.spare_without


@dataclass(frozen=True, eq=False)
class FeasibilityCheck(Stage):
    """The result of the feasibility check.

    Attributes:
        decisions: What was done with each unit that could not be repaired, round by round.
        ranking: The units' names in their final order, highest rank first.
        committable: The unit-hours that the unit-based subproblem may switch on.
        hourly: The hour-based subproblem as it was last solved.
    """

    decisions: tuple[CheckDecision, ...]
    ranking: tuple[str, ...]
    committable: Bools
    hourly: HourBased


@dataclass(frozen=True)
class Pattern:
    """A feasible on/off pattern of one unit, and what it adds to the hour-based pattern's cost.

    Attributes:
        on: The unit's state in each hour.
        energy_term: The cost (25), summed over the added hours, in $.
        start_term: The change in start-up costs (26), in $.
        shutdown_term: The change in shutdown costs (26), in $.
    """

    on: tuple[bool, ...]
    energy_term: float
    start_term: float
    shutdown_term: float

    @property
    def added_cost(self) -> float:
        """The objective (27), which is the sum of (28) over the hours, in $."""
        return self.energy_term + self.start_term + self.shutdown_term


@dataclass(frozen=True)
class PatternDecision:
    """The repair of a unit that violates its minimum up or down time.

    Attributes:
        unit: The unit's name.
        before: Its pattern from the hour-based subproblem.
        chosen: Its cheapest feasible pattern; ``None`` if adding hours cannot repair it.
        rivals: The next cheapest feasible patterns, in order of cost.
    """

    unit: str
    before: tuple[bool, ...]
    chosen: Pattern | None
    rivals: tuple[Pattern, ...]


@dataclass(frozen=True, eq=False)
class UnitBased(Stage):
    """The result of the unit-based subproblem.

    Attributes:
        decisions: One for each unit that violated a minimum time.
        max_slope: The largest incremental cost (24) in $/MWh, (hours,).
    """

    decisions: tuple[PatternDecision, ...]
    max_slope: Floats


@dataclass(frozen=True)
class ReserveDecision:
    """Whether a unit was switched off in the first or last hour of one of its runs.

    A unit in the middle of a run gets no decision, since (32) keeps it on.

    Attributes:
        hour: The hour, counted from 1.
        unit: The unit's name.
        rule: ``switched_off``, or the reason why the unit stays on.
            ``reserve``: the reserve constraint (31) needs it.
            ``min_up``: the rest of the run would be too short (33).
            ``locked``: it must run, is pinned on, or is held on by its state before hour 1.
            ``ramp``: its start or stop would move to an hour that needs its full output.
            ``cost``: the hour would be more expensive without it (published reading only).
        available: The unit's available output in (31), in MW.
        spare_before: The same as ``excess_reserve_before``.
        spare_after: The same as ``excess_reserve_after``.
        cost_per_mwh: Its average cost at its output. On a tie, the most expensive unit goes off.
        run_left: The length of its run without this hour, in hours.
        cost_change: The rise in the hour's production cost without the unit, in $; ``None`` if
            that was not calculated.
    """

    hour: int
    unit: str
    rule: ReserveOutcome
    available: float
    spare_before: float
    spare_after: float
    cost_per_mwh: float
    run_left: int
    cost_change: float | None = None

    @property
    def excess_reserve_before(self) -> float:
        """The available MW beyond demand plus reserve, with the unit on."""
        return self.spare_before

    @property
    def excess_reserve_after(self) -> float:
        """The available MW beyond demand plus reserve that remain, or would, with the unit off."""
        return self.spare_after


@dataclass(frozen=True, eq=False)
class ReserveBased(Stage):
    """The result of the reserve-based subproblem.

    Attributes:
        decisions: In order of hour. Within an hour, the units that were switched off come first.
    """

    decisions: tuple[ReserveDecision, ...]
