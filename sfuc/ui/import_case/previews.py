"""Preview an imported table as it will be in the case.

Throughout, ``kind`` is a key of ``sfuc.case.fields.TABLES``.
"""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from sfuc.case.fields import LOAD_SERIES
from sfuc.figures.theme import hour_axis, new_figure
from sfuc.importer.cells.numbers import text_of
from sfuc.ui.widgets import elements

_MAX_COLUMNS = 60
_MAX_VISIBLE_ROWS = 7
_MAX_HOURS_WITH_MARKERS = 48
_ROW_PX = 35
_HEADER_PX = 38


def preview(frame: pd.DataFrame, kind: str) -> None:
    """Show ``frame``: the load as a chart, and any other table without its unused columns."""
    if kind == "load":
        _load_chart(frame)
        return
    if frame.shape[1] > _MAX_COLUMNS:
        st.caption(f"The first {_MAX_COLUMNS} of {frame.shape[1]:,} columns.")
    cells = frame.iloc[:, :_MAX_COLUMNS].astype(object)
    texts = cells.map(lambda cell: "" if pd.isna(cell) else text_of(cell))
    in_use = texts.loc[:, (~texts.isin(["", "0"])).any()]
    height = table_height(min(len(in_use), _MAX_VISIBLE_ROWS))
    elements.table(in_use, key=f"import_preview_{kind}", height=height)


def table_height(rows: int) -> int:
    """The height in pixels of a read-only table that shows that many ``rows``."""
    return _HEADER_PX + _ROW_PX * rows


def _load_chart(frame: pd.DataFrame) -> None:
    mode = "lines+markers" if len(frame) <= _MAX_HOURS_WITH_MARKERS else "lines"
    traces = [
        go.Scatter(x=frame["hour"].tolist(), y=frame[name].tolist(), name=name, mode=mode)
        for name in LOAD_SERIES
        if name in frame and frame[name].any()
    ]
    y_axis = {"title": {"text": "MW"}, "rangemode": "tozero", "tickformat": ",~f"}
    chart = new_figure(traces, x=hour_axis(len(frame)), y=y_axis, height=240, showlegend=True)
    elements.figure(chart, key="import_preview_load", alt="The imported load in each hour")
