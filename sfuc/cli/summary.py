"""What ``sfuc solve`` and ``sfuc check`` print.

The text is ASCII, apart from the user's own names, so that any console can show it.
"""

import textwrap
from collections import defaultdict

import numpy as np
import pandas as pd

from sfuc.case import Case
from sfuc.case.fields import ROW_CLASSES
from sfuc.checker import TOLERANCE_MW, Verdict
from sfuc.cli.commitment_grid import commitment_grid
from sfuc.common.arrays import hours_of
from sfuc.common.phrases import count, hours_text, listing, money, mw
from sfuc.explain import congestion, result_summary
from sfuc.explain.display import decimals_for, size_text
from sfuc.explain.stages import explainer_for
from sfuc.formats.frames import cost_kinds
from sfuc.formats.result_json import SubmittedSchedule
from sfuc.result import Result

_TITLE_WIDTH = 13
_FACT_WIDTH = 100
_PARAGRAPH_WIDTH = 80
_MAX_TEXTBOOK_ROWS = 24
_MAX_VIOLATIONS_SHOWN = 50
_MAX_CONGESTED_LINES_SHOWN = 4
# A stated cost may differ from the true one by a cent, plus the rounding error of a large sum.
_COST_TOLERANCE = 0.01
_RELATIVE_COST_TOLERANCE = 1e-7

_THERMAL_COSTS = {"running": "running", "start": "start-up", "shutdown": "shutdown"}  # as printed
_STATUS_TEXT = {
    "optimal": "optimal, proved within the gap",
    "feasible": "feasible, every constraint checked",
    "infeasible": "infeasible, no schedule exists",
    "unknown": "unknown, no schedule was found but one may exist",
}


def solve_summary(result: Result) -> str:
    """The outcome of a ``result``, its cost after each stage, and its commitment."""
    method = result.method
    if result.reading:
        method += f", {result.reading} reading"
    lines = [
        _fact("Case", f"{result.case.name} ({size_text(result.case)})"),
        _fact("Method", f"{method} ({result.seconds:.2f} s)"),
        _fact("Status", _STATUS_TEXT[result.status]),
    ]
    if result.total_cost is None or result.commitment is None:
        return "\n".join([*lines, "", *(f"- {problem}" for problem in result.problems)])

    lines.append(_fact("Total cost", money(result.total_cost)))
    if result.lower_bound is not None:
        gap = f"the cost is at most {result.gap:.4%} above the best possible"
        lines.append(_fact("Lower bound", f"{money(result.lower_bound)} ({gap})"))
    for title, text in _component_facts(result).items():
        lines.append(_wrapped_fact(title, text))
    grid = commitment_grid(result.case.unit_names, result.commitment.to_numpy(dtype=bool))
    return "\n".join([*lines, "", *_textbook_table(result), *_stage_table(result), "", *grid])


def cost_agrees(verdict: Verdict, stated_cost: float | None) -> bool:
    """Whether a ``stated_cost`` in $, if there is one, matches the true cost in the ``verdict``."""
    if stated_cost is None:
        return True
    tolerance = _COST_TOLERANCE + _RELATIVE_COST_TOLERANCE * abs(stated_cost)
    return abs(stated_cost - verdict.total_cost) <= tolerance


def check_summary(case: Case, schedule: SubmittedSchedule, verdict: Verdict) -> str:
    """The checker's ``verdict`` on a ``schedule`` for a ``case``: its violations and true cost."""
    shedding = _shedding_lines(schedule)
    if verdict.passed:
        lines = ["The schedule is feasible: it satisfies every constraint.", *shedding]
    else:
        lines = [*shedding, *_violation_lines(verdict)]
    true_cost = f"{money(verdict.total_cost)} ({_cost_breakdown(case, verdict)})"
    lines.append(_fact("True cost", true_cost))
    if schedule.stated_cost is not None:
        if cost_agrees(verdict, schedule.stated_cost):
            finding = "agrees"
        else:
            finding = f"is wrong by {money(abs(schedule.stated_cost - verdict.total_cost))}"
        lines.append(_fact("Stated cost", f"{money(schedule.stated_cost)}, which {finding}"))
    if verdict.emissions is not None:
        lines.append(_fact("CO2", f"{verdict.emissions.sum():,.1f} t"))
    return "\n".join(lines)


def _fact(title: str, text: str) -> str:
    return f"{title}:".ljust(_TITLE_WIDTH - 1) + f" {text}"


def _wrapped_fact(title: str, text: str) -> str:
    return textwrap.fill(_fact(title, text), _FACT_WIDTH, subsequent_indent=" " * _TITLE_WIDTH)


