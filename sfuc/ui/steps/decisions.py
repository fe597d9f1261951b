"""The replay: one decision at a time, with the figure or numbers that settled it."""

import pandas as pd
import streamlit as st

from sfuc.common.phrases import hours_text, mw
from sfuc.explain import moment_count
from sfuc.explain.decisions import added_hours, recovery_text
from sfuc.explain.replay import Moment
from sfuc.figures.blocks import shares_figure, stack_figure
from sfuc.figures.costs import moves_figure
from sfuc.figures.output import dispatch_figure
from sfuc.figures.repairs import patterns_figure, ranking_figure
from sfuc.methods.table import guide_to
from sfuc.records import (
    Dispatch,
    FeasibilityCheck,
    HourBased,
    Improvement,
    PatternDecision,
    Recovery,
    ReserveBased,
    ReserveDecision,
    Stage,
    UnitBased,
)
from sfuc.result import Result
from sfuc.ui.widgets import elements, settings
from sfuc.ui.widgets.walk import Walk

QUICK_CELLS = 5000  # up to here, three more solves for a comparison are hardly felt

_WAYS = {
    "Published: shares, starts free": ("published", "none"),
    "Exact: starts in full": ("exact", "full"),
    "Exact: starts spread": ("exact", "spread"),
    "Exact: starts free": ("exact", "none"),
}
_CHECK_CASES = {
    "force_off": "The paper's first case: (5) holds without it, so the hours are solved again.",
    "promote": "The paper's second case: the unit is needed, so it gets first claim on every hour.",
    "unresolved": "The paper does not foresee this. It is left to recovery.",
}
_RESERVE_RULES = {
    "switched_off": "Switched off",
    "reserve": "Kept: the reserve needs it (31)",
    "min_up": "Kept: its run would be too short (33)",
    "locked": "Kept: must-run, a pin or hours owed",
    "ramp": "Kept: a start-up, shutdown or ramp limit",
    "cost": "Kept: the hour would be dearer without it",
}


def draw(walk: Walk, result: Result, stage: Stage, now: Moment) -> None:
    """The controls, the moment in words, and its evidence."""
    case, number = walk.case, walk.position.moment
    if moment_count(stage):
        _controls(walk, stage)
    if not number:
        st.container(key="stage_summary").markdown(guide_to(stage.name, stage.reading).summary)
    with st.container(key="moment_text" if number else "outline_text"):
        elements.text(now.text)
    match stage:
        case HourBased() if number:
            if in_shares := stage.decisions[number - 1].programme is not None:
                chart = shares_figure(case, stage, number, height=100)
                elements.figure(chart, key="shares", alt=f"Each unit's share in hour {number}")
            chart = stack_figure(case, stage, number, height=165 if in_shares else 250)
            elements.figure(chart, key="stack", alt=f"The blocks of hour {number}, cheapest first")
        case HourBased():
            _readings(walk)
        case FeasibilityCheck() if 0 < number <= len(stage.decisions):
            elements.text(_CHECK_CASES[stage.decisions[number - 1].action], "info")
        case FeasibilityCheck():
            _ranking(walk, stage)
        case UnitBased() if number:
            _patterns(stage.decisions[number - 1])
        case UnitBased() if stage.decisions:
            _repairs(stage)
        case ReserveBased() if number:
            _spare(stage.decisions[number - 1])
            _skip(walk, stage)
        case ReserveBased() if stage.decisions:
            rules = pd.Series([_RESERVE_RULES[d.rule] for d in stage.decisions], name="Outcome")
            elements.table(rules.value_counts().reset_index(name="Cells"), key="outcomes")
            _skip(walk, stage)
        case Recovery() if not number:
            elements.bullets(map(recovery_text, stage.decisions), "caption", most=5)
        case Dispatch():
            chart = dispatch_figure(case, stage.power, hour=number or None, height=280)
            elements.figure(chart, key="dispatch", alt="Each unit's output, stacked by hour")
        case Improvement() if stage.decisions:
            elements.figure(
                moves_figure(stage, number), key="moves", alt="The cost after each move"
            )
    if stage is result.stages[-1] and not number:
        for notice in result.notices:
            elements.text(notice, "caption")


def _controls(walk: Walk, stage: Stage) -> None:
    position, total = walk.position, moment_count(stage)
    noun = guide_to(stage.name).noun
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.button(
            "Previous",
            key="replay_back",
            on_click=position.advance,
            args=(-1,),
            disabled=not position.moment,
        )
        st.button(
            f"Next {noun}" if position.moment else "Replay",
            icon=":material/play_arrow:",
            key="replay_next",
            on_click=position.advance,
            args=(1,),
            disabled=position.moment == total,
            width=150,
        )
        st.slider(
            f"{noun.capitalize()} to replay",
            0,
            total,
            format=f"%d of {total}",
            label_visibility="collapsed",
            **position.bound("moment", f"replay_{stage.name}"),
        )


