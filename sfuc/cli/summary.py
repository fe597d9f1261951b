"""Results as plain text. It keeps to ASCII, apart from users' own names, to suit any console."""

import textwrap

from sfuc.case import Case
from sfuc.checker import Verdict
from sfuc.common.arrays import Bools
from sfuc.common.phrases import count, money
from sfuc.explain.stages import teller
from sfuc.explain.words import decimals_for
from sfuc.result import Result

_WORKING_ROWS = 24
_GRID_ROWS = 120
_GRID_HOURS = 48  # in one panel
_MOST_VIOLATIONS = 50
_STATUS = {
    "optimal": "optimal, proved within the gap",
    "feasible": "feasible, every rule checked",
    "infeasible": "infeasible, no schedule exists",
    "unknown": "unknown, no schedule was found but one may exist",
}


def size_text(case: Case) -> str:
    """``10 units, 24 hours``."""
    return f"{count(len(case.units), 'unit')}, {count(case.hours, 'hour')}"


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
    grid = _grid(case.unit_names, result.commitment.to_numpy(dtype=bool))
    return "\n".join([*lines, "", *_working(result), *_stages(result), "", *grid])


def cost_agrees(verdict: Verdict, stated: float | None) -> bool:
    """Whether a stated cost is the true one, to the cent or to rounding in a large sum."""
    return stated is None or abs(stated - verdict.total_cost) <= 0.01 + 1e-7 * abs(stated)


def check_summary(verdict: Verdict, stated: float | None) -> str:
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
    kinds = {
        "running": verdict.running_cost,
        "starts": verdict.start_cost,
        "stops": verdict.shutdown_cost,
    }
    parts = ", ".join(f"{kind} {money(float(cost.sum()))}" for kind, cost in kinds.items())
    lines.append(f"True cost:   {money(verdict.total_cost)} ({parts})")
    if stated is not None:
        error = money(abs(stated - verdict.total_cost))
        finding = "agrees" if cost_agrees(verdict, stated) else f"is wrong by {error}"
        lines.append(f"Stated cost: {money(stated)}, which {finding}")
    return "\n".join(lines)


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
