"""How a case and its tables are shown to a reader: headings, decimals and the case's size."""

import pandas as pd

from sfuc.case import Case, to_tables
from sfuc.case.fields import FIELDS, ROW_CLASSES, SERIES, TABLES
from sfuc.case.headings import field_label
from sfuc.case.tables import number_text
from sfuc.common.phrases import count

_ROUNDING_ERROR = 1e-5


def tables_in_use(case: Case) -> dict[str, pd.DataFrame]:
    """The input tables of ``case`` as text, by title.

    Empty tables are left out, and so are optional columns that hold only their default.
    """
    tables = {}
    for name, frame in to_tables(case).items():
        if not len(frame):
            continue
        if name in SERIES:  # its headings are the user's own names
            columns = {heading: list(map(number_text, frame[heading])) for heading in frame}
        else:
            columns = _columns_in_use(name, frame)
        tables[TABLES[name].title] = pd.DataFrame(columns)
    return tables


def _columns_in_use(table: str, frame: pd.DataFrame) -> dict[str, list[str]]:
    columns = {}
    for field in FIELDS[table]:
        default = getattr(TABLES[table].row, field.name, 0)
        cells = ["" if pd.isna(cell) else cell for cell in frame[field.name].tolist()]
        if field.required or any(cell not in ("", default) for cell in cells):
            texts = [cell if isinstance(cell, str) else number_text(cell) for cell in cells]
            columns[field_label(field)] = texts
    return columns


def decimals_for(name: str, column: pd.Series) -> int:
    """How many decimals to show for a ``column`` of a result's table, whose heading is ``name``.

    It is the fewest that lose nothing, up to 3 for a price and 2 otherwise. Money shows its cents.
    """
    values = column.dropna().to_numpy()
    fewest = 2 if "$" in name else 0
    for decimals in range(fewest, 3):
        if (abs(values - values.round(decimals)) < _ROUNDING_ERROR).all():
            return decimals
    return 3 if "/MWh" in name else 2


def size_text(case: Case) -> str:
    """The size of ``case``, such as ``10 units, 1 storage unit, 24 hours``."""
    parts = []
    for name in ROW_CLASSES:
        table, rows = TABLES[name], len(getattr(case, name))
        is_component = name == "units" or table.results or (name == "buses" and case.lines)
        if rows and is_component:
            parts.append(table.count_text(rows))
    return ", ".join([*parts, count(case.hours, "hour")])
