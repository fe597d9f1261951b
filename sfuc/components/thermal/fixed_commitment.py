"""The thermal units' variables and constraints in an LP whose commitment is given.

Each running unit's output is its lower limit plus a variable for each block of its cost curve:

    power[j, t] = low[j, t] + sum over blocks b of block[j, t, b],   0 <= block <= its width

The incremental costs rise from block to block, so an LP fills the blocks in order.
"""

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.base import Injection
from sfuc.components.thermal.curves import Curves
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import OutputLimits
from sfuc.lp.model import NO_COLUMN, Entries, LinearModel

# A quadratic is cut at these fractions of its range, on each side of the expected output.
_CUTS_AROUND = np.array([0.0, *(side / 3.0**i for i in range(1, 7) for side in (-1, 1))])
_NARROWEST_BLOCK_MW = 1e-9


class OutputBlocks:
    """Adds the block variables of every unit-hour whose output is free to move.

    Args:
        model: The LP.
        fleet: The units.
        curves: Their costs: either the true curves or linearised ones.
        on: The commitment, (units, hours).
        limits: The output limits that follow from it.
        expected_power: MW, (units, hours). A quadratic cost gets its narrowest blocks near here.
        price_offset: $/MWh that is taken off the cost of every block, (hours,).

    Attributes:
        highest_cost: The largest incremental cost of any block, whatever its sign, in $/MWh.
    """

    def __init__(
        self,
        model: LinearModel,
        fleet: Fleet,
        curves: Curves,
        on: Bools,
        limits: OutputLimits,
        expected_power: Floats,
        price_offset: Floats,
    ) -> None:
        self._model = model
        self._fleet = fleet
        self._limits = limits
        # The arrays of blocks have a row for each of these unit-hours.
        self._unit, self._hour = np.argwhere(limits.high > limits.low).T
        self._ramp_threshold = _ramp_threshold(fleet, on, limits)

        own_curves = curves.subset(self._unit)
        edges = self._block_edges(own_curves, expected_power, curved=bool(curves.curvature.any()))
        width = np.diff(edges)
        self._middle = (edges[:, 1:] + edges[:, :-1]) / 2
        self._exists = width > _NARROWEST_BLOCK_MW
        incremental_cost = own_curves.marginal(self._middle)
        self.highest_cost = float(np.abs(incremental_cost[self._exists]).max(initial=0.0))
        cost = incremental_cost - price_offset[self._hour, None]
        self._columns = np.full(width.shape, NO_COLUMN)
        self._columns[self._exists] = model.add_columns(
            cost[self._exists], 0.0, width[self._exists]
        )

    def _block_edges(self, curves: Curves, expected_power: Floats, *, curved: bool) -> Floats:
        """The MW at which each unit-hour's blocks meet, in order."""
        unit, hour = self._unit, self._hour
        low, high = self._limits.low[unit, hour, None], self._limits.high[unit, hour, None]
        cuts = [curves.edges, self._ramp_threshold[unit, hour, None]]
        if curved:
            span = np.where(curves.curvature[:, None] > 0, high - low, 0.0)
            cuts.append(expected_power[unit, hour, None] + span * _CUTS_AROUND)
        return np.sort(np.hstack(cuts).clip(low, high), axis=1)

    def injection(self) -> Injection:
        """The output above the units' lower limits, at their buses."""
        return Injection(self._fleet.bus[self._unit, None], self._hour[:, None], self._columns, 1.0)

    def total_available_output(self) -> tuple[Floats, Entries]:
        """Each hour's sum of available output, as a constant in MW, (hours,), and variable terms.

            available[j, t] = min(max_available[j, t], power[j, t-1] + ramp_up[j])

        This is (8) of the SF paper. Up to the *ramp threshold*, max_available[j, t] - ramp_up[j],
        each MW of output in hour t-1 raises the available output in hour t by one MW. The blocks
        are cut at that threshold, so the minimum is linear in them and needs no rows.
        """
        limits, threshold = self._limits, self._ramp_threshold
        below_threshold = self._middle < threshold[self._unit, self._hour, None]
        columns = np.where(below_threshold, self._columns, NO_COLUMN)
        lost_at_lower_limits = np.pad((threshold - limits.low).sum(axis=0)[:-1], (1, 0))
        constant = limits.max_available.sum(axis=0) - lost_at_lower_limits
        return constant, (self._hour[:, None] + 1, columns, 1.0)

    def add_ramp_limits(self, wanted: Bools) -> None:
        """Add the ramp limits of the ``wanted`` unit-hours, (units, hours).

            -ramp_down[j] <= power[j, t] - power[j, t-1] <= ramp_up[j]

        These are (7) to (10) of the SF paper, for a unit that is on in both hours.
        """
        fleet, low = self._fleet, self._limits.low
        # A unit-hour whose output is fixed points at an extra row that has no columns.
        block_row = np.full(low.shape, len(self._columns))
        block_row[self._unit, self._hour] = np.arange(len(self._columns))
        columns = np.pad(self._columns, ((0, 1), (0, 0)), constant_values=NO_COLUMN)
        j, t = np.nonzero(wanted)
        row = np.arange(len(j))[:, None]
        terms = [(row, columns[block_row[j, t]], 1.0), (row, columns[block_row[j, t - 1]], -1.0)]
        fixed_step = low[j, t] - low[j, t - 1]
        self._model.add_rows(-fleet.ramp_down[j] - fixed_step, fleet.ramp_up[j] - fixed_step, terms)

    def power(self, values: Floats) -> Floats:
        """The units' output in MW, (units, hours), for a solution's column ``values``."""
        power = self._limits.low.copy()
        power[self._unit, self._hour] += (values[self._columns] * self._exists).sum(axis=1)
        return power


def ramp_violations(fleet: Fleet, on: Bools, power: Floats, share: float = 1.0) -> Bools:
    """The unit-hours whose change from the hour before is more than a ``share`` of the ramp limit.

    The commitment ``on``, the MW ``power`` and the result are all (units, hours).
    """
    step = np.diff(power, axis=1)
    limit = np.where(step > 0, fleet.ramp_up[:, None], fleet.ramp_down[:, None])
    violated = (np.abs(step) - share * limit > EPSILON_MW) & on[:, 1:] & on[:, :-1]
    return np.pad(violated, ((0, 0), (1, 0)))


def _ramp_threshold(fleet: Fleet, on: Bools, limits: OutputLimits) -> Floats:
    """The least MW from which one ramp reaches all of the next hour's available output."""
    next_available = np.pad(limits.max_available[:, 1:], ((0, 0), (0, 1)))
    return (next_available - fleet.ramp_up[:, None]).clip(limits.low) * on
