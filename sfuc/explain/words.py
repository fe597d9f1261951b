"""Phrases that the explanations share."""

import math
from collections.abc import Iterable

import pandas as pd

from sfuc.case import Case, to_tables
from sfuc.case.fields import FIELDS, SERIES, TABLES
from sfuc.case.schema import Field
from sfuc.case.tables import number_text
from sfuc.common.arrays import Bools
from sfuc.common.phrases import CENT, count, hours_text, listing, money, mw
from sfuc.components.system import fleet_of
from sfuc.records import Change
from sfuc.result import Problem

_PROVED = 1.01e-6  # the solvers' default gap, and its rounding
_SHORT_LABELS = {
    "cost_fixed": "Fixed",
    "cost_linear": "Linear",
    "cost_quadratic": "Quadratic",
    "hot_start_cost": "Hot start",
    "cold_start_cost": "Cold start",
    "cold_start_hours": "Cold after",
    "initial_hours": "Initial",
    "co2_rate": "CO2 rate",
}


def field_label(field: Field) -> str:
    """A field's heading in a table, such as ``P min (MW)``."""
    label = _SHORT_LABELS.get(field.name, field.name.replace("_", " ").capitalize())
    return f"{label} ({field.unit})" if field.unit and field.kind != "flag" else label


def state(on: object) -> str:
    """``on`` or ``off``."""
    return "on" if on else "off"


def per_mwh(price: float) -> str:
    """``$17.45/MWh``."""
    return f"{money(price)}/MWh"


def more_or_less(change: float) -> str:
    """``$12.00 more``, ``$3.50 less`` or ``the same``."""
    if abs(change) < CENT:
        return "the same"
    return f"{money(abs(change))} {'more' if change > 0 else 'less'}"


def share_text(share: float) -> str:
    """A part of a unit, such as ``17.3%``; never shown as all or nothing."""
    return "under 0.1%" if share < 0.001 else "over 99.9%" if share > 0.999 else f"{share:.1%}"


def percent_up(fraction: float) -> str:
    """A limit as a percentage, rounded up so that "at most" stays true."""
    decimals = 2 if fraction >= 1e-4 else 4
    return f"{math.ceil(round(fraction * 100 * 10**decimals, 9)) / 10**decimals:.{decimals}f}%"


def gap_text(cost: float, bound: float | None) -> str:
    """What a lower bound proves about a cost."""
    if bound is None:
        return "no bound on the best possible is known"
    if cost - bound <= max(_PROVED * abs(bound), CENT):
        return "proved optimal"
    if bound <= 0:
        return f"at most {money(cost - bound + CENT)} above the best possible"
    return f"at most {percent_up((cost - bound) / bound)} above the best possible"


def need(case: Case, hour: int, *, net: bool = False) -> str:
    """What the thermal units have to cover in an hour. A ``net`` case is what a plan has left."""
    k = hour - 1
    text = f"{mw(net_demand(case, hour))} of {'net load' if net else 'demand'}"
    text += " after renewables" * bool(not net and (case.renewable_max[k] or case.renewable_min[k]))
    return text + (f" and {mw(case.reserve[k])} of reserve" if case.reserve[k] else "")


def net_demand(case: Case, hour: int) -> float:
    """The demand that is left once renewables give all that they can."""
    k = hour - 1
    return max(case.demand[k] - max(case.renewable_max[k], case.renewable_min[k]), 0.0)


def changes_between(case: Case, old: Bools, new: Bools) -> tuple[Change, ...]:
    """The hours that each unit gains and loses from one commitment to another."""
    return fleet_of(case).changes(old, new)


def changes_text(changes: Iterable[Change], most: int = 4) -> str:
    """``U3 gains hours 4 to 5; U6 loses hour 9``. Past ``most`` units, the rest are counted."""
    found = [change for change in changes if change.added or change.dropped]
    parts = []
    for change in found[:most]:
        verbs = (("gains", change.added), ("loses", change.dropped))
        told = [f"{verb} {hours_text(hours)}" for verb, hours in verbs if hours]
        parts.append(f"{change.unit} {listing(told)}")
    if rest := len(found[most:]):
        parts.append(f"and so on for {count(rest, 'more unit')}")
    return "; ".join(parts) or "no unit changes its hours"


def where_text(problems: Iterable[Problem]) -> str:
    """`` in hours 3 to 5``, with its space; empty if the problems name no hour."""
    hours = {hour for problem in problems for hour in problem.hours}
    return f" in {hours_text(hours)}" if hours else ""


def sentences(*parts: str) -> str:
    """The parts that are not empty, with spaces between."""
    return " ".join(filter(None, parts))


def tables_in_use(case: Case) -> dict[str, pd.DataFrame]:
    """The case's tables as text, under their titles, less the rows and columns that say nothing."""
    found = {}
    for name, frame in to_tables(case).items():
        columns = {}
        if name in SERIES:  # its headings are the user's names
            columns = {head: list(map(number_text, frame[head])) for head in frame}
        for field in () if columns else FIELDS[name]:
            usual = getattr(TABLES[name].row, field.name, 0)
            cells = ["" if pd.isna(cell) else cell for cell in frame[field.name].tolist()]
            if field.required or any(cell not in ("", usual) for cell in cells):
                texts = [cell if isinstance(cell, str) else number_text(cell) for cell in cells]
                columns[field_label(field)] = texts
        if len(frame):
            found[TABLES[name].title] = pd.DataFrame(columns)
    return found


def decimals_for(name: str, column: pd.Series) -> int:
    """How many a column of a result's table needs: cents, unless its numbers are all whole."""
    values = column.dropna().to_numpy()
    least = 2 if "$" in name else 0
    enough = (n for n in range(least, 3) if (abs(values - values.round(n)) < 1e-5).all())
    return next(enough, 3 if "/MWh" in name else 2)


def size_text(case: Case) -> str:
    """``10 units, 24 hours``, with any plants, stores, buses and lines between."""
    rows = {"unit": case.units, "plant": case.renewables, "store": case.storage}
    parts = [count(len(table), noun) for noun, table in rows.items() if table]
    parts += [f"{len(case.buses):,} buses", count(len(case.lines), "line")] * bool(case.lines)
    return ", ".join([*parts, count(case.hours, "hour")])
