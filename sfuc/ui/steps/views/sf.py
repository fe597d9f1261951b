"""The evidence for the paper's four stages: the figure or numbers that settled a decision."""

import pandas as pd
import streamlit as st

from sfuc.common.arrays import Bools
from sfuc.common.phrases import hours_text, mw
from sfuc.explain.decisions import added_hours
from sfuc.figures.blocks import shares_figure, stack_figure
from sfuc.figures.repairs import patterns_figure, ranking_figure
from sfuc.records import (
    FeasibilityCheck,
    HourBased,
    PatternDecision,
    ReserveBased,
    ReserveDecision,
    UnitBased,
)
from sfuc.ui.steps.views.view import Scene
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


def hour_based(scene: Scene[HourBased]) -> None:
    """An hour's shares and blocks, or the readings side by side."""
    case, stage, hour = scene.case, scene.stage, scene.number
    if not hour:
        _readings(scene.walk)
        return
    if in_shares := stage.decisions[hour - 1].programme is not None:
        chart = shares_figure(case, stage, hour, height=100)
        elements.figure(chart, key="shares", alt=f"Each unit's share in hour {hour}")
    chart = stack_figure(case, stage, hour, height=165 if in_shares else 250)
    elements.figure(chart, key="stack", alt=f"The blocks of hour {hour}, cheapest first")


def rounded_up(scene: Scene[HourBased]) -> dict[str, Bools]:
    """The cells that had only a share."""
    if (share := scene.stage.share) is None:
        return {}
    rounded = [d.programme is not None and d.programme.rounded for d in scene.stage.decisions]
    return {"Rounded up": scene.now.commitment & (share < 1) & rounded}


def feasibility_check(scene: Scene[FeasibilityCheck]) -> None:
    """Which of the paper's cases a decision is, or the ranking."""
    if 0 < scene.number <= len(decisions := scene.stage.decisions):
        elements.text(_CHECK_CASES[decisions[scene.number - 1].action], "info")
    else:
        _ranking(scene)


def committable(scene: Scene[FeasibilityCheck]) -> dict[str, Bools]:
    """The cells that the next stage may switch on."""
    stage = scene.stage
    return {"Committable": stage.committable & ~stage.commitment} if scene.now.whole else {}


def unit_based(scene: Scene[UnitBased]) -> None:
    """A unit's rival patterns, or all the repairs."""
    if scene.number:
        _patterns(scene.stage.decisions[scene.number - 1])
    elif scene.stage.decisions:
        _repairs(scene.stage)


def reserve_based(scene: Scene[ReserveBased]) -> None:
    """An hour's spare capacity, or a tally of the outcomes."""
    stage = scene.stage
    if scene.number:
        _spare(stage.decisions[scene.number - 1])
    elif stage.decisions:
        rules = pd.Series([_RESERVE_RULES[d.rule] for d in stage.decisions], name="Outcome")
        elements.table(rules.value_counts().reset_index(name="Cells"), key="outcomes")
    _skip(scene.walk, stage)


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


def _ranking(scene: Scene[FeasibilityCheck]) -> None:
    case, stage = scene.case, scene.stage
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
