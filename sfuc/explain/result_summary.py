"""A result's costs and debts as tables, all priced by the checker."""

import numpy as np
import pandas as pd

from sfuc.checker import Verdict
from sfuc.common.phrases import count
from sfuc.explain.prices import EXACT, PRICE, SLOPE, exact_prices
from sfuc.explain.words import gap_text
from sfuc.formats.frames import result_frame
from sfuc.methods.table import METHODS, guide_to
from sfuc.result import Result

FIRST_TIMES = "The first solves after an install take longer, while sfuc compiles its solvers."
TABLE_KEY = "Power is in MW. A unit is blank where it is off. Spare is the reserve that is held."


def verdict_of(result: Result) -> Verdict:
    """The checker's verdict on the final schedule, or ``ValueError`` if there is none."""
    if result.verdict is None:
        raise ValueError("the result has no schedule")
    return result.verdict


def verdict_text(result: Result) -> str:
    """What the checker has verified."""
    verdict_of(result)
    size = f"{count(len(result.case.units), 'unit')} over {count(result.case.hours, 'hour')}"
    return (
        f"The checker, which shares no logic with the solvers, passed this schedule of {size}: "
        "balance, reserve, output limits, ramps, minimum times, must-run and pins."
    )


def quality_text(result: Result) -> str:
    """The method, and what is proved about the cost."""
    text = f"by {METHODS[result.method].title}"
    text += " in the exact reading" * (not result.lower_bound and result.reading == "exact")
    text += " with the MILP fallback" if result.used_milp_fallback else ""
    if result.total_cost is None or result.lower_bound is None:
        return text
    return f"{text}, {gap_text(result.total_cost, result.lower_bound)}"


def cost_by_kind(result: Result) -> pd.DataFrame:
    """Running, start and shutdown costs, with their shares of the total in percent."""
    costs = pd.Series({kind: table.sum() for kind, table in _kinds(verdict_of(result)).items()})
    share = 100 * costs / (costs.sum() or np.nan)
    return pd.DataFrame({"Kind": costs.index, "Cost": costs.array, "Share": share.array})


def cost_by_stage(result: Result) -> pd.DataFrame:
    """The true cost after each stage, and how many rules that schedule still breaks."""
    verdicts = [result.check(stage) for stage in result.stages]
    costs = pd.Series([verdict.total_cost for verdict in verdicts], dtype=float)
    return pd.DataFrame(
        {
            "Stage": [guide_to(stage.name).title for stage in result.stages],
            "Cost": costs,
            "Change": costs.diff().round(2) + 0.0,  # adding 0.0 turns -0.0 into 0.0
            "Broken rules": [len(verdict.violations) for verdict in verdicts],
        }
    )


def cost_by_unit(result: Result) -> pd.DataFrame:
    """Each unit's hours on, energy and costs."""
    kinds = {kind: table.sum(axis=1) for kind, table in _kinds(verdict_of(result)).items()}
    energy, total = np.asarray(result.power).sum(axis=1), np.sum(list(kinds.values()), axis=0)
    return pd.DataFrame(
        {
            "Unit": result.case.unit_names,
            "Hours on": np.asarray(result.commitment).sum(axis=1),
            "MWh": energy,
            **kinds,
            "Total": total,
            "Per MWh": total / np.where(energy > 0, energy, np.nan),
        }
    )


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


def _kinds(verdict: Verdict) -> dict[str, np.ndarray]:
    return {
        "Running": verdict.running_cost,
        "Starts": verdict.start_cost,
        "Shutdowns": verdict.shutdown_cost,
    }


def by_hour(result: Result) -> pd.DataFrame:
    """The table that a textbook prints, with a last row of totals. A unit that is off is blank."""
    case, verdict, power = result.case, verdict_of(result), np.asarray(result.power)
    hours = result_frame(result, "hours")
    exact = exact_prices(case, result.stages[-1])
    prices = {PRICE: hours["price"]} if exact is None else {SLOPE: hours["price"], EXACT: exact}
    costs = {"Running": hours["running_cost"], "Starts": hours["start_cost"]}
    costs |= {"Shutdowns": hours["shutdown_cost"]} if verdict.shutdown_cost.any() else {}
    first = {"Hour": hours["hour"].astype(str), "Demand": hours["demand"]}
    rest = {"Renewables": hours["renewable"]} if any(case.renewable_max) else {}
    rest |= {"Reserve": hours["reserve"]}
    rest |= {"Spare": (hours["available"] - hours["thermal"]).clip(lower=0)}
    rest |= {f"{name} ($/MWh)": values for name, values in prices.items()}
    rest |= {f"{name} ($)": values for name, values in costs.items()}
    own = first | rest
    names = [f"{name} " if name in own else name for name in case.unit_names]  # no name ends so
    units = pd.DataFrame(np.where(np.asarray(result.commitment), power, np.nan).T, columns=names)
    parts = [pd.DataFrame(first), units, pd.DataFrame(rest)]
    # Behind hundreds of units nobody would find the prices.
    table = pd.concat(parts if len(names) <= 20 else [parts[0], parts[2], units], axis=1)
    summed = ~table.columns.isin(["Hour", "Reserve", "Spare", *(n for n in rest if "/MWh" in n)])
    total = pd.DataFrame([table.loc[:, summed].sum()]).assign(Hour="Total")
    return pd.concat([table, total], ignore_index=True).round(6)
