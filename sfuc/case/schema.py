"""The classes that describe a case's tables. ``sfuc.case.fields`` fills them in."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

MAX_VALUE = 1e9  # larger numbers leave the solvers no digits for a 0.001 MW tolerance

# "pairs" is a list such as 10:300 50:1200, and "state" is on or off.
Kind = Literal["text", "number", "whole", "flag", "pairs", "state"]


@dataclass(frozen=True)
class Field:
    """One column of an input table."""

    name: str
    kind: Kind
    unit: str  # of measure
    default: str  # what a blank cell means, in words; "required" if it is an error
    example: str
    help: str
    symbol: str = ""  # in the paper
    common: bool = False  # the editor shows these columns first
    spellings: str = ""  # other headings that mean this field, separated by commas
    signed: bool = False  # may be negative
    replaces: tuple[str, ...] = ()  # fields that are not used where this one is given
    attribute: str = ""  # on the row's class, where that is not ``name``
    minimum: float = 0.0  # the smallest magnitude; set where the number may not be 0
    maximum: float = MAX_VALUE
    rare: bool = False  # left out of files unless a row uses it
    refers_to: str = ""  # the table of which this column names a row

    @property
    def required(self) -> bool:
        """Whether a blank cell is an error."""
        return self.default == "required"


class Series(NamedTuple):
    """An hourly attribute of another table's rows, shown as a column under each row's name."""

    owner: str  # the table whose rows hold it
    attribute: str
    cell: Field  # describes each value


@dataclass(frozen=True)
class ResultTable:
    """One table of a result, with a row for each row of an input table and a column an hour."""

    name: str
    title: str
    unit: str  # of measure
    # +1 if its MW are supplied to the grid, -1 if they are drawn from it. These tables are
    # decisions, which the checker must be given. The others follow from them.
    injection: int = 0
    hourly_total: bool = True  # whether the sum over its rows means anything
    rows: str = ""  # the table whose rows it has, if not the one that lists it
    needs: str = ""  # the attribute of ``Case`` that must be set, if not that table itself
    in_json: bool = True
    json_group: str = ""  # the key under which the JSON nests it, by row


@dataclass(frozen=True)
class TableSpec:
    """One input table of a case.

    With a ``row`` class, ``Case`` has an attribute of the table's name that holds its rows.
    Without one, ``Case`` has an attribute for each column, or else the table shows a ``series``.
    """

    title: str
    fields: tuple[Field, ...]
    row: type | None
    max_rows: int
    required: bool = False
    series: Series | None = None
    noun: str = ""  # what one row is called in a sentence
    plural: str = ""
    label: str = ""  # the heading over the rows' names in result tables
    results: tuple[ResultTable, ...] = ()

    @property
    def bus_columns(self) -> tuple[str, ...]:
        """The columns that name a bus."""
        return tuple(field.name for field in self.fields if field.refers_to == "buses")

    def count_text(self, rows: int) -> str:
        """That number of ``rows`` in words, such as ``1 bus`` or ``1,200 buses``."""
        return f"{rows:,} {self.noun if rows == 1 else self.plural}"
