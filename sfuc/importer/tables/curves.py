"""Cost curves that come as a column for each segment, and start costs by hours since the stop."""

import math
import re
from collections.abc import Iterable, Sequence

from sfuc.case.tables import number_text
from sfuc.importer.cells.headers import without_brackets, words_of
from sfuc.importer.cells.measures import measure_of, tidy
from sfuc.importer.sheets.table import Column, Table

Pairs = list[tuple[float, float]]

_PART = r"(?:segment|seg|block|band|step|point)"
_INCREMENTAL = r"(?:inc|incr|incremental|marginal)"
_HEAT = r"(?:hr|heat ?rate)"
# Each is followed by the column's number.
_HEADINGS = {
    "curve_start": rf"{_HEAT} (?:avg|average)|(?:avg|average) {_HEAT}",
    "curve_heat": rf"ihr|{_INCREMENTAL} {_HEAT}(?: {_PART})?|{_HEAT} (?:{_INCREMENTAL}|{_PART})",
    "curve_price": rf"{_INCREMENTAL} cost(?: {_PART})?|{_PART} (?:price|slope)|price {_PART}",
    "curve_output": r"output(?: pct)?|(?:load|output|capacity|mw|break) ?point",
}


def find_segments(table: Table) -> None:
    """Give roles to numbered columns, where there are both outputs and rates."""
    found: dict[str, list[tuple[int, Column]]] = {role: [] for role in _HEADINGS}
    for column in table.columns:
        words = " ".join(words_of(without_brackets(column.header)))
        for role, pattern in _HEADINGS.items():
            if not column.by_hand and (match := re.fullmatch(rf"(?:{pattern}) ?(\d\d?)", words)):
                found[role].append((int(match[1]), column))
    rates = [role for role in ("curve_heat", "curve_price") if found[role] or table.having(role)]
    ordered = all([k for k, _ in part] == sorted({k for k, _ in part}) for part in found.values())
    if (
        len(rates) != 1
        or not ordered
        or not (found["curve_output"] or table.having("curve_output"))
    ):
        return
    del found["curve_start"][1:]
    shares = max((n for _, c in found["curve_output"] for n in c.numbers), default=0) <= 1
    for role, columns in found.items():
        for _, column in columns:
            column.role, column.doubt = role, ""
            if role == "curve_output" and (shares or "pct" in column.header.lower()):
                measure = measure_of(column.measure)
                column.measure = "pu" if shares and not (measure and measure.power) else "%"


def curve(outputs: Sequence[float], first: float, slopes: Sequence[float]) -> Pairs:
    """The points of a curve that costs ``first`` at the first output, and then rises by slopes."""
    points = [(outputs[0], first)]
    for output, slope in zip(outputs[1:], slopes, strict=True):
        x, y = points[-1]
        if output != x:
            points.append((output, y + slope * (output - x)))
    return points


def snapped(outputs: Sequence[float], low: float, high: float) -> list[float]:
    """Shares of p_max are rounded, so they miss the unit's limits by a little."""
    return [next((end for end in (high, low) if abs(x - end) <= high / 1000), x) for x in outputs]


def start_tiers(min_down: float, starts: Iterable[tuple[float, float]]) -> Pairs:
    """Costs by hours since the stop, hottest first. Of two that begin at once, the colder."""
    tiers: dict[float, float] = {}
    for hours, cost in starts:
        begins = max(math.ceil(min(hours, 1e9)), math.ceil(min_down), 1, *tiers)
        tiers[begins] = cost
    return list(tiers.items())


def pairs_text(pairs: Pairs) -> str:
    """The pairs as a cell of the case."""
    return " ".join(f"{number_text(tidy(x))}:{number_text(tidy(y))}" for x, y in pairs)
