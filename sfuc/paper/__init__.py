"""The paper's Tables I to IV, for setting our own results beside. No solver reads them."""

from dataclasses import dataclass
from functools import cache

import pandas as pd

from sfuc.case import Case
from sfuc.common.arrays import Floats
from sfuc.common.paths import DATA, SAMPLES
from sfuc.importer import load_case
from sfuc.result import Result

# Some authors round to whole dollars and some cut the cents off, which can lose almost a dollar.
_ROUNDING = 1.0
_SYSTEMS = {"ten_unit": 10, **{f"ten_unit_x{n}": 10 * n for n in (2, 4, 6, 8, 10)}, "ieee118": 54}
_PRINTED = {
    "ten_unit": ("III", "table_iii_dispatch.csv"),
    "ieee118": ("IV", "table_iv_dispatch.csv"),
}


@dataclass(frozen=True, eq=False)
class PaperSystem:
    """A sample that the paper reports on, with the bound proved for it.

    ``published`` has the columns method, total_cost, seconds and below_optimum, cheapest first.
    ``printed`` is the dispatch that the paper prints as the table numbered ``table``, if any.
    """

    name: str
    case: Case
    lower_bound: float
    published: pd.DataFrame
    table: str | None
    printed: Floats | None

    @property
    def claim(self) -> float:
        """The cost that the paper reports for SF."""
        return float(self.published.set_index("method").at["SF", "total_cost"])


@cache
def _system(name: str) -> PaperSystem:
    results = pd.read_csv(DATA / "published_results.csv")
    bound = float(pd.read_csv(DATA / "reference.csv", index_col="case").at[name, "lower_bound"])
    rows = results[results["units"] == _SYSTEMS[name]].drop(columns="units")
    rows = rows.sort_values("total_cost", kind="stable", ignore_index=True)
    rows["below_optimum"] = rows["total_cost"] + _ROUNDING <= bound
    table, file = _PRINTED.get(name, (None, None))
    printed = pd.read_csv(DATA / file, index_col="name").to_numpy(float) if file else None
    return PaperSystem(name, load_case(SAMPLES / name), bound, rows, table, printed)


def paper_systems() -> dict[str, PaperSystem]:
    """The systems, by their names as samples."""
    return {name: _system(name) for name in _SYSTEMS}


def paper_system(case: Case) -> PaperSystem | None:
    """The paper's system that has exactly this case's figures, if there is one."""
    alike = (_system(name) for name, units in _SYSTEMS.items() if units == len(case.units))
    return next((system for system in alike if system.case == case), None)


def printed_text(result: Result) -> str:
    """How a schedule compares with the one that the paper prints for its case, if it prints one."""
    system = paper_system(result.case)
    if system is None or system.printed is None or result.commitment is None:
        return ""
    table, cells = f"the paper's Table {system.table}", f"{system.printed.size:,} cells"
    if differing := int((result.commitment.to_numpy(bool) != (system.printed > 0)).sum()):
        return f"This schedule differs from {table} in {differing} of its {cells}."
    return f"This is {table}: solved just now, it agrees in all {cells}."
