"""The commitment heatmap as a widget that reports clicks.

A large fleet also gets controls to filter and sort its units, and to show them a page at a time.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import plotly.graph_objects as go
import streamlit as st

from sfuc.case import Case
from sfuc.checker import Violation
from sfuc.common.arrays import Bools
from sfuc.figures import theme
from sfuc.figures.commitment import (
    Order,
    UnitHourTable,
    commitment_figure,
    marked_unit_hours,
    unit_rows,
)
from sfuc.ui.widgets import elements, events
from sfuc.ui.widgets.binding import remembered

SMALL_FLEET = 20  # units; up to this many are all shown, without controls
PAGE_ROWS = 15

_MAX_ROWS_IN_CASE_ORDER = 100  # among more rows, a few marked ones would be hard to find
_MAX_HOURS_WITHOUT_ZOOM = 72

_ORDER_LABELS: dict[Order, str] = {
    "case": "As in the case",
    "marked": "Most changes and violations first",
    "hours_on": "Most hours on first",
    "size": "Largest first",
}


class _RowOptions(NamedTuple):
    """The choices in the "View" menu."""

    order: Order
    only_marked: bool
    paged: bool
    hide_idle: bool = False


def draw(
    case: Case,
    commitment: UnitHourTable,
    *,
    key: str,
    before: UnitHourTable | None = None,
    violations: Iterable[Violation] = (),
    selected: tuple[str, int] | None = None,
    on_click: Callable[[str, int], None] | None = None,
    click_switches: bool = False,
    order: Order | None = None,
    only_marked: bool = False,
    paged: bool = False,
    marked: Bools | None = None,
    height: int | None = None,
    **look: Any,
) -> None:
    """Draw the heatmap.

    ``order``, ``only_marked`` and ``paged`` apply to a large fleet, until the user changes them.

    Args:
        case: The system and its load.
        commitment: 1 where a unit is on, (units, hours).
        key: The figure's key, and the prefix of its controls' keys.
        before: A previous commitment. The unit-hours that differ from it are marked.
        violations: The unit-hours that these name are marked.
        selected: A unit's name and an hour to outline. The page with that unit is shown.
        on_click: Called with the clicked unit's name and hour, before the page runs again.
        click_switches: Whether ``on_click`` switches the unit on or off in that hour. The browser
            then shows that at once.
        order: The order of the rows; see ``unit_rows``.
        only_marked: Whether to show only the units that have marked hours.
        paged: Whether to show ``PAGE_ROWS`` units at a time.
        marked: The unit-hours by which to sort and filter, (units, hours); by default those that
            are marked. Give it to keep the rows in place while the marks change.
        height: Pixels. By default it follows the number of rows.
        **look: Further arguments of ``commitment_figure``.
    """
    violations = tuple(violations)
    rows = list(range(len(case.units)))
    if len(rows) > SMALL_FLEET:
        if marked is None:
            marked = marked_unit_hours(case, commitment, before, violations)
        if order is None:
            order = "marked" if paged or len(rows) > _MAX_ROWS_IN_CASE_ORDER else "case"
        defaults = _RowOptions(order=order, only_marked=only_marked, paged=paged)
        rows = _choose_rows(case, commitment, marked, key=key, selected=selected, defaults=defaults)
    if not rows:
        st.info("No unit matches the filter.")
        return
    chart = commitment_figure(
        case,
        commitment,
        before=before,
        violations=violations,
        rows=rows,
        selected=selected,
        height=height,
        **look,
    )
    if on_click is not None:
        clickable(chart, case, key, on_click)
    if click_switches:
        chart.layout.meta = {"asks": True, "switches": {"on": theme.BLUE, "off": theme.FAINT}}
    elements.figure(chart, key=key, alt=f"Commitment of {len(rows)} units over {case.hours} hours")


def clickable(chart: go.Figure, case: Case, key: str, on_click: Callable[[str, int], None]) -> None:
    """Make a heatmap report clicks.

    Args:
        chart: A ``commitment_figure``, which is changed in place.
        case: The case that it shows.
        key: The key under which it will be drawn.
        on_click: Called with the clicked unit's name and hour, counted from 1.
    """

    def clicked(event: dict[str, Any]) -> None:
        unit_of_label = {theme.literal(name): name for name in case.unit_names}
        if event.get("label") in unit_of_label and event.get("hour") in range(1, case.hours + 1):
            on_click(unit_of_label[event["label"]], event["hour"])

    chart.layout.meta = {"asks": True}  # page.js reports clicks on such figures
    # A small heatmap needs no zoom, and a click that slips would otherwise zoom in.
    is_small = len(chart.data[0].y) <= SMALL_FLEET and case.hours <= _MAX_HOURS_WITHOUT_ZOOM
    chart.layout.xaxis.fixedrange = is_small
    chart.layout.yaxis.fixedrange = is_small
    events.on(key, clicked)


def _choose_rows(
    case: Case,
    commitment: UnitHourTable,
    marked: Bools,
    *,
    key: str,
    selected: tuple[str, int] | None,
    defaults: _RowOptions,
) -> list[int]:
    """Draw a large fleet's controls, and return the indices of the units to show."""
    with st.container(horizontal=True, vertical_alignment="center"):
        search = st.text_input(
            "Filter units by name",
            placeholder="Filter units by name",
            label_visibility="collapsed",
            width=170,
            **remembered(f"{key}_search", ""),
        )
        options = _view_menu(key, defaults, has_marks=bool(marked.any()))
        rows = unit_rows(
            case,
            commitment,
            marked=marked,
            search=search,
            order=options.order,
            hide_idle=options.hide_idle,
        )
        if options.only_marked:
            rows = [j for j in rows if marked[j].any()]
        if options.paged and len(rows) > PAGE_ROWS:
            names = [case.unit_names[j] for j in rows]
            first = _choose_page(names, selected[0] if selected else None, f"{key}_page")
            return rows[first : first + PAGE_ROWS]
        caption = f"{len(rows):,} of {len(case.units):,} units"
        if options.only_marked:
            caption += ", those with marked hours"
        st.caption(caption, width="content")
        return rows


