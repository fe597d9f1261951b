"""What renewables, storage, load shedding and any other components supply or draw, as a clause."""

from sfuc.case import Case
from sfuc.case.fields import RESULTS, TABLES
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import listing, mw
from sfuc.explain.wording import mwh
from sfuc.records import Resources

# By result table. Any other table that injects power is worded from its component's noun.
_CLAUSES = {
    "renewable_power": "renewable plants supply {}",
    "curtailed": "{} is curtailed",
    "charge": "storage charges {}",
    "discharge": "storage discharges {}",
    "shed": "{} of load is shed",
}


def component_totals_text(case: Case, resources: Resources, k: int | None = None) -> str:
    """A clause such as ``renewable plants supply 40 MW and storage charges 10 MW``.

    Args:
        case: The whole case.
        resources: The schedule of every component but the thermal units.
        k: An hour, counted from 0, for its MW. By default, the MWh of all hours.

    Returns:
        The clause, which is empty if no such component does anything.
    """
    clauses = []
    for table in case.result_tables():
        if table.name == "curtailed":
            values = (case.renewable_availability() - resources.renewable_power).clip(0)
        elif table.injection:
            values = resources.table(table.name)
        else:
            continue
        total = values.sum() if k is None else values[:, k].sum()
        if total > TOLERANCE_MW:
            clauses.append(_clause(table.name, mwh(total) if k is None else mw(total)))
    return listing(clauses)


def _clause(result_table: str, amount: str) -> str:
    if result_table in _CLAUSES:
        return _CLAUSES[result_table].format(amount)
    table = RESULTS[result_table]
    verb = "supply" if table.injection > 0 else "draw"
    return f"{TABLES[table.rows].plural} {verb} {amount}"
