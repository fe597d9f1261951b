"""The data of a small case, as read-only tables next to a lesson's question or the exercise."""

import pandas as pd
import streamlit as st

from sfuc.case import Case
from sfuc.case.fields import TABLES
from sfuc.explain.display import tables_in_use
from sfuc.ui.widgets import compact_table, elements

_MAX_IN_VIEW = 7  # columns of thermal units, or rows of another component


def draw(case: Case) -> None:
    """Draw the thermal units of ``case``, and a table for each other component that it has."""
    tables = tables_in_use(case)
    _draw_units(case, tables[TABLES["units"].title])
    for name, spec in TABLES.items():
        if spec.results and spec.title in tables:
            rows = tables[spec.title].rename(columns={"Name": spec.title})
            compact_table.draw(rows, key=f"fleet_{name}", rows_in_view=_MAX_IN_VIEW)


def _draw_units(case: Case, units: pd.DataFrame) -> None:
    """A column for each unit and a row for each field, as in the paper's Table VI."""
    fields_by_unit = units.iloc[:, 1:].set_axis(list(case.unit_names)).T
    elements.table(
        fields_by_unit.reset_index(names=""),
        key="fleet",
        column_config={"": st.column_config.TextColumn(pinned=True, width=140)},
        row_height=compact_table.NARROW_ROW,
        height="content",
    )
    if len(case.units) > _MAX_IN_VIEW:
        st.caption(f"There are {len(case.units)} units. Scroll sideways to see them all.")
