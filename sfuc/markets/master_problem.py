"""The restricted master problem of convex hull pricing (a Dantzig-Wolfe decomposition).

Each group g of identical units follows a weighted average of the schedules that are known for it.
One of them is its *base* schedule. Every other schedule s is a column, whose value weight[s] is how
many of the group's units follow s instead of the base. Its coefficients are differences from the
base, which are mostly zero, so the LP stays sparse:

    minimise  sum over s of weight[s] * (cost[s] - base_cost[g(s)]) + the other components' costs

The constraints are the convexity rows, the thermal output, the reserve, and the power balance with
the other components and the flow limits. The duals of the *priced rows* are the market's prices.
Those rows are, in this order: each hour's thermal output, each hour's reserve, and the flow limits
as they are added.
"""

from typing import NamedTuple

import highspy
import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.common.tolerances import without_noise
from sfuc.components.base import Injection, Objective
from sfuc.components.system import System
from sfuc.lp.model import Entries, LinearModel
from sfuc.markets.prices import Prices, UnitSchedules, prices_from_duals
from sfuc.optimization.power_balance import PowerBalance
from sfuc.optimization.reserve import add_reserve_requirement
from sfuc.records import Resources
from sfuc.runtime.control import Control
from sfuc.runtime.kernels import SMALL_UNIT_HOURS
from sfuc.subproblems.identical_units import IdenticalUnits

_TIE_BREAK_MW = 1e-5  # see ``add_tie_break``
_SMALLEST_WEIGHT = 1e-4  # a schedule with less weight is not in use
_SMALLEST_COEFFICIENT = 1e-9  # HiGHS would drop a smaller one
_GRACE_SECONDS = 1.0  # that a large LP may run on for, once time is up

# Values of HiGHS's options.
_DUAL_SIMPLEX = 1
_PRIMAL_SIMPLEX = 4  # after new columns, the last basis is still primal feasible
_SCALE_BY_MAX_VALUE = 4  # the default scaling magnifies a column's tiny differences, and then fails

_NO_INDICES = np.zeros(0, dtype=np.int64)
_NO_ENTRIES: Entries = (_NO_INDICES, _NO_INDICES, 0.0)  # for rows that get their columns later


class MasterSolution(NamedTuple):
    """A solution of the restricted master problem.

    Attributes:
        cost: Its objective in $, with the base schedules' cost.
        prices: Its duals.
        profit_to_beat: For each group, the $ above which a schedule has a negative reduced cost.
        box_binds: Whether some price is at the edge of the box.
        is_feasible: Whether it meets the load with no help from the box and overloads no line.
            Only then is its cost an upper bound on that of the convexified problem.
        tie_break_error: The most $ that the tie-break can have taken off the cost.
        weights: The weight of each schedule, in the order in which they were added.
        resources: The other components' tables.
    """

    cost: float
    prices: Prices
    profit_to_beat: Floats
    box_binds: bool
    is_feasible: bool
    tie_break_error: float
    weights: Floats
    resources: Resources


