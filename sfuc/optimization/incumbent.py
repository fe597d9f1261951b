"""The incumbent of a search: the best feasible schedule so far, and the best lower bound.

It also records each improvement as a move, so that the dashboard can replay them.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats
from sfuc.components.system import system_of
from sfuc.optimization.dispatch import dispatch_within
from sfuc.optimization.warm_start import WarmStart
from sfuc.records import Dispatch, Improvement, Move, MoveKind
from sfuc.runtime.control import Control, TimeUp

_ROUNDING = 1e-10  # of the cost; a smaller saving is no improvement


class Incumbent:
    """Accepts only feasible schedules that cost less, so the cost of its moves never rises.

    A search may take a detour: it goes on from a more expensive schedule, in the hope of getting
    below the cheapest one. The cheapest schedule is kept meanwhile.

    Args:
        case: The case being solved.
        start: A feasible schedule.
        warm_start: The result of a similar case, for the search to try.

    Attributes:
        best: The schedule that the search goes on from. Outside a detour, it is the cheapest.
        cost: Its cost in $.
        bound: The best lower bound in $, or minus infinity. Searches raise it.
        prices: The Lagrange multipliers of energy and reserve in $/MWh, (2, hours), once known.
        price_bound: The lower bound in $ that those multipliers give.
        critical_flow_limits: The flow limits that have bound, or nearly, in any schedule so far,
            (lines, hours). A MILP starts with these.
        dispatch_seconds: How long the last dispatch took.
    """

    def __init__(self, case: Case, start: Dispatch, warm_start: WarmStart | None = None) -> None:
        self.case = case
        self.system = system_of(case)
        self.fleet = self.system.fleet
        self.warm_start = warm_start
        self.critical_flow_limits = np.zeros((len(case.lines), case.hours), dtype=bool)
        self._note_binding_flow_limits(start)
        self.best = start
        self.cost = self.system.cost_of(start)
        self.bound = -np.inf
        self.prices: Floats | None = None
        self.price_bound: float | None = None
        self.dispatch_seconds = 0.0
        self._control = Control()
        self._moves: list[Move] = []
        self._cheapest, self._least_cost = self.best, self.cost
        self._detour_kind: MoveKind = "detour"

    @property
    def lower_bound(self) -> float | None:
        """The bound in $, if any. It is capped at the least cost, which rounding could exceed."""
        return min(float(self.bound), self.least_cost) if np.isfinite(self.bound) else None

    @property
    def least_cost(self) -> float:
        """The cost in $ of the cheapest schedule so far, even during a detour."""
        return self._least_cost

    def within(self, gap: float) -> bool:
        """Whether the cost is proved to lie within the fraction ``gap`` of the optimum."""
        bound = self.lower_bound
        return bound is not None and self.cost - bound <= max(gap, 1e-9) * abs(bound) + 1e-6

    @contextmanager
    def until(self, control: Control) -> Iterator[None]:
        """A ``with`` block that ``control`` or a failure may cut short. The best schedule is kept.

        A failure is added to the control's notices.
        """
        self._control = control
        try:
            yield
        except TimeUp:
            pass
        except MemoryError:
            control.notices.append("The search was cut short: Out of memory.")
        except ArithmeticError as error:
            control.notices.append(f"The search was cut short: {error}.")

    def offer(self, kind: MoveKind, on: Bools) -> Dispatch:
        """Dispatch the commitment ``on`` on the true cost curves, and ``consider`` the result.

        Returns:
            The dispatch, whether it was accepted or not.
        """
        started = time.perf_counter()
        candidate = dispatch_within(
            self._control, self.case, on, self.best.blocks, exact=True, like=self.best
        )
        self.dispatch_seconds = time.perf_counter() - started
        self.consider(kind, candidate)
        return candidate

    def consider(self, kind: MoveKind, candidate: Dispatch) -> bool:
        """Accept ``candidate`` as a move of that ``kind`` if it is better. Say whether it was."""
        self._note_binding_flow_limits(candidate)
        cost = self.system.cost_of(candidate)
        if not (_is_cheaper(cost, self.cost) and self._is_feasible(candidate)):
            return False
        in_detour = self.best is not self._cheapest
        self._accept(self._detour_kind if in_detour else kind, candidate, cost)
        return True

    def dispatch_on_true_curves(self) -> None:
        """Dispatch the best commitment on the true curves instead of the linearised ones.

        Even if that saves nothing, the true curves' prices are kept.
        """
        if not self.fleet.curves.curvature.any():
            return
        before = self.best
        exact = self.offer("exact_dispatch", before.commitment)
        if self.best is not before:
            return
        resources = before.resources
        if resources and exact.resources:
            resources = resources.with_prices_of(exact.resources)
        self.best = replace(
            before, price=exact.price, reserve_price=exact.reserve_price, resources=resources
        )
        if self._cheapest is before:
            self._cheapest = self.best

    def detour(self, start: Dispatch, kind: MoveKind = "detour") -> bool:
        """Search on from ``start`` if it is feasible, even if it costs more. Say whether it is.

        If the detour gets below the cheapest schedule, that is recorded as a move of that ``kind``.
        """
        if not self._is_feasible(start):
            return False
        self._detour_kind = kind
        self._note_binding_flow_limits(start)
        self._accept(kind, start, self.system.cost_of(start))
        return True

    def end_detour(self) -> None:
        """Return to the cheapest schedule."""
        self.best, self.cost = self._cheapest, self._least_cost

    def finish_stage(self, name: str) -> Improvement:
        """The cheapest schedule, with the moves since the last call, as the stage ``name``."""
        self.end_detour()
        moves, self._moves = tuple(self._moves), []
        return Improvement(
            name=name,
            commitment=self.best.commitment,
            power=self.best.power,
            blocks=self.best.blocks,
            decisions=moves,
            price=self.best.price,
            lower_bound=self.lower_bound,
            bound_prices=self.prices,
            price_bound=self.price_bound,
            reserve_price=self.best.reserve_price,
            resources=self.best.resources,
        )

    def _is_feasible(self, candidate: Dispatch) -> bool:
        return candidate.feasible and not self.fleet.violating_units(candidate.commitment).any()

    def _note_binding_flow_limits(self, candidate: Dispatch) -> None:
        if candidate.resources:
            self.critical_flow_limits |= candidate.resources.line_prices != 0

    def _accept(self, kind: MoveKind, schedule: Dispatch, cost: float) -> None:
        self.best, self.cost = schedule, cost
        if _is_cheaper(cost, self._least_cost):
            changes = self.fleet.changes(self._cheapest.commitment, schedule.commitment)
            self._moves.append(Move(kind, changes, cost_before=self._least_cost, cost_after=cost))
            self._cheapest, self._least_cost = schedule, cost


def _is_cheaper(cost: float, other: float) -> bool:
    return cost < other - _ROUNDING * abs(other)
