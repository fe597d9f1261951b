"""Start-up and shutdown costs in the MILP.

A start's cost depends on the time offline, as in equation (3) of the SF paper.

This is the matching formulation of Knueven, Ostrowski and Watson. Every start is charged the
unit's highest start-up cost. An offline period is an arc from a stop to the next start. Using an
arc refunds the difference between that highest cost and the cost after so many hours offline.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.components.thermal.commitment import CommitmentColumns
from sfuc.components.thermal.fleet import Fleet
from sfuc.lp.model import NO_COLUMN, LinearModel


class OfflinePeriods(NamedTuple):
    """The offline periods that earn a refund. Each array is (periods,), with hours from 0."""

    unit: Ints
    stop_hour: Ints  # equal to the number of hours, for a unit that is off before hour 1
    start_hour: Ints
    refund: Floats  # $


def add_switching_costs(model: LinearModel, fleet: Fleet, commitment: CommitmentColumns) -> None:
    """Put the start-up and shutdown costs of the units in ``fleet`` into the objective."""
    highest_cost = fleet.timing.startup_costs.max(axis=1, keepdims=True)
    model.set_cost(commitment.start, highest_cost)
    model.set_cost(commitment.stop, fleet.timing.shutdown_cost[:, None])
    periods = _offline_periods(fleet, highest_cost)
    if not len(periods.unit):
        return
    arcs = model.add_columns(-periods.refund, 0.0, commitment.copies[periods.unit, 0])
    add_matching(model, arcs, periods.unit, periods.start_hour, commitment.start, commitment.copies)
    add_matching(model, arcs, periods.unit, periods.stop_hour, commitment.stop, commitment.copies)
    add_offline_during_arcs(model, fleet, commitment, periods, arcs)


def add_matching(
    model: LinearModel, arcs: Ints, unit: Ints, hour: Ints, switches: Ints, copies: Ints
) -> None:
    """Each start ends at most one arc, and each stop begins at most one.

        sum of the arcs of unit j that meet hour t <= switches[j, t]

    Args:
        model: The model.
        arcs: The column of each arc, (periods,).
        unit: Each arc's unit.
        hour: The hour in which each arc meets a switch.
        switches: The columns of the starts, or of the stops, (units, hours).
        copies: The number of identical units in each row, (units, 1). An arc that begins before
            hour 1 meets no stop, and this is the right side for such arcs.
    """
    switches = np.pad(switches, ((0, 0), (0, 1)), constant_values=NO_COLUMN)
    width = switches.shape[1]
    positions, row_of_arc = np.unique(unit * width + hour, return_inverse=True)
    switch = switches.ravel()[positions]
    initially_off = np.where(switch == NO_COLUMN, copies[positions // width, 0], 0)
    terms = [(row_of_arc, arcs, 1.0), (np.arange(len(positions)), switch, -1.0)]
    model.add_rows(-np.inf, initially_off, terms)


def add_offline_during_arcs(
    model: LinearModel,
    fleet: Fleet,
    commitment: CommitmentColumns,
    periods: OfflinePeriods,
    arcs: Ints,
) -> None:
    """A unit is off in every hour that one of its arcs covers.

        on[j, t] + sum of the arcs of unit j that cover hour t <= copies[j]

    Only a unit whose start gets cheaper with a longer time offline needs this. Its arc could
    otherwise claim the cheaper start across a run in between.
    """
    hours = fleet.shape[1]
    hour = np.arange(hours)
    for j in np.flatnonzero((np.diff(fleet.timing.startup_costs) < 0).any(axis=1)):
        own = periods.unit == j
        first_hour_off = periods.stop_hour[own, None] % hours
        arc, covered = np.nonzero((first_hour_off <= hour) & (hour < periods.start_hour[own, None]))
        terms = [(covered, arcs[own][arc], 1.0), (hour, commitment.on[j], 1.0)]
        model.add_rows(-np.inf, commitment.copies[j].repeat(hours), terms)


def _offline_periods(fleet: Fleet, highest_cost: Floats) -> OfflinePeriods:
    parts = _after_a_stop(fleet, highest_cost), _from_before_hour_1(fleet, highest_cost)
    return OfflinePeriods._make(np.concatenate(arrays) for arrays in zip(*parts, strict=True))


def _after_a_stop(fleet: Fleet, highest_cost: Floats) -> OfflinePeriods:
    hours = fleet.shape[1]
    hours_off = np.broadcast_to(np.arange(hours), fleet.shape)
    long_enough = hours_off >= fleet.timing.min_down[:, None]
    refund = np.where(long_enough, highest_cost - fleet.start_cost(hours_off), 0.0)
    unit, length = np.nonzero(refund)
    # A period of each length may begin in any hour that lets it end within the horizon.
    chosen, stop_hour = np.nonzero(np.arange(hours) + length[:, None] < hours)
    unit, length = unit[chosen], length[chosen]
    return OfflinePeriods(unit, stop_hour, stop_hour + length, refund[unit, length])


def _from_before_hour_1(fleet: Fleet, highest_cost: Floats) -> OfflinePeriods:
    hours, initial_hours = fleet.shape[1], fleet.timing.initial_hours[:, None]
    cost = fleet.start_cost(np.arange(hours) - initial_hours)
    refund = np.where(initial_hours < 0, highest_cost - cost, 0.0)
    unit, start_hour = np.nonzero(refund)
    return OfflinePeriods(unit, np.full(len(unit), hours), start_hour, refund[unit, start_hour])
