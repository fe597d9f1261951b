"""Work out how many MW or dollars a column or a table holds, so the user sees what is at stake."""

import re
from contextlib import suppress

from sfuc.common.phrases import count, listing
from sfuc.formats.amounts import CostRange
from sfuc.importer.cells.headers import parse_heading, words_of
from sfuc.importer.cells.measures import Measure, measure_of
from sfuc.importer.omissions import Omission
from sfuc.importer.questions import ImportDialog, UnansweredError
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.choose_table import has_time_column
from sfuc.importer.tables.harmless import MONEY_WORDS
from sfuc.importer.tables.values import NumberReader

_POWER_WORDS = re.compile(r"capacity|\b(p ?max|p nom|load|demand|reserves?|wind|solar|pv)\b")
_PAID_FOR = {
    Measure(money=1, power=-1, time=-1).dimensions: "/MWh",
    Measure(money=1, power=-1).dimensions: "/MW",
    Measure(money=1, time=-1).dimensions: "/h",
    Measure(money=1, heat=-1).dimensions: "/MMBtu",
    Measure(money=1, mass=-1).dimensions: "/t",
}
_MAX_HEADINGS_NAMED = 4


def column_omission(table: RawTable, column: RawColumn, reason: str) -> Omission:
    """The ``column`` of ``table`` as an omission, for that ``reason``."""
    return Omission(
        place=table.place,
        what=f"column {column.label!r}",
        reason=reason,
        megawatts=_megawatts(table, column),
        costs=_cost_range(table, column),
        is_column=True,
    )


def table_omission(table: RawTable, reason: str) -> Omission:
    """The whole ``table`` as an omission, for that ``reason``, with its main MW and cost."""
    headings = [repr(column.header) for column in table.columns if column.header]
    headings = headings or [repr(column.sample) for column in table.columns]
    rows = count(len(table.lines), "row")
    # Of several columns of MW, the largest is the capacity or the total.
    sizes = [_megawatts(table, column) for column in table.columns]
    costs = (_cost_range(table, column) for column in table.columns)
    return Omission(
        place=table.place,
        what=f"a table of {rows} ({listing(headings, _MAX_HEADINGS_NAMED)})",
        reason=reason,
        megawatts=max((size for size in sizes if size is not None), default=None),
        costs=next((cost for cost in costs if cost), None),
    )


def converted_numbers(table: RawTable, column: RawColumn) -> list[float]:
    """The numbers in ``column`` of ``table`` in MW and $; none if the decimal mark is unclear."""
    copy = RawColumn(column.header, column.cells, measure=_written_measure(column))
    with suppress(UnansweredError):
        values = NumberReader(table, ImportDialog({})).read(copy)
        return [value for value in values if isinstance(value, float)]
    return []


def _written_measure(column: RawColumn) -> str:
    return column.measure or parse_heading(column.header, "units").measure


def _megawatts(table: RawTable, column: RawColumn) -> float | None:
    """The peak of an hourly column of power, or else its total."""
    measure, words = measure_of(_written_measure(column)), " ".join(words_of(column.header))
    if measure:
        is_power = measure.dimensions == Measure(power=1).dimensions
    else:
        is_capacity = parse_heading(column.header, "units").role == "p_max"
        is_power = is_capacity or bool(_POWER_WORDS.search(words) and not MONEY_WORDS.search(words))
    numbers = converted_numbers(table, column) if is_power else []
    if not numbers:
        return None
    return max(numbers) if has_time_column(table) else sum(numbers)


def _cost_range(table: RawTable, column: RawColumn) -> CostRange | None:
    measure = measure_of(_written_measure(column))
    if measure:
        is_money = bool(measure.money)
    else:
        is_money = bool(MONEY_WORDS.search(" ".join(words_of(column.header))))
    numbers = converted_numbers(table, column) if is_money else []
    if not numbers:
        return None
    per = _PAID_FOR.get(measure.dimensions, "") if measure else ""
    return CostRange(low=min(numbers), high=max(numbers), per=per)
