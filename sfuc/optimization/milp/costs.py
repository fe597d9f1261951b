"""The MILP's objective. It never lies above the true cost, so its bounds are true bounds."""

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.lp.model import NO_COLUMN
from sfuc.optimization.milp.model import Model, Term
from sfuc.records import Dispatch


class Costs:
    """Gives a model its costs, with ``tangents`` evenly spread under each quadratic."""

    def __init__(self, model: Model, tangents: int) -> None:
        self.model, curves = model, model.fleet.curves
        self._curved = ((curves.curvature > 0) & (model.span[:, 0] > 0))[:, None]
        self.curved = bool(self._curved.any())
        model.lp.set_cost(model.on, curves.base[:, None])
        model.lp.set_cost(model.above, curves.slopes[:, :1])
        model.lp.set_cost(model.stop, model.fleet.timing.shutdown_cost[:, None])
        # ``bend`` is what a unit costs beyond its first slope.
        bent = self._curved | (curves.slopes[:, -1:] > curves.slopes[:, :1])
        bent = np.broadcast_to(bent, model.on.shape)
        self._bend = np.full(bent.shape, NO_COLUMN)
        self._bend[bent] = model.lp.add_columns(np.ones(np.count_nonzero(bent)), 0.0, np.inf)
        for i in range(1, curves.slopes.shape[1]):
            start, end = curves.edges[:, i, None], curves.edges[:, i + 1, None]
            self._add_lines(start, curves.slopes[:, i, None], end > start)
        for share in np.linspace(0.0, 1.0, tangents)[1:]:
            self._add_tangents(curves.edges[:, :1] + share * model.span, np.array(True))
        _add_start_costs(model)

    def _add_tangents(self, power: Floats, where: Bools) -> None:
        fleet = self.model.fleet
        inside = power > fleet.p_min[:, None] + 1e-4 * self.model.span
        self._add_lines(power, fleet.curves.marginal(power), where & self._curved & inside)

    def touch(self, outputs: Dispatch) -> None:
        """Make the objective exact for a dispatch, and for other units at its prices.

        Identical units get the same tangents, so HiGHS still sees that they are interchangeable.
        """
        fleet, group = self.model.fleet, self.model.identical.group
        beside = outputs.resources
        wanted = fleet.curves.supply(beside.bus_prices[fleet.bus] if beside else outputs.price)
        self._add_tangents(wanted, wanted < fleet.p_max[:, None])
        apart = np.abs(outputs.power - wanted[group]) > 1e-3 * self.model.span[group]
        self.touch_cells(outputs.power, outputs.commitment & apart)

    def touch_cells(self, power: Floats, where: Bools) -> None:
        """Make the objective exact at these outputs."""
        total, count = (self.model.identical.count(table) for table in (power * where, where))
        self._add_tangents(total / count.clip(1), count > 0)

    def _add_lines(self, through: Floats, slope: Floats, where: Bools) -> None:
        model, curves = self.model, self.model.fleet.curves
        at_p_min = curves.cost(through) - slope * (through - curves.edges[:, :1])
        terms: list[Term] = [
            (self._bend, 1.0),
            (model.above, curves.slopes[:, :1] - slope),
            (model.on, curves.base[:, None] - at_p_min),
        ]
        model.constrain(where, 0.0, np.inf, terms)


def _add_start_costs(model: Model) -> None:
    """Charge each start its dearest tier, and refund the difference along the rest before it.

    A rest is an arc from a stop to a start, as in Knueven, Ostrowski and Watson's matching.
    """
    fleet, lp, timing = model.fleet, model.lp, model.fleet.timing
    units, hours = fleet.shape
    dearest, hour = timing.startup_costs.max(axis=1, keepdims=True), np.arange(hours)
    lp.set_cost(model.start, dearest)
    by_length = (dearest - fleet.start_cost(hour + np.zeros((units, 1), int))) * (
        hour >= timing.min_down[:, None]
    )
    from_history = (dearest - fleet.start_cost(hour - timing.initial_hours[:, None])) * (
        timing.initial_hours[:, None] < 0
    )
    j, length = np.nonzero(by_length)
    which, stop = np.nonzero(hour + length[:, None] < hours)
    first_j, first_start = np.nonzero(from_history)
    refund = np.concatenate([by_length[j, length][which], from_history[first_j, first_start]])
    if not len(refund):
        return
    unit = np.concatenate([j[which], first_j])
    start = np.concatenate([stop + length[which], first_start])
    stop = np.concatenate([stop, np.full(len(first_j), hours)])  # history is one more "stop"
    arcs = lp.add_columns(-refund, 0.0, model.copies[unit, 0])
    for ends, switches in ((start, model.start), (stop, model.stop)):
        switches = np.pad(switches, ((0, 0), (0, 1)), constant_values=NO_COLUMN)
        used, row = np.unique(unit * (hours + 1) + ends, return_inverse=True)
        column = switches.ravel()[used]
        resting = (column == NO_COLUMN) * model.copies[used // (hours + 1), 0]
        lp.add_rows(-np.inf, resting, [(row, arcs, 1.0), (np.arange(len(used)), column, -1)])
    # Where a longer rest is cheaper, an arc could claim it across a run in between.
    for odd in np.flatnonzero((np.diff(timing.startup_costs) < 0).any(axis=1)):
        own = unit == odd
        arc, k = np.nonzero((stop[own, None] % hours <= hour) & (hour < start[own, None]))
        lp.add_rows(
            -np.inf,
            model.copies[odd].repeat(hours),
            [(k, arcs[own][arc], 1.0), (hour, model.on[odd], 1.0)],
        )
