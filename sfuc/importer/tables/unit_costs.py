"""A unit table's curves and tiers of start costs, and the check that its costs were not lost."""

import math
import re
from typing import Any

from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import words_of
from sfuc.importer.cells.numbers import is_placeholder
from sfuc.importer.sheets.table import Table
from sfuc.importer.tables.curves import curve, pairs_text, snapped, start_tiers
from sfuc.importer.tables.suggestions import ELSEWHERE, RUNNING
from sfuc.importer.tables.values import Value

Fields = dict[str, list[Any]]

_TERMS = ("cost_fixed", "cost_linear", "cost_quadratic")
_FUEL = re.compile(r"heat|\bi?hr\b.*\d|fuel|segment|block")


def add_curves(fields: Fields, parts: dict[str, list[list[Value]]], table: Table) -> None:
    """Make ``cost_points`` of the segments, whose rates are already in $/MWh."""
    outputs = parts.get("curve_output", [])
    rates = [*parts.get("curve_heat", []), *parts.get("curve_price", [])]
    if not outputs and not rates:
        return
    if not rates or len(outputs) - len(rates) not in (0, 1):
        message = f"{len(outputs)} columns of curve_output do not go with {len(rates)} of rates"
        raise refusal(table.place, f"{message}; give each segment's end, and perhaps the start")
    fields["cost_points"] = []
    for k, line in enumerate(table.lines):
        row = {name: cells[k] for name, cells in fields.items() if len(cells) > k}
        ends = [None if is_placeholder(c[k] or "x") else c[k] for c in outputs]
        try:
            text = _curve(row, ends, [column[k] for column in rates])
        except ValueError as error:
            raise refusal(table.place, f"{line}: in the cost curve, {error}") from None
        fields["cost_points"].append(text)
        for name in _TERMS if text else ():
            fields.get(name, [None] * (k + 1))[k] = None


def _curve(row: dict[str, Value], outputs: list[Value], rates: list[Value]) -> str | None:
    low, high, fixed, upkeep = (_number(row.get(n) or 0.0) for n in ("p_min", "p_max", *_TERMS[:2]))
    if len(outputs) == len(rates):
        outputs = [low, *outputs]
    while outputs and not outputs[-1]:  # a shorter curve leaves blanks or zeros
        outputs.pop()
    if not outputs:
        return None
    ends = snapped([_number(x) for x in outputs], low, high)
    slopes = [_number(rate) + upkeep for rate in rates[: len(ends) - 1]]
    average = row.get("curve_start")
    first = (_number(rates[0] if average is None else average) + upkeep) * ends[0] + fixed
    if ends[0] < low and slopes and ends[1] > low:
        first, ends[0] = first + slopes[0] * (low - ends[0]), low
    return pairs_text(curve(ends, first, slopes))


def _number(value: Value) -> float:
    if not isinstance(value, float) or not math.isfinite(value):
        raise ValueError("a value is blank" if value is None else f"{value!r} is not a number")
    return value


def add_tiers(fields: Fields, table: Table) -> None:
    """Make ``start_tiers`` of times that count from the stop."""
    if not table.having("cold_after", "warm_after", "warm_start_cost"):
        return
    if bool(table.having("warm_after")) != bool(table.having("warm_start_cost")):
        message = "a warm start needs both warm_start_cost and warm_after; map or ignore them"
        raise refusal(table.place, message)
    tiers = fields.setdefault("start_tiers", [None] * len(table.lines))
    for k, line in enumerate(table.lines):
        row = {name: cells[k] for name, cells in fields.items()}
        try:
            down = max(_number(row.get("min_down") or 1.0), 1.0)
            if row.get("cold_after") is None:
                row["cold_after"] = down + 1 + _number(row.get("cold_start_hours") or 0.0)
            starts = [(0.0, _number(row.get("hot_start_cost") or 0.0))]
            for state in ("warm", "cold"):
                if (cost := row.get(f"{state}_start_cost")) is not None:
                    starts.append((_number(row[f"{state}_after"]), _number(cost)))
        except ValueError as error:
            raise refusal(table.place, f"{line}: in the start costs, {error}") from None
        tiers[k] = tiers[k] or pairs_text(start_tiers(down, starts))
    for name in ("hot_start_cost", "cold_start_cost", "cold_start_hours"):
        fields.pop(name, None)


def refuse_free_fleet(fields: Fields, table: Table) -> None:
    """Leaving columns out must not make most of the units free to run, or free of fuel."""
    spare = {
        column.label: words
        for column in table.columns
        if not column.role and column.numeric and any(column.numbers)
        if not ELSEWHERE.search(words := " ".join(words_of(column.header)))
        if column.by_hand or column.guess or _FUEL.search(words) or not table.own_names
    }
    costs = [fields[name] for name in (*_TERMS, "cost_points") if name in fields]
    free = sum(not any(column[k] for column in costs) for k in range(len(table.lines)))
    fuel = [repr(label) for label, words in spare.items() if _FUEL.search(words)]
    if spare and 2 * free > len(table.lines):
        what = f"{free} of the {len(table.lines)} units have no running cost"
    elif fuel and table.having("variable_om") and not table.having(*RUNNING):
        what = "the units' only running cost is their upkeep"
    else:
        return
    left = listing(fuel or [repr(label) for label in spare])
    raise refusal(table.place, f"{what} without {left}; map the columns that hold the cost")
