"""Decide which of a unit's cost coefficients a, b and c is the quadratic term.

Some authors write the cost of output P as a + b·P + c·P², and others as a·P² + b·P + c. The
columns' units decide, or else the sizes of their numbers, or else the user.
"""

import re
import statistics
from typing import Literal

from sfuc.importer.cells.headers import without_brackets
from sfuc.importer.cells.measures import is_convertible, measure_of
from sfuc.importer.cells.roles import COEFFICIENT_LETTERS
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.mapping import heading_letters
from sfuc.importer.tables.suggestions import RUNNING_COST_ROLES
from sfuc.importer.tables.values import NumberReader

_NAME_OF_TERM = {"cost_fixed": "no-load", "cost_linear": "linear", "cost_quadratic": "quadratic"}
_UNIT_OF_TERM = {"cost_fixed": "$/h", "cost_linear": "$/MWh", "cost_quadratic": "$/MW²h"}

# A coefficient's size, judged by the ratio of its cost at p_max to the linear term's, if it were
# the quadratic one. Real quadratic terms have a ratio well under 1.
_Size = Literal["zero", "small", "large", "unclear"]
_LARGE_RATIO = 20  # for the median unit
_SMALL_RATIO = 10  # for every unit
# The sizes of (no-load cost, quadratic term) that leave no doubt about which is which.
_CERTAIN_SIZES = {("large", "small"), ("zero", "small"), ("large", "zero"), ("zero", "zero")}


def map_cost_coefficients(table: RawTable, dialog: ImportDialog) -> None:
    """Give the columns a, b and c of ``table`` their cost terms' roles, or mark them as unclear.

    The question about their order, and the notice of the outcome, go to ``dialog``.
    """
    _map_numbered_coefficients(table)
    columns = sorted(
        table.columns_with_role(*COEFFICIENT_LETTERS), key=lambda column: column.role or ""
    )
    if not any(column.filled_cells for column in columns):
        for column in columns:
            column.role = None
        return

    letters = [column.role for column in columns]
    unscaled = all(_has_no_scale(column) for column in columns)
    roles = [role for role in map(_term_from_unit, columns) if role]
    answer_key = None
    if len(set(roles)) == len(columns) > 1:
        reason = "from their units"
    elif letters == list(COEFFICIENT_LETTERS) and unscaled:
        if not table.columns_with_role("p_max"):
            return  # the sizes cannot be judged until the user has said which column is p_max
        roles = _ask_for_order(table, columns, dialog)
        if "quadratic" in dialog.answers:
            reason = "as answered"
        else:
            reason, answer_key = "judged from their sizes", "quadratic"
        _decide_money_or_fuel(table, columns, dialog)
    elif letters == ["b"] and unscaled and not table.columns_with_role(*RUNNING_COST_ROLES):
        roles, reason = ["cost_linear"], "with no other given"
    else:
        for column in columns:
            _question_term(column)
        return

    if len(columns) == 3:  # a whole curve outranks a marginal cost that was worked out from it
        for other in table.columns_with_role("cost_linear"):
            if not other.by_hand and not other.has_exact_name:
                other.role = None
    terms = []
    for column, role in zip(columns, roles, strict=True):
        column.role = role
        terms.append(f"{column.label!r} is {_NAME_OF_TERM[role]}")
    dialog.notify(table.place, f"cost terms, {reason}: {', '.join(terms)}", answer_key)


def _map_numbered_coefficients(table: RawTable) -> None:
    """``c0, c1, c2`` and ``a1, a2, a3`` are a, b and c by other names."""
    by_name = {heading_letters(column): column for column in table.columns if not column.by_hand}
    names = sorted(name for name in by_name if re.fullmatch("[abck][0-3]", name))
    same_letter = len({name[0] for name in names}) == 1
    if len(names) == 3 and same_letter and not table.columns_with_role(*COEFFICIENT_LETTERS):
        for name, letter in zip(names, COEFFICIENT_LETTERS, strict=True):
            by_name[name].role = letter


def _term_from_unit(column: RawColumn) -> str | None:
    measure = measure_of(column.measure)
    if measure is None:
        return None
    return next(
        (role for role, unit in _UNIT_OF_TERM.items() if is_convertible(measure, unit)), None
    )


def _has_no_scale(column: RawColumn) -> bool:
    """Whether the column states no unit, or one in plain $ or MMBtu."""
    measure = measure_of(column.measure)
    return measure is None or (measure.scale == 1 and bool(measure.money or measure.heat))


def _question_term(column: RawColumn) -> None:
    guess = _term_from_unit(column)
    if guess is None and column.role == "b":
        guess = "cost_linear"
    column.role = None  # the letter itself is no answer to suggest
    column.mark_unclear("Which term of the cost is this?", guess)


def _ask_for_order(table: RawTable, columns: list[RawColumn], dialog: ImportDialog) -> list[str]:
    """The roles of a, b and c. The answer "a" or "c" names the quadratic term."""
    numbers = NumberReader(table, dialog)

    def read(column: RawColumn, unit: str = "") -> list[float]:
        return [value if isinstance(value, float) else 0.0 for value in numbers.read(column, unit)]

    a, b, c = (read(column) for column in columns)
    p_max = read(table.columns_with_role("p_max")[0], "MW")
    size_of_a, size_of_c = _size(a, b, p_max), _size(c, b, p_max)
    first, middle, last = (without_brackets(column.label) for column in columns)
    default = None
    if (size_of_a, size_of_c) in _CERTAIN_SIZES:
        default = "c"
    elif (size_of_c, size_of_a) in _CERTAIN_SIZES and not first.endswith("0"):
        default = "a"  # c0 is nearly always the constant, whatever its size

    options = {"a": f"{first}·P² + {middle}·P + {last}", "c": f"{first} + {middle}·P + {last}·P²"}
    question = "Which is the cost of output P?"
    if dialog.ask("quadratic", table.place, question, options, default) == "c":
        return ["cost_fixed", "cost_linear", "cost_quadratic"]
    return ["cost_quadratic", "cost_linear", "cost_fixed"]


def _size(coefficients: list[float], linear_costs: list[float], capacities: list[float]) -> _Size:
    """How the coefficients would compare with the linear term at p_max, if they were quadratic."""
    if not any(coefficients):
        return "zero"
    ratios = [
        coefficient * p_max / linear
        for coefficient, linear, p_max in zip(coefficients, linear_costs, capacities, strict=True)
        if coefficient and linear > 0
    ]
    if ratios and statistics.median(ratios) > _LARGE_RATIO:
        return "large"
    if ratios and max(ratios) < _SMALL_RATIO and max(coefficients) < 1:
        return "small"
    return "unclear"


def _decide_money_or_fuel(table: RawTable, columns: list[RawColumn], dialog: ImportDialog) -> None:
    """In a table with a fuel price, coefficients with no unit may give fuel burnt, not money."""
    measures = [measure_of(column.measure) for column in columns]
    are_fuel = any(measure and measure.heat for measure in measures)
    prices = table.columns_with_role("fuel_price")
    if prices and not any(measures) and set(prices[0].numbers) != {1}:
        options = {"money": "Money already", "fuel": f"Fuel, to be priced by {prices[0].label!r}"}
        question = "Do the cost coefficients give money or fuel?"
        are_fuel = dialog.ask("coefficients", table.place, question, options) == "fuel"
    for column in columns:
        column.measure = "MMBtu" if are_fuel else ""
    for column in prices:
        if not are_fuel and not column.by_hand:
            column.leave_unread("the cost coefficients give money already")
