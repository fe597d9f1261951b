"""The dispatch block of the MILP: what the committed thermal units produce, and could produce.

For unit j in hour t there are two variables, both in MW above p_min:

    above[j, t]       its output
    available[j, t]   the most that it could produce; the difference is its spinning reserve

The constraints are (6) to (10) of the SF paper, with start-up and shutdown limits, in the tight
form of Gentile, Morales-España and Ramos. Their equations use these constants:

    span = p_max - p_min
    startup_gap = p_max - startup_limit
    shutdown_gap = p_max - shutdown_limit
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.base import Injection
from sfuc.components.thermal.commitment import CommitmentColumns
from sfuc.components.thermal.fleet import Fleet
from sfuc.lp.model import NO_COLUMN, Entries, LinearModel, Term, lagged

_MAX_STARTUP_HOURS = 6  # following a start's ramp for longer tightens the model very little


class DispatchColumns(NamedTuple):
    """The variables as column indices, each (units, hours), and the commitment that they follow.

    A unit whose available output is always p_max has ``NO_COLUMN`` in ``available``.
    """

    above: Ints
    available: Ints
    commitment: CommitmentColumns

    @property
    def limited(self) -> Bools:
        """The unit-hours that have an ``available`` column."""
        return self.available != NO_COLUMN


def add_output_columns(model: LinearModel, fleet: Fleet, commitment: CommitmentColumns) -> Ints:
    """Add ``above`` for the units of ``fleet``, and return its columns, (units, hours)."""
    return model.add_columns(np.zeros(fleet.shape), 0.0, commitment.copies * output_span(fleet))


def add_dispatch(
    model: LinearModel, fleet: Fleet, commitment: CommitmentColumns, above: Ints
) -> DispatchColumns:
    """Add the available output, and every constraint on it and on the output.

    Args:
        model: The model to add them to.
        fleet: One unit for each row of ``commitment``.
        commitment: The commitment block's columns.
        above: The columns of the output above p_min, from ``add_output_columns``.

    Returns:
        The dispatch block's columns.
    """
    span = output_span(fleet)
    limited = (fleet.ramp_up[:, None] < span) | (_startup_gap(fleet) > 0)
    limited = np.broadcast_to(limited | (_shutdown_gap(fleet) > 0), fleet.shape)
    most = np.broadcast_to(commitment.copies * span, fleet.shape)
    available = np.full(fleet.shape, NO_COLUMN)
    available[limited] = model.add_columns(0.0, 0.0, most[limited])
    columns = DispatchColumns(above, available, commitment)

    add_output_limit(model, fleet, columns)
    add_startup_and_shutdown_limits(model, fleet, columns)
    add_one_hour_run_limits(model, fleet, columns)
    add_ramp_up_limit(model, fleet, columns)
    add_ramp_down_limit(model, fleet, columns)
    add_first_hour_limits(model, fleet, columns)
    return columns


def add_output_limit(model: LinearModel, fleet: Fleet, columns: DispatchColumns) -> None:
    """Equations (6) and (7): a unit produces no more than is available.

        above[j, t] <= available[j, t]

    For a unit without an ``available`` column, the right side is span[j] * on[j, t].
    """
    terms = [*_available_above_min(fleet, columns), (columns.above, -1.0)]
    model.add_constraints(terms, at_least=0.0)


def add_startup_and_shutdown_limits(
    model: LinearModel, fleet: Fleet, columns: DispatchColumns
) -> None:
    """Available output is lower while a unit ramps up from a start, and just before a stop.

        available[j, t] <= span[j] * on[j, t] - shutdown_gap[j] * stop[j, t+1]
                           - sum over i of max(startup_gap[j] - i * ramp_up[j], 0) * start[j, t-i]

    The sum runs from i = 0 to min_up[j] - 2, with at most ``_MAX_STARTUP_HOURS`` terms. A start in
    those hours and a stop in the next would make too short a run, so at most one of them counts.
    A unit with a minimum up time of one hour gets ``add_one_hour_run_limits`` instead.
    """
    on, start, stop, _ = columns.commitment
    min_up = fleet.timing.min_up[:, None]
    terms: list[Term] = [
        (columns.available, 1.0),
        (on, -output_span(fleet)),
        (lagged(stop, -1), _shutdown_gap(fleet)),
    ]
    for lag in range(min(_MAX_STARTUP_HOURS, fleet.shape[1])):
        gap = (_startup_gap(fleet) - lag * fleet.ramp_up[:, None]).clip(0)
        terms.append((lagged(start, lag), np.where(lag <= min_up - 2, gap, 0.0)))
    model.add_constraints(terms, at_most=0.0, where=columns.limited & (min_up != 1))


def add_one_hour_run_limits(model: LinearModel, fleet: Fleet, columns: DispatchColumns) -> None:
    """Where one hour can be the first and the last of a run, the lower of the two limits holds.

        available[j, t] <= span[j] * on[j, t] - startup_gap[j] * start[j, t]
                           - max(shutdown_gap[j] - startup_gap[j], 0) * stop[j, t+1]

    A second row has the roles of the start and the stop exchanged.
    """
    on, start, stop, _ = columns.commitment
    starting, stopping = (start, _startup_gap(fleet)), (lagged(stop, -1), _shutdown_gap(fleet))
    where = columns.limited & (fleet.timing.min_up[:, None] == 1)
    for (switch, gap), (other_switch, other_gap) in ((starting, stopping), (stopping, starting)):
        terms: list[Term] = [
            (columns.available, 1.0),
            (on, -output_span(fleet)),
            (switch, gap),
            (other_switch, (other_gap - gap).clip(0)),
        ]
        model.add_constraints(terms, at_most=0.0, where=where)


def add_ramp_up_limit(model: LinearModel, fleet: Fleet, columns: DispatchColumns) -> None:
    """Equation (8): from hour 2 on, available output is at most ramp_up above the last output.

    available[j, t] - above[j, t-1] <= ramp_up[j] * on[j, t]
                                       + (startup_limit[j] - p_min[j] - ramp_up[j]) * start[j, t]
    """
    ramp_up, span = fleet.ramp_up[:, None], output_span(fleet)
    terms: list[Term] = [
        (columns.available, 1.0),
        (lagged(columns.above), -1.0),
        (columns.commitment.on, -ramp_up),
        (columns.commitment.start, ramp_up + _startup_gap(fleet) - span),
    ]
    model.add_constraints(terms, at_most=0.0, where=(ramp_up < span) & ~_is_first_hour(fleet))


def add_ramp_down_limit(model: LinearModel, fleet: Fleet, columns: DispatchColumns) -> None:
    """Equations (9) and (10): from hour 2 on, output falls by at most ramp_down.

    above[j, t-1] - above[j, t] <= ramp_down[j] * on[j, t-1]
                                   + (shutdown_limit[j] - p_min[j] - ramp_down[j]) * stop[j, t]
    """
    ramp_down, span = fleet.ramp_down[:, None], output_span(fleet)
    terms: list[Term] = [
        (lagged(columns.above), 1.0),
        (columns.above, -1.0),
        (lagged(columns.commitment.on), -ramp_down),
        (columns.commitment.stop, ramp_down + _shutdown_gap(fleet) - span),
    ]
    model.add_constraints(terms, at_most=0.0, where=(ramp_down < span) & ~_is_first_hour(fleet))


def add_first_hour_limits(model: LinearModel, fleet: Fleet, columns: DispatchColumns) -> None:
    """Equations (8) to (10) in hour 1: a unit that was running ramps from its initial output.

    available[j, 1] <= (first_hour_max[j] - p_min[j]) * on[j, 1]
    above[j, 1] >= (first_hour_min[j] - p_min[j]) * on[j, 1]
    """
    on, is_first_hour = columns.commitment.on, _is_first_hour(fleet)
    most = (fleet.first_hour_max - fleet.p_min)[:, None]
    least = (fleet.first_hour_min - fleet.p_min)[:, None]
    model.add_constraints(
        [(columns.available, 1.0), (on, -most)],
        at_most=0.0,
        where=(most < output_span(fleet)) & is_first_hour,
    )
    model.add_constraints(
        [(columns.above, 1.0), (on, -least)], at_least=0.0, where=(least > 0) & is_first_hour
    )


def output_injections(fleet: Fleet, columns: DispatchColumns) -> list[Injection]:
    """Each unit's output at its bus: p_min[j] * on[j, t] + above[j, t]."""
    bus, hour = fleet.bus[:, None], np.arange(fleet.shape[1])
    return [
        Injection(bus, hour, columns.commitment.on, fleet.p_min[:, None]),
        Injection(bus, hour, columns.above, 1.0),
    ]


def total_available_output(fleet: Fleet, columns: DispatchColumns) -> list[Entries]:
    """Terms for each hour's sum over the units of p_min[j] * on[j, t] + available[j, t]."""
    hour = np.arange(fleet.shape[1])
    terms = [(columns.commitment.on, fleet.p_min[:, None]), *_available_above_min(fleet, columns)]
    return [(hour, variable, mw) for variable, mw in terms]


def output_span(fleet: Fleet) -> Floats:
    """p_max - p_min of each unit in ``fleet``, in MW, (units, 1)."""
    return (fleet.p_max - fleet.p_min)[:, None]


def _available_above_min(fleet: Fleet, columns: DispatchColumns) -> list[Term]:
    unlimited_span = np.where(columns.limited, 0.0, output_span(fleet))
    return [(columns.available, 1.0), (columns.commitment.on, unlimited_span)]


def _startup_gap(fleet: Fleet) -> Floats:
    return (fleet.p_max - fleet.startup_limit)[:, None]


def _shutdown_gap(fleet: Fleet) -> Floats:
    return (fleet.p_max - fleet.shutdown_limit)[:, None]


def _is_first_hour(fleet: Fleet) -> Bools:
    return np.arange(fleet.shape[1]) == 0
