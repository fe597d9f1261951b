"""What each column of a unit table holds, and which ones must be asked about."""

import re

from sfuc.importer.cells.headers import heading, squash, without_brackets, words_of
from sfuc.importer.cells.measures import Measure, converts, measure_of
from sfuc.importer.cells.numbers import polynomial_in
from sfuc.importer.cells.roles import IGNORE
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.coefficients import settle_letters
from sfuc.importer.tables.curves import find_segments
from sfuc.importer.tables.mapping import assign_roles, settle_duplicates
from sfuc.importer.tables.suggestions import (
    START,
    is_on_off,
    question_shares,
    question_unknown,
    vet,
)

_PYPSA_RAMP = re.compile("ramp_limit_(up|down|start_up|shut_down)")
_PLANNING = re.compile(r"new ?build|\binv|capex|existing|extendable|candidate")


def map_unit_columns(table: Table, interview: Interview) -> None:
    """Set every column's role, or its doubt."""
    assign_roles(table, "units", interview)
    free = [column for column in table.columns if not column.by_hand]
    for column in free:
        _by_content(column)
        _by_company(table, column)
    find_segments(table)
    _settle_name(table)
    _infer_p_max(table)
    settle_letters(table, interview)
    settle_duplicates(table)
    _settle_fuel(table)
    own_names = table.own_names
    for column in free:
        _check_sense(table, column)
    have = {column.role or (column.guess or "").partition(":")[0] for column in table.columns}
    for column in free:
        if not column.role and not column.doubt and not heading(column.header, "units").role:
            question_unknown(table, column, have, own_names=own_names)
        if not (own_names and column.exact):
            question_shares(table, column)
        vet(column)


def _by_content(column: Column) -> None:
    words, measure = squash(without_brackets(column.header)), measure_of(column.measure)
    formulas = column.present and not column.numeric and all(map(polynomial_in, column.present))
    fuelled = column.role in {"cost_fixed", "warm_start_cost", *START}
    if formulas and column.role != "name" and (burnt := re.search("heat|cost", words)):
        heat = burnt[0] == "heat" or (measure and measure.heat)
        column.role, column.doubt = "heat_formula" if heat else "cost_formula", ""
    elif fuelled and not measure and re.search("heat|fuel", words):
        column.measure = "MMBtu"
    elif measure and (role := _role_by_measure(words, measure)):
        column.role, column.doubt = role, ""
    elif words in ("status", "state") and min(column.numbers, default=0) < 0:
        column.role = "initial_hours"
    elif column.role == "initial_hours" and not (column.exact or measure):
        hours = re.search("h|time", words) or set(column.numbers) == {1}
        column.role = "initial_on" if is_on_off(column) and not hours else column.role


def _by_company(table: Table, column: Column) -> None:
    """Headings that the others beside them make clear, or put in doubt."""
    headers = [other.header for other in table.columns]
    words = squash(column.header)
    if _PYPSA_RAMP.fullmatch(column.header) and not {"p_nom", "p_min_pu"}.isdisjoint(headers):
        column.measure = "pu"
    elif words == "startup" and not table.having(*START) and max(column.numbers, default=0) > 48:
        column.role = "start_cost"  # no start takes that many hours
        table.notes = [*table.notes, f"{column.label!r} was read as the cost of a start"]
    elif column.role == "p_max" and re.search("max.*cap|cap.*max", words):
        if _PLANNING.search(" ".join(words_of(" ".join(headers)))):
            others = [c for c in table.having("p_max") if c is not column]
            column.question("In a planning table, this may be the most that can be built.", IGNORE)
            column.guess = IGNORE if others else None
    elif (column.role or column.guess) == "co2_rate" or heading(column.header, "units")[
        0
    ] == "co2_rate":
        _settle_co2(table, column)


def _settle_co2(table: Table, column: Column) -> None:
    """Emissions cost nothing until they are priced, so a doubtful rate need not stop the import."""
    measure = measure_of(column.measure)
    large = not measure and not column.exact and max(column.numbers, default=0) > 2
    unrated = measure and measure.heat and not table.having("heat_rate", "efficiency")
    if column.doubt or large or unrated or not (column.numeric or column.exact):
        column.role, column.doubt, column.guess = None, "", None
        if any(column.numbers):
            told = "its unit is not clear; map it as co2_rate:kg/MWh, say"
            why = "there is no one heat rate to go with it" if unrated else told
            table.notes = [*table.notes, f"{column.label!r} was not read as co2_rate, as {why}"]


