"""The Edit page's row of tabs, and the three that every case has: units, load, and pins.

The other tabs (see ``optional_tabs``) show only if the case uses them. The Add menu has the rest.
"""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import streamlit as st

from sfuc.case.fields import TABLES
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.edit import pair_editor, rows, status, table_editor
from sfuc.ui.edit.optional_tabs import OptionalTab, optional_tabs
from sfuc.ui.widgets import buttons, case_forms, load_curve

if TYPE_CHECKING:
    from streamlit.elements.lib.mutable_tab_container import TabContainer

_KEY = "edit_tab"
_LOAD_MENU_PX = 420


class MainTabs(NamedTuple):
    """The tabs that every case has, each under the name of its table."""

    units: "TabContainer"
    load: "TabContainer"
    pins: "TabContainer"


def draw() -> MainTabs:
    """Draw the row of tabs and any optional tab that is open. The main tabs are returned empty."""
    in_use = [tab for tab in optional_tabs(MainTabs._fields) if tab.is_used_by(state.draft())]
    titles = [TABLES[table].title for table in MainTabs._fields] + [tab.title for tab in in_use]
    # When the titles change, Streamlit makes a new widget, which would open on the first tab.
    chosen = st.session_state.get(_KEY)
    st.session_state[_KEY] = chosen if chosen in titles else titles[0]
    units, load, pins, *others = st.tabs(titles, key=_KEY, on_change="rerun")
    for tab, container in zip(in_use, others, strict=True):
        if container.open:
            with container:
                tab.draw()
                status.unused_input_warnings()
    return MainTabs(units=units, load=load, pins=pins)


def add_menu() -> None:
    """Draw the Add menu, with an entry for each optional tab that the case does not use yet."""
    unused = [tab for tab in optional_tabs(MainTabs._fields) if not tab.is_used_by(state.draft())]
    if not unused:
        return
    key = f"edit_add--{len(unused)}"  # a new key closes the menu once an entry has been chosen
    with st.popover("Add", icon=":material/add:", type="tertiary", key=key):
        for tab in unused:
            buttons.button(
                tab.title, key=f"add_{tab.title}", type="tertiary", on_click=partial(_add, tab)
            )


def _add(tab: OptionalTab) -> None:
    tab.add()
    st.session_state[_KEY] = tab.title


def units_tab() -> None:
    """Draw the table of thermal units, with its buttons."""
    with st.container(horizontal=True, vertical_alignment="center"):
        rows.draw_buttons("units")
        all_columns = st.toggle("All columns", key="all_unit_columns", persist_state="session")
    table_editor.draw("units", all_columns=all_columns)
    st.caption(table_editor.HINT)
    pair_editor.draw()
    status.unused_input_warnings()


def load_tab(result: Result | None) -> None:
    """Draw the load curve and the load table. The curve marks where ``result`` is infeasible."""
    has_renewables = state.draft().tables["load"]["renewable_max"].dropna().astype(bool).any()
    table_is_wide = has_renewables or st.session_state.get("all_load_columns")
    left, right = st.columns([1, 1] if table_is_wide else [5, 3], gap="medium")
    with left:
        _load_menus()
        diagnosis = result.diagnosis if result else None
        load_curve.draw(key="edit_curve", height=260, diagnosis=diagnosis)
        load_curve.hint()
    with right:
        all_columns = st.toggle(
            "Renewable columns", key="all_load_columns", persist_state="session"
        )
        table_editor.draw("load", all_columns=all_columns, visible_rows=12)
        st.caption("Type, or paste a row or a column of values in MW. A longer paste adds hours.")
    with left:
        status.details(result)


def _load_menus() -> None:
    forms = {
        "Scale or shift": case_forms.scale,
        "Reserve": case_forms.reserve,
        "Horizon": case_forms.horizon,
    }
    with st.container(horizontal=True):
        for label, draw_form in forms.items():
            with st.popover(label), st.container(width=_LOAD_MENU_PX):
                draw_form()


def pins_tab(result: Result | None) -> None:
    """Draw the form that pins a unit on or off, next to the commitment of ``result``."""
    left, right = st.columns([2, 3], gap="large")
    with left:
        case_forms.outage()
    with right:
        status.pin_board(result)
        status.details(result)