def _readings(walk: Walk) -> None:
    if walk.own:
        with st.container(horizontal=True):
            settings.choose("reading", "steps_reading")
            settings.choose("start_charge", "steps_start_charge")
    large = len(walk.case.units) * walk.case.hours > QUICK_CELLS
    if large and not st.toggle("Solve it in four ways and compare", key="compare_charges"):
        return
    rows = []
    for title, (reading, charge) in _WAYS.items():
        found = walk.solve(f"{reading}_{charge}", method="sf", reading=reading, start_charge=charge)
        if found is None:
            return
        first = found.stages[0]
        starts = sum(len(d.started) for d in first.decisions) if isinstance(first, HourBased) else 0
        rows.append({"Reading": title, "Starts in draft": starts, "SF ends at": found.total_cost})
    table = pd.DataFrame(rows).astype({"SF ends at": float})
    formats = {"SF ends at": "dollar"}
    elements.table(table, key="charges", formats=formats, placeholder="no schedule", row_height=26)
    st.caption(
        "Charged in full, a start must pay for itself within one hour, so SF shuns big units that "
        "would repay it later. In shares, it takes the unit that is cheapest at full load."
    )


def _ranking(walk: Walk, stage: FeasibilityCheck) -> None:
    case = walk.case
    room = [demand - least for demand, least in zip(case.demand, case.renewable_min, strict=True)]
    # Cells fail to be committable first where demand is lowest.
    hour = st.selectbox(
        "Hour",
        range(1, case.hours + 1),
        index=room.index(min(room)),
        format_func=lambda hour: f"Who fits in hour {hour}, which can take {mw(room[hour - 1])}",
        label_visibility="collapsed",
    )
    chart = ranking_figure(case, stage, hour, height=220)
    elements.figure(chart, key="ranking", alt=f"Minimum outputs in order of rank, in hour {hour}")
    row = {name: j for j, name in enumerate(case.unit_names)}
    ranked = [row[name] for name in stage.ranking]
    table = {
        "Rank": range(1, len(ranked) + 1),
        "Unit": stage.ranking,
        "Hours on": stage.commitment.sum(axis=1)[ranked],
        "Hours committable": stage.committable.sum(axis=1)[ranked],
    }
    elements.table(pd.DataFrame(table), key="ranks")


def _repairs(stage: UnitBased) -> None:
    rows = [
        {
            "Unit": d.unit,
            "Adds": hours_text(added_hours(d, d.chosen)) if d.chosen else "cannot be mended",
            "Added cost (27)": d.chosen.added_cost if d.chosen else None,
        }
        for d in stage.decisions
    ]
    formats = {"Added cost (27)": "dollar"}
    elements.table(
        pd.DataFrame(rows), key="repairs", formats=formats, height=35 * len(rows[:7]) + 38
    )


def _patterns(decision: PatternDecision) -> None:
    alt = f"The pattern of {decision.unit} before, the one chosen, and its rivals"
    elements.figure(patterns_figure(decision), key="patterns", alt=alt)
    if decision.chosen is None:
        return
    table = pd.DataFrame(
        {
            "Pattern": f"Rival {place}" if place else "Chosen",
            "Energy (25)": pattern.energy_term,
            "Starts": pattern.start_term,
            "Stops": pattern.shutdown_term,
            "Sum (28)": pattern.added_cost,
        }
        for place, pattern in enumerate([decision.chosen, *decision.rivals])
    )
    elements.table(
        table, key="terms", formats=dict.fromkeys(table.columns[1:], "dollar"), row_height=26
    )


def _skip(walk: Walk, stage: ReserveBased) -> None:
    """Most decisions keep their unit, and a lecture has no time for each."""
    now = walk.position.moment
    later = (n for n, d in enumerate(stage.decisions, 1) if n > now and d.rule == "switched_off")
    if target := next(later, None):
        st.button(
            "Skip to the next unit switched off",
            icon=":material/skip_next:",
            type="tertiary",
            on_click=walk.position.go,
            args=(stage.name, target),
        )


def _spare(decision: ReserveDecision) -> None:
    done = decision.rule == "switched_off"
    with st.container(horizontal=True, gap="medium"):
        elements.metric("Spare before", mw(decision.spare_before))
        elements.metric("The unit offers", mw(decision.available))
        elements.metric("Spare after" if done else "Spare without it", mw(decision.spare_after))
    elements.text(_RESERVE_RULES[decision.rule], "success" if done else "info")
