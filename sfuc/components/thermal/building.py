"""Build the thermal units' arrays from a case, with every default filled in."""

from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.base import column_of
from sfuc.components.network import bus_indices
from sfuc.components.thermal.curves import true_curves
from sfuc.components.thermal.fleet import Fleet, Timing
from sfuc.records import Lock


class NetLoad(NamedTuple):
    """The MW that the other components leave to the thermal units in each hour."""

    expected: Floats  # with all renewables used, storage idle and no load shed
    minimum: Floats
    maximum: Floats


def build_fleet(case: Case, net_load: NetLoad) -> Fleet:
    """The arrays of the units in ``case``, which must cover ``net_load``."""
    p_min, p_max = _floats(case, "p_min"), _floats(case, "p_max")
    # A blank is NaN here, and fmin and fmax ignore NaN.
    ramp_up = np.fmin(_floats(case, "ramp_up"), p_max - p_min)
    ramp_down = np.fmin(_floats(case, "ramp_down"), p_max - p_min)
    startup_limit = np.fmin(_floats(case, "startup_limit"), p_max).clip(p_min)
    shutdown_limit = np.fmin(_floats(case, "shutdown_limit"), p_max).clip(p_min)
    initially_on = _ints(case, "history") > 0
    initial_power = np.where(initially_on, _floats(case, "initial_power").clip(max=p_max), np.nan)

    on_locks = _on_locks(case, initial_power, ramp_down, shutdown_limit)
    off_locks = _off_locks(case)
    locks = on_locks | off_locks
    lock = np.zeros((len(case.units), case.hours), dtype=np.int64)
    for reason, locked in locks.items():
        lock[locked] = reason

    return Fleet(
        names=case.unit_names,
        p_min=p_min,
        p_max=p_max,
        ramp_up=ramp_up,
        ramp_down=ramp_down,
        startup_limit=startup_limit,
        shutdown_limit=shutdown_limit,
        first_hour_min=np.fmax(initial_power - ramp_down, p_min),
        first_hour_max=np.fmin(initial_power + _floats(case, "ramp_up"), p_max).clip(p_min),
        bus=bus_indices(case, case.units),
        curves=true_curves(case.units, case.carbon_price),
        timing=_timing(case, on_locks, off_locks),
        locks=locks,
        lock=lock,
        demand=np.array(case.demand),
        net_load=net_load.expected,
        net_load_min=net_load.minimum,
        net_load_max=net_load.maximum,
        reserve=np.array(case.reserve),
    )


def _on_locks(
    case: Case, initial_power: Floats, ramp_down: Floats, shutdown_limit: Floats
) -> dict[Lock, Bools]:
    """The unit-hours in which a unit must be on, for each reason."""
    hour, initial_hours = np.arange(case.hours), _ints(case, "history")
    lowest_previous_output = initial_power[:, None] - hour * ramp_down[:, None]
    up_time_left = np.where(initial_hours > 0, _ints(case, "min_up") - initial_hours, 0)
    return {
        Lock.SHUTDOWN_LIMIT: lowest_previous_output > shutdown_limit[:, None] + EPSILON_MW,
        Lock.OWED_UP: hour < up_time_left[:, None],
        Lock.PINNED_ON: _pinned(case, on=True),
        Lock.MUST_RUN: np.repeat(column_of(case.units, "must_run") > 0, case.hours, axis=1),
    }


def _off_locks(case: Case) -> dict[Lock, Bools]:
    """The unit-hours in which a unit must be off, for each reason."""
    initial_hours = _ints(case, "history")
    down_time_left = np.where(initial_hours < 0, _ints(case, "min_down") + initial_hours, 0)
    return {
        Lock.OWED_DOWN: np.arange(case.hours) < down_time_left[:, None],
        Lock.PINNED_OFF: _pinned(case, on=False),
    }


def _pinned(case: Case, *, on: bool) -> Bools:
    index = {name: j for j, name in enumerate(case.unit_names)}
    pinned = np.zeros((len(index), case.hours), dtype=bool)
    for pin in case.pins:
        if pin.on == on:
            pinned[index[pin.unit], int(pin.hour) - 1] = True
    return pinned


def _timing(case: Case, on_locks: dict[Lock, Bools], off_locks: dict[Lock, Bools]) -> Timing:
    # Each unit's (hours offline, start-up cost) pairs, with the last repeated to fill the row.
    starts = [unit.starts for unit in case.units]
    width = max(map(len, starts))
    steps = np.array([each + each[-1:] * (width - len(each)) for each in starts], dtype=float)
    return Timing(
        min_up=_ints(case, "min_up"),
        min_down=_ints(case, "min_down"),
        initial_hours=_ints(case, "history"),
        startup_lags=steps[:, :, 0].astype(np.int64),
        startup_costs=steps[:, :, 1].copy(),
        shutdown_cost=_floats(case, "shutdown_cost"),
        must_on=np.logical_or.reduce(list(on_locks.values())),
        must_off=np.logical_or.reduce(list(off_locks.values())),
    )


def _floats(case: Case, name: str) -> Floats:
    return column_of(case.units, name).ravel()


def _ints(case: Case, name: str) -> Ints:
    return _floats(case, name).astype(np.int64)
