"""Which of a, b and c is the quadratic term. Authors disagree, so the numbers or the user say."""

import re
import statistics

from sfuc.importer.cells.headers import squash, without_brackets
from sfuc.importer.cells.measures import converts, measure_of
from sfuc.importer.cells.roles import LETTERS
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.suggestions import RUNNING
from sfuc.importer.tables.values import Values

_TERMS = {"cost_fixed": "$/h", "cost_linear": "$/MWh", "cost_quadratic": "$/MW²h"}
# The sizes of the first and the last coefficient that leave no doubt that the first is fixed.
_FIXED_FIRST = {("large", "small"), ("zero", "small"), ("large", "zero"), ("zero", "zero")}


def settle_letters(table: Table, interview: Interview) -> None:
    """Give the lettered columns the roles of the three cost terms, or doubts."""
    _letter_numbered(table)
    columns = sorted(table.having(*LETTERS), key=lambda column: column.role or "")
    if not any(column.present for column in columns):
        for column in columns:
            column.role = None
        return
    by_measure = [_term_by_measure(column) for column in columns]
    if None not in by_measure and len(set(by_measure)) == len(columns) > 1:
        roles = [role for role in by_measure if role]
        reason = "from their units"
    elif [column.role for column in columns] == list(LETTERS) and all(map(_plain, columns)):
        if not table.having("p_max"):
            return  # that is asked about first
        roles, reason = _order(table, columns, interview)
        _settle_measures(table, columns, interview)
    elif [c.role for c in columns] == ["b"] and _plain(columns[0]) and not table.having(*RUNNING):
        roles, reason = ["cost_linear"], "with no other given"
    else:
        for column in columns:
            guess = _term_by_measure(column) or ("cost_linear" if column.role == "b" else "")
            column.role = None  # the letter itself is no answer to suggest
            column.question("Which term of the cost is this?", guess)
        return
    if len(columns) == 3:  # a whole curve outranks a marginal cost that was worked out from it
        for other in table.having("cost_linear"):
            other.role = other.role if other.by_hand or other.exact else None
    for column, role in zip(columns, roles, strict=True):
        column.role = role
    said = ", ".join(f"{c.label!r} is {str(c.role).removeprefix('cost_')}" for c in columns)
    interview.tell(
        table.place, f"cost terms, {reason}: {said}", "quadratic" if "size" in reason else None
    )


def _letter_numbered(table: Table) -> None:
    """``c0, c1, c2`` and ``a1, a2, a3`` are a, b and c by other names."""
    names = {squash(without_brackets(c.header)): c for c in table.columns if not c.by_hand}
    numbered = sorted(name for name in names if re.fullmatch("[abck][0-3]", name))
    if (
        len(numbered) == 3
        and len({name[0] for name in numbered}) == 1
        and not table.having(*LETTERS)
    ):
        for name, letter in zip(numbered, LETTERS, strict=True):
            names[name].role = letter


def _term_by_measure(column: Column) -> str | None:
    measure = measure_of(column.measure)
    return next(
        (role for role, unit in _TERMS.items() if measure and converts(measure, unit)), None
    )


def _plain(column: Column) -> bool:
    measure = measure_of(column.measure)
    return measure is None or (measure.scale == 1 and bool(measure.money or measure.heat))


def _order(table: Table, columns: list[Column], interview: Interview) -> tuple[list[str], str]:
    values = Values(table, interview)
    a, b, c = (values.read(column) for column in columns)
    size = values.read(table.having("p_max")[0], "MW")
    rows = [
        [v if isinstance(v, float) else 0.0 for v in row] for row in zip(a, b, c, size, strict=True)
    ]
    kinds = tuple(_kind([(row[k], row[1], row[3]) for row in rows]) for k in (0, 2))
    guess = "c" if kinds in _FIXED_FIRST else "a" if kinds[::-1] in _FIXED_FIRST else None
    first, middle, last = (without_brackets(column.label) for column in columns)
    if guess == "a" and first.endswith("0"):
        guess = None  # c0 is nearly always the constant, whatever its size
    options = {"a": f"{first}·P² + {middle}·P + {last}", "c": f"{first} + {middle}·P + {last}·P²"}
    answer = interview.ask(
        "quadratic", table.place, "Which is the cost of output P?", options, guess
    )
    reason = "as answered" if "quadratic" in interview.answers else "judged from their sizes"
    return list(_TERMS)[:: 1 if answer == "c" else -1], reason


def _kind(rows: list[tuple[float, float, float]]) -> str:
    """Whether the column, taken as quadratic, would dwarf the linear term at full output."""
    if not any(term for term, _, _ in rows):
        return "zero"
    ratios = [term * size / linear for term, linear, size in rows if term and linear > 0]
    if ratios and statistics.median(ratios) > 20:
        return "large"
    small = ratios and max(ratios) < 10 and max(term for term, _, _ in rows) < 1
    return "small" if small else "unclear"


def _settle_measures(table: Table, columns: list[Column], interview: Interview) -> None:
    """Beside a fuel price, coefficients with no unit may be fuel burnt rather than money."""
    measures = [measure_of(column.measure) for column in columns]
    heat = any(measure and measure.heat for measure in measures)
    prices = table.having("fuel_price")
    if prices and not any(measures) and set(prices[0].numbers) != {1}:
        options = {"money": "Money already", "fuel": f"Fuel, to be priced by {prices[0].label!r}"}
        question = "Do the cost coefficients give money or fuel?"
        heat = interview.ask("coefficients", table.place, question, options) == "fuel"
    for column in columns:
        column.measure = "MMBtu" if heat else ""
    for column in prices:
        column.role = column.role if heat or column.by_hand else None
