"""One stage on the screen: the flowchart, the schedule, and beside it the reasons."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from sfuc.checker import Verdict, Violation, check
from sfuc.common.phrases import count, money
from sfuc.explain import moment, moment_count, why
from sfuc.explain.replay import Moment, commitment_before
from sfuc.explain.rules import MINIMUM_TIMES, time_violations, violation_text
from sfuc.figures.commitment import marked_cells
from sfuc.methods.table import guide_to
from sfuc.records import Dispatch, FeasibilityCheck, HourBased, Stage
from sfuc.result import Result
from sfuc.ui.steps import blocks, decisions, equations, flowchart
from sfuc.ui.widgets import ask_why, elements, heatmap, outcome, solving
from sfuc.ui.widgets.walk import ASK, DECISIONS, TABS, Walk

_PROVISIONAL = "Outputs are provisional until the dispatch, which sets all hours together."


def draw(walk: Walk) -> None:
    """Draw the walk where it stands."""
    position, top = walk.position, st.container()
    result = walk.solve("sf", method=walk.method)
    steps = flowchart.route(walk, result)
    if result is not None and not steps:
        solving.no_schedule(result)
        return
    if position.stage not in steps:
        later = position.stage in walk.steps  # else it belongs to another method's flowchart
        position.go(("dispatch" if "dispatch" in steps else steps[-1]) if later else steps[0])
    with top:
        flowchart.boxes(walk, steps)
    with st.container(key="status_failure"):
        if result is not None and result.total_cost is None:
            solving.no_schedule(result)
    guide = guide_to(position.stage, walk.settings.reading)
    heading, buttons = st.columns([13, 10], gap="medium", vertical_alignment="center")
    with buttons:
        flowchart.controls(walk, steps)
    left, right = st.columns([13, 10], gap="medium")
    if position.stage == "linearise":
        heading.markdown(f"**{guide.title}**")
        right.container(key="stage_summary").markdown(guide.summary)
        blocks.draw(walk, result, left, right)
        return
    if walk.steps[position.stage] != walk.method and result is not None:
        with left:
            result = walk.solve("beyond", method=walk.steps[position.stage])
            if result is not None and result.total_cost is None:
                solving.no_schedule(result)
                return
    if result is None:
        return
    stage = result.stage(position.stage)
    verdict = check(walk.case, stage.commitment, stage.power)
    position.moment = min(position.moment, moment_count(stage))
    number = position.moment if position.tab == DECISIONS else 0
    now = moment(result, stage, number)
    whole = number in (0, moment_count(stage)) or isinstance(stage, Dispatch)
    violations = verdict.violations if whole else time_violations(walk.case, now.commitment)
    if isinstance(stage, HourBased) and not whole:  # an undecided hour is no stop
        violations = [v for v in violations if v.hours[-1] < number]
    status = _status(len(violations), whole=whole)
    cost = f"Cost after this stage: **{elements.escape(money(verdict.total_cost))}**"
    heading.container(key="stage_cost").markdown(f"**{guide.title}** &nbsp;{status}&nbsp; {cost}")
    with left, st.container(gap="xsmall"):
        _schedule(walk, result, stage, verdict, now, violations, whole=whole)
    with right:
        _tabs(walk, result, stage, verdict, now)


def _status(broken: int, *, whole: bool) -> str:
    """Of the schedule on show, which in a replay is not yet the stage's."""
    if broken:
        return (
            f":red-badge[:material/close: {count(broken, 'broken rule')}{' for now' * (not whole)}]"
        )
    return ":green-badge[:material/check: keeps every rule]" if whole else ":gray-badge[replay]"


def _schedule(
    walk: Walk,
    result: Result,
    stage: Stage,
    verdict: Verdict,
    now: Moment,
    violations: Sequence[Violation],
    *,
    whole: bool,
) -> None:
    case, position = walk.case, walk.position
    number = position.moment if position.tab == DECISIONS else 0
    hourly = isinstance(stage, HourBased | Dispatch) and number > 0
    selected = (position.unit, position.hour) if position.tab == ASK else now.cell
    crowded = len(case.units) > heatmap.SMALL_FLEET or not walk.own  # a row of controls more
    marks = {}
    if isinstance(stage, HourBased) and stage.share is not None:
        rounded = [d.programme is not None and d.programme.rounded for d in stage.decisions]
        marks["Rounded up"] = now.commitment & (stage.share < 1) & rounded
    if isinstance(stage, FeasibilityCheck) and whole:
        marks["Committable"] = stage.committable & ~stage.commitment
    before = None if isinstance(stage, HourBased) else commitment_before(result, stage)
    heatmap.draw(
        case,
        now.commitment,
        key=f"cells_{stage.name}",  # so that a large fleet opens on this stage's marked units
        before=before,
        violations=violations,
        notable=marked_cells(case, stage.commitment, before, verdict.violations),
        selected=selected,
        on_click=position.ask,
        power=stage.power if whole or hourly else None,
        marks=marks,
        decided=number if isinstance(stage, HourBased) and not whole else None,
        paged=True,
        height=min(80 + 26 * len(case.units), 255 if crowded else 285),
    )
    if position.tab == ASK:
        elements.near(str(why(result, position.unit, position.hour, stage.name)))
    st.caption("Click a cell above to ask why. Below, the paper's Fig. 3 after this stage.")
    hour = number if hourly else selected and selected[1]
    height = 165 if crowded else 190
    outcome.capacity(case, stage.commitment, stage.power, hour=hour, height=height)


def _tabs(walk: Walk, result: Result, stage: Stage, verdict: Verdict, now: Moment) -> None:
    replay, reasons, formulas, rules = st.tabs(TABS, **walk.position.bound("tab", "stage_tab"))
    if replay.open:
        with replay, st.container(gap="xsmall"):
            decisions.draw(walk, result, stage, now)
            rest = {violation.rule for violation in verdict.violations}
            if rest and rest.isdisjoint(MINIMUM_TIMES) and not walk.position.moment:
                st.caption(f"Every minimum time is kept, but other rules are not. {_PROVISIONAL}")
    if reasons.open:
        with reasons:
            if cause := ask_why.draw(walk, result, stage.name):
                walk.position.go(cause.stage, cause.moment)
                st.rerun()
    if formulas.open:
        with formulas:
            equations.draw(guide_to(stage.name, stage.reading))
    if rules.open:
        with rules:
            _broken_rules(walk, verdict)


def _broken_rules(walk: Walk, verdict: Verdict) -> None:
    if verdict.passed:
        st.success("The checker finds no broken rule after this stage.")
        return
    # Minimum times come first: they are what the stages are about.
    ordered = sorted(verdict.violations, key=lambda v: v.rule not in MINIMUM_TIMES)
    tally = Counter(violation.rule for violation in ordered)
    lead = ", ".join(f"{rule}: {number:,}" for rule, number in tally.items()) if ordered[8:] else ""
    elements.bullets((violation_text(walk.case, v) for v in ordered), lead=lead)
    if ordered[-1].rule not in MINIMUM_TIMES:
        st.caption(_PROVISIONAL)
