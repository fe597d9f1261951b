"""The commitment heatmap on a page: clicks, and for large fleets a filter, an order and pages."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import plotly.graph_objects as go
import streamlit as st

from sfuc.case import Case
from sfuc.checker import Violation
from sfuc.common.arrays import Bools
from sfuc.figures import theme
from sfuc.figures.commitment import Cells, Order, commitment_figure, marked_cells, unit_rows
from sfuc.ui.widgets import elements, events
from sfuc.ui.widgets.binding import remembered

SMALL_FLEET = 20  # needs no controls
PAGE_ROWS = 15

_ORDERS: dict[Order, str] = {
    "case": "As in the case",
    "marked": "Most marks first",
    "hours_on": "Most hours on first",
    "size": "Largest first",
}


class _View(NamedTuple):
    order: Order
    only_marked: bool
    paged: bool


def draw(
    case: Case,
    commitment: Cells,
    *,
    key: str,
    before: Cells | None = None,
    violations: Iterable[Violation] = (),
    selected: tuple[str, int] | None = None,
    on_click: Callable[[str, int], None] | None = None,
    order: Order | None = None,
    only_marked: bool = False,
    paged: bool = False,
    notable: Bools | None = None,
    height: int | None = None,
    **look: Any,
) -> None:
    """Draw ``commitment_figure``, which explains the arguments and takes ``look``.

    ``on_click(unit, hour)`` is called before the page runs again. A large fleet's page follows
    ``selected``. ``paged``, ``order`` and ``only_marked`` say how it is shown until the user
    chooses. They go by the marked cells, or by ``notable`` if rows must stay put as marks change.
    """
    violations = tuple(violations)
    marked = marked_cells(case, commitment, before, violations) if notable is None else notable
    rows = list(range(len(case.units)))
    if len(rows) > SMALL_FLEET:
        # On a later page, or among hundreds of rows, a few marks would be lost.
        order = order or ("marked" if paged or len(rows) > 100 else "case")
        view = _View(order, only_marked, paged)
        rows = _choose_rows(case, commitment, marked, selected, key, view)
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
    elements.figure(chart, key=key, alt=f"Commitment of {len(rows)} units over {case.hours} hours")


def clickable(chart: go.Figure, case: Case, key: str, on_click: Callable[[str, int], None]) -> None:
    """Have the page report the cell that is clicked in the grid with that key."""

    def clicked(event: dict[str, Any]) -> None:
        names = {theme.literal(name): name for name in case.unit_names}
        if event.get("label") in names and event.get("hour") in range(1, case.hours + 1):
            on_click(names[event["label"]], event["hour"])

    small = len(chart.data[0].y) <= SMALL_FLEET and case.hours <= 72  # or a slip would zoom in
    chart.layout.meta = {"asks": True}
    chart.layout.xaxis.fixedrange = chart.layout.yaxis.fixedrange = small
    events.on(key, clicked)


def _choose_rows(
    case: Case,
    commitment: Cells,
    marked: Bools,
    selected: tuple[str, int] | None,
    key: str,
    usual: _View,
) -> list[int]:
    size = PAGE_ROWS
    with st.container(horizontal=True, vertical_alignment="center"):
        search = st.text_input(
            "Filter units by name",
            placeholder="Filter units by name",
            label_visibility="collapsed",
            width=170,
            **remembered(f"{key}_search", ""),
        )
        with st.popover("View", icon=":material/sort:", key=f"{key}_view"):
            order = st.radio(
                "Order",
                list(_ORDERS),
                format_func=_ORDERS.__getitem__,
                **remembered(f"{key}_order", usual.order),
            )
            hide_idle = st.toggle("Hide idle units", **remembered(f"{key}_idle", False))
            only_marked = marked.any() and st.toggle(
                "Only units with marks", **remembered(f"{key}_marked", usual.only_marked)
            )
            paged = st.toggle(f"{size} units a page", **remembered(f"{key}_paged", usual.paged))
        rows = unit_rows(
            case, commitment, marked=marked, search=search, order=order, hide_idle=hide_idle
        )
        rows = [j for j in rows if marked[j].any()] if only_marked else rows
        if not paged or len(rows) <= size:
            which = ", those with marks" if only_marked else ""
            st.caption(f"{len(rows):,} of {len(case.units):,} units{which}", width="content")
            return rows
        names = [case.unit_names[j] for j in rows]
        first = _choose_page(names, size, selected and selected[0], f"{key}_page")
        return rows[first : first + size]


def _choose_page(names: list[str], size: int, selected: str | None, key: str) -> int:
    """The first row to show. The page turns by itself only when the selected unit moves."""
    place = names.index(selected) if selected in names else None
    if place is not None and st.session_state.get(f"{key}_followed") != (selected, place):
        st.session_state[key] = place - place % size
    st.session_state[f"{key}_followed"] = (selected, place)
    return st.selectbox(
        "Units shown",
        range(0, len(names), size),
        format_func=lambda first: (
            f"{first + 1} to {min(first + size, len(names))} of {len(names)} units"
        ),
        label_visibility="collapsed",
        key=key,
        width=210,
    )
