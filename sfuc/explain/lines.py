"""The lines in words: overloads, the network step's decisions, and the line that needs a unit."""

from functools import lru_cache

import numpy as np

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import CENT, count, hours_text, mw
from sfuc.components.assets import bus_indices
from sfuc.components.network import network_of
from sfuc.explain.words import changes_text, per_mwh, sentences, state
from sfuc.optimization.dispatch import dispatch
from sfuc.records import Dispatch, Network, NetworkDecision, Resources, Stage
from sfuc.shared_steps.storage_plan import without_line_limits

MOST_CELLS = 5000  # units times hours, up to which a question is worth another dispatch


def overloads_text(case: Case, used: Resources) -> str:
    """``line L6 by up to 20 MW in hour 3``; of several, the worst is named."""
    over = used.overload
    worst, lines = int(over.max(axis=1).argmax()), int(over.any(axis=1).sum())
    hours = hours_of(over[worst] > 0)
    amount = "up to " * (len(hours) > 1) + mw(over[worst].max())
    lead = f"{count(lines, 'line')}, worst of all " * (lines > 1)
    return f"{lead}line {case.lines[worst].name} by {amount} in {hours_text(hours)}"


def fullest_text(case: Case, used: Resources) -> str:
    """How near its limit any line comes."""
    limit = network_of(case).limit
    if not np.isfinite(limit).any():
        return "No line has a limit."
    share = np.abs(used.flows) / limit.clip(1e-9)
    line, k = np.unravel_index(share.argmax(), share.shape)
    name = case.lines[line].name
    return f"The fullest is line {name}, at {share.max():.0%} of its limit in hour {k + 1}."


def decision_text(case: Case, stage: Network, decision: NetworkDecision) -> str:
    """A unit's change, the line that called for it, and what the unit does to that line."""
    change, first = decision.change, stage.redispatch
    assert first.resources is not None
    lead = "Small changes found no schedule, so the whole-horizon MILP did." * stage.used_milp
    told, touched = changes_text([change]), np.array(sorted(change.added + change.dropped)) - 1
    if decision.line is not None:
        line, hours = [each.name for each in case.lines].index(decision.line), decision.hours
        amount = "up to " * (len(hours) > 1) + mw(decision.mw)
        trouble = f"was still {amount} over its limit"
        if decision.shedding:
            trouble = f"was full, and {amount} of load was shed"
        text = f"Line {decision.line} {trouble} in {hours_text(hours)}, so {told}."
    elif (over := first.resources.overload[:, touched]).any():
        line = int(over.max(axis=1).argmax())
        hours = tuple((touched[over[line] > 0] + 1).tolist())
        amount = "up to " * (len(hours) > 1) + mw(over.max())
        text = f"New outputs alone left line {case.lines[line].name} {amount} over its limit in "
        text += f"{hours_text(hours)}. In the repair, {told}."
    else:
        return sentences(lead, f"As part of the same repair, {told}.")
    k = next((hour - 1 for hour in hours if hour - 1 in touched), hours[0] - 1)
    j, sign = case.unit_names.index(change.unit), np.sign(first.resources.flows[line, k])
    moved = (stage.power - first.power)[:, k]
    return sentences(lead, text, _in_place_of(case, moved, j, line, sign, k))


def _factors(case: Case, lines: list[int], k: int) -> Floats:
    """Those lines by buses: the flow from each MW that a bus sends the demand."""
    return network_of(case).ptdf_to_load(np.array(lines), np.full(len(lines), k))


def _way(case: Case, line: int, sign: float) -> str:
    ends = case.lines[line].from_bus, case.lines[line].to_bus
    return "from bus {} to bus {}".format(*ends[:: 1 if sign >= 0 else -1])


def _in_place_of(case: Case, moved: Floats, j: int, line: int, sign: float, k: int) -> str:
    """What a line is spared as output moves between unit ``j`` and the one that gives way most."""
    loads = (sign * _factors(case, [line], k)[0])[bus_indices(case, case.units)]
    relief = (loads - loads[j]) * -moved * (moved * moved[j] < 0)
    rival = int(relief.argmax())
    if relief[rival] <= TOLERANCE_MW or (spared := abs(loads[rival] - loads[j])) < 0.005:
        return ""
    up, down = (case.units[i] for i in ((j, rival) if moved[j] > 0 else (rival, j)))
    return (
        f"Each MW made by {up.name} at bus {up.bus}, in place of {down.name} at bus {down.bus}, "
        f"takes {spared:.2f} MW off the flow {_way(case, line, sign)}."
    )


def pull_on_price(case: Case, used: Resources, bus: str, k: int) -> str:
    """The full line that does most to set a bus's price apart; empty if none does."""
    if not (full := np.flatnonzero(used.line_prices[:, k]).tolist()):
        return ""
    factors = _factors(case, full, k)[:, case.bus_names.index(bus)]
    parts = -used.line_prices[full, k] * factors
    most = int((parts * np.sign(parts.sum())).argmax())
    if abs(parts.sum()) < CENT:
        return ""
    effect = ("relieves", "raises") if parts[most] > 0 else ("loads", "lowers")
    return (
        f"Line {case.lines[full[most]].name} is full, and power from bus {bus} {effect[0]} it. "
        f"That {effect[1]} the price there by {per_mwh(abs(parts[most]))}."
    )


def unit_and_lines(case: Case, stage: Stage, j: int, k: int) -> str:
    """What the lines have to do with a cell of a schedule that keeps their limits."""
    if stage.resources is None or all(line.limit is None for line in case.lines):
        return ""
    if stage.commitment.size <= MOST_CELLS and (needs := _needed(case, stage, j, k)):
        return needs
    used, bus = stage.resources, case.units[j].bus
    dearer = used.bus_prices[case.bus_names.index(bus), k] > used.energy_price[k]
    # A price that speaks against the cell's state is no reason for it.
    return pull_on_price(case, used, bus, k) if dearer == stage.commitment[j, k] else ""


@lru_cache(maxsize=32)
def _switched(case: Case, stage: Stage, j: int, k: int) -> Dispatch:
    on = stage.commitment.copy()
    on[j, k] ^= True
    return dispatch(case, on, stage.blocks)


def _needed(case: Case, stage: Stage, j: int, k: int) -> str:
    """A unit can relieve a line so well that no price shows it, so the cell is switched to see."""
    other, on = _switched(case, stage, j, k), stage.commitment[j, k]
    tried, used = other.resources, stage.resources
    assert tried is not None and used is not None
    if (other.shortage + other.surplus).any():
        return ""  # not even one bus could do without it
    over, shed = tried.overload[:, k], (tried.shed - used.shed)[:, k].sum()
    if over.any():
        line, harm = int(over.argmax()), f"leaves that line {mw(over.max())} over its limit"
    elif shed > TOLERANCE_MW and tried.line_prices[:, k].any():
        one_bus = _switched(without_line_limits(case), stage, j, k).resources
        if one_bus is None or (one_bus.shed - used.shed)[:, k].sum() > TOLERANCE_MW:
            return ""
        line = int(np.abs(tried.line_prices[:, k]).argmax())
        harm = f"fills that line and sheds {mw(shed)} more"
    else:
        return ""
    moved, sign = (stage.power - other.power)[:, k], np.sign(tried.flows[line, k])
    return sentences(
        f"Line {case.lines[line].name} needs it {state(on)}: with only this cell switched "
        f"{state(not on)}, the best dispatch {harm}.",
        _in_place_of(case, moved, j, line, sign, k),
    )
