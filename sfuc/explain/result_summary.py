"""A final schedule summed up, for the Results page, the report and the command line.

First come the sentences, then the tables of costs, then the table of hours. Every cost is the
checker's. Components are taken from ``Case.result_tables`` and ``Verdict.other_costs``, so a new
one appears here with no edit. Unless it says otherwise, a function needs a result with a schedule.
"""

from typing import Any

import numpy as np
import pandas as pd

from sfuc.case import Case
from sfuc.case.fields import RESULTS, TABLES
from sfuc.case.schema import ResultTable
from sfuc.checker import Verdict
from sfuc.common.arrays import Floats
from sfuc.common.phrases import CENT, count, hours_text, listing, money
from sfuc.explain.prices import exact_prices, price_names
from sfuc.explain.wording import gap_text, mwh, on_or_off
from sfuc.formats.frames import cost_kinds, result_frame
from sfuc.methods.table import METHODS, guide_to
from sfuc.result import Result

COMPILING_NOTE = "The first solves after an install take longer, while sfuc compiles its solvers."
SHED = "Load is shed"  # how a notice of load shedding begins

# The note under the table of ``cost_by_stage``.
SCOPE_KEY = (
    "A stage that schedules only the thermal units is costed and checked on one bus, against the "
    "net load. Its cost leaves out the other components, such as renewables, storage and load "
    "shedding."
)

_ZERO_MW = 1e-4  # anything smaller is rounding error
# Any other kind of cost is shown under its own name.
_COST_TITLES = {"start": "Start-up", "shutdown": "Shutdown", "plants": "Renewables"}
_THERMAL_CONSTRAINTS = (
    "power balance",
    "reserve",
    "output limits",
    "ramp limits",
    "minimum up and down times",
    "must-run units",
    "pins",
)
# By input table. Any other component's constraints are worded from its noun.
_COMPONENT_CONSTRAINTS = {
    "renewables": "renewable availability",
    "storage": "storage limits on both power and energy",
    "system": "limits on load shedding",
    "lines": "flow limits (by its own power flow)",
}
# Behind more columns of units than this, nobody would find the prices.
_MAX_UNITS_BEFORE_PRICES = 20
_MAX_UNITS_BEFORE_PRICES_WITH_COMPONENTS = 5


def verdict_of(result: Result) -> Verdict:
    """The checker's verdict on the schedule of ``result``, or ``ValueError`` if it has none."""
    if result.verdict is None:
        raise ValueError("the result has no schedule")
    return result.verdict


def verdict_text(result: Result) -> str:
    """Say which constraints the checker has verified in the schedule of ``result``."""
    verdict_of(result)
    case = result.case
    constraints = list(_THERMAL_CONSTRAINTS)
    for name in _result_tables_by_component(case):
        default = f"the limits of {TABLES[name].plural}"
        constraints.append(_COMPONENT_CONSTRAINTS.get(name, default))
    return (
        "The checker, which shares no logic with the solvers, passed this schedule of "
        f"{count(len(case.units), 'unit')} over {count(case.hours, 'hour')}. "
        f"It checked {listing(constraints, len(constraints))}."
    )


def quality_text(result: Result) -> str:
    """A phrase that names the method of any ``result``, and what is proved about its cost."""
    text = f"by {METHODS[result.method].title}"
    if result.reading == "exact" and not result.lower_bound:
        text += " in the exact reading"
    if result.used_milp_fallback:
        text += " with the MILP fallback"
    if result.total_cost is None or result.lower_bound is None:
        return text
    return f"{text}, {gap_text(result.total_cost, result.lower_bound)}"


def shed_text(result: Result) -> str:
    """How much load any ``result`` sheds, when, where and at what cost; empty if it sheds none."""
    shed = result.shed
    if shed is None:
        return ""
    is_shed = shed > _ZERO_MW
    if not is_shed.any(axis=None):
        return ""
    energy = shed.to_numpy().sum()
    text = f"{SHED}: {mwh(energy)} in {hours_text(shed.columns[is_shed.any()])}"
    if result.case.lines:
        buses = list(shed.index[is_shed.any(axis=1)])
        text += f", at {'bus' if len(buses) == 1 else 'buses'} {listing(buses, 5)}"
    cost = energy * (result.case.shedding_cost or 0.0)
    return f"{text}, which costs {money(cost, 0)}."


def totals(result: Result) -> list[tuple[str, str, str]]:
    """A title, an amount and a note for any CO2 and any curtailment in ``result``."""
    if result.emissions is None and not result.case.renewables:
        return []
    sums, found = result_frame(result, "hours").sum(), []
    if "emissions" in sums:
        served = sums["demand"] - sums.get("shed", 0.0)
        rate = sums["emissions"] / served if served else 0.0
        found.append(("CO2", _amount_text(sums["emissions"], "t"), f"{rate:.2f} t/MWh served"))
    if "curtailed" in sums:
        available = sums["curtailed"] + sums["renewable_power"] + sums["renewable"]
        share = sums["curtailed"] / available if available else 0.0
        amount = _amount_text(sums["curtailed"], "MWh")
        found.append(("Curtailed", amount, f"{share:.1%} of available"))
    return found