def _role_by_measure(words: str, measure: Measure) -> str | None:
    """Headings that only their unit makes clear, such as ``Cost ($/MWh)``."""
    if words == "coldstart" and converts(measure, "h"):
        return "cold_start_hours"
    if words in ("cost", "price", "cg") and measure.money and measure.power == -1:
        return "cost_linear"
    if words == "fuel" and measure.money:
        return "fuel_price"
    events = {"start": "start_cost", "startup": "start_cost", "shutdown": "shutdown_cost"}
    return events.get(words) if converts(measure, "$") else None


def _settle_name(table: Table) -> None:
    """Of several identifiers, prefer one that tells the units apart in words."""
    rivals = table.having("name")
    if table.having("numbered_name"):
        for column in rivals:
            column.role = None
        return
    if not rivals:
        unknown = (c for c in table.columns[:2] if not (c.role or c.by_hand or c.doubt))
        rivals = [c for c in unknown if c.present and not c.numeric and _distinct(c)][:1]
    if rivals and sum(column.by_hand for column in rivals) < 2:
        best = max(rivals, key=lambda c: (c.by_hand, c.exact, _distinct(c), not c.numeric))
        for column in rivals:
            column.role = "name" if column is best else None


def _distinct(column: Column) -> bool:
    return len(set(column.cells)) == len(column.cells)


def _infer_p_max(table: Table) -> None:
    """Copying from a paper loses the bar over P. Beside a minimum, a bare P is the maximum."""
    bare = [c for c in table.columns if squash(without_brackets(c.header)) in ("p", "pj", "pi")]
    if table.having("p_min") and not table.having("p_max") and len(bare) == 1:
        column, lows = bare[0], table.having("p_min")[0].numbers
        if not column.by_hand and all(a >= b for a, b in zip(column.numbers, lows, strict=False)):
            column.role = "p_max"
            table.notes = [*table.notes, f"{column.label!r} was read as p_max"]


def _settle_fuel(table: Table) -> None:
    """Fuel columns count only where they plainly are the running cost, so none counts twice."""
    priced = table.having("cost_linear", "cost_points", "cost_formula", "curve_price")
    prices, rates = table.having("fuel_price"), table.having("heat_rate", "heat_formula")
    for column in table.having("efficiency"):
        if not column.by_hand and (rates or not prices):
            column.role = None
    rates += table.having("efficiency")
    if table.having("curve_heat"):  # a whole curve outranks a rate that was worked out from it
        for column in rates:
            column.role = column.role if column.by_hand else None
        rates = table.having("curve_heat")
    for column in rates:
        if priced and not column.by_hand and not (column.role == "heat_rate" and not prices):
            column.question(f"Is this fuel's cost to be added to {priced[0].label!r}, or in it?")
        elif priced and not column.by_hand:
            column.role = None
    burnt = any((m := measure_of(c.measure)) and m.heat for c in table.columns if c.role)
    for column in prices:
        measure = measure_of(column.measure)
        if rates or column.by_hand or (burnt and not (measure and measure.power)):
            continue
        if measure and measure.power and not priced:
            column.role = "cost_linear"
        elif not (measure and measure.heat) and set(column.numbers) != {1}:
            guess = "variable_om" if priced else "cost_linear"
            column.question("There is no heat rate for this to be the price of.", guess)


def _check_sense(table: Table, column: Column) -> None:
    """Question a well-known heading whose numbers mean something else."""
    if column.exact:
        return
    if column.role == "name" and len(set(column.present)) < len(column.present):
        column.question("It has duplicate names, which can be numbered.", "numbered_name")
    elif not column.numbers:
        return
    elif column.role in ("ramp", "ramp_up", "ramp_down") and not any(column.numbers):
        column.question("A ramp of 0 holds output still. For no limit, leave it out.", IGNORE)
    elif column.role == "initial_on" and not is_on_off(column):
        column.question("It holds more than 0 and 1.", "hours_on")
    elif column.role == "copies" and set(column.numbers) != {1}:
        column.question("Does each row stand for this many units, each of the size given?")
    elif column.role == "start_cost" and table.having("hot_start_cost"):
        column.question("There is a hot start cost too.", "cold_start_cost")
    elif column.role == "cold_start_hours" and _outlasts_min_down(table, column):
        column.question(
            "Is it counted from the stop (cold_after), or from the end of the minimum down time "
            "(cold_start_hours)?"
        )
        column.guess = None


def _outlasts_min_down(table: Table, column: Column) -> bool:
    """Hours from the stop are never fewer than min_down. Those that follow it mostly are."""
    downs = [hours for other in table.having("min_down") for hours in other.numbers]
    spare = [cold - down for cold, down in zip(column.numbers, downs, strict=False)]
    return bool(spare) and 2 * sum(hours > 0 for hours in spare) > len(spare)
