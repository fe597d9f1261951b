"""What can be dragged beside the demand: a plant's shape, and a plant's or a store's size."""

from functools import partial

import streamlit as st

from sfuc.case import Case
from sfuc.case.schema import MAX_VALUE
from sfuc.ui import state
from sfuc.ui.what_if.details import round_size
from sfuc.ui.widgets import load_curve
from sfuc.ui.widgets.binding import bound
from sfuc.whatif.resources import resize
from sfuc.workspace import Draft, editing

_Handle = tuple[str, str]  # a table, and a row's name

_KEY = "trial_handle"
_DEMAND = ("load", "Demand")
_KINDS = {"renewables": "plant", "storage": "store"}
_STEPS = 100


def draw(case: Case) -> str | None:
    """The choice of what to drag, where there is one. Returns the plant that the curve shows."""
    rows = {(table, row.name): row for table in _KINDS for row in getattr(case, table)}
    if not rows:
        return None
    labels = {_label(handle): handle for handle in (_DEMAND, *rows)}
    chosen = st.session_state.get(_KEY)
    table, name = chosen = chosen if chosen in rows else _DEMAND
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", wrap=False):
        choice = bound("trial_choice", _label(chosen), lambda label: _choose(labels[label]))
        st.selectbox("What to drag", labels, label_visibility="collapsed", width=220, **choice)
        if chosen == _DEMAND:
            st.caption("Choose a plant or a store to drag its size.")
            return None
        size = float(rows[chosen].p_max)
        usual = max(case.demand) * (1 if table == "renewables" else 0.25)
        most = min(round_size(max(usual, size)), MAX_VALUE)
        # Not down to 0, which would lose the ratio of a store's energy to its power.
        least, step = min(most / _STEPS, size), most / _STEPS
        slider = bound(f"trial_size--{table}", size, partial(_resize, table, name))
        st.slider(
            "Size", least, most, step=step, format="%g MW", label_visibility="collapsed", **slider
        )
    return name if table == "renewables" and name in load_curve.plants() else None


def choose_newest(before: Draft) -> None:
    """Turn to the plant or store that has just been added, if any."""
    for table in _KINDS:
        names = editing.names_in(state.draft(), table)
        if len(names) > len(before.tables[table]):
            _choose((table, names[-1]))


def _label(handle: _Handle) -> str:
    table, name = handle
    return f"{name} ({_KINDS[table]})" if table in _KINDS else name


def _choose(handle: _Handle) -> None:
    st.session_state[_KEY] = handle


def _resize(table: str, name: str, size: float) -> None:
    state.edit(lambda case: resize(case, table, name, size))
