"""The draft: the case that a user is editing, held as tables that need not be valid.

A ``Case`` is always valid, so it cannot hold a half-typed table. The editor works on a draft, which
yields either a case or a list of faults.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from sfuc.case import Case, CaseError, Fault, Tables, from_tables, to_tables
from sfuc.case.fields import FIELDS, fields_of
from sfuc.case.samples import samples
from sfuc.case.schema import Kind
from sfuc.common.paths import SAMPLES
from sfuc.formats.limits import MAX_CASE_NAME
from sfuc.importer import load_case
from sfuc.whatif import ReserveRule, switch_off

MAX_NAME = MAX_CASE_NAME  # so that saved files keep the whole name
EDITED_SUFFIX = " (edited)"

# By the kind of field; any other kind is held as a string. Whole numbers are held as floats, so
# that a mistake such as 2.5 hours stays in its cell to be corrected.
_DTYPES = {"number": "float64", "whole": "float64", "flag": "bool"}


@dataclass(frozen=True, eq=False)
class Draft:
    """A case being edited. It is immutable: every edit makes a new draft.

    Attributes:
        tables: Every table of the case, with the column types of ``typed_table``. Drafts share
            their unchanged tables, so a table must never be changed in place.
        name: The name that the user sees.
        reserve: How the load table's reserve column is computed, such as 10% of demand.
        sample: The name of the sample from which the draft was made, if any.
        rules_off: The families of constraints that are switched off, as keys of
            ``sfuc.whatif.FAMILIES``. Their data stays in the tables but is left out of ``case``.
    """

    tables: Tables
    name: str
    reserve: ReserveRule
    sample: str | None = None
    rules_off: tuple[str, ...] = ()

    @classmethod
    def of(cls, case: Case, sample: str | None = None) -> "Draft":
        """A draft of ``case``. ``sample`` is the name of the sample that it is, if any."""
        return cls(
            tables=_tables_of(case),
            name=case.name or "Untitled case",
            reserve=ReserveRule.of(case),
            sample=sample,
        )

    @classmethod
    def blank(cls, name: str, units: int, hours: int) -> "Draft":
        """A draft called ``name`` with that many units and hours, and no data in them."""
        rows: dict[str, list[dict[str, Any]]] = {table: [] for table in FIELDS}
        rows["units"] = [{"name": f"U{number}"} for number in range(1, units + 1)]
        rows["load"] = [{"hour": hour} for hour in range(1, hours + 1)]
        tables = {table: typed_table(table, rows[table]) for table in rows}
        return cls(tables=tables, name=name, reserve=ReserveRule())

    @cached_property
    def is_sample(self) -> bool:
        """Whether the draft was made from a sample and still has that sample's data."""
        return self.sample is not None and self.same_as(sample_draft(self.sample))

    @property
    def title(self) -> str:
        """The name for files and reports. An edited sample that kept its name is marked as such."""
        if self.sample and not self.is_sample and self.name == sample_draft(self.sample).name:
            return self.name + EDITED_SUFFIX
        return self.name

    @cached_property
    def _case_or_faults(self) -> Case | tuple[Fault, ...]:
        try:
            return from_tables(self.tables, self.title)
        except CaseError as error:
            return error.faults

    @property
    def faults(self) -> tuple[Fault, ...]:
        """Everything that is wrong with the tables."""
        return () if isinstance(self._case_or_faults, Case) else self._case_or_faults

    @property
    def case_as_entered(self) -> Case | None:
        """The case in the tables, with no constraint switched off; ``None`` if there are faults."""
        return self._case_or_faults if isinstance(self._case_or_faults, Case) else None

    @cached_property
    def case(self) -> Case | None:
        """The case to solve, less the switched-off constraints; ``None`` if there are faults."""
        if self.case_as_entered is None:
            return None
        return switch_off(self.case_as_entered, self.rules_off)

    def same_as(self, other: "Draft") -> bool:
        """Whether ``other`` has the same data and constraints. The names may differ."""
        if self is other:
            return True
        if self.reserve != other.reserve or self.rules_off != other.rules_off:
            return False
        return all(
            frame is other.tables[table] or frame.equals(other.tables[table])
            for table, frame in self.tables.items()
        )

    def with_case(self, case: Case) -> "Draft":
        """A copy with the tables of ``case``. The reserve rule is kept if that case follows it."""
        rule = self.reserve if self.reserve.fits(case) else ReserveRule.of(case)
        return replace(self, tables=_tables_of(case), reserve=rule)

    def with_tables(self, **frames: pd.DataFrame) -> "Draft":
        """A copy in which ``frames`` replace the tables of their names. Reserve is recomputed."""
        typed = {table: _retyped(table, frame) for table, frame in frames.items()}
        return replace(self, tables=self.tables | typed).with_reserve(self.reserve)

    def with_reserve(self, rule: ReserveRule) -> "Draft":
        """A copy whose reserve column is computed by ``rule``."""
        units, load = self.tables["units"], self.tables["load"]
        # A faulty demand or p_max is reported once, in its own cell, and not again as reserve.
        demand = numbers_in(load["demand"]).clip(lower=0.0).fillna(0.0).tolist()
        largest_unit = max([0.0, *numbers_in(units["p_max"]).dropna()])
        reserve = rule.series(demand, load["reserve"].tolist(), largest_unit)
        load = load.assign(reserve=typed_column("number", reserve))
        return replace(self, tables=self.tables | {"load": load}, reserve=rule)


