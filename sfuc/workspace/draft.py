"""A case as it is being edited: three tables that need not be valid yet."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import pandas as pd

from sfuc.case import Case, CaseError, Fault, Tables, from_tables, to_tables
from sfuc.io import load_case
from sfuc.paths import SAMPLES
from sfuc.samples import samples
from sfuc.whatif import ReserveRule, switch_off


@dataclass(frozen=True, eq=False)
class Draft:
    """Tables typed as ``to_tables`` gives them. They are shared, so never change one in place.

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
        return cls(to_tables(case), case.name or "Untitled case", ReserveRule.of(case), sample)

    @cached_property
    def _reading(self) -> Case | tuple[Fault, ...]:
        try:
            return from_tables(*self.tables, name=self.name)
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
            and all(a is b or a.equals(b) for a, b in zip(self.tables, other.tables, strict=True))
        )

    def with_case(self, case: Case) -> "Draft":
        """With the tables of ``case``. The reserve rule is kept if the case still follows it."""
        largest = max(unit.p_max for unit in case.units)
        follows = self.reserve.series(case.demand, case.reserve, largest) == case.reserve
        rule = self.reserve if follows else ReserveRule.of(case)
        return replace(self, tables=to_tables(case), reserve=rule)

    def with_tables(self, **frames: pd.DataFrame) -> "Draft":
        """With new ``units``, ``load`` or ``pins``."""
        return replace(self, tables=self.tables._replace(**frames)).with_reserve(self.reserve)

    def with_reserve(self, rule: ReserveRule) -> "Draft":
        """With the reserve column worked out by ``rule``."""
        units, load, _ = self.tables
        # A faulty demand or p_max is reported once, in its own cell, and not again as reserve.
        demand = load["demand"].where(load["demand"] >= 0, 0.0).tolist()
        largest = max([0.0, *units["p_max"].dropna()])
        reserve = pd.Series(rule.series(demand, load["reserve"].tolist(), largest), dtype=float)
        tables = self.tables._replace(load=load.assign(reserve=reserve))
        return replace(self, tables=tables, reserve=rule)


@cache
def sample_draft(name: str) -> Draft:
    """A sample under its title, or ``KeyError`` if there is none of that name."""
    title = {sample.name: sample.title for sample in samples()}[name]
    return Draft.of(replace(load_case(SAMPLES / name), name=title), name)
