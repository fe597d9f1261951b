"""Each kind of decision record, in sentences with its numbers."""

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Bools
from sfuc.common.phrases import CENT, count, hours_text, listing, money, mw
from sfuc.explain.plan import beside_text, taken_off
from sfuc.explain.prices import price_text
from sfuc.explain.rules import breach
from sfuc.explain.words import (
    changes_text,
    more_or_less,
    need,
    per_mwh,
    percent_up,
    sentences,
    share_text,
)
from sfuc.records import (
    Blocks,
    CheckDecision,
    Dispatch,
    HourBased,
    HourDecision,
    Move,
    Pattern,
    PatternDecision,
    RecoveryDecision,
    ReserveDecision,
)

_MOVES = {
    "exact_dispatch": "Outputs are set on the true cost curves in place of the blocks",
    "earlier": "The schedule of the case that it is compared with, adapted to this one, is cheaper",
    "detour": "A search that sets out from the exact reading's schedule finds a cheaper one",
    "one_unit": "One unit takes its best pattern while the others keep theirs",
    "price_search": "All units answer hourly prices until they agree on a schedule",
    "small_milp": "A small MILP decides the doubtful cells",
    "milp": "The MILP finds a cheaper schedule",
}


def blocks_text(case: Case, blocks: Blocks, unit: str) -> str:
    """How one unit's cost was cut into blocks."""
    j = case.unit_names.index(unit)
    pieces, slopes = int(blocks.count[j]), blocks.slopes[j]
    base = f"{unit} costs {money(blocks.base_cost[j])} an hour at {mw(blocks.edges[j, 0])}"
    base += " with its carbon" * bool(case.carbon_price and case.units[j].co2_rate)
    if not pieces:
        return f"{base}, the only output that it has, so it needs no blocks."
    prices = f"at {per_mwh(slopes[0])}"
    if pieces > 1:
        prices = f"from {money(slopes[0])} to {per_mwh(slopes[pieces - 1])}"
    error = "Its cost is already made of straight lines, so nothing is lost."
    if blocks.error[j] > 0:
        most = money(blocks.error[j], 2 if blocks.error[j] >= 0.1 else 4)
        error = f"The largest error, in the middle of a block, is {most} an hour."
    return f"{base}, its minimum. Above that it has {count(pieces, 'block')} {prices}. {error}"


def hour_text(case: Case, stage: HourBased, hour: int, *, net: bool) -> str:
    """One hour of the hour-based subproblem."""
    decision, lead = stage.decisions[hour - 1], f"Hour {hour} has {need(case, hour, net=net)}."
    if decision.outcome == "unmet":
        return f"{lead} SF finds no set of units for it, and keeps as much capacity as fits."
    verbs = (("starts", decision.started), ("stops", decision.stopped))
    switches = [f"{verb} {listing(units, 3)}" for verb, units in verbs if units]
    margin, slope = "", per_mwh(decision.max_slope)
    if decision.idle_unit is not None:
        margin = f"The largest slope is {slope}, the first block of {decision.idle_unit}."
    elif decision.marginal_unit is not None:
        block = f"block {decision.marginal_block} of {decision.marginal_unit}"
        margin = f"The dearest block in use is {block}, at {slope}."
    return sentences(
        lead,
        _rounding_text(case, stage, hour),
        f"SF {', and '.join(switches) or 'keeps the same units'}: {mw(decision.available)} is "
        f"available, and the hour costs {money(decision.cost)}.",
        margin,
        hour_caveat(case, decision, net=net),
    )


def _rounding_text(case: Case, stage: HourBased, hour: int) -> str:
    decision = stage.decisions[hour - 1]
    if (programme := decision.programme) is None or stage.share is None:
        return ""
    if not programme.in_part:
        return "The linear programme takes only whole units, so nothing is rounded."
    shares = stage.share[[case.unit_names.index(unit) for unit in programme.in_part], hour - 1]
    parts = [f"{share_text(v)} of {u}" for u, v in zip(programme.in_part, shares, strict=True)]
    how = "rounding up" if programme.rounded else "the best set of whole units"
    change = more_or_less(decision.cost - programme.cost)
    return f"The linear programme takes {listing(parts, 3)}, and {how} costs {change}."


def hour_caveat(case: Case, decision: HourDecision, *, net: bool) -> str:
    """What is unusual about the way in which an hour was solved; empty if nothing is."""
    k, programme = decision.hour - 1, decision.programme
    surplus = decision.thermal - case.demand[k] + case.renewable_min[k]
    load = "the net load" if net else "demand"
    notes = {
        "No set of units could follow the hour before, so ramps were left for later.": (
            decision.outcome == "ramps_relaxed"
        ),
        f"Rounded up, minimum outputs would exceed {load}, so the hour was solved in whole "
        "units.": programme is not None and not programme.rounded,
        f"Ramps hold these units {mw(surplus)} above {load}, which is left for later.": (
            surplus > TOLERANCE_MW
        ),
        f"The search stopped within {percent_up(decision.tolerance)} of the hour's minimum.": (
            decision.tolerance > 0
        ),
    }
    return sentences(*(note for note, applies in notes.items() if applies))


