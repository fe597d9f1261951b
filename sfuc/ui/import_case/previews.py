"""What was made of a table, and what the reader has to say about it."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from sfuc.case.fields import LOAD_SERIES
from sfuc.figures.theme import hour_axis, new_figure
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.reader import Reading
from sfuc.ui.widgets import elements

_MOST_COLUMNS = 60


def notices(reading: Reading, kind: str) -> None:
    """Notices about whole files and other tables go with the first table that was read."""
    shown = [name for name in reading.frames if name not in (*reading.kept, *reading.carried)]
    places = {name: {name, table.place} for name, table in reading.found.items() if name in shown}
    mine = places.get(kind, {kind})
    first = kind == next(iter(shown), kind)
    others = set().union(*places.values()) - mine
    texts = [
        notice.text[0].upper() + notice.text[1:] if notice.place in mine else str(notice)
        for notice in reading.notices
        if notice.place in mine or (first and notice.place not in others)
    ]
    if texts:
        with st.container(key=f"import_notices_{kind}"):
            elements.bullets(texts, "info", most=20)


def preview(frame: pd.DataFrame, kind: str) -> None:
    """The load as a chart, and any other table as it will stand in the case."""
    if kind == "load":
        _load_preview(frame)
        return
    if frame.shape[1] > _MOST_COLUMNS:
        st.caption(f"The first {_MOST_COLUMNS} of {frame.shape[1]:,} columns.")
    texts = (
        frame.iloc[:, :_MOST_COLUMNS]
        .astype(object)
        .map(lambda cell: "" if pd.isna(cell) else text_of(cell))
    )
    used = texts.loc[:, (~texts.isin(["", "0"])).any()]
    elements.table(used, key=f"import_preview_{kind}", height=min(35 * len(used) + 38, 283))


def _load_preview(frame: pd.DataFrame) -> None:
    mode = "lines+markers" if len(frame) <= 48 else "lines"
    traces = [
        go.Scatter(x=frame["hour"].tolist(), y=frame[name].tolist(), name=name, mode=mode)
        for name in LOAD_SERIES
        if name in frame and frame[name].any()
    ]
    y = {"title": {"text": "MW"}, "rangemode": "tozero", "tickformat": ",~f"}
    chart = new_figure(traces, x=hour_axis(len(frame)), y=y, height=240, showlegend=True)
    elements.figure(chart, key="import_preview_load", alt="The imported load in each hour")
