"""The paper's Tables I to IV, for setting our own results beside. No solver reads them."""

from dataclasses import dataclass
from functools import cache

import pandas as pd

from sfuc.arrays import Floats
from sfuc.case import Case
from sfuc.io import load_case
from sfuc.paths import DATA, SAMPLES

# Some authors round to whole dollars and some cut the cents off, which can lose almost a dollar.
_ROUNDING = 1.0
_SYSTEMS = ("ten_unit", *(f"ten_unit_x{copies}" for copies in (2, 4, 6, 8, 10)), "ieee118")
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


@cache
def paper_systems() -> dict[str, PaperSystem]:
    """The systems, by their names as samples."""
    results = pd.read_csv(DATA / "published_results.csv")
    bounds, systems = pd.read_csv(DATA / "reference.csv", index_col="case")["lower_bound"], {}
    for name in _SYSTEMS:
        case, bound = load_case(SAMPLES / name), float(bounds[name])
        rows = results[results["units"] == len(case.units)].drop(columns="units")
        rows = rows.sort_values("total_cost", kind="stable", ignore_index=True)
        rows["below_optimum"] = rows["total_cost"] + _ROUNDING <= bound
        table, file = _PRINTED.get(name, (None, None))
        printed = pd.read_csv(DATA / file, index_col="name").to_numpy(float) if file else None
        systems[name] = PaperSystem(name, case, bound, rows, table, printed)
    return systems


def paper_system(case: Case) -> PaperSystem | None:
    """The paper's system that has exactly this case's figures, if there is one."""
    return next((system for system in paper_systems().values() if system.case == case), None)
