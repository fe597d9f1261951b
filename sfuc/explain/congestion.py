"""How heavily the lines are loaded, and how congestion sets each locational marginal price (LMP).

    LMP[b] = energy price + sum over congested lines l of shadow price[l] * PTDF[l, b]

The PTDF (power transfer distribution factor, or shift factor) is here the MW by which the line's
flow grows when one MW of load moves to bus b. Every function needs a case that has lines.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats, Ints, hours_of
from sfuc.common.phrases import CENT, count, hours_text, money
from sfuc.components.network import network_of
from sfuc.records import Dispatch, Resources, Stage

# The states of a line's loading, and their labels.
LIGHT, BUSY, NEARLY_FULL, FULL, OVERLOADED = range(5)
STATES = ("Under 50%", "50 to 90%", "Over 90%", "At limit", "Overloaded")

PTDF_HEADING = "PTDF"
PART_COLUMNS = ("Part", "Shadow price", PTDF_HEADING, "$/MWh")
SAVING_HEADING = "Saving per extra MW ($)"
PARTS_KEY = (
    "The energy part is the price of one more MW of load, spread over the buses like the existing "
    "load. Moving that MW to this bus changes the flow on a congested line by the line's power "
    "transfer distribution factor (PTDF), or shift factor. The line's shadow price is what one "
    "more MW of its flow limit would save."
)
DIAGRAM_KEY = (
    "A bus's colour shows its locational marginal price (LMP), and its size shows its load. A "
    "square bus has generation or storage, and a triangle sheds load. Arrows follow the flow."
)

_ZERO_PRICE = 1e-6  # $/MWh
_ZERO_PTDF = 1e-12  # anything smaller is rounding error, which would be shown as -0.000


class _PricePart(NamedTuple):
    """A row of ``price_parts``. Only a line has a shadow price and a PTDF."""

    name: str
    shadow_price: float  # $/MWh
    ptdf: float
    amount: float  # $/MWh


def resources_of(stage: Stage) -> Resources:
    """The flows and prices of a ``stage``; ``ValueError`` if it scheduled thermal units alone."""
    if stage.resources is None:
        raise ValueError(f"the stage {stage.name} saw units alone, so it has no flows")
    return stage.resources


def limits(case: Case) -> Floats:
    """The flow limits of ``case`` in MW, (lines, 1); infinite for a line that has none."""
    return np.array([np.inf if line.limit is None else line.limit for line in case.lines])[:, None]


def loading(case: Case, flows: Floats) -> Floats:
    """The ``flows`` in MW, (lines, hours), as fractions of the flow limits of ``case``."""
    return np.abs(flows) / np.maximum(limits(case), TOLERANCE_MW)


def line_states(case: Case, flows: Floats) -> Ints:
    """An index into ``STATES`` for each of the ``flows`` of ``case``, in MW, (lines, hours)."""
    excess, fraction = np.abs(flows) - limits(case), loading(case, flows)
    conditions = {
        OVERLOADED: excess > TOLERANCE_MW,
        FULL: excess >= -TOLERANCE_MW,
        NEARLY_FULL: fraction > 0.9,
        BUSY: fraction >= 0.5,
    }
    return np.select(list(conditions.values()), list(conditions), LIGHT)


def most_congested(case: Case, stage: Stage) -> int:
    """The hour, from 1, in which a ``stage`` overloads the lines of ``case`` most.

    Ties go to the hour with the most congestion rent, and then to the most heavily loaded line.
    """
    resources = resources_of(stage)
    overload = (np.abs(resources.flows) - limits(case) - TOLERANCE_MW).clip(0).sum(axis=0)
    rent = np.abs(resources.line_prices * resources.flows).sum(axis=0).round(2)
    heaviest = loading(case, resources.flows).max(axis=0).round(6)
    return int(np.lexsort((-heaviest, -rent, -overload))[0]) + 1


def most_affected_bus(case: Case, stage: Stage, hour: int) -> str:
    """The bus of ``case`` whose LMP congestion moves most, in an ``hour`` of a ``stage``."""
    resources = resources_of(stage)
    congestion_part = (resources.bus_prices - resources.energy_price)[:, hour - 1]
    return case.bus_names[int(np.abs(congestion_part).argmax())]


def is_priced(case: Case, stage: Stage) -> bool:
    """Whether the prices of a ``stage`` of ``case`` mean anything.

    They do not if the dispatch violates a constraint that it tried to enforce: they are then the
    solver's penalties.
    """
    resources = resources_of(stage)
    if isinstance(stage, Dispatch) and (stage.shortage.any() or stage.surplus.any()):
        return False
    overloaded = line_states(case, resources.flows) == OVERLOADED
    return not resources.line_prices[overloaded].any()


def price_parts(case: Case, stage: Stage, bus: str, hour: int) -> pd.DataFrame:
    """Split an LMP into the energy price and a part for each congested line.

    Args:
        case: A case with lines.
        stage: A stage that has flows and prices.
        bus: The bus's name.
        hour: Counted from 1.

    Returns:
        A table with the ``PART_COLUMNS``: energy, then the lines from the largest part down, then
        any cap at the cost of load shedding. Its last column adds up to the LMP, in $/MWh.
    """
    energy_price = resources_of(stage).energy_price[hour - 1]
    parts = [_PricePart("Energy", shadow_price=np.nan, ptdf=np.nan, amount=energy_price)]
    parts += _line_parts(case, resources_of(stage), bus, hour - 1)
    excess = _excess_over_shedding_cost(case, sum(part.amount for part in parts))
    if excess:
        name = "Cap at the cost of shedding"
        parts.append(_PricePart(name, shadow_price=np.nan, ptdf=np.nan, amount=-excess))
    return pd.DataFrame(parts, columns=PART_COLUMNS)


def _line_parts(case: Case, resources: Resources, bus: str, k: int) -> list[_PricePart]:
    """What each congested line adds to the LMP at a bus, largest first."""
    at_limit = line_states(case, resources.flows[:, [k]])[:, 0] == FULL
    congested = np.flatnonzero(at_limit | (np.abs(resources.line_prices[:, k]) > _ZERO_PRICE))
    signed_prices = resources.line_prices[congested, k]
    direction = np.sign(np.where(signed_prices, signed_prices, resources.flows[congested, k]))
    injection_ptdfs = network_of(case).ptdf_to_load(congested, np.full(len(congested), k))
    ptdfs = -direction * injection_ptdfs[:, case.bus_names.index(bus)]  # load is a withdrawal
    ptdfs[np.abs(ptdfs) < _ZERO_PTDF] = 0.0
    parts = [
        _PricePart(
            name=f"Line {case.lines[line].name}",
            shadow_price=price,
            ptdf=ptdf,
            amount=price * ptdf + 0.0,  # adding 0.0 turns -0.0 into 0.0
        )
        for line, price, ptdf in zip(congested, np.abs(signed_prices), ptdfs, strict=True)
    ]
    return sorted(parts, key=lambda part: -abs(part.amount))


def _excess_over_shedding_cost(case: Case, price: float) -> float:
    if case.shedding_cost is None or price - case.shedding_cost <= _ZERO_PRICE:
        return 0.0
    return price - case.shedding_cost


def why_price(case: Case, stage: Stage, bus: str, hour: int) -> str:
    """The table of ``price_parts``, which takes the same arguments, in two or three sentences."""
    if not is_priced(case, stage):
        return "This dispatch violates a constraint, so it has no meaningful prices yet."
    resources, k = resources_of(stage), hour - 1
    lmp = resources.bus_prices[case.bus_names.index(bus), k]
    lead = f"In hour {hour}, one more MWh at bus {bus} costs {money(lmp)}"
    lines = _line_parts(case, resources, bus, k)
    if not any(line.shadow_price > _ZERO_PRICE for line in lines):
        return f"{lead}, as at every bus: {_why_prices_are_equal(case, resources, k)}."

    energy = resources.energy_price[k]
    uncapped = energy + sum(line.amount for line in lines)
    congestion = round(uncapped, 2) - round(energy, 2)  # so that the cents shown add up
    where = count(len(lines), "line")
    if len(lines) == 1:
        where = f"line {lines[0].name.removeprefix('Line ')}"
    sign = "plus" if congestion > -CENT else "minus"
    parts = f"{money(energy)} for energy, {sign} {money(abs(congestion))} for congestion on {where}"
    if _excess_over_shedding_cost(case, uncapped):
        return (
            f"{lead}, its locational marginal price (LMP). Serving it would cost {parts}. That "
            f"comes to {money(energy + congestion)}, so the load would be shed instead."
        )
    return f"{lead}. This locational marginal price (LMP) is {parts}."


def _why_prices_are_equal(case: Case, resources: Resources, k: int) -> str:
    heaviest = line_states(case, resources.flows)[:, k].max()
    if heaviest == OVERLOADED:
        return "this dispatch ignores the flow limits"
    if heaviest == FULL:
        return "a higher flow limit on any one line would save nothing"
    return "no line is congested"


def full_lines(case: Case, stage: Stage) -> pd.DataFrame:
    """A table of the lines of ``case`` that reach their flow limits in a ``stage``, and when.

    It is sorted by what one more MW of limit would save over the horizon, in $.
    """
    resources = resources_of(stage)
    at_limit = line_states(case, resources.flows) >= FULL
    savings = np.abs(resources.line_prices).sum(axis=1)
    rows = [
        (line.name, line.from_bus, line.to_bus, line.limit, hours_text(hours_of(hours)), saving)
        for line, hours, saving in zip(case.lines, at_limit, savings, strict=True)
        if hours.any()
    ]
    columns = ["Line", "From", "To", "Limit (MW)", "At limit in", SAVING_HEADING]
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values(SAVING_HEADING, ascending=False, kind="stable")
