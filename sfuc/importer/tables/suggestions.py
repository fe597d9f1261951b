"""What to ask of a unit table's unknown columns, and which answers are safe to suggest."""

import re
import statistics

from sfuc.importer.cells.headers import heading, lookalike, squash, without_brackets, words_of
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.roles import IGNORE, LETTERS, ROLES
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.mapping import SHARES_OF_P_MAX, suits

RUNNING = {"cost_linear", "cost_points", "cost_formula", "heat_formula", "heat_rate", "efficiency"}
RUNNING |= {"curve_heat", "curve_price"}
START = {"start_cost", "hot_start_cost", "cold_start_cost", "start_tiers"}
_ON_OFF = {"0", "1", "on", "off", "true", "false"}
_USUAL = ({"p_min"}, {"p_max"}, RUNNING, {"min_up"}, {"min_down"}, START)

# Things that unit tables often hold and that the model has no place for.
ELSEWHERE = re.compile(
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
    (r"^(?!.*(cold|cost))(?=.*(start|hot|warm|shut|stop)).*(time|\bh(ou)?rs?\b)", IGNORE, {IGNORE}),
    (r"shut|stop|^c.* (dn|down)$", "shutdown_cost", {"shutdown_cost"}),
    (r"cold.*(h|time)|^t.*cold", "cold_start_hours", {"cold_start_hours", "cold_after"}),
    (r"cold", "cold_start_cost", {"cold_start_cost"}),
    (r"start|hot|^c.* up$", "start_cost", {"start_cost", "hot_start_cost", "start_tiers"}),
    (r"^h.* up$", "hours_on", {"initial_hours", "hours_on"}),
    (r"^h.* (dn|down)$", "hours_off", {"initial_hours", "hours_off"}),
    (r"\bup\b(?!.*cost)", "min_up", {"min_up"}),
    (r"\b(down|dn)\b(?!.*cost)", "min_down", {"min_down"}),
    (r"quad|squar", "cost_quadratic", {"cost_quadratic", "cost_points"}),
    (r"no ?load|fix|const", "cost_fixed", {"cost_fixed", "cost_points"}),
    (r"heat", "heat_rate", RUNNING),
    (r"cost|price|^c ?g?$", "cost_linear", RUNNING),
    (r"must", "must_run", {"must_run"}),
    (r"max|cap", "p_max", {"p_max"}),
    (r"min", "p_min", {"p_min"}),
)
_YEARLY = re.compile(
    r"(?i)(?<![a-z])(?:[kmg]w)?(?:yr|year|annual|annum)|/ ?(a|y)\b|fixed.*o.?m(?![a-z])"
)
_SCALED = re.compile(r"(?i)(?<![a-z])per(?![a-z])|/|10 ?\^|e-\d|000|×|percent|%")


def is_on_off(column: Column) -> bool:
    """Whether the column holds nothing but flags."""
    return bool(column.present) and all(text_of(c).lower() in _ON_OFF for c in column.present)


def question_unknown(table: Table, column: Column, have: set[str], *, own_names: bool) -> None:
    """An unknown column is passed over only where it can hardly be one that the model needs."""
    words = " ".join(words_of(without_brackets(column.header)))
    if not table.headed:
        column.question("The column has no heading.", "name" if column.counts else None)
        return
    if not (column.numeric or is_on_off(column)) or ELSEWHERE.search(words):
        return
    if set(column.numbers) == {0} or (_REACTIVE.search(words) and "p_max" in have):
        return  # zeros say nothing that the defaults do not
    close = lookalike(column.header, "units")
    hint = next((hint for hint in _HINTS if re.search(hint[0], words)), None)
    if hint and hint[1] == IGNORE and not close:
        hint = None  # how long a start or a stop takes is neither its cost nor a limit
    # Whoever uses the fields' own names leaves a field out on purpose.
    lacking = any(map(have.isdisjoint, ({"p_max"}, RUNNING) if own_names else _USUAL))
    near = close and close not in have and close not in ("name", *LETTERS)
    if guess := close if near else hint[1] if hint and have.isdisjoint(hint[2]) else None:
        flag = guess == "initial_hours" and is_on_off(column)
        doubt = f"The heading is not {'quite one that is ' if near else ''}known."
        column.question(doubt, "initial_on" if flag else guess)
    elif column.counts and column is table.columns[0]:
        return
    elif lacking or len(squash(words)) < 4 or _CURVE.search(words):
        column.question("The heading is not known." if words else "The column has no heading.")


def question_shares(table: Table, column: Column) -> None:
    """Limits that are tiny beside p_max are more likely shares of it than MW."""
    role, numbers = column.role or column.guess, set(column.numbers)
    if role not in (*SHARES_OF_P_MAX, "curve_output") or column.measure or not any(numbers):
        return
    sizes = [n for c in table.columns if (c.role or c.guess) == "p_max" for n in c.numbers]
    size, ramp = statistics.median(sizes or [0]), role.startswith("ramp")
    if size < 10 or (role == "p_min" and numbers <= {0, 1}):
        return
    # No plant needs more than a day to reach full output.
    if max(numbers) <= 1:
        unit = "pu/min" if ramp and min(numbers - {0}) < 1 / 24 else "pu"
        doubt = f"No number here is above 1. If they are shares of p_max, the unit is {unit}."
        column.question(doubt, f"{role}:{unit}")
    elif ramp and max(numbers) <= 12:
        slow = [0 < 24 * rate < top for rate, top in zip(column.numbers, sizes, strict=False)]
        if 2 * sum(slow) > len(slow) or (any(slow) and min(numbers - {0}) < 1):
            column.question(
                f"As MW/h, a unit would need days to reach p_max. Give the unit: {role}:pu, "
                f"{role}:MW/min, {role}:%/min or {role}:MW/h."
            )
            column.guess = None


def vet(column: Column) -> None:
    """Take back a suggestion that would drop what the heading says of the numbers' unit."""
    role, _, unit = (column.guess or "").partition(":")
    if role not in ROLES["units"] or not ROLES["units"][role].unit:
        return
    named, measure = heading(column.header, "units"), measure_of(column.measure)
    if "$" in ROLES["units"][role].unit and _YEARLY.search(column.header):
        column.question("A cost by the year changes no schedule.", IGNORE)
    elif role == "cost_fixed" and measure and measure.power and not measure.time:
        column.question(
            "If it is for each running hour, the unit is $/MW/h; a yearly one is unused."
        )
        column.guess = None
    elif unit:
        return
    elif measure and not suits(column.measure, role, "units"):
        if suits(column.measure, role, "units", stated=True):
            # No start costs that much for each MW, so there the heading has slipped.
            column.guess = (
                role if max(column.numbers, default=0) > 500 else f"{role}:{column.measure}"
            )
        elif not (ROLES["units"][role].unit == "h" and measure.money):
            column.guess = None
    elif _SCALED.search(named.remark if measure else column.header):
        column.guess = None
