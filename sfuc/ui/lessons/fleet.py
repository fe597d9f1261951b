"""A small case's units, for reading beside a question."""

import pandas as pd
import streamlit as st

from sfuc.case import Case, Unit, to_tables
from sfuc.case.fields import FIELDS
from sfuc.case.tables import number_text
from sfuc.explain.words import field_label
from sfuc.ui.widgets import elements

_ROW_HEIGHT = 26
_UNITS_IN_VIEW = 7


def table(case: Case) -> None:
    """A column for each unit, as in the paper's Table VI, and a row for each field in use."""
    plain, units = Unit(name="", p_max=0.0), to_tables(case)["units"].astype(object)
    rows = {
        field_label(field): [_text(v) for v in units[field.name]]
        for field in FIELDS["units"][1:]
        if any(getattr(unit, field.name) != getattr(plain, field.name) for unit in case.units)
    }
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=case.unit_names)
    labels = {"": st.column_config.TextColumn(pinned=True, width=140)}
    frame = frame.reset_index(names="")
    elements.table(
        frame, key="fleet", column_config=labels, row_height=_ROW_HEIGHT, height="content"
    )
    if len(case.units) > _UNITS_IN_VIEW:
        st.caption(
            f"There are {len(case.units)} units: scroll sideways for any that are out of view."
        )


def _text(value: object) -> str:
    return "" if pd.isna(value) else number_text(value) if isinstance(value, float) else str(value)