def typed_table(table: str, rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Build one table of a draft, with every column and the right column types.

    Args:
        table: The table's name, such as ``units``.
        rows: Each row's cells by column name. A cell that is left out is blank.
    """
    given_columns = dict.fromkeys(name for row in rows for name in row)
    columns = {}
    for field in fields_of(table, given_columns):
        cells = [row.get(field.name) for row in rows]
        columns[field.name] = typed_column(field.kind, cells)
    return pd.DataFrame(columns)


def typed_column(kind: Kind, cells: Sequence[Any]) -> pd.Series:
    """Build a column of a draft for a field of that ``kind``. A blank cell is ``None`` or NaN.

    Text that was typed where a number or a flag belongs stays in its cell, to be corrected. Until
    then the column has the type ``object``, so compute with ``numbers_in(column)``.
    """
    if kind not in _DTYPES:
        return pd.Series(cells, dtype="string")
    if not any(isinstance(cell, str) for cell in cells):
        return pd.Series(cells, dtype=_DTYPES[kind])
    others = typed_column(kind, [None if isinstance(cell, str) else cell for cell in cells])
    mixed = [
        cell if isinstance(cell, str) else other
        for cell, other in zip(cells, others.tolist(), strict=True)
    ]
    return pd.Series(mixed, dtype=object)


def numbers_in(column: pd.Series) -> pd.Series:
    """A draft's ``column`` of numbers, with NaN in place of any text."""
    if column.dtype != object:
        return column
    return column.map(lambda cell: math.nan if isinstance(cell, str) else cell).astype(float)


def _retyped(table: str, frame: pd.DataFrame) -> pd.DataFrame:
    """The table with the usual type for each column of numbers that no longer holds text."""
    mixed = [name for name, dtype in frame.dtypes.items() if dtype == np.dtype(object)]
    if mixed:
        frame = frame.copy()
        for field in fields_of(table, frame):
            if field.name in mixed:
                column = typed_column(field.kind, frame[field.name].tolist())
                frame[field.name] = column.set_axis(frame.index)
    return frame


@cache
def sample_draft(name: str) -> Draft:
    """A draft of the sample ``name``, such as ``ten_unit``, named with the sample's title.

    Raises:
        KeyError: If there is no such sample.
    """
    titles = {sample.name: sample.title for sample in samples()}
    title = titles[name]
    return Draft.of(replace(load_case(SAMPLES / name), name=title), sample=name)


def _tables_of(case: Case) -> Tables:
    tables = {}
    for table, frame in to_tables(case).items():
        whole_numbers = [field.name for field in FIELDS[table] if field.kind == "whole"]
        tables[table] = frame.astype(dict.fromkeys(whole_numbers, _DTYPES["whole"]))
    return tables
