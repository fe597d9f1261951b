"""Figures and tables for SF's four stages, in the order of the paper's flowchart.

Numbers in brackets are the paper's equations.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from sfuc.common.arrays import Bools
from sfuc.common.phrases import hours_text, mw
from sfuc.explain.stages.unit_based import added_hours
from sfuc.figures.hour_based import shares_figure, stack_figure
from sfuc.figures.repairs import patterns_figure, ranking_figure
from sfuc.records import (
    FeasibilityCheck,
    HourBased,
    PatternDecision,
    Reading,
    ReserveBased,
    ReserveDecision,
    StartCharge,
    UnitBased,
)
from sfuc.result import Result
from sfuc.ui.steps.views.view import Scene, draw_skip_button
from sfuc.ui.widgets import compact_table, elements, settings
from sfuc.ui.widgets.walk import Walk

_MAX_UNIT_HOURS_COMPARED_UNASKED = 5000  # up to this size, three more SF solves are hardly noticed


class _Variant(NamedTuple):
    """One way to solve the hour-based subproblem."""

    label: str
    reading: Reading
    start_charge: StartCharge


_VARIANTS = (
    _Variant("Published, start-ups ignored", reading="published", start_charge="none"),
    _Variant("Exact, start-ups in full", reading="exact", start_charge="full"),
    _Variant("Exact, start-ups spread", reading="exact", start_charge="spread"),
    _Variant("Exact, start-ups ignored", reading="exact", start_charge="none"),
)
_CHECK_ACTIONS = {
    "force_off": (
        "This is the paper's first case. The reserve constraint (5) holds without the unit, so it "
        "is forced off and the hours are solved again."
    ),
    "promote": (
        "This is the paper's second case. The unit is needed, so it goes first in the ranking."
    ),
    "unresolved": "The paper does not cover this case. It is left to recovery.",
}
_RESERVE_OUTCOMES = {
    "switched_off": "Switched off",
    "reserve": "Kept on: needed for reserve (31)",
    "min_up": "Kept on: minimum up time (33)",
    "locked": "Kept on: must-run, pinned, or its initial state",
    "ramp": "Kept on: start-up, shutdown or ramp limit",
    "cost": "Kept on: the hour would cost more without it",
}


def draw_hour_based(scene: Scene[HourBased]) -> None:
    """Draw the replayed hour's LP solution and merit order, or compare the paper's readings."""
    if not scene.replaying:
        _compare_readings(scene.walk)
        return
    case, stage, hour = scene.case, scene.stage, scene.number
    has_lp = stage.decisions[hour - 1].lp is not None
    if has_lp:
        chart = shares_figure(case, stage, hour, height=100)
        alt = f"Each unit's fractional commitment in hour {hour}"
        elements.figure(chart, key="shares", alt=alt)
    chart = stack_figure(case, stage, hour, height=165 if has_lp else 250)
    elements.figure(chart, key="stack", alt=f"The blocks of hour {hour} in merit order")


def rounded_up_marks(scene: Scene[HourBased]) -> dict[str, Bools]:
    """Mark the unit-hours that are on because a fractional commitment was rounded up."""
    stage = scene.stage
    if stage.share is None:
        return {}
    rounded_hours = [hour.lp is not None and hour.lp.rounded for hour in stage.decisions]
    return {"Rounded up": scene.moment.commitment & (stage.share < 1) & rounded_hours}


def _compare_readings(walk: Walk) -> None:
    if walk.is_own:
        with st.container(horizontal=True):
            settings.choose("reading", "steps_reading")
            settings.choose("start_charge", "steps_start_charge")
    is_large = len(walk.case.units) * walk.case.hours > _MAX_UNIT_HOURS_COMPARED_UNASKED
    if is_large and not st.toggle("Solve it in four ways and compare", key="compare_charges"):
        return
    rows = []
    for label, reading, start_charge in _VARIANTS:
        purpose = f"{reading}_{start_charge}"
        result = walk.solve(purpose, method="sf", reading=reading, start_charge=start_charge)
        if result is None:
            return
        starts = _hour_based_starts(result)
        rows.append(
            {"Reading": label, "Starts in this stage": starts, "Final cost": result.total_cost}
        )
    elements.table(
        pd.DataFrame(rows).astype({"Final cost": float}),
        key="charges",
        formats={"Final cost": "dollar"},
        placeholder="no schedule",
        row_height=compact_table.NARROW_ROW,
    )
    st.caption(
        "Counted in full, a start-up cost must be recovered within one hour, so SF avoids large "
        "units that would recover it later. The published reading's LP picks the units that are "
        "cheapest at full load."
    )


def _hour_based_starts(result: Result) -> int:
    stage = result.stages[0]
    if not isinstance(stage, HourBased):
        return 0
    return sum(len(hour.started) for hour in stage.decisions)


def draw_feasibility_check(scene: Scene[FeasibilityCheck]) -> None:
    """Say which of the paper's cases the replayed decision is, or else draw the final ranking."""
    decisions = scene.stage.decisions
    if 1 <= scene.number <= len(decisions):
        elements.text(_CHECK_ACTIONS[decisions[scene.number - 1].action], "info")
    else:
        _draw_ranking(scene)


