"""A case as it is being edited: tables that need not be valid yet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import pandas as pd

from sfuc.case import Case, CaseError, Fault, Tables, from_tables, to_tables
from sfuc.case.fields import FIELDS, fields_of
from sfuc.case.samples import samples
from sfuc.common.paths import SAMPLES
from sfuc.importer import load_case
from sfuc.whatif import ReserveRule, switch_off

MAX_NAME = 100  # characters

# Whole numbers are held as floats too, so that 2.5 hours stays in its cell to be corrected.
_TYPES = {"number": "float64", "whole": "float64", "flag": "bool"}


@dataclass(frozen=True, eq=False)
class Draft:
    """Tables typed as ``typed_table`` gives them. They are shared, so never change one in place.

    ``sample`` names the sample that it grew from. The reserve column follows ``reserve``.
    ``rules_off`` are families of constraints that stay in the tables but are left out of ``case``.
    """

    tables: Tables
    name: str
    reserve: ReserveRule
    sample: str | None = None
    rules_off: tuple[str, ...] = ()

    @classmethod
    def of(cls, case: Case, sample: str | None = None) -> "Draft":
        """A draft of a valid case."""
        return cls(_tables(case), case.name or "Untitled case", ReserveRule.of(case), sample)

    @classmethod
    def blank(cls, name: str, units: int, hours: int) -> "Draft":
        """Tables of that size with nothing but the units' names and the hours."""
        rows: dict[str, list[dict[str, Any]]] = {table: [] for table in FIELDS}
        rows["units"] = [{"name": f"U{j + 1}"} for j in range(units)]
        rows["load"] = [{"hour": k + 1} for k in range(hours)]
        return cls({table: typed_table(table, rows[table]) for table in rows}, name, ReserveRule())

    @cached_property
    def is_sample(self) -> bool:
        """Whether it still has its sample's figures."""
        return self.sample is not None and self.same_as(sample_draft(self.sample))

    @property
    def title(self) -> str:
        """Its name in files and reports, which must not pass it off as a sample that it is not."""
        borrowed = (
            self.sample and not self.is_sample and self.name == sample_draft(self.sample).name
        )
        return f"{self.name} (edited)" if borrowed else self.name

    @cached_property
    def _reading(self) -> Case | tuple[Fault, ...]:
        try:
            return from_tables(self.tables, self.title)
        except CaseError as error:
            return error.faults

    @property
    def faults(self) -> tuple[Fault, ...]:
        """Everything that is wrong with the tables."""
        return () if isinstance(self._reading, Case) else self._reading

    @property
    def written(self) -> Case | None:
        """The case as the tables have it, with every rule on; ``None`` while there are faults."""
        return self._reading if isinstance(self._reading, Case) else None

    @cached_property
    def case(self) -> Case | None:
        """The case to solve; ``None`` while there are faults."""
        return self.written and switch_off(self.written, self.rules_off)

    def same_as(self, other: "Draft") -> bool:
        """Whether the two hold the same cells and rules, whatever they are called."""
        return self is other or (
            (self.reserve, self.rules_off) == (other.reserve, other.rules_off)
            and all(
                a is other.tables[n] or a.equals(other.tables[n]) for n, a in self.tables.items()
            )
        )

    def with_case(self, case: Case) -> "Draft":
        """With the tables of ``case``. The reserve rule is kept if the case still follows it."""
        rule = self.reserve if self.reserve.fits(case) else ReserveRule.of(case)
        return replace(self, tables=_tables(case), reserve=rule)

    def with_tables(self, **frames: pd.DataFrame) -> "Draft":
        """With new tables, by their names."""
        return replace(self, tables=self.tables | frames).with_reserve(self.reserve)

    def with_reserve(self, rule: ReserveRule) -> "Draft":
        """With the reserve column worked out by ``rule``."""
        units, load = self.tables["units"], self.tables["load"]
        # A faulty demand or p_max is reported once, in its own cell, and not again as reserve.
        demand = load["demand"].where(load["demand"] >= 0, 0.0).tolist()
        largest = max([0.0, *units["p_max"].dropna()])
        reserve = pd.Series(rule.series(demand, load["reserve"].tolist(), largest), dtype=float)
        tables = self.tables | {"load": load.assign(reserve=reserve)}
        return replace(self, tables=tables, reserve=rule)


def typed_table(table: str, rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """The table of that name with every column, from rows that may leave cells out."""
    columns = dict.fromkeys(name for row in rows for name in row)
    return pd.DataFrame(
        {
            field.name: pd.Series(
                [row.get(field.name) for row in rows], dtype=_TYPES.get(field.kind, "string")
            )
            for field in fields_of(table, columns)
        }
    )


def _tables(case: Case) -> Tables:
    whole = {t: {f.name: "float64" for f in FIELDS[t] if f.kind == "whole"} for t in FIELDS}
    return {table: frame.astype(whole[table]) for table, frame in to_tables(case).items()}


@cache
def sample_draft(name: str) -> Draft:
    """A sample under its title, or ``KeyError`` if there is none of that name."""
    title = {sample.name: sample.title for sample in samples()}[name]
    return Draft.of(replace(load_case(SAMPLES / name), name=title), name)
