"""The constraints of the three-binary formulation: on, start and stop in every cell.

The minimum times are Rajan and Takriti's inequalities, and the limits around a start or a stop
follow Gentile, Morales-España and Ramos.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.thermal.fleet import Fleet
from sfuc.lp.model import NO_COLUMN, LinearModel
from sfuc.optimization.power_balance import Balance, Terms
from sfuc.records import Dispatch, Resources
from sfuc.subproblems.identical_units import identical_units_of

Term = tuple[Ints, ArrayLike]  # a column in each cell, and its coefficient


class Model:
    """Every rule and no objective. The attributes are tables of column indices.

    ``above`` is output above p_min. If ``elastic``, each hour's demand may fall or rise and its
    reserve may fall (``slack``, in that order), and the objective is the sum of those changes.
    A row stands for a group of ``twins``, and its columns are their sums. What stands beside the
    units is in ``balance``, on these ``terms``. Unless ``whole``, any part of a unit may run.
    """

    def __init__(
        self, fleet: Fleet, *, elastic: bool = False, terms: Terms | None = None, whole: bool = True
    ) -> None:
        self.identical = identical_units_of(fleet)
        fleet = self.fleet = self.identical.fleet
        n = self.copies = self.identical.copies[:, None]
        self.lp = LinearModel()
        zeros, timing = np.zeros(fleet.shape), fleet.timing
        self.span = (fleet.p_max - fleet.p_min)[:, None]
        self.on = self.lp.add_columns(zeros, n * timing.must_on, n * ~timing.must_off)
        self.start, self.stop = (self.lp.add_columns(zeros, 0.0, n) for _ in range(2))
        if whole:
            self.lp.make_integer(np.stack([self.on, self.start, self.stop]))
        self.above = self.lp.add_columns(zeros, 0.0, n * self.span)
        self.slack = np.full((3, fleet.shape[1]), NO_COLUMN)
        if elastic:
            # Of two equal changes, the one in reserve is the gentler.
            lower = fleet.demand * (not fleet.assets or fleet.assets.shedding_cost is None)
            limits = np.stack([lower, np.full_like(fleet.net_load_max, np.inf), fleet.reserve])
            self.slack = self.lp.add_columns([[1.0], [1.0], [1.0 - 1e-4]], 0.0, limits)
        self.restricted = False  # then its bound says nothing about the case
        self._switching()
        thermal = self._system(self._output_limits())
        self.balance: Balance | None = None
        if fleet.assets:
            bus, hour = fleet.bus[:, None], np.arange(fleet.shape[1])
            units = [(bus, hour, self.on, fleet.p_min[:, None]), (bus, hour, self.above, 1.0)]
            terms = terms or Terms(costed=not elastic)
            self.balance = Balance(self.lp, fleet.assets, fleet.demand, thermal, units, terms)

    def constrain(
        self, where: ArrayLike, low: ArrayLike, high: ArrayLike, terms: Iterable[Term]
    ) -> None:
        """Add a row for each cell in ``where``; the other arguments broadcast over the cells."""
        cells = np.broadcast_to(np.asarray(where, dtype=bool), self.fleet.shape)
        if not cells.any():
            return

        def pick(table: ArrayLike) -> Floats:
            return np.broadcast_to(table, cells.shape)[cells]

        row = np.arange(np.count_nonzero(cells))
        self.lp.add_rows(
            pick(low), pick(high), ((row, c[cells], pick(value)) for c, value in terms)
        )

    def hold(self, least: Ints, most: Ints) -> None:
        """Keep the number of units that run in each cell within these limits too."""
        timing = self.fleet.timing
        low, high = self.copies * timing.must_on, self.copies * ~timing.must_off
        self.restricted = bool((least > low).any() or (most < high).any())
        self.lp.set_bounds(self.on, np.maximum(low, least), np.minimum(high, most))

    def suggest(self, on: Bools) -> None:
        """Set out from this commitment."""
        before = self.identical.whole.was_on(on)
        counts = [self.identical.count(cells) for cells in (on, on & ~before, before & ~on)]
        self.lp.set_start(np.stack([self.on, self.start, self.stop]), counts)

    def schedule(self, values: Floats) -> tuple[Bools, Floats]:
        """Every unit's commitment and outputs in a solution."""
        counts = values[np.stack([self.on, self.start, self.stop])].round().astype(np.int64)
        on, power = self.identical.spread(*counts), values[self.above] / counts[0].clip(1)
        return on, (power + self.fleet.p_min[:, None])[self.identical.group] * on

    def watch_like(self, outputs: Dispatch | None) -> None:
        """Watch from the start the lines that hold that dispatch back."""
        if self.balance and outputs and outputs.resources:
            self.balance.watch(outputs.resources.line_prices != 0)

    def beside(self, values: Floats) -> Resources | None:
        """What all else does in a solution."""
        return self.balance.read(values) if self.balance else None

    def _switching(self) -> None:
        timing = self.fleet.timing
        before = (
            self.copies
            * (timing.initial_hours > 0)[:, None]
            * (np.arange(self.fleet.shape[1]) == 0)
        )
        flow = [(self.on, 1.0), (earlier(self.on), -1.0), (self.start, -1.0), (self.stop, 1.0)]
        self.constrain(True, before, before, flow)
        # Grouping units by their time keeps one long minimum from padding everyone's rows.
        for hours in np.unique(timing.min_up):
            recent = [(self.on, -1.0), *self._window(self.start, hours)]
            self.constrain(timing.min_up[:, None] == hours, -np.inf, 0.0, recent)
        for hours in np.unique(timing.min_down):
            recent = [(self.on, 1.0), *self._window(self.stop, hours)]
            self.constrain(timing.min_down[:, None] == hours, -np.inf, self.copies, recent)

    def _window(self, columns: Ints, hours: int) -> Iterator[Term]:
        return ((earlier(columns, lag), 1.0) for lag in range(min(hours, self.fleet.shape[1])))

    def _output_limits(self) -> list[Term]:
        """Bound output and available output; return the latter as terms, above p_min."""
        fleet, span, on = self.fleet, self.span, self.on
        up, down = fleet.ramp_up[:, None], fleet.ramp_down[:, None]
        start_cut = (fleet.p_max - fleet.startup_limit)[:, None]
        stop_cut = (fleet.p_max - fleet.shutdown_limit)[:, None]
        limited = np.broadcast_to((up < span) | (start_cut > 0) | (stop_cut > 0), fleet.shape)
        reach = np.full(fleet.shape, NO_COLUMN)
        reach[limited] = self.lp.add_columns(0.0, 0.0, (self.copies * span * limited)[limited])
        available: list[Term] = [(reach, 1.0), (on, span * ~limited)]
        self.constrain(True, 0.0, np.inf, [*available, (self.above, -1.0)])

        min_up, stops_next = fleet.timing.min_up[:, None], earlier(self.stop, -1)
        ceiling: list[Term] = [(reach, 1.0), (on, -span)]
        climb: list[Term] = [
            (earlier(self.start, lag), (start_cut - lag * up).clip(0) * (lag <= min_up - 2))
            for lag in range(min(6, fleet.shape[1]))
        ]
        brief = limited & (min_up == 1)  # one hour can be a run's first and its last
        self.constrain(limited & ~brief, -np.inf, 0.0, [*ceiling, *climb, (stops_next, stop_cut)])
        for one, other, cut, other_cut in (
            (self.start, stops_next, start_cut, stop_cut),
            (stops_next, self.start, stop_cut, start_cut),
        ):
            cuts: list[Term] = [(one, cut), (other, (other_cut - cut).clip(0))]
            self.constrain(brief, -np.inf, 0.0, [*ceiling, *cuts])

        later, previous = np.arange(fleet.shape[1]) > 0, earlier(self.above)
        rise: list[Term] = [
            (reach, 1.0),
            (previous, -1.0),
            (on, -up),
            (self.start, up + start_cut - span),
        ]
        self.constrain((up < span) & later, -np.inf, 0.0, rise)
        fall: list[Term] = [(previous, 1.0), (self.above, -1.0), (earlier(on), -down)]
        fall.append((self.stop, down + stop_cut - span))
        self.constrain((down < span) & later, -np.inf, 0.0, fall)
        top, floor = (
            (end - fleet.p_min)[:, None] for end in (fleet.first_hour_max, fleet.first_hour_min)
        )
        self.constrain((top < span) & ~later, -np.inf, 0.0, [(reach, 1.0), (on, -top)])
        self.constrain((floor > 0) & ~later, 0.0, np.inf, [(self.above, 1.0), (on, -floor)])
        return available

    def _system(self, available: list[Term]) -> Ints:
        """Balance (4), and reserve in the form of (5), from which HiGHS derives the best cuts."""
        fleet, hour = self.fleet, np.arange(self.fleet.shape[1])
        thermal = self.lp.add_columns(0.0, fleet.net_load_min, fleet.net_load_max)
        floor = (hour, self.on, fleet.p_min[:, None])
        load = [(hour, thermal, -1.0), (hour, self.slack[0], 1.0), (hour, self.slack[1], -1.0)]
        self.lp.add_rows(np.zeros(len(hour)), 0.0, [floor, (hour, self.above, 1.0), *load])
        capacity = [floor, *((hour, *term) for term in available)]
        self.lp.add_rows(fleet.reserve, np.inf, [*capacity, *load, (hour, self.slack[2], 1.0)])
        return thermal


def earlier(columns: Ints, lag: int = 1) -> Ints:
    """Each cell's column ``lag`` hours before (after, if negative); none outside the horizon."""
    source = np.arange(columns.shape[1]) - lag
    inside = (source >= 0) & (source < columns.shape[1])
    return np.where(inside, columns[:, source * inside], NO_COLUMN)