def committable_marks(scene: Scene[FeasibilityCheck]) -> dict[str, Bools]:
    """Once the check is complete, mark the unit-hours that the unit-based stage may switch on."""
    if not scene.moment.whole:
        return {}
    return {"Committable": scene.stage.committable & ~scene.stage.commitment}


def _draw_ranking(scene: Scene[FeasibilityCheck]) -> None:
    case, stage = scene.case, scene.stage
    net_load_max = np.subtract(case.demand, case.renewable_min)
    hour = st.selectbox(
        "Hour",
        range(1, case.hours + 1),
        index=int(net_load_max.argmin()),  # the fewest units are committable in this hour
        format_func=lambda hour: (
            f"Hour {hour}: minimum outputs must fit within {mw(net_load_max[hour - 1])}"
        ),
        label_visibility="collapsed",
    )
    chart = ranking_figure(case, stage, hour, height=220)
    elements.figure(chart, key="ranking", alt=f"Minimum outputs in order of rank, in hour {hour}")
    row_of = {name: j for j, name in enumerate(case.unit_names)}
    rows = [row_of[name] for name in stage.ranking]
    table = {
        "Rank": range(1, len(rows) + 1),
        "Unit": stage.ranking,
        "Hours on": stage.commitment.sum(axis=1)[rows],
        "Hours committable": stage.committable.sum(axis=1)[rows],
    }
    elements.table(pd.DataFrame(table), key="ranks")


def draw_unit_based(scene: Scene[UnitBased]) -> None:
    """Draw the replayed unit's candidate patterns; outside the replay, a table of all repairs."""
    if scene.replaying:
        _draw_patterns(scene.stage.decisions[scene.number - 1])
    elif scene.stage.decisions:
        _draw_repairs(scene.stage)


def _draw_repairs(stage: UnitBased) -> None:
    rows = []
    for decision in stage.decisions:
        added, cost = "cannot be repaired", None
        if decision.chosen is not None:
            added = hours_text(added_hours(decision, decision.chosen))
            cost = decision.chosen.added_cost
        rows.append({"Unit": decision.unit, "Switched on in": added, "Added cost (27)": cost})
    compact_table.draw(
        pd.DataFrame(rows),
        key="repairs",
        formats={"Added cost (27)": "dollar"},
        rows_in_view=7,
        row_height=compact_table.STANDARD_ROW,
    )


def _draw_patterns(decision: PatternDecision) -> None:
    alt = f"The on/off pattern of {decision.unit} before and after its repair, and alternatives"
    elements.figure(patterns_figure(decision), key="patterns", alt=alt)
    if decision.chosen is None:
        return
    table = pd.DataFrame(
        {
            "Pattern": f"Alternative {rank}" if rank else "Chosen",
            "Energy (25)": pattern.energy_term,
            "Start-ups": pattern.start_term,
            "Shutdowns": pattern.shutdown_term,
            "Sum (28)": pattern.added_cost,
        }
        for rank, pattern in enumerate([decision.chosen, *decision.rivals])
    )
    formats = dict.fromkeys(table.columns[1:], "dollar")
    elements.table(table, key="terms", formats=formats, row_height=compact_table.NARROW_ROW)


def draw_reserve_based(scene: Scene[ReserveBased]) -> None:
    """Draw the replayed decision's headroom; outside the replay, a count of each outcome."""
    decisions = scene.stage.decisions
    if scene.replaying:
        _draw_headroom(decisions[scene.number - 1])
    elif decisions:
        outcomes = pd.Series([_RESERVE_OUTCOMES[each.rule] for each in decisions], name="Outcome")
        elements.table(outcomes.value_counts().reset_index(name="Unit-hours"), key="outcomes")

    # Most decisions keep their unit on, and a lecture has no time for all of them.
    for number, decision in enumerate(decisions, 1):
        if number > scene.number and decision.rule == "switched_off":
            draw_skip_button(scene, "Skip to the next unit switched off", number)
            break


def _draw_headroom(decision: ReserveDecision) -> None:
    with st.container(horizontal=True, gap="medium"):
        elements.metric("Headroom", mw(decision.excess_reserve_before))
        elements.metric("Unit's available output", mw(decision.available))
        elements.metric("Headroom without it", mw(decision.excess_reserve_after))
    tone: elements.Tone = "success" if decision.rule == "switched_off" else "info"
    elements.text(_RESERVE_OUTCOMES[decision.rule], tone)
