"""What each column of a unit table holds, and which ones must be asked about."""

import re
import statistics

from sfuc.importer.cells.headers import heading, lookalike, squash, without_brackets, words_of
from sfuc.importer.cells.measures import Measure, converts, measure_of
from sfuc.importer.cells.numbers import polynomial_in, text_of
from sfuc.importer.cells.roles import IGNORE, LETTERS
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.coefficients import settle_letters
from sfuc.importer.tables.mapping import SHARES_OF_P_MAX, assign_roles, settle_duplicates

_RUNNING = {"cost_linear", "cost_points", "cost_formula", "heat_formula", "heat_rate", "efficiency"}
_START = {"start_cost", "hot_start_cost", "cold_start_cost", "start_tiers"}
_ON_OFF = {"0", "1", "on", "off", "true", "false"}
_USUAL = ({"p_min"}, {"p_max"}, _RUNNING, {"min_up"}, {"min_down"}, _START)

# Things that unit tables often hold and that the model has no place for.
_ELSEWHERE = re.compile(
    r"\b(bus|node|zone|area|region|year|yr|age|built|lat\w*|lon\w*|id|index|code|type|owner|notes?"
    r"|comments?|remarks?|extra|colou?r|rank|priority|unnamed|qg|vg|kv|mvar?|volt\w*|for|efor"
    r"|outage|mttf|mttr|capex|capital|lifetime|inv\w*|inertia|hour|demand)\b"
    r"|co2|so2|nox|emis|carbon|\bbus|\bm ?base"
)
_CURVE = re.compile(r"segment|block|break ?point")  # parts of a piecewise cost
_REACTIVE = re.compile(r"\bq ?g? ?(max|min)")  # but economists write Q for output
# Words in an unknown heading, the role that they hint at, and the roles that make it needless.
_HINTS = (
    (r"ramp.*(down|dn)|(down|dn).*ramp", "ramp_down", {"ramp_down", "ramp"}),
    (r"ramp|gradient", "ramp_up", {"ramp_up", "ramp"}),
    (r"ini.*(pow|out|gen)", "initial_power", {"initial_power"}),
    (r"ini|stat(e|us)|\bu ?g? ?0", "initial_hours", {"initial_hours", "initial_on"}),
    (r"shut|stop|^c.* (dn|down)$", "shutdown_cost", {"shutdown_cost"}),
    (r"cold.*(h|time)|^t.*cold", "cold_start_hours", {"cold_start_hours"}),
    (r"cold", "cold_start_cost", {"cold_start_cost"}),
    (r"start|hot|^c.* up$", "start_cost", {"start_cost", "hot_start_cost", "start_tiers"}),
    (r"^h.* up$", "hours_on", {"initial_hours", "hours_on"}),
    (r"^h.* (dn|down)$", "hours_off", {"initial_hours", "hours_off"}),
    (r"\bup\b(?!.*cost)", "min_up", {"min_up"}),
    (r"\b(down|dn)\b(?!.*cost)", "min_down", {"min_down"}),
    (r"quad|squar", "cost_quadratic", {"cost_quadratic", "cost_points"}),
    (r"no ?load|fix|const", "cost_fixed", {"cost_fixed", "cost_points"}),
    (r"heat", "heat_rate", _RUNNING),
    (r"cost|price|^c ?g?$", "cost_linear", _RUNNING),
    (r"must", "must_run", {"must_run"}),
    (r"max|cap", "p_max", {"p_max"}),
    (r"min", "p_min", {"p_min"}),
)


def map_unit_columns(table: Table, interview: Interview) -> None:
    """Set every column's role, or its doubt."""
    assign_roles(table, "units", interview)
    free = [column for column in table.columns if not column.by_hand]
    for column in free:
        _by_content(column)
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
            _question_unknown(table, column, have, own_names=own_names)
        if not (own_names and column.exact):
            _question_shares(table, column)


def _by_content(column: Column) -> None:
    words, measure = squash(without_brackets(column.header)), measure_of(column.measure)
    formulas = column.present and not column.numeric and all(map(polynomial_in, column.present))
    if formulas and column.role != "name" and (burnt := re.search("heat|cost", words)):
        heat = burnt[0] == "heat" or (measure and measure.heat)
        column.role, column.doubt = "heat_formula" if heat else "cost_formula", ""
    elif column.role in {"cost_fixed", *_START} and not measure and re.search("heat|fuel", words):
        column.measure = "MMBtu"
    elif measure and (role := _role_by_measure(words, measure)):
        column.role, column.doubt = role, ""
    elif words in ("status", "state") and min(column.numbers, default=0) < 0:
        column.role = "initial_hours"
    elif column.role == "initial_hours" and not (column.exact or measure):
        hours = re.search("h|time", words) or set(column.numbers) == {1}
        column.role = "initial_on" if _is_on_off(column) and not hours else column.role