def _view_menu(key: str, defaults: _RowOptions, *, has_marks: bool) -> _RowOptions:
    with st.popover("View", icon=":material/sort:", key=f"{key}_view"):
        order = st.radio(
            "Order",
            list(_ORDER_LABELS),
            format_func=_ORDER_LABELS.__getitem__,
            **remembered(f"{key}_order", defaults.order),
        )
        hide_idle = st.toggle("Hide idle units", **remembered(f"{key}_idle", defaults.hide_idle))
        only_marked = False
        if has_marks:
            only_marked = st.toggle(
                "Only units with changes or violations",
                **remembered(f"{key}_marked", defaults.only_marked),
            )
        paged = st.toggle(f"{PAGE_ROWS} units a page", **remembered(f"{key}_paged", defaults.paged))
    return _RowOptions(order=order, only_marked=only_marked, paged=paged, hide_idle=hide_idle)


def _choose_page(names: list[str], selected: str | None, key: str) -> int:
    """The first row to show. The page turns by itself only when the selected unit's row changes."""
    row = names.index(selected) if selected in names else None
    if row is not None and st.session_state.get(f"{key}_followed") != (selected, row):
        st.session_state[key] = row - row % PAGE_ROWS
    st.session_state[f"{key}_followed"] = (selected, row)

    def label(first: int) -> str:
        return f"{first + 1} to {min(first + PAGE_ROWS, len(names))} of {len(names)} units"

    return st.selectbox(
        "Units shown",
        range(0, len(names), PAGE_ROWS),
        format_func=label,
        label_visibility="collapsed",
        key=key,
        width=210,
    )
