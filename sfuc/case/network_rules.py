"""The rules between the buses, the lines and whatever is connected to a bus."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from sfuc.case.faults import Fault
from sfuc.case.fields import MAX_LINES, references_to
from sfuc.case.rows import Bus, Line
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import hours_text, listing

NO_BUS = "a bus is required, since the case has lines"
_MAX_REACTANCE_RATIO = 1e8  # the largest over the smallest; beyond it, flows lose their digits
_RESONANCE_TOLERANCE = 1e-6  # any nearer to singular, and 1 MW would drive 1e6 MW round a loop


def bus_weights(buses: Sequence[Bus], hours: int) -> Floats:
    """Each bus's weight in the demand, (buses, hours).

    Where any bus has hourly weights they replace ``load_share``, and a bus with none has no load.
    """
    if any(bus.weights for bus in buses):
        rows = [bus.weights or (0.0,) * hours for bus in buses]
    else:
        rows = [(bus.load_share,) * hours for bus in buses]
    return np.array(rows, dtype=float)


def topology_faults(parts: Mapping[str, Any]) -> Iterator[Fault]:
    """Unknown buses, lines from a bus to itself, islands, and renewable output that has no bus.

    ``parts`` are the case's attributes, by name.
    """
    lines, buses = parts["lines"], parts["buses"]
    if not 0 < len(lines) <= MAX_LINES:
        return
    if not buses:
        yield Fault("buses", "a case with lines needs this table, which says where the load is")
        return
    names = {bus.name for bus in buses}
    for table, column in references_to("buses"):
        for number, row in enumerate(parts[table], 1):
            bus = getattr(row, column)
            if bus not in names:
                message = f"no bus is named {bus!r}" if bus != "" else NO_BUS
                yield Fault(table, message, column, number, row.name)
    for number, line in enumerate(lines, 1):
        if line.from_bus == line.to_bus:
            message = f"the line runs from bus {line.from_bus} to itself"
            yield Fault("lines", message, "to_bus", number, line.name)
    if all({line.from_bus, line.to_bus} <= names for line in lines):
        yield from _island_faults(buses, lines)
    for column in ("renewable_min", "renewable_max"):
        if hours := hours_of(np.array(parts[column]) > 0):
            message = "this output has no bus; in a case with lines, make it a renewable plant"
            yield Fault("load", message, column, hours[0])


def power_flow_faults(parts: Mapping[str, Any]) -> Iterator[Fault]:
    """Load that has no bus, and reactances that give no flows. Each number is already valid."""
    lines, buses = parts["lines"], parts["buses"]
    if not lines:
        return
    demand = np.array(parts["demand"])
    total_weight = bus_weights(buses, len(demand)).sum(axis=0)
    if hours := hours_of((total_weight <= 0) & (demand > 0)):
        message = f"the weights must add up to more than 0 to place the load of {hours_text(hours)}"
        if any(bus.weights for bus in buses):
            yield Fault("bus_load", message, row=hours[0])
        else:
            yield Fault("buses", message, "load_share")
    reactances = [abs(line.reactance) for line in lines]
    smallest = min(reactances)
    if max(reactances) > _MAX_REACTANCE_RATIO * smallest:
        row = reactances.index(smallest)
        message = f"{smallest:g} is over {_MAX_REACTANCE_RATIO:g} times less than the largest"
        yield Fault("lines", message, "reactance", row + 1, lines[row].name)
    elif any(line.reactance < 0 for line in lines):
        branches = tuple((line.from_bus, line.to_bus, line.reactance) for line in lines)
        row_in_resonance = _resonant_line(branches)
        if row_in_resonance is not None:
            line = lines[row_in_resonance]
            message = (
                f"{line.reactance:g} cancels the reactance of the paths parallel to this line, "
                "so the flows have no single solution"
            )
            yield Fault("lines", message, "reactance", row_in_resonance + 1, line.name)


@lru_cache(maxsize=4)
def _resonant_line(branches: tuple[tuple[str, str, float], ...]) -> int | None:
    """The index of a line whose negative reactance makes the DC power flow singular, if any.

    Each branch is (from bus, to bus, reactance), and together they are connected. Let W be the
    incidence matrix without the slack bus, each row divided by sqrt(|reactance|), and N its rows
    for the negative reactances. The bus susceptance matrix is W'W - 2 N'N. It is singular exactly
    when N (W'W)^-1 N' has the eigenvalue 1/2.
    """
    buses = sorted({bus for branch in branches for bus in branch[:2]})
    column = {bus: b for b, bus in enumerate(buses)}
    incidence = np.zeros((len(branches), len(buses)))
    for row, (from_bus, to_bus, _) in enumerate(branches):
        incidence[row, [column[from_bus], column[to_bus]]] = 1.0, -1.0
    reactance = np.array([branch[2] for branch in branches])
    weighted = incidence[:, 1:] / np.sqrt(np.abs(reactance))[:, None]
    negative = np.flatnonzero(reactance < 0)
    coupling = weighted[negative] @ np.linalg.solve(weighted.T @ weighted, weighted[negative].T)
    values, vectors = np.linalg.eigh(coupling)
    nearest = np.abs(values - 0.5).argmin()
    if abs(values[nearest] - 0.5) > _RESONANCE_TOLERANCE:
        return None
    return int(negative[np.abs(vectors[:, nearest]).argmax()])


def _island_faults(buses: Sequence[Bus], lines: Sequence[Line]) -> Iterator[Fault]:
    """A fault for each group of buses that no line joins to the largest group."""
    row = {bus.name: number for number, bus in enumerate(buses, 1)}
    main, *others = sorted(_islands(list(row), lines), key=len, reverse=True)
    for island in others:
        names = sorted(island, key=row.__getitem__)
        noun = "buses" if len(names) > 1 else "bus"
        message = (
            f"an island: no line joins {noun} {listing(names, 6)} to bus {main[0]} and the rest"
        )
        yield Fault("buses", message, "name", row[names[0]], names[0])


def _islands(bus_names: Sequence[str], lines: Sequence[Line]) -> Iterator[list[str]]:
    """The connected groups of buses, by breadth-first search."""
    neighbours = defaultdict(set)
    for line in lines:
        neighbours[line.from_bus].add(line.to_bus)
        neighbours[line.to_bus].add(line.from_bus)
    seen = set()
    for name in bus_names:
        if name in seen:
            continue
        seen.add(name)
        island = [name]
        for bus in island:  # the list grows while it is walked
            unseen = neighbours[bus] - seen
            island.extend(unseen)
            seen |= unseen
        yield island