def _violation_lines(verdict: Verdict) -> list[str]:
    violations = verdict.violations
    lines = [f"The schedule fails, with {count(len(violations), 'violation')}:"]
    lines += [f"- {violation}" for violation in violations[:_MAX_VIOLATIONS_SHOWN]]
    if len(violations) > _MAX_VIOLATIONS_SHOWN:
        lines.append(f"- and {len(violations) - _MAX_VIOLATIONS_SHOWN:,} more")
    return lines


def _shedding_lines(schedule: SubmittedSchedule) -> list[str]:
    """A warning if any load is shed."""
    if "shed" not in schedule.component_tables:
        return []
    unserved = np.sum(schedule.component_tables["shed"], axis=0)
    hours = hours_of(unserved > TOLERANCE_MW)
    if not hours:
        return []
    return [f"Load is shed: {mw(unserved.sum())}h in {hours_text(hours)}."]


def _cost_breakdown(case: Case, verdict: Verdict) -> str:
    return ", ".join(
        f"{_THERMAL_COSTS.get(kind, kind)} {money(cost.sum())}"
        for kind, cost in cost_kinds(case, verdict).items()
    )


def _component_facts(result: Result) -> dict[str, str]:
    """What there is to say about carbon, and about components other than thermal units."""
    case, verdict = result.case, result_summary.verdict_of(result)
    facts = {}
    if warning := result_summary.shed_text(result):
        facts["Warning"] = warning
    if cost_kinds(case, verdict).keys() != _THERMAL_COSTS.keys():
        facts["Of which"] = _cost_breakdown(case, verdict)
    for title, amount, note in result_summary.totals(result):
        facts[title] = f"{amount} ({note})"
    facts |= _energy_facts(result)
    if result.bus_prices is not None:
        facts["Congested"] = _congested_lines(result)
        facts["LMPs"] = _price_range(result.bus_prices)
    return facts


def _energy_facts(result: Result) -> dict[str, str]:
    """The MWh that each kind of component supplies or draws. Shedding has its own warning."""
    totals: dict[str, list[str]] = defaultdict(list)
    for table in result.case.result_tables():
        values = result.table(table.name)
        if table.injection and table.needs in ROW_CLASSES and values is not None:
            energy = round(values.to_numpy().sum(), 1)
            totals[table.needs.capitalize()].append(f"{table.title.lower()} {mw(energy)}h")
    return {component: ", ".join(parts) for component, parts in totals.items()}


def _congested_lines(result: Result) -> str:
    table = congestion.full_lines(result.case, result.stages[-1])
    lines = [
        f"{name} ({hours})" for name, hours in zip(table["Line"], table["At limit in"], strict=True)
    ]
    return listing(lines, _MAX_CONGESTED_LINES_SHOWN) or "no line"


def _price_range(bus_prices: pd.DataFrame) -> str:
    """The lowest and the highest LMP, with the bus and hour of each."""
    prices = bus_prices.stack()
    return " to ".join(
        f"{money(prices[bus, hour])}/MWh (bus {bus}, hour {hour})"
        for bus, hour in (prices.idxmin(), prices.idxmax())
    )


def _textbook_table(result: Result) -> list[str]:
    """The table of working that a textbook prints for the method, if it has one."""
    explainer = explainer_for(result, result.stages[0])
    table = explainer.table()
    if table is None:
        return []
    shown = table.head(_MAX_TEXTBOOK_ROWS)
    formatters = {}
    for column in shown.select_dtypes("float"):
        number_format = "{:,." + str(decimals_for(column, shown[column])) + "f}"
        formatters[column] = number_format.format
    rows = shown.to_string(index=False, formatters=formatters, na_rep="-").splitlines()
    if len(table) > len(shown):
        rows.append(f"and {len(table) - len(shown):,} more")
    return [*textwrap.wrap(explainer.outline(), _PARAGRAPH_WIDTH), "", *rows, ""]


def _stage_table(result: Result) -> list[str]:
    lines = [f"{'After stage':18} {'Cost':>18} {'Unit-hours on':>14} {'Violations':>11}"]
    for stage in result.stages:
        verdict = result.check(stage)
        cost, unit_hours = money(verdict.total_cost), int(stage.commitment.sum())
        line = f"{stage.name:18} {cost:>18} {unit_hours:>14,} {len(verdict.violations):>11,}"
        if not result.case.units_only and not stage.resources:
            line += "  (thermal units only)"
        lines.append(line)
    return lines
