"""The Edit page's tabs for the tables that a case need not have, such as storage and lines.

Renewable plants, the system's prices and the network have layouts of their own. Every other table
in ``sfuc.case.fields.TABLES`` gets a standard tab, so a new table needs no code here.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial

import streamlit as st

from sfuc.case.fields import AT_A_BUS, SERIES, TABLES
from sfuc.ui import state
from sfuc.ui.edit import rows, table_editor
from sfuc.ui.widgets import elements, load_curve
from sfuc.whatif.resources import DAILY_PROFILES
from sfuc.workspace import Draft, editing, naming


@dataclass(frozen=True)
class OptionalTab:
    """A tab that shows only if the case has rows in one of its tables.

    Attributes:
        title: The tab's title, and its entry in the Add menu.
        tables: The names of the tables that it edits.
        add: Gives a case that lacks those tables their first, valid rows.
        draw: Draws the tab's content.
    """

    title: str
    tables: tuple[str, ...]
    add: Callable[[], None]
    draw: Callable[[], None]

    def is_used_by(self, draft: Draft) -> bool:
        """Whether ``draft`` has a row in any of the tab's tables."""
        return any(len(draft.tables[table]) for table in self.tables)


def optional_tabs(shown_elsewhere: Collection[str]) -> list[OptionalTab]:
    """The tabs for all tables but those named in ``shown_elsewhere``, in the registry's order."""
    tabs: list[OptionalTab] = []
    for table in TABLES:
        if table in shown_elsewhere:
            continue
        tab = next((tab for tab in _CUSTOM_TABS if table in tab.tables), None)
        if tab is None:
            tabs.append(_standard_tab(table))
        elif tab not in tabs:
            tabs.append(tab)
    return tabs


# The standard tab


def _standard_tab(table: str) -> OptionalTab:
    add, draw = (_add_series, _draw_series) if table in SERIES else (rows.add, _draw_rows)
    return OptionalTab(
        title=TABLES[table].title,
        tables=(table,),
        add=partial(add, table),
        draw=partial(draw, table),
    )


def _draw_rows(table: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        rows.draw_buttons(table)
    # Without a switch for them, the columns that are not marked as common could never be filled in.
    has_hidden_columns = any(
        not (field.common or field.refers_to) for field in TABLES[table].fields
    )
    all_columns = has_hidden_columns and st.toggle(
        "All columns", key=f"all_{table}_columns", persist_state="session"
    )
    table_editor.draw(table, all_columns=all_columns)
    st.caption(table_editor.HINT)


def _add_series(table: str) -> None:
    """Give the first row of the owning table a series, with the default value in every hour."""
    draft, series = state.draft(), SERIES[table]
    if not len(draft.tables[series.owner]):
        draft = editing.add_row(draft, series.owner)
    values = {naming.series_headings(draft.tables, series.owner)[0]: float(series.cell.default)}
    hours = range(len(draft.tables["load"]))
    rows.apply_within_limits(editing.set_cells(draft, table, dict.fromkeys(hours, values)))


def _draw_series(table: str) -> None:
    """An hourly table, which has a column for each row of the table that owns it."""
    table_editor.draw(table, visible_rows=12)
    draft, owner = state.draft(), SERIES[table].owner
    dangling = naming.dangling_references(draft.tables, owner)
    unmatched = [name for name in dangling if name in draft.tables[table]]
    if unmatched:
        label = f"Delete the columns that match no {TABLES[owner].noun}"
        rows.edit_button(label, editing.delete_columns, table, unmatched)


def _heading(title: str, note: str) -> None:
    st.markdown(f"**{elements.escape(title)}** &nbsp;:gray[{elements.escape(note)}]")


# Renewable plants


def _draw_renewables() -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            rows.draw_buttons("renewables", narrow=True)
        table_editor.draw("renewables", visible_rows=5)
        _draw_profile_curve()
    with right:
        _heading("Profiles", "available share of P max, 0 to 1; a blank means 1")
        _draw_series("profiles")


def _draw_profile_curve() -> None:
    plants = load_curve.plants()
    if not plants:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        plant = st.selectbox("Plant to plot", plants, label_visibility="collapsed", width=220)
        for fuel in DAILY_PROFILES:
            label = f"Use a synthetic {fuel} profile"
            rows.edit_button(label, editing.use_synthetic_profile, plant, fuel)
    load_curve.draw(key="edit_curve", height=220, plant=plant)
    st.caption(load_curve.HINT)


# The carbon price and the cost of load shedding


def _add_prices() -> None:
    rows.apply_within_limits(editing.set_cells(state.draft(), "system", {0: {"carbon_price": 0.0}}))


def _draw_prices() -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        _heading("Prices", "the same in every hour")
        table_editor.draw("system")
        st.caption(
            "Each unit pays the carbon price on its emissions. The shedding cost is the value of "
            "lost load: demand may go unserved at that cost. If it is blank, all demand must be "
            "met."
        )
        rows.edit_button("Remove both prices", editing.with_rows, "system", 0)
    with right:
        _heading("Fuels and emissions", "these columns belong to the unit table")
        table_editor.draw("units", only=("name", "fuel", "co2_rate"))


# The network


def _add_network() -> None:
    if rows.apply_within_limits(editing.add_network(state.draft())):
        st.toast("A network was added. All load is at its last bus, and no line has a flow limit.")


def _draw_network() -> None:
    left, right = st.columns([2, 3], gap="medium")
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            rows.draw_buttons("buses", narrow=True)
        show_coordinates = st.session_state.get("bus_coordinates", False)
        table_editor.draw("buses", all_columns=show_coordinates, visible_rows=9)
    with right:
        with st.container(horizontal=True, vertical_alignment="center"):
            rows.draw_buttons("lines", narrow=True)
        table_editor.draw("lines", visible_rows=9)
    st.caption(table_editor.HINT)

    bus_load = state.draft().tables["bus_load"]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.toggle("Bus coordinates", key="bus_coordinates", persist_state="session")
        if len(bus_load):
            label = "Use fixed load shares"
            rows.edit_button(label, editing.delete_columns, "bus_load", list(bus_load))
        else:
            rows.edit_button("Use hourly load shares", editing.use_hourly_load_weights)
        rows.edit_button("Remove the network", editing.remove_network)
    _draw_connections()
    if len(bus_load):
        _heading("Load by bus", "each hour's demand is divided in proportion to these weights")
        _draw_series("bus_load")


def _draw_connections() -> None:
    """The bus of each unit, renewable plant and so on, in tables side by side."""
    tables = [table for table in AT_A_BUS if len(state.draft().tables[table])]
    for table, column in zip(tables, st.columns(len(AT_A_BUS), gap="medium"), strict=False):
        with column:
            _heading(TABLES[table].title, "and the bus of each")
            table_editor.draw(table, only=("name", "bus"), visible_rows=6)


_CUSTOM_TABS = (
    OptionalTab(
        title=TABLES["renewables"].title,
        tables=("renewables", "profiles"),
        add=partial(rows.add, "renewables"),
        draw=_draw_renewables,
    ),
    OptionalTab(
        title=TABLES["system"].title, tables=("system",), add=_add_prices, draw=_draw_prices
    ),
    OptionalTab(
        title="Network", tables=("buses", "bus_load", "lines"), add=_add_network, draw=_draw_network
    ),
)
