"""Results as plain text. It keeps to ASCII, apart from users' own names, to suit any console."""

import textwrap

import numpy as np
from numpy.typing import ArrayLike

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW, Verdict
from sfuc.common.arrays import Bools, hours_of
from sfuc.common.phrases import count, hours_text, listing, money, mw
from sfuc.explain import congestion, result_summary
from sfuc.explain.stages import teller
from sfuc.explain.words import decimals_for, size_text
from sfuc.formats.frames import cost_kinds
from sfuc.result import Result

_WORKING_ROWS = 24
_GRID_ROWS = 120
_GRID_HOURS = 48  # in one panel
_MOST_VIOLATIONS = 50
_KINDS = {"start": "starts", "shutdown": "stops"}  # other kinds of cost keep their names
_STATUS = {
    "optimal": "optimal, proved within the gap",
    "feasible": "feasible, every rule checked",
    "infeasible": "infeasible, no schedule exists",
    "unknown": "unknown, no schedule was found but one may exist",
}


def solve_summary(result: Result) -> str:
    """The outcome, the cost after each stage, and the on/off grid."""
    case, reading = result.case, f", {result.reading} reading" * bool(result.reading)
    lines = [
        f"Case:        {case.name} ({size_text(case)})",
        f"Method:      {result.method}{reading} ({result.seconds:.2f} s)",
        f"Status:      {_STATUS[result.status]}",
    ]
    if result.total_cost is None or result.commitment is None:
        return "\n".join([*lines, "", *(f"- {problem}" for problem in result.problems)])
    lines.append(f"Total cost:  {money(result.total_cost)}")
    if result.lower_bound is not None:
        gap = f"the cost is at most {result.gap:.4%} above the best possible"
        lines.append(f"Lower bound: {money(result.lower_bound)} ({gap})")
    lines += _wider(result)
    grid = _grid(case.unit_names, result.commitment.to_numpy(dtype=bool))
    return "\n".join([*lines, "", *_working(result), *_stages(result), "", *grid])


def cost_agrees(verdict: Verdict, stated: float | None) -> bool:
    """Whether a stated cost is the true one, to the cent or to rounding in a large sum."""
    return stated is None or abs(stated - verdict.total_cost) <= 0.01 + 1e-7 * abs(stated)


def check_summary(
    case: Case, verdict: Verdict, stated: float | None, shed: ArrayLike | None
) -> str:
    """The verdict, each broken rule, and the true cost."""
    broken = verdict.violations
    if verdict.passed:
        lines = ["The schedule is feasible: it keeps every rule."]
    else:
        lines = [f"The schedule fails, with {count(len(broken), 'violation')}:"]
        lines += [f"- {violation}" for violation in broken[:_MOST_VIOLATIONS]]
        lines += [f"- and {len(broken) - _MOST_VIOLATIONS:,} more"] * (
            len(broken) > _MOST_VIOLATIONS
        )
    lines.append(f"True cost:   {money(verdict.total_cost)} ({_cost_parts(case, verdict)})")
    if stated is not None:
        error = money(abs(stated - verdict.total_cost))
        finding = "agrees" if cost_agrees(verdict, stated) else f"is wrong by {error}"
        lines.append(f"Stated cost: {money(stated)}, which {finding}")
    if verdict.emissions is not None:
        lines.append(f"CO2:         {verdict.emissions.sum():,.1f} t")
    if shed is not None and (unserved := np.sum(shed, axis=0)).max() > TOLERANCE_MW:
        hours = hours_text(hours_of(unserved > TOLERANCE_MW))
        lines.insert(1 if verdict.passed else 0, f"Load is shed: {mw(unserved.sum())}h in {hours}.")
    return "\n".join(lines)


def _cost_parts(case: Case, verdict: Verdict) -> str:
    kinds = cost_kinds(case, verdict).items()
    return ", ".join(f"{_KINDS.get(kind, kind)} {money(cost.sum())}" for kind, cost in kinds)