def _is_on_off(column: Column) -> bool:
    return bool(column.present) and all(text_of(c).lower() in _ON_OFF for c in column.present)


def _role_by_measure(words: str, measure: Measure) -> str | None:
    """Headings that only their unit makes clear, such as ``Cost ($/MWh)``."""
    if words == "coldstart" and converts(measure, "h"):
        return "cold_start_hours"
    if words in ("cost", "price", "cg") and measure.money and measure.power == -1:
        return "cost_linear"
    events = {"start": "start_cost", "startup": "start_cost", "shutdown": "shutdown_cost"}
    return events.get(words) if converts(measure, "$") else None


def _settle_name(table: Table) -> None:
    """Of several identifiers, prefer one that tells the units apart in words."""
    rivals = table.having("name")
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
    priced = table.having("cost_linear", "cost_points", "cost_formula")
    prices, rates = table.having("fuel_price"), table.having("heat_rate", "heat_formula")
    for column in table.having("efficiency"):
        if not column.by_hand and (rates or not prices):
            column.role = None
    rates += table.having("efficiency")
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
        column.question("It has duplicate names. If it is left out, units are numbered.", IGNORE)
    elif not column.numbers:
        return
    elif column.role in ("ramp", "ramp_up", "ramp_down") and not any(column.numbers):
        column.question("A ramp of 0 holds output still. For no limit, leave it out.", IGNORE)
    elif column.role == "initial_on" and not _is_on_off(column):
        column.question("It holds more than 0 and 1.", "hours_on")
    elif column.role == "copies" and set(column.numbers) != {1}:
        column.question("Does each row stand for this many units, each of the size given?")
    elif column.role == "start_cost" and table.having("hot_start_cost"):
        column.question("There is a hot start cost too.", "cold_start_cost")


def _question_shares(table: Table, column: Column) -> None:
    """Limits that are tiny beside p_max are more likely shares of it than MW."""
    role, numbers = column.role or column.guess, set(column.numbers)
    if role not in SHARES_OF_P_MAX or column.measure or (role == "p_min" and numbers <= {0, 1}):
        return
    sizes = [n for c in table.columns if (c.role or c.guess) == "p_max" for n in c.numbers]
    if 0 < max(numbers, default=0) <= 1 and statistics.median(sizes or [0]) >= 10:
        # No plant needs more than a day to reach full output.
        unit = "pu/min" if role.startswith("ramp") and min(numbers - {0}) < 1 / 24 else "pu"
        doubt = f"No number here is above 1. If they are shares of p_max, the unit is {unit}."
        column.question(doubt, f"{role}:{unit}")


def _question_unknown(table: Table, column: Column, have: set[str], *, own_names: bool) -> None:
    """An unknown column is passed over only where it can hardly be one that the model needs."""
    words = " ".join(words_of(without_brackets(column.header)))
    if not table.headed:
        column.question("The column has no heading.", "name" if column.counts else None)
        return
    if not (column.numeric or _is_on_off(column)) or _ELSEWHERE.search(words):
        return
    if set(column.numbers) == {0} or (_REACTIVE.search(words) and "p_max" in have):
        return  # zeros say nothing that the defaults do not
    close = lookalike(column.header, "units")
    hint = next((hint for hint in _HINTS if re.search(hint[0], words)), None)
    # Whoever uses the fields' own names leaves a field out on purpose.
    lacking = any(map(have.isdisjoint, ({"p_max"}, _RUNNING) if own_names else _USUAL))
    near = close and close not in have and close not in ("name", *LETTERS)
    if guess := close if near else hint[1] if hint and have.isdisjoint(hint[2]) else None:
        flag = guess == "initial_hours" and _is_on_off(column)
        doubt = f"The heading is not {'quite one that is ' if near else ''}known."
        column.question(doubt, "initial_on" if flag else guess)
    elif column.counts and column is table.columns[0]:
        return
    elif lacking or len(squash(words)) < 4 or _CURVE.search(words):
        column.question("The heading is not known." if words else "The column has no heading.")
