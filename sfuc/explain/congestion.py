"""How full the lines are, and why a bus's price is what it is."""

import numpy as np
import pandas as pd

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats, Ints, hours_of
from sfuc.common.phrases import CENT, count, hours_text, money
from sfuc.components.network import network_of
from sfuc.records import Resources, Stage

LIGHT, BUSY, NEARLY_FULL, FULL, OVERLOADED = range(5)
STATES = ("Under 50%", "50 to 90%", "Over 90%", "Full", "Overloaded")
PART_COLUMNS = ("Part", "Shadow price", "Shift factor", "$/MWh")
PARTS_KEY = (
    "Energy is the price of a MW spread over the buses as the load is. Moving that MW of load to "
    "this bus adds its shift factor, in MW, to a full line's flow. The line's shadow price is what "
    "one more MW of its limit would save."
)
DIAGRAM_KEY = (
    "Colour is a bus's price and size its load. A square has a unit, plant or store, and a "
    "triangle sheds load. Arrows follow the flow."
)
WORTH = "A MW more saves ($)"
_NO_PRICE = 1e-6  # $/MWh
_NO_FACTOR = 1e-12  # less is rounding, which would be shown as -0.000


def resources_of(stage: Stage) -> Resources:
    """A stage's flows and prices, or ``ValueError`` if it saw units alone."""
    if stage.resources is None:
        raise ValueError(f"the stage {stage.name} saw units alone, so it has no flows")
    return stage.resources


def limits(case: Case) -> Floats:
    """A column of MW, infinite for a line with no limit."""
    return np.array([np.inf if line.limit is None else line.limit for line in case.lines])[:, None]


def loading(case: Case, flows: Floats) -> Floats:
    """Each flow as a share of its line's limit."""
    return np.abs(flows) / np.maximum(limits(case), TOLERANCE_MW)


def line_states(case: Case, flows: Floats) -> Ints:
    """For each line and hour, its place in ``STATES``."""
    beyond, share = np.abs(flows) - limits(case), loading(case, flows)
    tests = [beyond > TOLERANCE_MW, beyond >= -TOLERANCE_MW, share > 0.9, share >= 0.5]
    return np.select(tests, [OVERLOADED, FULL, NEARLY_FULL, BUSY], LIGHT)


def most_congested(case: Case, stage: Stage) -> int:
    """The hour of most overload; failing that, of most congestion rent, or of the fullest line."""
    used = resources_of(stage)
    over = (np.abs(used.flows) - limits(case) - TOLERANCE_MW).clip(0).sum(axis=0)
    rent = np.abs(used.line_prices * used.flows).sum(axis=0).round(2)
    fullest = loading(case, used.flows).max(axis=0).round(6)
    return int(np.lexsort((-fullest, -rent, -over))[0]) + 1


def most_moved(case: Case, stage: Stage, hour: int) -> str:
    """The bus whose price the lines move furthest from the energy price."""
    used = resources_of(stage)
    return case.bus_names[int(np.abs(used.bus_prices - used.energy_price)[:, hour - 1].argmax())]


def is_priced(case: Case, stage: Stage) -> bool:
    """False where the dispatch broke a rule that it tried to keep: its prices are penalties."""
    used = resources_of(stage)
    missed = any(np.any(getattr(stage, name, 0)) for name in ("shortage", "surplus"))
    return not missed and not used.line_prices[line_states(case, used.flows) == OVERLOADED].any()


def price_parts(case: Case, stage: Stage, bus: str, hour: int) -> pd.DataFrame:
    """The parts of a bus's price, the largest line first. The last column adds up to the price."""
    used, b, k = resources_of(stage), case.bus_names.index(bus), hour - 1
    at_limit = line_states(case, used.flows[:, [k]])[:, 0] == FULL
    full = np.flatnonzero(at_limit | (np.abs(used.line_prices[:, k]) > _NO_PRICE))
    shadow = used.line_prices[full, k]
    factors = (
        -np.sign(np.where(shadow, shadow, used.flows[full, k]))
        * network_of(case).ptdf_to_load(full, np.full(len(full), k))[:, b]
    )
    factors[np.abs(factors) < _NO_FACTOR] = 0.0
    rows = [
        (f"Line {case.lines[i].name}", price, factor + 0.0, price * factor + 0.0)
        for i, price, factor in zip(full, np.abs(shadow), factors, strict=True)
    ]
    rows.sort(key=lambda row: -abs(row[3]))
    rows.insert(0, ("Energy", np.nan, np.nan, used.energy_price[k]))
    excess = sum(row[3] for row in rows) - (
        np.inf if case.shedding_cost is None else case.shedding_cost
    )
    if excess > _NO_PRICE:
        rows.append(("Cap at the cost of shedding", np.nan, np.nan, -excess))
    return pd.DataFrame(rows, columns=PART_COLUMNS)


def why_price(case: Case, stage: Stage, bus: str, hour: int) -> str:
    """``price_parts`` in a sentence or two."""
    used, k = resources_of(stage), hour - 1
    if not is_priced(case, stage):
        return "This dispatch cannot keep every rule, so it has no prices yet."
    price, energy = used.bus_prices[case.bus_names.index(bus), k], used.energy_price[k]
    opening = f"In hour {hour}, one more MWh at bus {bus} costs {money(price)}"
    parts = price_parts(case, stage, bus, hour)
    lines = parts.dropna()
    if not (lines["Shadow price"] > _NO_PRICE).any():
        worst = line_states(case, used.flows)[:, k].max()
        reasons = {OVERLOADED: "this dispatch ignores the lines' limits"}
        reasons[FULL] = "a higher limit on any one line would save nothing"
        return f"{opening}, as at every bus: {reasons.get(worst, 'no line is full')}."
    added = round(energy + lines["$/MWh"].sum(), 2) - round(energy, 2)  # so that the cents add up
    which = f"the full line {lines['Part'].iloc[0].removeprefix('Line ')}"
    which = which if len(lines) == 1 else count(len(lines), "full line")
    sign = "plus" if added > -CENT else "less"
    text = f"{opening}: {money(energy)} for energy, {sign} {money(abs(added))} for {which}."
    if len(parts) > len(lines) + 1:
        text += f" That comes to {money(energy + added)}, so the load would be shed instead."
    return text


def full_lines(case: Case, stage: Stage) -> pd.DataFrame:
    """The lines that are ever full, by what one more MW of limit would save over the horizon."""
    used = resources_of(stage)
    full, worth = line_states(case, used.flows) >= FULL, np.abs(used.line_prices).sum(axis=1)
    rows = [
        (line.name, line.from_bus, line.to_bus, line.limit, hours_text(hours_of(hours)), value)
        for line, hours, value in zip(case.lines, full, worth, strict=True)
        if hours.any()
    ]
    columns = ["Line", "From", "To", "Limit (MW)", "Full in", WORTH]
    return pd.DataFrame(rows, columns=columns).sort_values(WORTH, ascending=False, kind="stable")
