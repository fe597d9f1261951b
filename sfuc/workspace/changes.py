"""The what-if page's list of edits: how the draft differs from its baseline.

The list is found by comparing the two cases, not by recording what the user did, so each edit can
be reverted alone and in any order. This file compares the load table, the reserve rule and the
switched-off constraints; ``changed_rows`` compares the other tables.

Throughout, ``old`` is the baseline's case and ``new`` the draft's, and hours are counted from 0.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from sfuc.case import Case
from sfuc.case.fields import LOAD_SERIES, SERIES
from sfuc.case.schema import Series
from sfuc.common.phrases import hours_text, mw, spans
from sfuc.whatif import FAMILIES, ReserveRule, set_horizon, set_reserve
from sfuc.workspace.changed_rows import CaseChange, Revert, row_changes, signed_mw
from sfuc.workspace.draft import Draft

_HOURLY_RESERVE = ReserveRule("hourly")  # reserve that is typed in MW, and follows nothing
_TOLERANCE_MW = 1e-5
_MAX_SINGLE_HOURS = 6  # with more changed hours than this, consecutive ones are listed together
# Hours that share a change are listed together if they are at least one in this many of the
# changed hours. In a smaller group, the likeness is taken for a coincidence.
_MAX_HOURS_PER_GROUPED_HOUR = 10


class Edit(NamedTuple):
    """One entry in the list of edits.

    Attributes:
        text: Its description, such as ``Demand in hours 9 to 11: -5%``.
        reverted: Returns the draft without this edit. It raises ``CaseError`` if the other edits
            are not valid without this one.
    """

    text: str
    reverted: Callable[[], Draft]


def edits(baseline: Draft, draft: Draft) -> list[Edit]:
    """Every difference of ``draft`` from ``baseline``. It is empty if either of them has faults."""
    old, new = baseline.case_as_entered, draft.case_as_entered
    if old is None or new is None:
        return []

    def reverted_draft(revert: Revert, rule: ReserveRule) -> Draft:
        case = set_reserve(revert(new), rule)
        if rule == _HOURLY_RESERVE and baseline.reserve.fits(case):
            rule = baseline.reserve  # no typed reserve is left, so the old rule applies again
        return replace(draft, reserve=rule).with_case(case)

    changes = [*_load_changes(old, new, baseline.reserve, draft.reserve), *row_changes(old, new)]
    found = [Edit(text, partial(reverted_draft, revert, draft.reserve)) for text, revert in changes]
    if draft.reserve not in (baseline.reserve, _HOURLY_RESERVE):
        text = f"Reserve: {reserve_text(baseline.reserve)} → {reserve_text(draft.reserve)}"
        revert = partial(_restore_hours, "reserve", old.reserve, range(min(old.hours, new.hours)))
        found.append(Edit(text, partial(reverted_draft, revert, baseline.reserve)))
    found += _constraint_switches(baseline, draft)
    if not found and old != new:
        text = "Minor differences, such as the order of the rows"
        found.append(Edit(text, partial(draft.with_case, old)))
    return found


def reserve_text(rule: ReserveRule) -> str:
    """The reserve ``rule`` in words, such as ``10% of demand``."""
    if rule.kind == "hourly":
        return "MW by hour"
    if rule.kind == "largest_unit":
        return "the largest unit"
    return f"{rule.percent:g}% of demand"


def _constraint_switches(baseline: Draft, draft: Draft) -> Iterator[Edit]:
    """The families of constraints that were switched off, or on again."""
    for name, family in FAMILIES.items():
        is_off = name in draft.rules_off
        if is_off == (name in baseline.rules_off):
            continue
        off_once_reverted = set(draft.rules_off).symmetric_difference([name])
        in_order = tuple(other for other in FAMILIES if other in off_once_reverted)
        text = f"{family.title}: switched {'off' if is_off else 'on'}"
        yield Edit(text, partial(replace, draft, rules_off=in_order))


def _load_changes(
    old: Case, new: Case, old_rule: ReserveRule, new_rule: ReserveRule
) -> Iterator[CaseChange]:
    """The changes in each column of the load table, and in the horizon."""
    # Reserve that merely followed the demand, by the baseline's rule, is not an edit of its own.
    expected_reserve = old.reserve
    if old_rule != _HOURLY_RESERVE:
        expected_reserve = set_reserve(new, old_rule).reserve

    def restore_demand(hours: Sequence[int], case: Case) -> Case:
        case = _restore_hours("demand", old.demand, hours, case)
        followed = [t for t in hours if abs(new.reserve[t] - expected_reserve[t]) < _TOLERANCE_MW]
        return _restore_hours("reserve", set_reserve(case, old_rule).reserve, followed, case)

    for column in LOAD_SERIES:
        before, after = getattr(old, column), getattr(new, column)
        hours = _differing_hours(before, after, range(min(old.hours, new.hours)))
        revert: Callable[[Sequence[int], Case], Case] = partial(_restore_hours, column, before)
        if column == "demand":
            revert = restore_demand
        elif column == "reserve":
            if new_rule != _HOURLY_RESERVE:
                continue
            hours = _differing_hours(expected_reserve, after, hours)
            revert = partial(_restore_hours, column, expected_reserve)

        label = column.replace("_", " ").capitalize()
        for group, change in _group_hours(before, after, hours):
            text = f"{label} in {hours_text(t + 1 for t in group)}: {change}"
            yield CaseChange(text, partial(revert, group))
    if old.hours != new.hours:
        text = f"Horizon: {old.hours} → {new.hours} hours"
        yield CaseChange(text, partial(_restore_horizon, old))


def _differing_hours(
    before: Sequence[float], after: Sequence[float], hours: Sequence[int]
) -> list[int]:
    return [t for t in hours if abs(after[t] - before[t]) > _TOLERANCE_MW]


def _group_hours(
    before: Sequence[float], after: Sequence[float], hours: list[int]
) -> Iterator[tuple[Sequence[int], str]]:
    """Divide the changed ``hours`` into the edits that a user probably made, each with its text.

    Hours that changed by the same MW or the same percentage are one edit. The rest are listed
    singly or, if there are many, as runs of consecutive hours.
    """
    while hours:
        change, group = _most_common_change(before, after, hours)
        if len(group) < 2 or len(hours) > _MAX_HOURS_PER_GROUPED_HOUR * len(group):
            break
        yield group, change
        hours = sorted(set(hours) - set(group))

    runs = spans(hours) if len(hours) > _MAX_SINGLE_HOURS else [(t, t) for t in hours]
    for first, last in runs:
        run = range(first, last + 1)
        if first == last:
            yield run, f"{mw(before[first]).removesuffix(' MW')} → {mw(after[first])}"
        else:
            yield run, f"{signed_mw(sum(after[t] - before[t] for t in run))}h in total"


def _most_common_change(
    before: Sequence[float], after: Sequence[float], hours: list[int]
) -> tuple[str, list[int]]:
    """The change that most ``hours`` share, as text, and those hours. MW win a tie with percent."""
    groups = defaultdict(list)
    for t in hours:
        groups[signed_mw(after[t] - before[t])].append(t)
    for t in hours:
        if before[t]:
            groups[f"{100 * (after[t] / before[t] - 1):+.4g}%"].append(t)
    change = max(groups, key=lambda text: len(groups[text]))
    return change, groups[change]


def _restore_hours(column: str, values: Sequence[float], hours: Sequence[int], case: Case) -> Case:
    """The case with ``values`` in those hours of one column of the load table."""
    series = list(getattr(case, column))
    for t in hours:
        series[t] = values[t]
    changed: dict[str, Any] = {column: series}
    return replace(case, **changed)


def _restore_horizon(old: Case, case: Case) -> Case:
    """The case with the baseline's horizon. Hours that were cut get the baseline's data back."""
    resized = set_horizon(case, old.hours)
    if old.hours < case.hours:
        return resized
    changed: dict[str, Any] = {
        column: getattr(case, column) + getattr(old, column)[case.hours :] for column in LOAD_SERIES
    }
    for series in SERIES.values():
        changed[series.owner] = _rows_with_old_ending(series, old, resized, first_hour=case.hours)
    cut_pins = [pin for pin in old.pins if pin.hour > case.hours and pin.unit in case.unit_names]
    return replace(case, **changed, pins=(*case.pins, *cut_pins))


def _rows_with_old_ending(series: Series, old: Case, case: Case, first_hour: int) -> list[Any]:
    """The rows that own ``series``, with the baseline's values from ``first_hour`` on."""
    old_endings = {
        row.name: getattr(row, series.attribute)[first_hour:] for row in getattr(old, series.owner)
    }
    rows = []
    for row in getattr(case, series.owner):
        values, ending = getattr(row, series.attribute), old_endings.get(row.name)
        if values and ending:
            row = replace(row, **{series.attribute: values[:first_hour] + ending})
        rows.append(row)
    return rows
