"""Find a column's unit of measure in the text around its table: titles, comments and footnotes.

Downloads often state their units above the headings, as in ``# Units: electricity in kW``.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sfuc.importer.cells.headers import words_of
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.sheets.raw_table import RawColumn, RawTable

_MAX_TEXT_LENGTH = 5000  # characters that are searched
# "ramps are in MW/min", "electricity: kW", '"electricity": "kW"' or "Output (kW)".
_STATEMENT = re.compile(
    r"""(?P<subject>(?:[\w-]+ ){0,3}?[\w-]+)(?: (?:is|are|given|expressed|measured))*"""
    r"""(?: in |"? ?[:=] ?"?| ?[(\[])(?P<measure>[\w$€£%/]+)(?![\w$€£%/])"""
)
# The last word of a subject that means every column of numbers.
_ALL_COLUMNS = {"values", "figures", "numbers", "data", "all", "unit", "units", "output", "power"}


class Statement(NamedTuple):
    """A phrase that gives a unit of measure."""

    subject: tuple[str, ...]  # the words before it, in lower case
    measure: str  # as it is written


@lru_cache(maxsize=64)
def statements_in(text: str) -> tuple[Statement, ...]:
    """Each phrase in ``text`` that gives a unit of measure."""
    return tuple(_statements(text[:_MAX_TEXT_LENGTH]))


def _statements(text: str) -> Iterator[Statement]:
    position = 0
    while match := _STATEMENT.search(text, position):
        if measure_of(match["measure"]):
            yield Statement(tuple(words_of(match["subject"])), match["measure"])
        position = match.start("measure")  # in "Units: time in h", "time" begins the next phrase


def measure_stated_for(table: RawTable, column: RawColumn) -> str:
    """The unit that the text around ``table`` gives for the heading of ``column``, or ""."""
    statements = statements_in(table.surrounding_text)
    words = tuple(words_of(column.header)) if statements else ()
    measures = {
        statement.measure
        for statement in statements
        if words and statement.subject[-len(words) :] == words
    }
    return measures.pop() if len(measures) == 1 else ""


def power_stated_for_all(table: RawTable) -> str:
    """The one unit of power that a note or a column gives for all of ``table``, or ""."""
    written = {
        statement.measure
        for statement in statements_in(table.surrounding_text)
        if _ALL_COLUMNS.intersection(statement.subject[-1:])
    }
    for column in table.columns:
        if not column.numbers and len(set(column.cells)) == 1:
            written.add(text_of(column.cells[0]))
    powers = [text for text in written if _is_power(text)]
    return powers[0] if len(powers) == 1 else ""


def _is_power(text: str) -> bool:
    measure = measure_of(text)
    return measure is not None and measure.power == 1 and not measure.money
