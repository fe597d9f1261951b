"""The "Table" tab: the schedule with a row for each hour, as a textbook prints it."""

from typing import Any

import pandas as pd
import streamlit as st

from sfuc.explain import result_summary
from sfuc.explain.display import decimals_for
from sfuc.explain.prices import exact_prices
from sfuc.formats.csv_files import frame_csv
from sfuc.result import Result
from sfuc.ui.widgets import compact_table, components, elements

_MAX_CELLS_TO_COPY = 100_000  # the text is sent to the browser each time the page is drawn
_MAX_COLUMNS = 400
_ROWS_IN_VIEW = 15
_CELL_PADDING_PX = 20
_MAX_COLUMN_PX = 200


def draw(result: Result) -> None:
    """Draw the table of ``result``, with buttons that copy it and download it."""
    table = result_summary.by_hour(result)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container():  # the note wraps in here, and leaves the buttons on its row
            elements.text(_note(result), "caption")
        if table.size <= _MAX_CELLS_TO_COPY:
            _copy_button(table)
        file_name = f"{result.case.name} schedule.csv"
        elements.download("CSV", lambda: frame_csv(table), file_name, key="get_schedule")
    _table(table, key="by_hour")

    other_tables = result_summary.tables_without_hourly_total(result)
    for number, (title, other) in enumerate(other_tables.items()):
        st.markdown(f"**{elements.escape(title)}**")
        _table(other, key=f"other_table_{number}")


def _note(result: Result) -> str:
    note = result_summary.table_key(result)
    if exact_prices(result.case, result.stages[-1]) is not None:
        note += (
            " The dispatch uses piecewise-linear cost blocks. "
            "The exact price is that of the true cost curves."
        )
    return note


def _copy_button(table: pd.DataFrame) -> None:
    data = {"label": "Copy for a spreadsheet", "text": frame_csv(table, "\t").decode()}
    components.mount(
        "copy", "<button></button>", styled=True, key="copy", data=data, width="content"
    )


def _table(table: pd.DataFrame, *, key: str) -> None:
    """A table whose first column is the hour. Each other column is as narrow as it can be."""
    shown = table.iloc[:, :_MAX_COLUMNS]
    columns: dict[str, Any] = {"Hour": st.column_config.TextColumn(pinned=True, width=52)}
    for heading in shown.columns[1:]:
        columns[heading] = _number_column(heading, shown[heading])
    compact_table.draw(shown, key=key, rows_in_view=_ROWS_IN_VIEW, column_config=columns)
    if hidden := table.shape[1] - shown.shape[1]:
        st.caption(f"The last {hidden:,} columns are not shown here. The CSV file has them all.")


def _number_column(heading: str, values: pd.Series) -> Any:
    decimals = decimals_for(heading, values)
    largest = f"{values.max():,.{decimals}f}"
    width = _CELL_PADDING_PX + max(elements.text_width(heading), elements.text_width(largest))
    return st.column_config.NumberColumn(format=f"%,.{decimals}f", width=min(width, _MAX_COLUMN_PX))
