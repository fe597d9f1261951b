"""One stage on the screen: the flowchart, the schedule, and beside it the reasons."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import streamlit as st

from sfuc.checker import Verdict, Violation
from sfuc.common.phrases import count, money
from sfuc.explain import moment, moment_count
from sfuc.explain.rules import MINIMUM_TIMES, time_violations, violation_text
from sfuc.explain.stages import teller
from sfuc.figures.commitment import marked_cells
from sfuc.methods.table import METHODS, guide_to
from sfuc.records import Improvement, Network
from sfuc.ui.steps import blocks, decisions, equations, flowchart, plan
from sfuc.ui.steps.views import view_of
from sfuc.ui.steps.views.view import Scene
from sfuc.ui.widgets import ask_why, elements, heatmap, network, settings, solving
from sfuc.ui.widgets.walk import ASK, DECISIONS, TABS, Walk

_PROVISIONAL = "Outputs are provisional until the dispatch, which sets all hours together."


def draw(walk: Walk) -> None:
    """Draw the walk where it stands."""
    position, top = walk.position, st.container()
    result = walk.solve("sf", method=walk.method)
    steps = flowchart.route(walk, result)
    if result is not None and not steps:
        with top:
            flowchart.boxes(walk, steps)
        solving.no_schedule(result)
        if walk.own and METHODS[walk.method].refusal(walk.case, walk.settings):
            settings.of_method("refused")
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
    if position.stage in plan.STEPS and result is not None:
        heading.markdown(f"**{guide.title}**")
        plan.draw(walk, result, left, right)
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
    verdict = result.check(stage)
    position.moment = min(position.moment, moment_count(stage))
    number = position.moment if position.tab == DECISIONS else 0
    now = moment(result, stage, number)
    scene = Scene(walk, teller(result, stage), number, now)
    violations = verdict.violations if now.whole else time_violations(walk.case, now.commitment)
    if now.decided is not None:  # an undecided hour is no stop
        violations = [v for v in violations if v.hours[-1] < now.decided]
    partly = stage.resources is None and not walk.case.units_only
    status = _status(len(violations), whole=now.whole, partly=partly)
    cost = "Units' cost" if partly else "Cost after this stage"
    cost += f": **{elements.escape(money(verdict.total_cost))}**"
    heading.container(key="stage_cost").markdown(f"**{guide.title}** &nbsp;{status}&nbsp; {cost}")
    with left, st.container(gap="xsmall"):
        _schedule(scene, verdict, violations)
    with right:
        _tabs(scene, verdict)
    if walk.case.lines and isinstance(stage, Network | Improvement) and not number:
        network.draw(walk.case, stage, "step_network")


def _status(broken: int, *, whole: bool, partly: bool) -> str:
    """Of the schedule on show, which in a replay is not yet the stage's.

    A stage that saw units alone is only ``partly`` checked.
    """
    if broken:
        return (
            f":red-badge[:material/close: {count(broken, 'broken rule')}{' for now' * (not whole)}]"
        )
    rules = "the units' rules" if partly else "every rule"
    return f":green-badge[:material/check: keeps {rules}]" if whole else ":gray-badge[replay]"


def _schedule(scene: Scene[Any], verdict: Verdict, violations: Sequence[Violation]) -> None:
    case, stage, now, position = scene.case, scene.stage, scene.now, scene.walk.position
    view, before = view_of(stage), None if scene.words.first else scene.words.before
    if view.above:
        view.above(scene)
    heatmap.draw(
        case,
        now.commitment,
        key=f"cells_{stage.name}",  # so that a large fleet opens on this stage's marked units
        before=before if now.before is None else now.before,
        violations=violations,
        notable=marked_cells(case, stage.commitment, before, verdict.violations),
        selected=scene.selected,
        on_click=position.ask,
        power=now.power,
        marks=view.marks(scene),
        decided=now.decided,
        paged=True,
        height=min(80 + 26 * len(case.units), 255 if scene.crowded else 285),
    )
    if position.tab == ASK:
        elements.phone_text(ask_why.in_brief(scene.walk, scene.result, stage.name))
    if view.below:
        view.below(scene)


def _tabs(scene: Scene[Any], verdict: Verdict) -> None:
    walk, result, stage = scene.walk, scene.result, scene.stage
    replay, reasons, formulas, rules = st.tabs(TABS, **walk.position.bound("tab", "stage_tab"))
    if replay.open:
        with replay, st.container(gap="xsmall"):
            decisions.draw(scene)
            rest = {violation.rule for violation in verdict.violations}
            if rest and rest.isdisjoint(MINIMUM_TIMES) and not walk.position.moment:
                st.caption(f"Every minimum time is kept, but other rules are not. {_excuse(rest)}")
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
            _broken_rules(scene, verdict)


def _excuse(rules: Iterable[str]) -> str:
    return "The network step mends the lines." if set(rules) == {"line"} else _PROVISIONAL


def _broken_rules(scene: Scene[Any], verdict: Verdict) -> None:
    if scene.stage.resources is None and not scene.walk.case.units_only:
        under = ", under the net load as their demand" * scene.words.net
        st.caption(f"This stage is checked as it saw the case: units on one bus{under}.")
    if verdict.passed:
        st.success("The checker finds no broken rule after this stage.")
        return
    # Minimum times come first: they are what the stages are about.
    ordered = sorted(verdict.violations, key=lambda v: v.rule not in MINIMUM_TIMES)
    tally = Counter(violation.rule for violation in ordered)
    lead = ", ".join(f"{rule}: {number:,}" for rule, number in tally.items()) if ordered[8:] else ""
    elements.bullets((violation_text(scene.case, v) for v in ordered), lead=lead)
    if ordered[-1].rule not in MINIMUM_TIMES:
        st.caption(_excuse(tally))