class ColumnGenerationModel(LinearModel):
    """An LP that gains columns between solves.

    Args:
        interruptible: Whether a solve watches the time limit, which slows it a little.
    """

    def __init__(self, *, interruptible: bool) -> None:
        super().__init__(
            presolve="off",
            simplex_strategy=_PRIMAL_SIMPLEX,
            simplex_scale_strategy=_SCALE_BY_MAX_VALUE,
        )
        self._interruptible = interruptible

    def add_columns_to_rows(
        self, cost: Floats, rows: Ints, coefficients: Floats, *, low: float, high: float
    ) -> Ints:
        """Add variables that have entries in existing rows, and return their indices.

        Args:
            cost: Their objective coefficients, (columns,).
            rows: The rows of each column's entries, (columns, entries).
            coefficients: The values of those entries, (columns, entries).
            low: The lower bound of them all.
            high: The upper bound of them all.
        """
        count = len(cost)
        kept = np.abs(coefficients) > _SMALLEST_COEFFICIENT
        lengths = kept.sum(axis=1)
        starts = (lengths.cumsum() - lengths).astype(np.int32)
        bounds = np.full(count, low), np.full(count, high)
        entries = int(lengths.sum()), starts, rows[kept].astype(np.int32), coefficients[kept]
        self.calls.append(("addCols", (count, cost, *bounds, *entries)))
        self.column_count += count
        return np.arange(self.column_count - count, self.column_count)

    def solve(self, control: Control) -> tuple[Floats, Floats]:
        """As ``LinearModel.solve``, but a failure gets a second try by the dual simplex method."""
        try:
            return super().solve(control)
        except ArithmeticError:  # schedules that are nearly alike can make the last basis singular
            self._highs.clearSolver()
            self.set_options(simplex_strategy=_DUAL_SIMPLEX)
            solution = super().solve(control)
            self.set_options(simplex_strategy=_PRIMAL_SIMPLEX)
            return solution

    def _new_solver(self, control: Control) -> highspy.Highs:
        if not self._interruptible:
            return super()._new_solver(control)
        highs, is_over = highspy.Highs(), control.overtime(_GRACE_SECONDS)
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(is_over()))
        return highs


def add_convexity(model: LinearModel, copies: Ints) -> Ints:
    """The convexity constraint of the decomposition, for each group g of ``copies[g]`` units.

        sum over schedules s of group g of weight[s] <= copies[g]

    The rest of the group follows its base schedule. Returns the rows, (groups,).
    """
    return model.add_rows(-np.inf, copies, [_NO_ENTRIES])


def add_thermal_output(model: LinearModel, thermal_total: Ints, base_output: Floats) -> Ints:
    """The thermal units' part of equation (4) of the SF paper, for each hour t.

        base_output[t] + sum over s of weight[s] * (power[s, t] - base_power[g(s), t])
            = thermal_total[t]

    ``thermal_total`` are the columns that enter the power balance, and ``base_output`` is the MW of
    all units on their base schedules. They and the returned rows are (hours,).
    """
    hour = np.arange(len(thermal_total))
    return model.add_rows(-base_output, -base_output, [(hour, thermal_total, -1.0)])


def add_thermal_reserve(
    model: LinearModel, requirement: Floats, base_headroom: Floats, balance: PowerBalance
) -> Ints:
    """Equation (5) of the SF paper, for each hour t that has a ``requirement``.

        base_headroom[t] + sum over s of weight[s] * (headroom[s, t] - headroom[base of g(s), t])
            + the reserve of the other components in ``balance`` >= requirement[t]

    Any other hour gets a row with no bound, so that its price is 0. All arrays are (hours,), in MW.
    """
    lower_bound = np.where(requirement > 0, requirement, -np.inf)
    return add_reserve_requirement(model, lower_bound, [_NO_ENTRIES], balance, base_headroom)


def add_price_box(model: ColumnGenerationModel, rows: Ints) -> Ints:
    """Let each of the ``rows`` buy any amount at centre + radius, and sell at centre - radius.

    In the dual problem, that is the box

        centre[r] - radius <= dual[r] <= centre[r] + radius

    Returns:
        The columns that buy and those that sell, (2, rows). Their costs are set before each solve.
    """
    no_cost, ones = np.zeros(len(rows)), np.ones((len(rows), 1))
    buy = model.add_columns_to_rows(no_cost, rows[:, None], ones, low=0.0, high=np.inf)
    sell = model.add_columns_to_rows(no_cost, rows[:, None], -ones, low=0.0, high=np.inf)
    return np.stack([buy, sell])


