"""A small case's units, and what stands beside them, for reading beside a question."""

import streamlit as st

from sfuc.case import Case
from sfuc.case.fields import TABLES
from sfuc.explain.words import tables_in_use
from sfuc.ui.widgets import elements

_ROW_HEIGHT = 26
_UNITS_IN_VIEW = 7


def table(case: Case) -> None:
    """A column for each unit, as in the paper's Table VI, and a row for each field in use."""
    tables = tables_in_use(case)
    units = tables["Units"]
    frame = units.iloc[:, 1:].set_axis(list(case.unit_names)).T
    labels = {"": st.column_config.TextColumn(pinned=True, width=140)}
    frame = frame.reset_index(names="")
    elements.table(
        frame, key="fleet", column_config=labels, row_height=_ROW_HEIGHT, height="content"
    )
    if len(case.units) > _UNITS_IN_VIEW:
        st.caption(
            f"There are {len(case.units)} units: scroll sideways for any that are out of view."
        )
    for name in ("renewables", "storage", "lines", "system"):
        if (title := TABLES[name].title) in tables:
            rows = tables[title].rename(columns={"Name": title})
            height = _ROW_HEIGHT * min(len(rows), _UNITS_IN_VIEW) + 38
            elements.table(rows, key=f"fleet_{name}", row_height=_ROW_HEIGHT, height=height)
