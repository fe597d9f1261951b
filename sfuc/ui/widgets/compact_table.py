"""A read-only table that shows a limited number of rows and scrolls for the rest."""

from typing import Any

import pandas as pd

from sfuc.ui.widgets import elements

# In pixels.
NARROW_ROW = 26
STANDARD_ROW = 35  # Streamlit's default
_HEADING_AND_BORDERS = 38


def draw(
    frame: pd.DataFrame,
    *,
    key: str,
    rows_in_view: int,
    formats: dict[str, str] | None = None,
    row_height: int = NARROW_ROW,
    **options: Any,
) -> None:
    """Draw the table.

    Args:
        frame: The table.
        key: Its key.
        rows_in_view: The largest number of rows that are visible without scrolling.
        formats: The formats of number columns, as in ``elements.table``.
        row_height: Pixels.
        **options: Further keyword arguments of ``elements.table``.
    """
    height = row_height * min(len(frame), rows_in_view) + _HEADING_AND_BORDERS
    elements.table(frame, key=key, formats=formats, row_height=row_height, height=height, **options)
