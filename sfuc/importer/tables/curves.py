"""Piecewise linear cost curves with a column for each segment, and start-up costs by time offline.

This module recognises the segments' columns, and has the arithmetic that turns one unit's numbers
into the pairs of ``cost_points`` and ``start_tiers``.
"""

import math
import re
from collections.abc import Iterable, Sequence

from sfuc.case.schema import MAX_VALUE
from sfuc.case.tables import number_text
from sfuc.importer.cells.measures import measure_of, round_off_noise
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.mapping import heading_text

Pairs = list[tuple[float, float]]

_SEGMENT = r"(?:segment|seg|block|band|step|point)"
_INCREMENTAL = r"(?:inc|incr|incremental|marginal)"
_HEAT_RATE = r"(?:hr|heat ?rate)"
# The headings of each role. In a table, each is followed by the segment's number.
_HEADINGS = {
    "curve_start": rf"{_HEAT_RATE} (?:avg|average)|(?:avg|average) {_HEAT_RATE}",
    "curve_heat": (
        rf"ihr|{_INCREMENTAL} {_HEAT_RATE}(?: {_SEGMENT})?"
        rf"|{_HEAT_RATE} (?:{_INCREMENTAL}|{_SEGMENT})"
    ),
    "curve_price": (
        rf"{_INCREMENTAL} cost(?: {_SEGMENT})?|{_SEGMENT} (?:price|slope)|price {_SEGMENT}"
    ),
    "curve_output": r"output(?: pct)?|(?:load|output|capacity|mw|break) ?point",
}


def map_segment_columns(table: RawTable) -> None:
    """Give roles to the numbered columns of ``table``, such as "Output 1" and "IHR 1".

    They make a curve only if they are in order, and there are outputs and one kind of rate:
    incremental heat rates or incremental costs.
    """
    columns_by_role: dict[str, list[RawColumn]] = {role: [] for role in _HEADINGS}
    last_number: dict[str, int] = {}
    for column in table.columns:
        words = heading_text(column)
        for role, pattern in _HEADINGS.items():
            match = re.fullmatch(rf"(?:{pattern}) ?(\d\d?)", words)
            if not match or column.by_hand:
                continue
            if int(match[1]) <= last_number.get(role, -1):
                return
            last_number[role] = int(match[1])
            columns_by_role[role].append(column)

    given = {
        role
        for role, columns in columns_by_role.items()
        if columns or table.columns_with_role(role)
    }
    if "curve_output" not in given or len(given & {"curve_heat", "curve_price"}) != 1:
        return
    del columns_by_role["curve_start"][1:]  # only the average at the first output is needed
    for role, columns in columns_by_role.items():
        for column in columns:
            column.role, column.doubt = role, ""
    _set_units_of_outputs(columns_by_role["curve_output"])


def _set_units_of_outputs(columns: list[RawColumn]) -> None:
    """Outputs that are all at most 1, or are headed "pct", are shares of p_max."""
    at_most_one = all(number <= 1 for column in columns for number in column.numbers)
    for column in columns:
        measure = measure_of(column.measure)
        if at_most_one and not (measure and measure.power):
            column.measure = "pu"
        elif at_most_one or "pct" in column.header.lower():
            column.measure = "%"


def curve_points(
    outputs: Sequence[float], first_cost: float, incremental_costs: Sequence[float]
) -> Pairs:
    """The points of a piecewise linear curve. Segments of no width are left out.

    Args:
        outputs: MW at the start of the curve and at the end of each segment, (segments + 1,).
        first_cost: $/h at the first output.
        incremental_costs: $/MWh in each segment, (segments,).

    Returns:
        (MW, $/h) at each point. With heat in place of money, the same holds for MMBtu.
    """
    points = [(outputs[0], first_cost)]
    for output, incremental_cost in zip(outputs[1:], incremental_costs, strict=True):
        last_output, last_cost = points[-1]
        if output != last_output:
            points.append((output, last_cost + incremental_cost * (output - last_output)))
    return points


def snap_to_limits(outputs: Sequence[float], p_min: float, p_max: float) -> list[float]:
    """The ``outputs`` in MW, with any within 0.1% of ``p_max`` from a limit moved onto that limit.

    Outputs that were given as rounded shares of p_max miss ``p_min`` and ``p_max`` by a little.
    """

    def snapped(output: float) -> float:
        for limit in (p_max, p_min):
            if abs(output - limit) <= p_max / 1000:
                return limit
        return output

    return [snapped(output) for output in outputs]


def start_tiers(min_down: float, starts: Iterable[tuple[float, float]]) -> Pairs:
    """Start-up costs by time offline, in the form of the field ``start_tiers``.

    Args:
        min_down: The minimum down time in hours, before which no start-up is possible.
        starts: (hours offline from which it applies, $) for each kind of start, hottest first.

    Returns:
        (whole hours offline, $). Of two kinds that begin in the same hour, the colder counts.
    """
    tiers: dict[float, float] = {}
    for hours, cost in starts:
        begins = max(math.ceil(min(hours, MAX_VALUE)), math.ceil(min_down), 1, *tiers)
        tiers[begins] = cost
    return list(tiers.items())


def pairs_text(pairs: Pairs) -> str:
    """The ``pairs`` as a cell of the case's table, such as "10:300 50:1200"."""
    return " ".join(
        f"{number_text(round_off_noise(x))}:{number_text(round_off_noise(y))}" for x, y in pairs
    )
