"""The rules between the buses, the lines and what stands at them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from sfuc.case.faults import Fault
from sfuc.case.fields import MAX_LINES
from sfuc.case.rows import Bus, Line
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import hours_text, listing

NO_BUS = "a bus is required, since the case has lines"
_WIDEST_REACTANCES = 1e8  # the largest over the smallest; beyond it, flows lose their digits


def bus_weights(buses: Sequence[Bus], hours: int) -> Floats:
    """Each bus's weight in each hour."""
    hourly = any(bus.weights for bus in buses)
    rows = [bus.weights or [0.0 if hourly else bus.load_share] * hours for bus in buses]
    return np.array(rows, dtype=float)


def network_faults(parts: Mapping[str, Any]) -> Iterator[Fault]:
    """None in a case without lines."""
    lines, buses = parts["lines"], parts["buses"]
    if not 0 < len(lines) <= MAX_LINES:
        return
    if not buses:
        yield Fault("buses", "a case with lines needs this table, which says where the load is")
        return
    names = {bus.name for bus in buses}
    ends = [(table, "bus") for table in ("units", "renewables", "storage")]
    for table, column in (*ends, ("lines", "from_bus"), ("lines", "to_bus")):
        for number, row in enumerate(parts[table], 1):
            if (bus := getattr(row, column)) not in names:
                message = f"no bus is named {bus!r}" if bus != "" else NO_BUS
                yield Fault(table, message, column, number, row.name)
    for number, line in enumerate(lines, 1):
        if line.from_bus == line.to_bus:
            message = f"the line runs from bus {line.from_bus} to itself"
            yield Fault("lines", message, "to_bus", number, line.name)
    if all({line.from_bus, line.to_bus} <= names for line in lines):
        yield from _islands(buses, lines)
    for column in ("renewable_min", "renewable_max"):
        if hours := hours_of(np.array(parts[column]) > 0):
            message = "this output has no bus; in a case with lines, make it a renewable plant"
            yield Fault("load", message, column, hours[0])


def figure_faults(parts: Mapping[str, Any]) -> Iterator[Fault]:
    """Rules that reckon with a network's numbers, and so wait until every one is sound."""
    if not (lines := parts["lines"]):
        return
    demand, buses = np.array(parts["demand"]), parts["buses"]
    if hours := hours_of((bus_weights(buses, len(demand)).sum(axis=0) <= 0) & (demand > 0)):
        message = f"the weights must add up to more than 0 to place the load of {hours_text(hours)}"
        if any(bus.weights for bus in buses):
            yield Fault("bus_load", message, row=hours[0])
        else:
            yield Fault("buses", message, "load_share")
    sizes = [line.reactance for line in lines]
    if max(sizes) > _WIDEST_REACTANCES * min(sizes):
        row = sizes.index(min(sizes))
        message = f"{min(sizes):g} is over {_WIDEST_REACTANCES:g} times less than the largest"
        yield Fault("lines", message, "reactance", row + 1, lines[row].name)


def _islands(buses: Sequence[Bus], lines: Sequence[Line]) -> Iterator[Fault]:
    neighbours = defaultdict(set)
    for line in lines:
        neighbours[line.from_bus].add(line.to_bus)
        neighbours[line.to_bus].add(line.from_bus)
    row = {bus.name: number for number, bus in enumerate(buses, 1)}
    islands, seen = [], set()
    for name in row:
        if name not in seen:
            seen.add(name)
            islands.append(island := [name])
            for bus in island:  # which grows as it is walked
                island += (fresh := neighbours[bus] - seen)
                seen |= fresh
    islands.sort(key=len, reverse=True)
    for island in islands[1:]:
        names = sorted(island, key=row.__getitem__)
        which = f"bus{'es' * (len(names) > 1)} {listing(names, 6)}"
        message = f"an island: no line joins {which} to bus {islands[0][0]} and the rest"
        yield Fault("buses", message, "name", row[names[0]], names[0])
