"""Where in the editor a text is pasted, and what is read from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from sfuc.case.fields import fields_of
from sfuc.case.schema import Field

PLACE = "the pasted text"  # stands where a question or a notice would name a file
NUMERIC_KINDS = ("number", "whole")  # of fields

# The pasted cells, line by line. All lines have the same length, and a blank is "".
Block = list[list[str]]


@dataclass(frozen=True, eq=False)
class PasteTarget:
    """A table of the editor, and the cell that is selected in it.

    Attributes:
        table: The table's name, such as ``units``.
        frame: Its present cells.
        labels: The heading on the screen of each of its columns, by the column's name.
        row: The row of the selected cell, counted from 0.
        columns: The names of the selected cell's column and of those to its right on the screen.
    """

    table: str
    frame: pd.DataFrame
    labels: Mapping[str, str]
    row: int
    columns: list[str]

    @cached_property
    def fields(self) -> dict[str, Field]:
        """Each of the table's columns, by name."""
        return {field.name: field for field in fields_of(self.table, self.frame)}

    @property
    def is_hourly(self) -> bool:
        """Whether the table has one row for each hour."""
        return next(iter(self.fields)) == "hour"

    @property
    def value_columns(self) -> list[str]:
        """``columns``, less the hours of an hourly table, which cannot be overwritten."""
        if self.is_hourly and self.columns[0] == "hour":
            return self.columns[1:]
        return self.columns


class PastedCells(NamedTuple):
    """The values read from a pasted text."""

    first_row: int  # the table's row at which they begin, counted from 0
    columns: dict[str, list[Any]]  # by the column's name, in the case's units; None is a blank

    @property
    def row_count(self) -> int:
        """How many rows were pasted."""
        return len(next(iter(self.columns.values())))