def _amount_text(value: float, unit: str) -> str:
    decimals = 1 if 0.05 <= value < 100 else 0
    return f"{value:,.{decimals}f} {unit}"


def cost_by_kind(result: Result) -> pd.DataFrame:
    """Each kind of cost of ``result`` in $, and its share of the total in percent."""
    kinds = cost_kinds(result.case, verdict_of(result))
    costs = pd.Series({_cost_title(kind): table.sum() for kind, table in kinds.items()})
    share = 100 * costs / (costs.sum() or np.nan)
    return pd.DataFrame({"Kind": costs.index, "Cost": costs.array, "Share": share.array})


def cost_by_stage(result: Result) -> pd.DataFrame:
    """The true cost in $ after each stage of ``result``, and how many violations then remain."""
    verdicts = [result.check(stage) for stage in result.stages]
    costs = pd.Series([verdict.total_cost for verdict in verdicts], dtype=float)
    columns: dict[str, Any] = {"Stage": [guide_to(stage.name).title for stage in result.stages]}
    if not result.case.units_only:
        columns["Scope"] = [
            "The whole case" if stage.resources else "Thermal units only" for stage in result.stages
        ]
    columns["Cost"] = costs
    columns["Change"] = costs.diff().round(2) + 0.0  # adding 0.0 turns -0.0 into 0.0
    columns["Violations"] = [len(verdict.violations) for verdict in verdicts]
    return pd.DataFrame(columns)


def cost_by_unit(result: Result) -> pd.DataFrame:
    """Each thermal unit's hours on, energy, emissions and costs in $, in ``result``."""
    verdict = verdict_of(result)
    costs = {
        _cost_title(kind): table.sum(axis=1)
        for kind, table in cost_kinds(result.case, verdict).items()
        if kind not in verdict.other_costs
    }
    energy = np.asarray(result.power).sum(axis=1)
    total = np.sum(list(costs.values()), axis=0)
    columns: dict[str, Any] = {
        "Unit": result.case.unit_names,
        "Hours on": np.asarray(result.commitment).sum(axis=1),
        "MWh": energy,
    }
    if verdict.emissions is not None:
        columns["CO2 (t)"] = verdict.emissions.sum(axis=1)
    columns |= costs
    columns["Total"] = total
    columns["Per MWh"] = total / np.where(energy > 0, energy, np.nan)
    return pd.DataFrame(columns)


def cost_by_component(result: Result) -> pd.DataFrame:
    """The energy and the cost in $ of each supplier in ``result`` that is not a thermal unit.

    There is a row for each renewable plant, storage unit, bus that sheds load, and so on. With
    ``cost_by_unit`` the costs add up to the total. The table is empty if there is no such row.
    """
    parts = []
    for tables in _result_tables_by_component(result.case).values():
        parts += [_supplier_rows(result, each, tables) for each in tables if each.injection > 0]
    # A component may have costs that are not a price for each MWh supplied.
    total = sum(cost.sum() for cost in verdict_of(result).other_costs.values())
    remainder = total - sum(part["Cost"].sum() for part in parts)
    if abs(remainder) >= CENT + 1e-9 * abs(total):
        row = {"Kind": "Other", "MWh": np.nan, "Cost": remainder}
        parts.append(pd.DataFrame(row, index=["Other costs"]))
    if not parts:
        return pd.DataFrame()
    table = pd.concat(parts).reset_index(names="Name")
    sheds_nothing = (table["Kind"] == RESULTS["shed"].title) & (table["MWh"] <= _ZERO_MW)
    table = table[~sheds_nothing].reset_index(drop=True)
    return table[[*table.columns.drop("Cost"), "Cost"]]


def _supplier_rows(result: Result, supply: ResultTable, tables: list[ResultTable]) -> pd.DataFrame:
    """The rows of one component, which has the result ``tables`` and supplies ``supply``."""
    case, power = result.case, _result_table(result, supply)
    if supply.name == "shed":
        kind, prices = supply.title, [case.shedding_cost or 0.0] * len(power)
    else:
        kind = TABLES[supply.rows].noun.capitalize()
        prices = [getattr(row, "cost_linear", 0.0) for row in getattr(case, supply.rows)]
    energy = power.sum(axis=1)
    columns: dict[str, Any] = {"Kind": kind, "MWh": energy}
    for table in tables:
        if table.unit == "MW" and table.injection <= 0 and table.rows == supply.rows:
            columns[f"{table.title} (MWh)"] = _result_table(result, table).sum(axis=1)
    columns["Cost"] = energy * prices
    return pd.DataFrame(columns)


def hours_owed(result: Result) -> pd.DataFrame:
    """The units of ``result`` whose minimum up or down time lasts beyond the horizon."""
    owed = verdict_of(result).owed_hours
    units = np.flatnonzero(owed)
    return pd.DataFrame(
        {
            "Unit": [result.case.unit_names[j] for j in units],
            "Must stay": [on_or_off(owed[j] > 0) for j in units],
            "More hours": np.abs(owed[units]),
        }
    )


