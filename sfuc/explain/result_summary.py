"""A result's costs and debts as tables, all priced by the checker."""

import numpy as np
import pandas as pd

from sfuc.checker import Verdict
from sfuc.common.phrases import count, hours_text, listing, money, mw
from sfuc.explain.prices import exact_prices, price_names
from sfuc.explain.words import gap_text
from sfuc.formats.frames import cost_kinds, result_frame
from sfuc.methods.table import METHODS, guide_to
from sfuc.result import Result

FIRST_TIMES = "The first solves after an install take longer, while sfuc compiles its solvers."
TABLE_KEY = "Power is in MW. A unit is blank where it is off. Spare is the reserve that is held."
UNITS_ALONE = "Units alone"
SEES_KEY = (
    "A stage that sees units alone is priced and checked on one bus, under the load that is left "
    "for them. Its cost leaves out plants, storage and shedding."
)
SHED = "Load is shed"
_NONE_MW = 1e-4  # less is rounding
_TITLES = {"start": "Starts", "shutdown": "Shutdowns"}  # other kinds of cost keep their names
_BESIDE = {"renewable_power": "Plants", "discharge": "Discharge", "charge": "Charge"}
_BESIDE |= {"shed": "Shed", "curtailed": "Curtailed", "energy": "Stored (MWh)"}


def verdict_of(result: Result) -> Verdict:
    """The checker's verdict on the final schedule, or ``ValueError`` if there is none."""
    if result.verdict is None:
        raise ValueError("the result has no schedule")
    return result.verdict


def verdict_text(result: Result) -> str:
    """What the checker has verified."""
    verdict_of(result)
    case = result.case
    size = f"{count(len(case.units), 'unit')} over {count(case.hours, 'hour')}"
    rules = ["balance", "reserve", "output limits", "ramps", "minimum times", "must-run", "pins"]
    rules += ["what plants offer"] * bool(case.renewables)
    rules += ["the stores' power and energy"] * bool(case.storage)
    rules += ["what may be shed"] * (case.shedding_cost is not None)
    rules += ["line limits, by a power flow of its own"] * bool(case.lines)
    return (
        f"The checker, which shares no logic with the solvers, passed this schedule of {size}: "
        f"{listing(rules, len(rules))}."
    )


def shed_text(result: Result) -> str:
    """How much load is shed, when, where and at what cost; empty if all is served."""
    if (shed := result.shed) is None or not (short := shed > _NONE_MW).any(axis=None):
        return ""
    buses, energy = list(shed.index[short.any(axis=1)]), shed.to_numpy().sum()
    where = f", at bus{'es' * (len(buses) > 1)} {listing(buses, 5)}" * bool(result.case.lines)
    when, cost = hours_text(shed.columns[short.any()]), energy * (result.case.shedding_cost or 0.0)
    return f"{SHED}: {mw(energy)}h in {when}{where}, which costs {money(cost, 0)}."


def totals(result: Result) -> list[tuple[str, str, str]]:
    """A title, an amount and a note for CO2 and for curtailment, where the case has them."""
    if result.emissions is None and not result.case.renewables:
        return []
    sums, found = result_frame(result, "hours").sum(), []
    if "emissions" in sums:
        rate = sums["emissions"] / (sums["demand"] - sums.get("shed", 0.0) or np.inf)
        found.append(("CO2", _amount(sums["emissions"], "t"), f"{rate:.2f} t/MWh served"))
    if "curtailed" in sums:
        offered = sums["curtailed"] + sums["renewable_power"] + sums["renewable"]
        share = f"{sums['curtailed'] / (offered or np.inf):.1%} of the offer"
        found.append(("Curtailed", _amount(sums["curtailed"], "MWh"), share))
    return found


def _amount(value: float, unit: str) -> str:
    return f"{value:,.{int(0.05 <= value < 100)}f} {unit}"


def quality_text(result: Result) -> str:
    """The method, and what is proved about the cost."""
    text = f"by {METHODS[result.method].title}"
    text += " in the exact reading" * (not result.lower_bound and result.reading == "exact")
    text += " with the MILP fallback" if result.used_milp_fallback else ""
    if result.total_cost is None or result.lower_bound is None:
        return text
    return f"{text}, {gap_text(result.total_cost, result.lower_bound)}"


def cost_by_kind(result: Result) -> pd.DataFrame:
    """Costs that add up to the total, with their shares of it in percent."""
    costs = pd.Series({kind: table.sum() for kind, table in _kinds(result).items()})
    share = 100 * costs / (costs.sum() or np.nan)
    return pd.DataFrame({"Kind": costs.index, "Cost": costs.array, "Share": share.array})


def cost_by_stage(result: Result) -> pd.DataFrame:
    """The true cost after each stage, and how many rules that schedule still breaks."""
    verdicts = [result.check(stage) for stage in result.stages]
    costs = pd.Series([verdict.total_cost for verdict in verdicts], dtype=float)
    sees = ["The whole case" if stage.resources else UNITS_ALONE for stage in result.stages]
    return pd.DataFrame(
        {
            "Stage": [guide_to(stage.name).title for stage in result.stages],
            **({} if result.case.units_only else {"Sees": sees}),
            "Cost": costs,
            "Change": costs.diff().round(2) + 0.0,  # adding 0.0 turns -0.0 into 0.0
            "Broken rules": [len(verdict.violations) for verdict in verdicts],
        }
    )