def _wider(result: Result) -> list[str]:
    """What a case with more than thermal units adds to the outcome."""
    case, verdict = result.case, result_summary.verdict_of(result)
    facts = {"Warning": result_summary.shed_text(result)}
    if len(cost_kinds(case, verdict)) > 3:
        facts["Of which"] = _cost_parts(case, verdict)
    facts |= {title: f"{amount} ({note})" for title, amount, note in result_summary.totals(result)}
    if (taken := result.charge) is not None and (given := result.discharge) is not None:
        energy = (f"{mw(round(table.to_numpy().sum(), 1))}h" for table in (taken, given))
        facts["Storage"] = "takes {} and gives {}".format(*energy)
    if (prices := result.bus_prices) is not None:
        full = congestion.full_lines(case, result.stages[-1])
        pairs = zip(full["Line"], full["Full in"], strict=True)
        facts["Full lines"] = listing([f"{name} ({when})" for name, when in pairs], 4) or "none"
        by_cell = prices.stack()
        ends = [(money(by_cell[cell]), *cell) for cell in (by_cell.idxmin(), by_cell.idxmax())]
        facts["Bus prices"] = " to ".join("{}/MWh (bus {}, hour {})".format(*end) for end in ends)
    return [
        textwrap.fill(text, 100, initial_indent=f"{title + ':':13}", subsequent_indent=" " * 13)
        for title, text in facts.items()
        if text
    ]


def _working(result: Result) -> list[str]:
    """The table that a textbook prints for the method, if there is one."""
    words = teller(result, result.stages[0])
    if (table := words.table()) is None:
        return []
    shown = table.head(_WORKING_ROWS)
    formats = {
        name: f"{{:,.{decimals_for(name, shown[name])}f}}".format
        for name in shown.select_dtypes("float")
    }
    rows = shown.to_string(index=False, formatters=formats, na_rep="-").splitlines()
    rest = [f"and {len(table) - len(shown):,} more"] * (len(table) > len(shown))
    return [*textwrap.wrap(words.outline(), 80), "", *rows, *rest, ""]


def _stages(result: Result) -> list[str]:
    lines = [f"{'After stage':18} {'Cost':>18} {'Unit-hours on':>14} {'Violations':>11}"]
    for stage in result.stages:
        verdict = result.check(stage)
        cost, on = money(verdict.total_cost), int(stage.commitment.sum())
        lines.append(f"{stage.name:18} {cost:>18} {on:>14,} {len(verdict.violations):>11,}")
        lines[-1] += "  (units alone)" * (not result.case.units_only and not stage.resources)
    return lines


def _grid(names: tuple[str, ...], on: Bools) -> list[str]:
    """One row a unit. In a large fleet, units with the same pattern share a row."""
    rows = [(" ".join(name.split())[:24], on[j]) for j, name in enumerate(names)]
    lines = ["On (#) and off (.) by hour"]
    if len(rows) > _GRID_ROWS:
        groups: dict[bytes, list[int]] = {}
        for j, pattern in enumerate(on):
            groups.setdefault(pattern.tobytes(), []).append(j)
        ranked = sorted(groups.values(), key=lambda group: -on[group[0]].sum())
        rows = [(rows[j][0] + f" +{len(rest)}" * bool(rest), on[j]) for j, *rest in ranked]
        lines[0] += "; +N counts further units with the same pattern"
    shown, hidden = rows[:_GRID_ROWS], len(rows) - _GRID_ROWS
    width = max(len("hour"), *(len(label) for label, _ in shown))
    cell = 3 if on.shape[1] <= 24 else 1
    for first in range(0, on.shape[1], _GRID_HOURS):
        hours = range(first, min(first + _GRID_HOURS, on.shape[1]))
        if cell > 1:
            ruler = "".join(f"{k + 1:>3}" for k in hours)
        else:
            ruler = "".join(f"{k + 1:<6}" for k in hours[::6]).rstrip()
        lines.append(f"{'hour':{width}} {ruler}")
        for label, pattern in shown:
            lines.append(
                f"{label:{width}} " + "".join(".#"[int(pattern[k])].rjust(cell) for k in hours)
            )
    if hidden > 0:
        lines.append(f"{hidden:,} more patterns are not shown; --out or --json gives them all.")
    return lines
