"""What-if edits to the network: a line's flow limit, a line outage, and where the load is.

Each edit returns a new case, or raises ``CaseError`` if that case would be invalid.
"""

from dataclasses import replace

import numpy as np

from sfuc.case import Case, CaseError, Fault, Line
from sfuc.case.network_rules import bus_weights
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import hours_text, mw

_ROUNDING_MW = 1e-6
_WEIGHT_DIGITS = 12  # significant digits of an hour's total weight; further ones are rounding


def set_line_limit(case: Case, limit: float | None, line: str) -> Case:
    """Change one line's flow limit.

    Args:
        case: The case to edit.
        limit: MW in either direction, or ``None`` for no limit.
        line: The line's name.

    Returns:
        The edited case.
    """
    edited = _find_line(case, line)
    lines = tuple(replace(each, limit=limit) if each is edited else each for each in case.lines)
    return replace(case, lines=lines)


def take_line_out(case: Case, line: str) -> Case:
    """A copy of ``case`` in which the line named ``line`` is out of service in every hour.

    Raises:
        CaseError: If the outage would split the network into islands.
    """
    removed = _find_line(case, line)
    # Validation finds every other island, but it would take a case without lines for one bus.
    if len(case.lines) == 1:
        message = f"an island: no other line joins bus {removed.from_bus} to bus {removed.to_bus}"
        raise CaseError([Fault("lines", message, row=1, unit=line)])
    return replace(case, lines=tuple(each for each in case.lines if each is not removed))


def move_load(case: Case, power: float, to_bus: str, *, from_bus: str | None = None) -> Case:
    """Move the same amount of load to one bus in every hour. The total demand does not change.

    Args:
        case: The case to edit.
        power: The MW to move.
        to_bus: The name of the bus that gains the load.
        from_bus: The name of the bus that loses it. By default all other buses do, in
            proportion to their load.

    Returns:
        The edited case.
    """
    for name in (to_bus, from_bus):
        if name is not None and not (case.lines and name in case.bus_names):
            raise CaseError([Fault("buses", f"no bus of a network is named {name!r}")])
    if from_bus == to_bus or not power >= 0:
        raise CaseError([Fault("buses", "move 0 MW or more, from one bus to another")])
    if not power:
        return case

    movable = _movable_load(case, to_bus, from_bus)
    _require_enough_load(movable.sum(axis=0), power, from_bus)
    load_change = -power * movable / movable.sum(axis=0)
    load_change[case.bus_names.index(to_bus)] = power
    return _with_load_change(case, load_change)


def _movable_load(case: Case, to_bus: str, from_bus: str | None) -> Floats:
    """The MW of load at the buses that may lose some, and 0 at the others, (buses, hours)."""
    names = np.array(case.bus_names)
    is_source = names != to_bus if from_bus is None else names == from_bus
    return np.where(is_source[:, None], case.bus_shares() * case.demand, 0.0).clip(min=0)


def _require_enough_load(movable: Floats, power: float, from_bus: str | None) -> None:
    """Raise ``CaseError`` unless ``movable``, MW in each hour, always reaches ``power``."""
    short_hours = hours_of(movable < max(power - _ROUNDING_MW, _ROUNDING_MW))
    if not short_hours:
        return
    subject = "the other buses have" if from_bus is None else f"bus {from_bus} has"
    message = (
        f"{subject} less than {mw(power)} of load in {hours_text(short_hours)}, "
        f"down to {mw(movable.min())}"
    )
    raise CaseError([Fault("buses", message)])


def _with_load_change(case: Case, load_change: Floats) -> Case:
    """The case with the buses' weights adjusted to add ``load_change``, MW, (buses, hours)."""
    # The weights keep their scale, so that those of the other buses stay as they were typed.
    weights = bus_weights(case.buses, case.hours)
    weights += load_change / case.demand * weights.sum(axis=0)
    decimals = _WEIGHT_DIGITS - 1 - int(np.log10(weights.sum(axis=0).min()))
    rounded = (weights.round(decimals) + 0.0).tolist()  # adding 0.0 turns -0.0 into 0.0

    needs_hourly_weights = any(bus.weights for bus in case.buses) or np.ptp(weights, axis=1).any()
    buses = []
    for bus, hourly in zip(case.buses, rounded, strict=True):
        if needs_hourly_weights:
            buses.append(replace(bus, weights=hourly))
        else:
            buses.append(replace(bus, load_share=hourly[0]))
    return replace(case, buses=tuple(buses))


def _find_line(case: Case, name: str) -> Line:
    for line in case.lines:
        if line.name == name:
            return line
    raise CaseError([Fault("lines", "no line has this name", unit=name)])