def add_tie_break(model: ColumnGenerationModel, rows: Ints, marginal_duals: Floats) -> None:
    """Let each of the ``rows`` trade a tiny amount at its marginal price, (rows,).

    Of equally good prices, the nearest to the marginal ones then win, since the dual problem pays

        _TIE_BREAK_MW * sum over rows r of |dual[r] - marginal_duals[r]|
    """
    ones = np.ones((len(rows), 1))
    model.add_columns_to_rows(
        marginal_duals, rows[:, None], ones, low=-_TIE_BREAK_MW, high=_TIE_BREAK_MW
    )


class RestrictedMaster:
    """The restricted master problem, with the schedules that have been added so far.

    Args:
        system: The case's arrays.
        identical: The groups of identical units.
        base: A schedule for each group.
        marginal: The marginal prices, which break ties. Their congested lines get limits at once.
    """

    def __init__(
        self, system: System, identical: IdenticalUnits, base: UnitSchedules, marginal: Prices
    ) -> None:
        self._system = system
        self._fleet = fleet = identical.fleet
        self._copies = copies = identical.copies
        self._base = base
        self._marginal = marginal
        self._added: list[tuple[Ints, UnitSchedules]] = []  # each batch, with its groups
        self._known: set[tuple[int, int]] = set()  # (group, hash of a schedule)
        self._weight_columns = _NO_INDICES
        self._priced_rows = _NO_INDICES
        self._box_columns = np.zeros((2, 0), dtype=np.int64)
        # The line and the hour of each flow limit among the priced rows.
        self._limit_line = self._limit_hour = _NO_INDICES

        self._lp = lp = ColumnGenerationModel(interruptible=fleet.unit_hours > SMALL_UNIT_HOURS)
        base_power = copies[:, None] * base.power
        thermal_total = lp.add_columns(np.zeros(fleet.shape[1]), -np.inf, np.inf)
        self._balance = PowerBalance(lp, system, Objective())
        base_by_bus = system.network.sum_by_bus(base_power, fleet.bus)
        self._balance.add_constraints(thermal_total, fixed_thermal=base_by_bus)
        self._flow_limits = self._balance.flow_limits
        self._convexity_rows = add_convexity(lp, copies)
        output_rows = add_thermal_output(lp, thermal_total, base_power.sum(axis=0))
        base_headroom = copies @ base.headroom
        self._reserve_rows = add_thermal_reserve(lp, fleet.reserve, base_headroom, self._balance)

        self._add_priced_rows(np.append(output_rows, self._reserve_rows))
        self._flow_limits.add(marginal.lines != 0)
        self._price_new_flow_limits()

    def add_schedules(self, groups: Ints, schedules: UnitSchedules) -> int:
        """Add a column for each of the ``schedules`` that is new, and return how many were.

        Args:
            groups: The group of identical units that each schedule is for.
            schedules: Feasible schedules, or weighted averages of them.
        """
        new = self._note_new(groups, schedules)
        groups, schedules = groups[new], schedules.subset(new)
        base, bus = self._base.subset(groups), self._fleet.bus[groups]
        extra_power = schedules.power - base.power
        ptdf = self._system.network.ptdf_to_load(self._limit_line, self._limit_hour)
        extra_flow = ptdf[:, bus].T * extra_power[:, self._limit_hour]
        extra_headroom = schedules.headroom - base.headroom
        # Each column has an entry in every priced row, and a 1 in its group's convexity row.
        coefficients = np.hstack([extra_power, extra_headroom, extra_flow, np.ones((len(new), 1))])
        priced_rows = np.tile(self._priced_rows, (len(new), 1))
        rows = np.hstack([priced_rows, self._convexity_rows[groups, None]])
        columns = self._lp.add_columns_to_rows(
            schedules.cost - base.cost, rows, coefficients, low=0.0, high=np.inf
        )
        hour = np.arange(self._fleet.shape[1])
        self._flow_limits.include(Injection(bus[:, None], hour, columns[:, None], extra_power))
        self._added.append((groups, schedules))
        self._weight_columns = np.append(self._weight_columns, columns)
        return len(new)

    def solve(self, centre: Prices, radius: float, control: Control) -> MasterSolution:
        """Solve the LP, and add the flow limits that its solution violates.

        Args:
            centre: The centre of the box.
            radius: The most $/MWh by which a priced row's dual may differ from it.
            control: The time limit.

        Raises:
            TimeUp: If the LP is large and time runs out.
            ArithmeticError: If HiGHS fails.
        """
        lp, centre_duals = self._lp, self._as_duals(centre)
        lp.set_cost(self._box_columns, np.stack([radius + centre_duals, radius - centre_duals]))
        values, _ = lp.solve(control)
        resources = self._balance.resources(values, lp.duals)
        prices = prices_from_duals(self._system, resources, lp.duals[self._reserve_rows])
        box_binds = bool(without_noise(values[self._box_columns]).any())
        from_marginal = np.abs(lp.duals[self._priced_rows] - self._as_duals(self._marginal)).sum()
        overloads_a_line = self._flow_limits.add_violated(values)
        self._price_new_flow_limits()
        return MasterSolution(
            cost=lp.objective + float(self._copies @ self._base.cost),
            prices=prices,
            profit_to_beat=self._base.profit(self._fleet, prices) - lp.duals[self._convexity_rows],
            box_binds=box_binds,
            is_feasible=not (box_binds or overloads_a_line),
            tie_break_error=_TIE_BREAK_MW * from_marginal,
            weights=values[self._weight_columns],
            resources=resources,
        )

    def schedules_in_use(self, solution: MasterSolution) -> tuple[Ints, UnitSchedules]:
        """The groups and the schedules that have some weight in ``solution``, bases included."""
        group_count = len(self._copies)
        added_groups = np.concatenate([groups for groups, _ in self._added])
        added_groups = added_groups[: len(solution.weights)]  # any others came after the solution
        base_weights = self._copies - np.bincount(added_groups, solution.weights, group_count)
        in_use = np.flatnonzero(np.append(base_weights, solution.weights) > _SMALLEST_WEIGHT)
        tables = zip(self._base, *(schedules for _, schedules in self._added), strict=True)
        all_schedules = UnitSchedules._make(map(np.concatenate, tables))
        all_groups = np.append(np.arange(group_count), added_groups)
        return all_groups[in_use], all_schedules.subset(in_use)

    def _note_new(self, groups: Ints, schedules: UnitSchedules) -> Ints:
        """The rows of ``schedules`` that are not known yet, without repeats. They become known."""
        new_rows = {}
        for row, schedule in enumerate(np.hstack([schedules.on, schedules.power])):
            key = int(groups[row]), hash(schedule.tobytes())
            if key not in self._known:
                new_rows[key] = row
        self._known.update(new_rows)
        return np.array(list(new_rows.values()), dtype=np.int64)

    def _price_new_flow_limits(self) -> None:
        is_new = self._flow_limits.in_model
        is_new[self._limit_line, self._limit_hour] = False
        line, hour = np.nonzero(is_new)
        self._limit_line = np.append(self._limit_line, line)
        self._limit_hour = np.append(self._limit_hour, hour)
        self._add_priced_rows(self._flow_limits.rows[line, hour])

    def _add_priced_rows(self, rows: Ints) -> None:
        self._box_columns = np.hstack([self._box_columns, add_price_box(self._lp, rows)])
        marginal_duals = self._as_duals(self._marginal)[len(self._priced_rows) :]
        add_tie_break(self._lp, rows, marginal_duals)
        self._priced_rows = np.append(self._priced_rows, rows)

    def _as_duals(self, prices: Prices) -> Floats:
        """The ``prices`` as duals of the priced rows. Energy's is the load-weighted mean LMP."""
        energy = (prices.energy * self._system.network.load_share).sum(axis=0)
        flow_limits = -prices.lines[self._limit_line, self._limit_hour]
        return np.concatenate([energy, prices.reserve, flow_limits])