def check_text(decision: CheckDecision) -> str:
    """What the feasibility check did about one unit."""
    lead = f"{decision.unit} breaks a minimum time that its committable hours cannot mend."
    if decision.action == "unresolved":
        return f"{lead} The check has no remedy left for it, and passes it on as it is."
    if decision.action == "force_off":
        return (
            f"{lead} It can give up {hours_text(decision.hours)} instead, since the others have "
            f"{mw(max(decision.spare_without, 0.0))} to spare without it. It is forced off there."
        )
    cause = "Giving up hours cannot mend it either"
    if decision.hours:
        short = mw(-decision.spare_without)
        cause = f"Giving up {hours_text(decision.hours)} would leave the others {short} short"
    return f"{lead} {cause}, so it is promoted to the top of the ranking."


def added_hours(decision: PatternDecision, pattern: Pattern) -> tuple[int, ...]:
    """The hours that a pattern adds to the unit's old one."""
    pairs = enumerate(zip(decision.before, pattern.on, strict=True), 1)
    return tuple(hour for hour, (old, new) in pairs if new and not old)


def pattern_text(
    case: Case, before: Bools, decision: PatternDecision, hour: int | None = None
) -> str:
    """One unit's repair. Of several breaches, the one nearest to ``hour`` is named."""
    lead = breach(case, before, decision.unit, hour)
    if (chosen := decision.chosen) is None:
        return sentences(lead, f"No committable hours can mend {decision.unit}, so it is left.")
    rival = "It has no rival."
    if decision.rivals:
        lead_by = decision.rivals[0].added_cost - chosen.added_cost
        rival = f"The next best costs {more_or_less(lead_by)}."
    effect = f"at an estimated {money(chosen.added_cost)}"
    if chosen.added_cost < -CENT:
        effect = f"and even saves an estimated {money(-chosen.added_cost)}"
    adds = hours_text(added_hours(decision, chosen))
    return sentences(lead, f"The cheapest legal pattern adds {adds}, {effect}.", rival)


def reserve_text(case: Case, decision: ReserveDecision) -> str:
    """Why a unit at the end of a run was switched off, or kept."""
    unit, hour, spare = decision.unit, decision.hour, decision.spare_before
    has = f"Hour {hour} has {mw(spare)} to spare"
    if spare < -1e-6:
        has = f"Hour {hour} is already {mw(-spare)} short"
    match decision.rule:
        case "switched_off":
            return (
                f"{has}. {unit} is at an end of its run and offers {mw(decision.available)}, so it "
                f"is switched off, which leaves {mw(max(decision.spare_after, 0.0))}."
            )
        case "reserve":
            short = mw(-decision.spare_after)
            return f"{has}. {unit} stays on, by (31): without it the hour would be {short} short."
        case "min_up":
            limit = case.units[case.unit_names.index(unit)].min_up
            return (
                f"{has}. {unit} stays on, by (33): the rest of its run would last "
                f"{decision.run_left} h, under its minimum up time of {limit:g} h."
            )
        case "cost":
            rise = more_or_less(decision.cost_change or 0.0)
            return f"{has}. {unit} stays on all the same: without it the hour would cost {rise}."
        case "locked":
            return f"{has}. {unit} stays on: must-run, a pin or its state before hour 1 holds it."
    return (
        f"{has}. {unit} stays on: its start or stop would move to another hour, and that hour "
        "cannot spare the output that it would lose."
    )


def recovery_text(decision: RecoveryDecision) -> str:
    """One change that recovery made, and the trouble that called for it."""
    change = changes_text([decision.change])
    if decision.trouble == "fallback":
        return f"Small changes found no schedule, so the whole-horizon MILP did. In it, {change}."
    if decision.trouble == "minimum_time":
        return f"{decision.change.unit} still had an illegal pattern, so {change}."
    trouble = "short" if decision.trouble == "shortage" else "too high to turn down"
    where = f" in {hours_text(decision.hours)}" if decision.hours else ""
    elsewhere = set(decision.hours).isdisjoint(decision.change.added + decision.change.dropped)
    link = "A change can reach other hours through the limits on ramps, starts and stops."
    return sentences(
        f"Supply was up to {mw(decision.mw)} {trouble}{where}, so {change}.",
        link if decision.hours and elsewhere else "",
    )


def dispatch_text(case: Case, stage: Dispatch, hour: int) -> str:
    """One hour of the dispatch."""
    k = hour - 1
    running, made = int(stage.commitment[:, k].sum()), float(stage.power[:, k].sum())
    rest, beside = case.demand[k] - made, ""
    if used := stage.resources:
        rest, beside = rest - taken_off(used)[k], beside_text(case, used, k)
    renewables = f", and renewables the other {mw(rest)}" if rest > TOLERANCE_MW else ""
    if beside and renewables:
        renewables, beside = "", f"{beside}; other renewables give {mw(rest)}"
    return sentences(
        f"Hour {hour} has {count(running, 'unit')} on, making {mw(made)}{renewables}, "
        f"and {price_text(case, stage, hour)}.",
        f"The demand is {mw(case.demand[k])}, and {beside}." * bool(beside),
    )


def move_text(move: Move, unit: str | None = None) -> str:
    """One improvement. The change to ``unit`` is named first."""
    changes = changes_text(sorted(move.changes, key=lambda change: change.unit != unit))
    saving = move.cost_before - move.cost_after
    by = money(saving) if saving >= CENT else "under a cent"
    return f"{_MOVES[move.kind]}: {changes}. The cost falls by {by} to {money(move.cost_after)}."
