"""Change a line, or where the load is. Each gives a new case, or raises ``CaseError``."""

from dataclasses import replace

import numpy as np

from sfuc.case import Case, CaseError, Fault, Line
from sfuc.case.network_rules import bus_weights
from sfuc.common.arrays import hours_of
from sfuc.common.phrases import hours_text, mw

_SAME_MW = 1e-6


def set_line_limit(case: Case, limit: float | None, line: str) -> Case:
    """With that limit in MW on the line; ``None`` is no limit."""
    old = _line(case, line)
    lines = (replace(each, limit=limit) if each is old else each for each in case.lines)
    return replace(case, lines=tuple(lines))


def take_line_out(case: Case, line: str) -> Case:
    """Without the line, in every hour. An outage that would leave an island is refused."""
    out = _line(case, line)
    if len(case.lines) == 1:  # a case without lines would pass for one bus
        message = f"an island: no other line joins bus {out.from_bus} to bus {out.to_bus}"
        raise CaseError([Fault("lines", message, row=1, unit=line)])
    return replace(case, lines=tuple(each for each in case.lines if each is not out))


def move_load(case: Case, power: float, to_bus: str, *, from_bus: str | None = None) -> Case:
    """Move ``power`` MW of each hour's demand: from one bus, or from all others in proportion."""
    for name in (to_bus, from_bus):
        if name is not None and not (case.lines and name in case.bus_names):
            raise CaseError([Fault("buses", f"no bus of a network is named {name!r}")])
    if from_bus == to_bus or not power >= 0:
        raise CaseError([Fault("buses", "move 0 MW or more, from one bus to another")])
    if not power:
        return case
    names, shares = np.array(case.bus_names), case.bus_shares()
    source = names != to_bus if from_bus is None else names == from_bus
    held = np.where(source[:, None], shares * case.demand, 0.0).clip(min=0)
    if short := hours_of(held.sum(axis=0) < max(power - _SAME_MW, _SAME_MW)):
        whose = "the other buses have" if from_bus is None else f"bus {from_bus} has"
        least = mw(held.sum(axis=0).min())
        message = f"{whose} less than {mw(power)} of load in {hours_text(short)}, down to {least}"
        raise CaseError([Fault("buses", message)])
    moved = -power * held / held.sum(axis=0)
    moved[names == to_bus] = power
    # The weights keep their scale, so that those of the other buses stay as they were typed.
    weights = bus_weights(case.buses, case.hours)
    weights += moved / case.demand * weights.sum(axis=0)
    digits = 11 - int(np.log10(weights.sum(axis=0).min()))
    rows = zip(case.buses, (weights.round(digits) + 0.0).tolist(), strict=True)
    if any(bus.weights for bus in case.buses) or np.ptp(weights, axis=1).any():
        return replace(case, buses=tuple(replace(bus, weights=row) for bus, row in rows))
    return replace(case, buses=tuple(replace(bus, load_share=row[0]) for bus, row in rows))


def _line(case: Case, name: str) -> Line:
    for line in case.lines:
        if line.name == name:
            return line
    raise CaseError([Fault("lines", "no line has this name", unit=name)])
