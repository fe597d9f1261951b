"""How a draft differs from its baseline, as edits that can each be taken back."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from sfuc.case import Case
from sfuc.case.fields import LOAD_SERIES, SERIES
from sfuc.common.phrases import hours_text, mw, spans
from sfuc.whatif import FAMILIES, ReserveRule, set_horizon, set_reserve
from sfuc.workspace.changed_rows import Found, Undo, row_changes
from sfuc.workspace.draft import Draft

_MOST_SINGLE_HOURS = 6  # beyond this, neighbouring hours make one edit
_SAME_MW = 1e-5


class Edit(NamedTuple):
    """``taken_back`` gives the draft without it, or raises ``CaseError`` if others lean on it."""

    text: str
    taken_back: Callable[[], Draft]


def edits(baseline: Draft, draft: Draft) -> list[Edit]:
    """Every difference between two drafts; none while either has faults."""
    old, new = baseline.written, draft.written
    if old is None or new is None:
        return []

    def without(undo: Undo, rule: ReserveRule) -> Draft:
        case = set_reserve(undo(new), rule)
        follows = rule == ReserveRule() and baseline.reserve.fits(case)
        return replace(draft, reserve=baseline.reserve if follows else rule).with_case(case)

    found = [*_load(old, new, baseline.reserve, draft.reserve), *row_changes(old, new)]
    listed = [Edit(text, partial(without, undo, draft.reserve)) for text, undo in found]
    if draft.reserve not in (baseline.reserve, ReserveRule()):
        text = f"Reserve: {_rule_text(baseline.reserve)} → {_rule_text(draft.reserve)}"
        undo = partial(_with_hours, "reserve", old.reserve, range(min(old.hours, new.hours)))
        listed.append(Edit(text, partial(without, undo, baseline.reserve)))
    for name, family in FAMILIES.items():
        if (off := name in draft.rules_off) != (name in baseline.rules_off):
            rules = tuple(n for n in FAMILIES if (n in draft.rules_off) != (n == name))
            text = f"{family.title}: switched {'off' if off else 'on'}"
            listed.append(Edit(text, partial(replace, draft, rules_off=rules)))
    if not listed and old != new:
        listed.append(
            Edit("The order of the rows, or how they are written", partial(draft.with_case, old))
        )
    return listed


def _rule_text(rule: ReserveRule) -> str:
    words = {"hourly": "MW by hour", "largest_unit": "the largest unit"}
    return words.get(rule.kind, f"{rule.percent:g}% of demand")


def _load(old: Case, new: Case, old_rule: ReserveRule, new_rule: ReserveRule) -> Found:
    # Reserve that only follows the load is no edit of its own.
    usual = set_reserve(new, old_rule).reserve if old_rule != ReserveRule() else old.reserve

    def undo_demand(hours: Sequence[int], case: Case) -> Case:
        case = _with_hours("demand", old.demand, hours, case)
        followed = [k for k in hours if abs(new.reserve[k] - usual[k]) < _SAME_MW]
        return _with_hours("reserve", set_reserve(case, old_rule).reserve, followed, case)

    for name in LOAD_SERIES:
        before, after = getattr(old, name), getattr(new, name)
        hours = [
            k for k in range(min(old.hours, new.hours)) if abs(after[k] - before[k]) > _SAME_MW
        ]
        if name == "reserve":
            own = new_rule == ReserveRule()
            hours = [k for k in hours if own and abs(after[k] - usual[k]) > _SAME_MW]
        for group, change in _alike(before, after, hours):
            undo = partial(_with_hours, name, usual if name == "reserve" else before, group)
            text = f"{name.replace('_', ' ').capitalize()} in {hours_text(k + 1 for k in group)}"
            yield f"{text}: {change}", partial(undo_demand, group) if name == "demand" else undo
    if old.hours != new.hours:
        yield f"Horizon: {old.hours} → {new.hours} hours", partial(_with_horizon, old)


def _alike(
    before: Sequence[float], after: Sequence[float], hours: list[int]
) -> Iterator[tuple[Sequence[int], str]]:
    """The hours in the groups that a scaling, a shift or a drag would give."""
    measures: tuple[Callable[[int], str], ...] = (
        lambda k: f"{100 * (after[k] / before[k] - 1):+.4g}%" if before[k] else "",
        lambda k: "+" * (after[k] > before[k]) + mw(after[k] - before[k]),
    )
    while hours:
        groups = defaultdict(list)
        for measure in reversed(measures):
            for k in hours:
                groups[measure(k)].append(k)
        groups.pop("", None)
        change, group = max(groups.items(), key=lambda item: len(item[1]))
        if len(group) < 2 or len(hours) > 10 * len(group):
            break
        yield group, change
        hours = sorted(set(hours) - set(group))
    for first, last in (
        spans(hours) if hours[_MOST_SINGLE_HOURS:] else zip(hours, hours, strict=True)
    ):
        run = range(first, last + 1)
        total = sum(after[k] - before[k] for k in run)
        change = f"{'+' * (total > 0)}{mw(total)}h in all"
        yield run, change if last > first else f"{mw(before[first])[:-3]} → {mw(after[first])}"


def _with_hours(name: str, values: Sequence[float], hours: Sequence[int], case: Case) -> Case:
    series = list(getattr(case, name))
    for k in hours:
        series[k] = values[k]
    parts: dict[str, Any] = {name: series}
    return replace(case, **parts)


def _with_horizon(old: Case, case: Case) -> Case:
    if old.hours < case.hours:
        return set_horizon(case, old.hours)
    longer: dict[str, Any] = {
        name: getattr(case, name) + getattr(old, name)[case.hours :] for name in LOAD_SERIES
    }
    repeated = set_horizon(case, old.hours)
    for owner, attribute, _ in SERIES.values():
        known = {row.name: getattr(row, attribute)[case.hours :] for row in getattr(old, owner)}
        longer[owner] = [
            replace(row, **{attribute: series[: case.hours] + known[row.name]})
            if (series := getattr(row, attribute)) and known.get(row.name)
            else row
            for row in getattr(repeated, owner)
        ]
    later = (pin for pin in old.pins if pin.hour > case.hours and pin.unit in case.unit_names)
    return replace(case, **longer, pins=(*case.pins, *later))