def cost_by_unit(result: Result) -> pd.DataFrame:
    """Each unit's hours on, energy and costs."""
    verdict = verdict_of(result)
    own = (pair for pair in _kinds(result).items() if pair[0].lower() not in verdict.other_costs)
    kinds = {kind: table.sum(axis=1) for kind, table in own}
    energy, total = np.asarray(result.power).sum(axis=1), np.sum(list(kinds.values()), axis=0)
    return pd.DataFrame(
        {
            "Unit": result.case.unit_names,
            "Hours on": np.asarray(result.commitment).sum(axis=1),
            "MWh": energy,
            **({} if verdict.emissions is None else {"CO2 (t)": verdict.emissions.sum(axis=1)}),
            **kinds,
            "Total": total,
            "Per MWh": total / np.where(energy > 0, energy, np.nan),
        }
    )


def cost_beside_units(result: Result) -> pd.DataFrame:
    """Each plant, store and bus that sheds. With the units' costs, these make the total."""
    case, parts = result.case, []

    def part(kind: str, given: pd.DataFrame, prices: list[float], **more: pd.DataFrame) -> None:
        energy = given.sum(axis=1)
        sums = {f"{name} (MWh)": table.sum(axis=1) for name, table in more.items()}
        parts.append(pd.DataFrame({"Kind": kind, "MWh": energy, **sums, "Cost": energy * prices}))

    if (plants := result.renewable_power) is not None:
        part("Plant", plants, [p.cost_linear for p in case.renewables], Curtailed=result.curtailed)
    if (stores := result.discharge) is not None:
        part("Store", stores, [s.cost_linear for s in case.storage], Charged=result.charge)
    if (shed := result.shed) is not None and len(shed := shed[shed.max(axis=1) > _NONE_MW]):
        part("Shed load", shed, [case.shedding_cost or 0.0] * len(shed))
    if not parts:
        return pd.DataFrame()
    table = pd.concat(parts).reset_index(names="Name")
    return table[[*table.columns.drop("Cost"), "Cost"]]


def hours_owed(result: Result) -> pd.DataFrame:
    """The units that a minimum time holds on or off past the last hour."""
    owed = verdict_of(result).owed_hours
    units = np.flatnonzero(owed)
    return pd.DataFrame(
        {
            "Unit": [result.case.unit_names[j] for j in units],
            "Must stay": ["on" if owed[j] > 0 else "off" for j in units],
            "More hours": np.abs(owed[units]),
        }
    )


def _kinds(result: Result) -> dict[str, np.ndarray]:
    kinds = cost_kinds(result.case, verdict_of(result))
    return {_TITLES.get(kind, kind.capitalize()): table for kind, table in kinds.items()}


def table_key(result: Result) -> str:
    """How to read ``by_hour``."""
    case, text = result.case, TABLE_KEY
    text += " Stored energy is at the hour's end." * bool(case.storage)
    return text + " The mean price weighs each bus by its load." * bool(case.lines)


def by_hour(result: Result) -> pd.DataFrame:
    """The table that a textbook prints, with a last row of totals. A unit that is off is blank."""
    case, power, hours = result.case, np.asarray(result.power), result_frame(result, "hours")
    prices = price_names(case, hours["price"], exact_prices(case, result.stages[-1]))
    if (buses := result.bus_prices) is not None:
        prices |= {"Cheapest bus": buses.min().array, "Dearest bus": buses.max().array}
    kinds = {kind: table.sum(axis=0) for kind, table in _kinds(result).items()}
    costs = {kind: row for kind, row in kinds.items() if kind in ("Running", "Starts") or row.any()}
    first = {"Hour": hours["hour"].astype(str), "Demand": hours["demand"]}
    first |= {title: hours[name] for name, title in _BESIDE.items() if name in hours}
    rest = {"Renewables": hours["renewable"]} if any(case.renewable_max) else {}
    rest |= {"Reserve": hours["reserve"]}
    rest |= {"Spare": (hours["available"] - hours["thermal"]).clip(lower=0)}
    rest |= {f"{name} ($/MWh)": values for name, values in prices.items()}
    rest |= {f"{name} ($)": values for name, values in costs.items()}
    rest |= {"CO2 (t)": hours["emissions"]} if "emissions" in hours else {}
    own = first | rest
    names = [f"{name} " if name in own else name for name in case.unit_names]  # no name ends so
    units = pd.DataFrame(np.where(np.asarray(result.commitment), power, np.nan).T, columns=names)
    parts = [pd.DataFrame(first), units, pd.DataFrame(rest)]
    # Behind many units nobody would find the prices.
    few = len(names) <= (20 if case.units_only else 5)
    table = pd.concat(parts if few else [parts[0], parts[2], units], axis=1)
    summed = ~table.columns.isin(["Hour", "Reserve", "Spare", *(n for n in own if "MWh)" in n)])
    total = pd.DataFrame([table.loc[:, summed].sum()]).assign(Hour="Total")
    return pd.concat([table, total], ignore_index=True).round(6)
