"""A stage that has a schedule: its cost and violations, its heatmap, and the tabs next to it."""

from collections import Counter
from collections.abc import Sequence, Set
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.elements.lib.mutable_tab_container import TabContainer

from sfuc.checker import Verdict, Violation
from sfuc.common.phrases import count, money
from sfuc.explain import moment, moment_count
from sfuc.explain.stages import explainer_for
from sfuc.explain.violations import MINIMUM_TIMES, time_violations, violation_text
from sfuc.figures.commitment import marked_unit_hours
from sfuc.methods.table import guide_to
from sfuc.records import Improvement, Network
from sfuc.result import Result
from sfuc.ui.steps import equations, replay
from sfuc.ui.steps.views import view_of
from sfuc.ui.steps.views.view import Scene
from sfuc.ui.widgets import ask_why, elements, heatmap, network
from sfuc.ui.widgets.walk import ASK, DECISIONS, TABS, Walk

_MAX_VIOLATIONS_LISTED = 8

# The heatmap's height in pixels. The limits leave room for Fig. 3 on a 768-pixel projector.
_MARGINS_PX = 80
_ROW_PX = 26
_MAX_HEIGHT_PX = 285
_MAX_HEIGHT_UNDER_CONTROLS_PX = 255


def draw(
    walk: Walk,
    result: Result,
    *,
    heading: DeltaGenerator,
    left: DeltaGenerator,
    right: DeltaGenerator,
) -> None:
    """Draw the stage that the reader is at.

    Args:
        walk: The walk-through.
        result: A result that has that stage.
        heading: The place for the stage's title and cost.
        left: The column for the heatmap.
        right: The column for the tabs.
    """
    position = walk.position
    stage = result.stage(position.stage)
    position.moment = min(position.moment, moment_count(stage))
    number = position.moment if position.tab == DECISIONS else 0
    scene = Scene(
        walk=walk,
        explainer=explainer_for(result, stage),
        number=number,
        moment=moment(result, stage, number),
    )
    verdict = result.check(stage)
    violations = _violations_on_screen(scene, verdict)

    heading.container(key="stage_cost").markdown(_heading(scene, verdict, len(violations)))
    tabs = right.tabs(TABS, **position.bound("tab", "stage_tab"))
    # Figures are slow to draw, so what a step changes first is sent first: the text, the heatmap.
    decisions = None
    if tabs[0].open:
        decisions = tabs[0].container(gap="xsmall")
        with decisions:
            replay.draw(scene)
    with left, st.container(gap="xsmall"):
        _draw_schedule(scene, verdict, violations)
    if decisions is not None:
        with decisions:
            replay.draw_details(scene)
            _note_other_violations(scene, verdict)
    _draw_other_tabs(scene, verdict, tabs[1:])
    if walk.case.lines and isinstance(stage, Network | Improvement) and not scene.replaying:
        network.draw(walk.case, stage, "step_network")


def _violations_on_screen(scene: Scene[Any], verdict: Verdict) -> Sequence[Violation]:
    """The violations of the schedule on screen. Midway, only minimum times can be checked."""
    shown = scene.moment
    if shown.whole:
        violations: Sequence[Violation] = verdict.violations
    else:
        violations = time_violations(scene.walk.case, shown.commitment)
    if shown.decided is None:
        return violations
    # Undecided hours are drawn as off, but a unit does not really stop there.
    return [violation for violation in violations if violation.hours[-1] < shown.decided]


def _ignores_components(scene: Scene[Any]) -> bool:
    """Whether the stage scheduled only the thermal units of a case that has more."""
    return scene.stage.resources is None and not scene.walk.case.units_only


def _heading(scene: Scene[Any], verdict: Verdict, violation_count: int) -> str:
    title = guide_to(scene.stage.name, scene.walk.settings.reading).title
    label = "Thermal units' cost" if _ignores_components(scene) else "Cost after this stage"
    cost = elements.escape(money(verdict.total_cost))
    return f"**{title}** &nbsp;{_status_badge(scene, violation_count)}&nbsp; {label}: **{cost}**"


