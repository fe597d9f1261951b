"""The results that the SF paper publishes in its Tables I to IV, to compare sfuc's own with.

The Compare page and the lessons use them. No solver does. README.md in this folder describes the
data files and their sources.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import pandas as pd

from sfuc.case import Case
from sfuc.common.arrays import Floats, read_only
from sfuc.common.paths import DATA, SAMPLES
from sfuc.importer import load_case
from sfuc.result import Result

# In $. Some authors round to whole dollars and some drop the cents, which loses up to a dollar.
_ROUNDING_ERROR = 1.0


class _TestSystem(NamedTuple):
    """A test system's size, and the number and the file of the table that prints its dispatch."""

    units: int
    table: str | None = None
    dispatch_file: str | None = None


# By the name of the sample case.
_TEST_SYSTEMS = {
    "ten_unit": _TestSystem(units=10, table="III", dispatch_file="table_iii_dispatch.csv"),
    "ten_unit_x2": _TestSystem(units=20),
    "ten_unit_x4": _TestSystem(units=40),
    "ten_unit_x6": _TestSystem(units=60),
    "ten_unit_x8": _TestSystem(units=80),
    "ten_unit_x10": _TestSystem(units=100),
    "ieee118": _TestSystem(units=54, table="IV", dispatch_file="table_iv_dispatch.csv"),
}


@dataclass(frozen=True, eq=False)
class PaperSystem:
    """A test system of the paper, with the results that the paper gives for it.

    Attributes:
        name: The name of the sample case.
        case: That case.
        lower_bound: A proven lower bound on its cost, in $.
        table: The number of the paper's table that prints its dispatch, if one does.
        printed: That dispatch in MW, (units, hours).
    """

    name: str
    case: Case
    lower_bound: float
    table: str | None
    printed: Floats | None
    _published: pd.DataFrame

    @property
    def published(self) -> pd.DataFrame:
        """A copy of the results of every method that the paper lists, cheapest first.

        The columns are ``method``, ``total_cost`` in $, ``seconds``, and ``below_optimum``, which
        marks a cost that is too low for any feasible schedule.
        """
        return self._published.copy()

    @property
    def reported_cost(self) -> float:
        """The cost that the paper reports for SF, in $."""
        return float(self._published.set_index("method").at["SF", "total_cost"])


@cache
def _load_system(name: str) -> PaperSystem:
    system = _TEST_SYSTEMS[name]
    bounds = pd.read_csv(DATA / "reference.csv", index_col="case")
    lower_bound = float(bounds.at[name, "lower_bound"])
    printed = None
    if system.dispatch_file is not None:
        dispatch = pd.read_csv(DATA / system.dispatch_file, index_col="name")
        printed = read_only(dispatch.to_numpy(float))
    return PaperSystem(
        name=name,
        case=load_case(SAMPLES / name),
        lower_bound=lower_bound,
        table=system.table,
        printed=printed,
        _published=_published_results(system.units, lower_bound),
    )


def _published_results(units: int, lower_bound: float) -> pd.DataFrame:
    results = pd.read_csv(DATA / "published_results.csv")
    rows = results[results["units"] == units].drop(columns="units")
    rows = rows.sort_values("total_cost", kind="stable", ignore_index=True)
    rows["below_optimum"] = rows["total_cost"] + _ROUNDING_ERROR <= lower_bound
    return rows


def paper_systems() -> dict[str, PaperSystem]:
    """All of the paper's test systems, by the names of their sample cases."""
    return {name: _load_system(name) for name in _TEST_SYSTEMS}


def paper_system(case: Case) -> PaperSystem | None:
    """The paper's test system whose data are exactly those of ``case``, or ``None``."""
    for name, system in _TEST_SYSTEMS.items():
        if system.units == len(case.units) and _load_system(name).case == case:
            return _load_system(name)
    return None


def comparison_with_paper(result: Result) -> str:
    """A sentence that compares the commitment of ``result`` with the one printed in the paper.

    It is empty if the paper prints no schedule for the case, or if the result has none.
    """
    system = paper_system(result.case)
    if system is None or system.printed is None or result.commitment is None:
        return ""
    table = f"the paper's Table {system.table}"
    unit_hours = f"{system.printed.size:,} unit-hours"
    differing = int((result.commitment.to_numpy(bool) != (system.printed > 0)).sum())
    if differing:
        return f"This schedule differs from {table} in {differing} of its {unit_hours}."
    return f"This is {table}: solved just now, it agrees in all {unit_hours}."
