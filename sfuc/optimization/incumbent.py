"""The best schedule so far, with the moves that led to it and the best bound."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats
from sfuc.components.system import fleet_of
from sfuc.optimization.dispatch import dispatch_within
from sfuc.optimization.warm_start import WarmStart
from sfuc.records import Dispatch, Improvement, Move, MoveKind
from sfuc.runtime.control import Control, TimeUp


class Incumbent:
    """Takes only feasible schedules that cost less, so the cost of its moves never rises."""

    def __init__(self, case: Case, start: Dispatch, earlier: WarmStart | None = None) -> None:
        self.case, self.fleet, self.best = case, fleet_of(case), start
        # The lines and hours that any schedule so far has filled, for a MILP to watch.
        self.tight = np.zeros((len(case.lines), case.hours), dtype=bool)
        self.cost = self._cost_of(start)
        self.warm_start, self.bound = earlier, -np.inf
        self.prices: Floats | None = None  # of the quick relaxation,
        self.price_bound: float | None = None  # and the bound that they gave
        self.dispatch_seconds = 0.0
        self._control = Control()
        self._moves: list[Move] = []
        self._held = self.best, self.cost  # differs from ``best`` only during a detour
        self._detour: MoveKind = "detour"

    def _cost_of(self, outputs: Dispatch) -> float:
        if outputs.resources:
            self.tight |= outputs.resources.line_prices != 0
        return self.fleet.total_cost(outputs.commitment, outputs.power, outputs.resources)

    @property
    def lower_bound(self) -> float | None:
        """The bound, which rounding must not lift above a feasible cost."""
        return min(float(self.bound), self.least_cost) if np.isfinite(self.bound) else None

    @property
    def least_cost(self) -> float:
        """The cost of the schedule that ``close`` would give now."""
        return self._held[1]

    def within(self, gap: float) -> bool:
        """Whether the cost is proved to lie within that fraction of the best possible."""
        bound = self.lower_bound
        return bound is not None and self.cost - bound <= max(gap, 1e-9) * abs(bound) + 1e-6

    @contextmanager
    def until(self, control: Control) -> Iterator[None]:
        """A block of work that may be cut short, by time or by a failure. The best is kept."""
        self._control = control
        try:
            yield
        except TimeUp:
            pass
        except (MemoryError, ArithmeticError) as error:
            cause = "Out of memory" if isinstance(error, MemoryError) else error
            control.notices.append(f"The search was cut short: {cause}.")

    def offer(self, kind: MoveKind, on: Bools) -> Dispatch:
        """Dispatch a commitment on the true curves and keep it if it is better."""
        started = time.perf_counter()
        outputs = dispatch_within(
            self._control, self.case, on, self.best.blocks, exact=True, like=self.best
        )
        self.dispatch_seconds = time.perf_counter() - started
        self.consider(kind, outputs)
        return outputs

    def leave_blocks(self) -> None:
        """Dispatch the best commitment on the true curves, for their prices if for no saving."""
        before = self.best
        if not self.fleet.curves.curvature.any():
            return
        outputs = self.offer("exact_dispatch", before.commitment)
        if self.best is before:
            self.best = replace(before, price=outputs.price, reserve_price=outputs.reserve_price)
            if before.resources and outputs.resources:
                self.best = replace(
                    self.best, resources=before.resources.with_prices_of(outputs.resources)
                )
            self._held = (self.best, self.cost) if self._held[0] is before else self._held

    def consider(self, kind: MoveKind, outputs: Dispatch) -> bool:
        """Keep a dispatched schedule if it is better, and say whether it was."""
        on = outputs.commitment
        cost = self._cost_of(outputs)
        better = cost < self.cost - 1e-10 * abs(self.cost)
        if not (better and outputs.feasible) or self.fleet.violating_units(on).any():
            return False
        self._take(kind if self.best is self._held[0] else self._detour, outputs, cost)
        return True

    def detour(self, outputs: Dispatch, kind: MoveKind = "detour") -> bool:
        """Search on from another schedule if it is legal, even a dearer one. The best is kept."""
        if not outputs.feasible or self.fleet.violating_units(outputs.commitment).any():
            return False
        self._detour = kind
        self._take(kind, outputs, self._cost_of(outputs))
        return True

    def come_back(self) -> None:
        """End a detour."""
        self.best, self.cost = self._held

    def _take(self, kind: MoveKind, outputs: Dispatch, cost: float) -> None:
        held, least = self._held
        self.best, self.cost = outputs, cost
        if cost < least - 1e-10 * abs(least):
            changes = self.fleet.changes(held.commitment, outputs.commitment)
            self._moves.append(Move(kind, changes, least, cost))
            self._held = outputs, cost

    def close(self, name: str) -> Improvement:
        """The moves since the last call, as a stage."""
        self.come_back()
        best, moves, self._moves = self.best, tuple(self._moves), []
        return Improvement(
            name,
            best.commitment,
            best.power,
            best.blocks,
            moves,
            best.price,
            self.lower_bound,
            self.prices,
            self.price_bound,
            reserve_price=best.reserve_price,
            resources=best.resources,
        )