def table_key(result: Result) -> str:
    """The note that explains the columns of ``by_hour(result)``."""
    text = (
        "Power is in MW. A unit is blank where it is off. Reserve is the requirement, and headroom "
        "is the reserve that the running units hold."
    )
    if result.case.storage:
        text += " The state of charge is at the end of the hour."
    if result.case.lines:
        text += " The mean locational marginal price (LMP) weights each bus by its load."
    return text


def by_hour(result: Result) -> pd.DataFrame:
    """The schedule of ``result`` as a textbook prints it: a row an hour, and a row of totals.

    The columns are the demand, each component's total, each unit's output (blank where it is
    off), the reserve, the prices and the costs. They are in MW unless the heading says otherwise.
    """
    case, hours = result.case, result_frame(result, "hours")
    load = {"Hour": hours["hour"].astype(str), "Demand": hours["demand"]}
    load |= _component_columns(case, hours)
    system = _system_columns(result, hours)
    # No unit's name ends in a space, so one is added where a unit is named like another column.
    names = [f"{name} " if name in load or name in system else name for name in case.unit_names]
    output = np.where(np.asarray(result.commitment), np.asarray(result.power), np.nan)
    units = pd.DataFrame(output.T, columns=names)

    few = _MAX_UNITS_BEFORE_PRICES if case.units_only else _MAX_UNITS_BEFORE_PRICES_WITH_COMPONENTS
    if len(names) <= few:
        table = pd.concat([pd.DataFrame(load), units, pd.DataFrame(system)], axis=1)
    else:
        table = pd.concat([pd.DataFrame(load), pd.DataFrame(system), units], axis=1)

    # Prices and stored energy have no meaningful sum over the hours.
    not_summed = ["Hour", "Reserve", "Headroom"]
    not_summed += [heading for heading in load | system if heading.endswith("MWh)")]
    total = pd.DataFrame([table.drop(columns=not_summed).sum()]).assign(Hour="Total")
    return pd.concat([table, total], ignore_index=True).round(6)


def tables_without_hourly_total(result: Result) -> dict[str, pd.DataFrame]:
    """The tables of ``result`` that neither ``by_hour`` nor the network's figures show, by title.

    Each has a column "Hour", and a column for each row of its component.
    """
    network_tables = {table.name for table in TABLES["lines"].results}
    tables = {}
    for table in result.case.result_tables():
        if table.hourly_total or table.name in network_tables:
            continue
        by_row = _result_table(result, table).T.rename(columns={"Hour": "Hour "})
        by_row.insert(0, "Hour", by_row.index.astype(str))
        tables[f"{table.title} ({table.unit})"] = by_row.reset_index(drop=True)
    return tables


def _component_columns(case: Case, hours: pd.DataFrame) -> dict[str, Any]:
    """The hourly total of each result table that has one, by heading."""
    columns = {}
    for table in case.result_tables():
        if table.hourly_total:
            heading = table.title if table.unit == "MW" else f"{table.title} ({table.unit})"
            columns[heading] = hours[table.name]
    return columns


def _system_columns(result: Result, hours: pd.DataFrame) -> dict[str, Any]:
    """The load table's renewables, the reserve, the prices, the costs and the emissions."""
    case = result.case
    columns: dict[str, Any] = {}
    if any(case.renewable_max):
        columns["Other renewables" if case.renewables else "Renewables"] = hours["renewable"]
    columns["Reserve"] = hours["reserve"]
    columns["Headroom"] = (hours["available"] - hours["thermal"]).clip(lower=0)

    prices = price_names(case, hours["price"], exact_prices(case, result.stages[-1]))
    lmps = result.bus_prices
    if lmps is not None:
        prices |= {"Lowest LMP": lmps.min().array, "Highest LMP": lmps.max().array}
    for name, values in prices.items():
        columns[f"{name} ($/MWh)"] = values

    for kind, table in cost_kinds(case, verdict_of(result)).items():
        cost: Floats = table.sum(axis=0)
        if kind in ("running", "start") or cost.any():
            columns[f"{_cost_title(kind)} ($)"] = cost
    if "emissions" in hours:
        columns["CO2 (t)"] = hours["emissions"]
    return columns


def _cost_title(kind: str) -> str:
    return _COST_TITLES.get(kind, kind.capitalize())


def _result_tables_by_component(case: Case) -> dict[str, list[ResultTable]]:
    """The case's result tables, under the name of the input table that each belongs to."""
    present = {table.name for table in case.result_tables()}
    grouped = {
        name: [RESULTS[table.name] for table in component.results if table.name in present]
        for name, component in TABLES.items()
    }
    return {name: tables for name, tables in grouped.items() if tables}


def _result_table(result: Result, table: ResultTable) -> pd.DataFrame:
    values = result.table(table.name)
    if values is None:
        raise ValueError("the result has no schedule")
    return values