def _status_badge(scene: Scene[Any], violation_count: int) -> str:
    """The badge is about the schedule on screen, which in a replay is not yet the stage's."""
    if violation_count:
        text = count(violation_count, "violation")
        if not scene.moment.whole:
            text += " at this point"
        return f":red-badge[:material/close: {text}]"
    if not scene.moment.whole:
        return ":gray-badge[replay]"
    text = "unit constraints met" if _ignores_components(scene) else "no violations"
    return f":green-badge[:material/check: {text}]"


def _draw_schedule(scene: Scene[Any], verdict: Verdict, violations: Sequence[Violation]) -> None:
    case, stage, shown = scene.case, scene.stage, scene.moment
    position, view = scene.walk.position, view_of(stage)
    before = None if scene.explainer.is_first else scene.explainer.before
    max_height = _MAX_HEIGHT_UNDER_CONTROLS_PX if scene.has_extra_controls else _MAX_HEIGHT_PX
    if view.above:
        view.above(scene)
    heatmap.draw(
        case,
        shown.commitment,
        key=f"cells_{stage.name}",  # so that each stage of a large fleet opens on its first page
        before=before if shown.before is None else shown.before,
        violations=violations,
        marked=marked_unit_hours(case, stage.commitment, before, verdict.violations),
        selected=scene.selected,
        on_click=position.ask,
        power=shown.power,
        marks=view.marks(scene),
        decided=shown.decided,
        paged=True,
        height=min(_MARGINS_PX + _ROW_PX * len(case.units), max_height),
    )
    if position.tab == ASK:
        elements.phone_text(ask_why.in_brief(scene.walk, scene.result, stage.name))
    if view.below:
        view.below(scene)


def _note_other_violations(scene: Scene[Any], verdict: Verdict) -> None:
    violated = {violation.rule for violation in verdict.violations}
    if violated and violated.isdisjoint(MINIMUM_TIMES) and not scene.replaying:
        st.caption(
            "Every minimum up and down time is met, but other constraints are violated. "
            + _what_repairs(violated)
        )


def _draw_other_tabs(scene: Scene[Any], verdict: Verdict, tabs: Sequence[TabContainer]) -> None:
    """The tabs after "Decisions". Only the open one is drawn."""
    stage = scene.stage
    ask_tab, equations_tab, violations_tab = tabs
    if ask_tab.open:
        with ask_tab:
            ask_why.draw(scene.walk, scene.result, stage.name)
    if equations_tab.open:
        with equations_tab:
            equations.draw(guide_to(stage.name, stage.reading))
    if violations_tab.open:
        with violations_tab:
            _draw_violations(scene, verdict)


def _what_repairs(violated: Set[str]) -> str:
    """Which later step deals with the constraints of these names."""
    if violated == {"line"}:
        return "The network step removes the line overloads."
    return "Outputs are provisional until the dispatch, which optimises all hours together."


def _draw_violations(scene: Scene[Any], verdict: Verdict) -> None:
    if _ignores_components(scene):
        scope = "thermal units on one bus"
        if scene.explainer.sees_net_load:
            scope += ", with the net load as their demand"
        st.caption(f"This stage is checked against the problem that it solved: {scope}.")
    if verdict.passed:
        st.success("The checker finds no violated constraint after this stage.")
        return
    # Minimum times come first, because the stages before the dispatch are meant to repair them.
    ordered = sorted(verdict.violations, key=lambda violation: violation.rule not in MINIMUM_TIMES)
    counts = Counter(violation.rule for violation in ordered)
    lead = ""
    if len(ordered) > _MAX_VIOLATIONS_LISTED:
        lead = ", ".join(f"{constraint}: {number:,}" for constraint, number in counts.items())
    texts = (violation_text(scene.case, violation) for violation in ordered)
    elements.bullets(texts, lead=lead, most=_MAX_VIOLATIONS_LISTED)
    if ordered[-1].rule not in MINIMUM_TIMES:
        st.caption(_what_repairs(set(counts)))
