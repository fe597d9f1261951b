"""The menu above the load curve, which chooses what the user drags.

By default that is the demand. Choosing a renewable plant or a storage unit shows a slider for its
capacity, and for a renewable plant the curve then shows its available output.
"""

from functools import partial
from typing import NamedTuple

import streamlit as st

from sfuc.case import Case
from sfuc.case.fields import TABLES
from sfuc.case.schema import MAX_VALUE
from sfuc.ui import state
from sfuc.ui.what_if import sizes
from sfuc.ui.widgets import load_curve
from sfuc.ui.widgets.binding import bound
from sfuc.whatif.resources import RESIZABLE_TABLES, resize
from sfuc.workspace import Draft, editing


class _DragTarget(NamedTuple):
    """A row of one of the case's tables, or the demand."""

    table: str
    name: str

    @property
    def label(self) -> str:
        if self == _DEMAND:
            return self.name
        return f"{self.name} ({TABLES[self.table].noun})"


_DEMAND = _DragTarget("load", "Demand")
_SELECTED = "trial_drag_target"  # a key of the session state
_SLIDER_STEPS = 100
# The top of the slider, as a share of the peak demand. Renewables are built on a larger scale.
_RENEWABLE_SLIDER_SHARE = 1.0
_OTHER_SLIDER_SHARE = 0.25


def draw(case: Case) -> str | None:
    """Draw the menu, unless ``case`` has only its demand to drag.

    Returns:
        The name of the renewable plant that the curve should show; ``None`` for the demand.
    """
    capacities = {
        _DragTarget(table, row.name): float(row.p_max)
        for table in RESIZABLE_TABLES
        for row in getattr(case, table)
    }
    if not capacities:
        return None
    target = st.session_state.get(_SELECTED, _DEMAND)
    if target not in capacities:
        target = _DEMAND

    by_label = {each.label: each for each in (_DEMAND, *capacities)}
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", wrap=False):
        st.selectbox(
            "What to drag",
            list(by_label),
            label_visibility="collapsed",
            width=220,
            **bound("trial_choice", target.label, lambda label: _select(by_label[label])),
        )
        if target == _DEMAND:
            st.caption("Choose a renewable plant or a storage unit to resize it.")
            return None
        _capacity_slider(case, target, capacities[target])

    if target.table == "renewables" and target.name in load_curve.plants():
        return target.name
    return None


def select_added_row(before: Draft) -> None:
    """Select any plant or storage unit that has been added to the case since ``before``."""
    for table in RESIZABLE_TABLES:
        names = editing.names_in(state.draft(), table)
        if len(names) > len(before.tables[table]):
            _select(_DragTarget(table, names[-1]))


def _capacity_slider(case: Case, target: _DragTarget, capacity: float) -> None:
    share = _RENEWABLE_SLIDER_SHARE if target.table == "renewables" else _OTHER_SLIDER_SHARE
    highest = min(sizes.round_up(max(share * max(case.demand), capacity)), MAX_VALUE)
    step = highest / _SLIDER_STEPS
    st.slider(
        "Capacity",
        min_value=min(step, capacity),  # at 0 MW, a storage unit's duration would be lost
        max_value=highest,
        step=step,
        format="%g MW",
        label_visibility="collapsed",
        **bound(f"trial_size--{target.table}", capacity, partial(_resize, target)),
    )


def _select(target: _DragTarget) -> None:
    st.session_state[_SELECTED] = target


def _resize(target: _DragTarget, capacity: float) -> None:
    state.edit(lambda case: resize(case, target.table, target.name, capacity))
