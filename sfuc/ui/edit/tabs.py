"""The Edit page's tabs. Beyond units, load and pins, a tab shows only where the case needs it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from sfuc.case.fields import SERIES, TABLES
from sfuc.ui import state
from sfuc.ui.edit import pairs, tables
from sfuc.ui.widgets import elements, load_curve
from sfuc.whatif.resources import SHAPES
from sfuc.workspace import Draft, editing, naming, remarks

_KEY = "edit_tab"
_HOW = (
    "Click a cell and type, or paste from a spreadsheet; Tab and Enter move on. "
    "Point at a heading to see what it means, and what a blank does."
)


def draw() -> list[Any]:
    """The tabs, with any further one that is open filled in. Returns units, load and pins."""
    parts = {title: part for title, part in _PARTS.items() if part.used(state.draft())}
    titles = [*(TABLES[table].title for table in ("units", "load", "pins")), *parts]
    # Other titles make another widget, which would open on the first.
    chosen = st.session_state.get(_KEY)
    st.session_state[_KEY] = chosen if chosen in titles else titles[0]
    made = st.tabs(titles, key=_KEY, on_change="rerun")
    for part, tab in zip(parts.values(), made[3:], strict=True):
        if tab.open:
            with tab:
                part.draw()
                _idle_cells()
    return list(made[:3])


def add_menu() -> None:
    """The way to the parts that the case does not have yet."""
    if missing := {title: p for title, p in _PARTS.items() if not p.used(state.draft())}:
        key = f"edit_add--{len(missing)}"  # so that it closes once a part is added
        with st.popover("Add", icon=":material/add:", type="tertiary", key=key):
            for title in missing:
                st.button(title, f"add_{title}", type="tertiary", on_click=_add, args=(title,))


def _add(title: str) -> None:
    _PARTS[title].begin()
    st.session_state[_KEY] = title


def units() -> None:
    """The unit table, under the buttons that add, copy and delete rows."""
    with st.container(horizontal=True, vertical_alignment="center"):
        tables.row_buttons("units")
        everything = st.toggle("All columns", key="all_unit_columns", persist_state="session")
    tables.editor("units", everything=everything)
    st.caption(_HOW)
    pairs.draw()
    _idle_cells()


def load() -> None:
    """The load table."""
    everything = st.toggle("Renewable columns", key="all_load_columns", persist_state="session")
    tables.editor("load", everything=everything, max_rows=12)
    st.caption("Type, or paste a row or a column of MW. A longer paste adds hours.")


def renewables_shown() -> bool:
    """Whether the load table needs room for them."""
    used = state.draft().tables["load"]["renewable_max"].any()
    return bool(used or st.session_state.get("all_load_columns"))


def _idle_cells() -> None:
    with st.container(key="status_idle"):  # last, so that nothing moves under the pointer
        if idle := remarks.idle_cells(state.draft()):
            elements.bullets(idle, "warning")


def _plants() -> None:
    rows, hourly = st.columns([3, 2], gap="medium")
    with rows:
        with st.container(horizontal=True, vertical_alignment="center"):
            tables.row_buttons("renewables", 220)
        tables.editor("renewables", max_rows=5)
        if plants := load_curve.plants():
            with st.container(horizontal=True, vertical_alignment="center"):
                name = st.selectbox(
                    "Plant on the curve", plants, label_visibility="collapsed", width=220
                )
                for fuel in SHAPES:
                    _button(f"Invented {fuel} shape", editing.give_shape, name, fuel)
            load_curve.draw(key="edit_curve", height=220, plant=name)
            st.caption(load_curve.HINT)
    with hourly:
        st.markdown("**Profiles** :gray[the share of P max on offer, 0 to 1; a blank is 1]")
        _series("profiles")


def _series(table: str) -> None:
    tables.editor(table, max_rows=12)
    draft, owner = state.draft(), SERIES[table].owner
    if left := [name for name in naming.strays(draft.tables, owner) if name in draft.tables[table]]:
        _button("Delete the columns that have no row", editing.delete_columns, table, left)


def _storage() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        tables.row_buttons("storage")
    tables.editor("storage")
    st.caption(_HOW)


def _system() -> None:
    prices, rates = st.columns(2, gap="medium")
    with prices:
        st.markdown("**Prices** :gray[for the whole horizon]")
        tables.editor("system")
        st.caption(
            "Each unit pays the carbon price on its CO2 rate. With a shedding cost, demand may go "
            "unserved at that cost; without one, all of it must be met."
        )
        _button("Remove both", editing.with_rows, "system", 0)
    with rates:
        st.markdown("**Fuels and emissions** :gray[columns of the unit table]")
        tables.editor("units", only=("name", "fuel", "co2_rate"))


def _network() -> None:
    for table, column in zip(("buses", "lines"), st.columns([2, 3], gap="medium"), strict=True):
        with column:
            with st.container(horizontal=True, vertical_alignment="center"):
                tables.row_buttons(table, 190)
            everything = table == "buses" and st.session_state.get("bus_places", False)
            tables.editor(table, everything=everything, max_rows=9)
    st.caption(_HOW)
    hourly = state.draft().tables["bus_load"]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.toggle("Coordinates", key="bus_places", persist_state="session")
        if len(hourly):
            _button("Use the load shares again", editing.delete_columns, "bus_load", list(hourly))
        else:
            _button("Divide the load hour by hour", editing.weigh_by_hour)
        _button("Remove the network", editing.remove_network)
    placed = [table for table in naming.AT_A_BUS if len(state.draft().tables[table])]
    for table, column in zip(placed, st.columns(3, gap="medium"), strict=False):
        with column:
            st.markdown(f"**{TABLES[table].title}** :gray[and the bus of each]")
            tables.editor(table, only=("name", "bus"), max_rows=6)
    if len(hourly):
        st.markdown("**Load by bus** :gray[each hour's demand is divided by these weights]")
        _series("bus_load")


def _button(label: str, change: Callable[..., Draft], *arguments: Any) -> None:
    st.button(label, on_click=lambda: state.apply(change(state.draft(), *arguments)))


def _begin_system() -> None:
    tables.take(editing.set_cells(state.draft(), "system", {0: {"carbon_price": 0.0}}))


def _begin_network() -> None:
    if tables.take(editing.add_network(state.draft())):
        st.toast("To begin with, all load is at the last bus, and no line has a limit.")


def _has(*names: str) -> Callable[[Draft], bool]:
    return lambda draft: any(len(draft.tables[name]) for name in names)


class _Part(NamedTuple):
    used: Callable[[Draft], bool]
    begin: Callable[[], None]
    draw: Callable[[], None]


_PARTS = {
    "Renewable plants": _Part(
        _has("renewables", "profiles"), lambda: tables.add_row("renewables"), _plants
    ),
    "Storage": _Part(_has("storage"), lambda: tables.add_row("storage"), _storage),
    "Carbon and shedding": _Part(_has("system"), _begin_system, _system),
    "Network": _Part(_has("buses", "lines", "bus_load"), _begin_network, _network),
}
