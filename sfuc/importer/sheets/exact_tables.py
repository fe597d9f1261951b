"""Take a file or a sheet that is exactly in the case format as it stands, before any guessing.

``formats.case_format`` decides whether it is. Such a sheet is one table, so it is not searched for
its separator, titles, notes or further tables, any of which a name could be mistaken for.
"""

import math
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import NamedTuple

import pandas as pd

from sfuc.case.fields import FIELDS, TABLES
from sfuc.formats.case_format import case_table, cell_text, csv_rows
from sfuc.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from sfuc.formats.saved_name import rows_named_like_totals
from sfuc.importer.sheets.cleanup import drop_total_rows
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.sheet import UNCALCULATED, Sheet

_TOLERANCE = 1e-3  # relative; a total that was typed in is rounded


class ExactTable(NamedTuple):
    """A table that is exactly in the case format."""

    kind: str  # the name of the case's table
    raw: RawTable  # as it stands in the file
    frame: pd.DataFrame  # as the case has it
    may_end_in_total: bool  # its last row could be a total that someone added

    @property
    def last_row_is_as_saved(self) -> bool:
        """Whether the table has all the usual columns, and its last row is complete."""
        return _has_usual_columns(self.kind, self.frame) and not _ends_in_blanks(
            self.kind, self.frame
        )

    def with_last_row_known(self, saved_last_rows: Mapping[str, str]) -> "ExactTable":
        """The table, with no doubt about a last row that is among ``saved_last_rows``."""
        own = rows_named_like_totals({self.kind: self.frame}).get(self.kind)
        is_saved = own is not None and own == saved_last_rows.get(self.kind)
        return self._replace(may_end_in_total=False) if is_saved else self


def exact_csv_table(place: str, text: str, given_as: str | None) -> ExactTable | None:
    """The table in the ``text`` of the file at ``place``. See ``exact_table``."""
    name = PurePosixPath(place).stem
    too_large = text.count(",") > MAX_CELLS or max(map(text.count, "\n\r")) > MAX_ROWS
    if too_large or _kind(name, given_as) is None:
        return None
    rows = csv_rows(text)
    return exact_table(Sheet(place, name, rows, separator="comma"), given_as) if rows else None


def exact_table(sheet: Sheet, given_as: str | None) -> ExactTable | None:
    """The table on a sheet, if it is exactly in the case format; otherwise ``None``.

    Args:
        sheet: The cells. Its name says which of the case's tables it is.
        given_as: The table that the user says it is, which counts if it has another name.
    """
    kind = _kind(sheet.name, given_as)
    rows = list(sheet.rows)
    while rows and not rows[-1]:
        rows.pop()
    has_hidden_cells = sheet.hidden_rows or sheet.notes  # the user is to be told of them
    if kind is None or not rows or has_hidden_cells:
        return None
    width = len(rows[0])
    if not 0 < width <= MAX_COLUMNS or width * len(rows) > MAX_CELLS or max(map(len, rows)) > width:
        return None
    rows = [row + [""] * (width - len(row)) for row in rows]  # a workbook omits trailing blanks
    if any(isinstance(cell, str) and cell.startswith(UNCALCULATED) for row in rows for cell in row):
        return None
    frame = case_table(kind, rows, numbers_are_text=bool(sheet.separator))
    if frame is None:
        return None

    columns = [RawColumn(cell_text(header), cells) for header, *cells in zip(*rows, strict=True)]
    lines = [f"line {number}" for number in range(2, len(rows) + 1)]
    raw = RawTable(sheet, place=sheet.place, title="", columns=columns, lines=lines)
    raw.label_columns()
    return ExactTable(kind, raw, frame, _may_end_in_total(kind, raw, frame))


def _kind(sheet_name: str, given_as: str | None) -> str | None:
    return sheet_name.lower() if sheet_name.lower() in TABLES else given_as


def _may_end_in_total(kind: str, raw: RawTable, frame: pd.DataFrame) -> bool:
    """A unit may be named "Total". Such a last row is data, unless its cells suggest a total."""
    if "name" not in frame:
        return False
    trial = raw.copy_without_roles()
    trial.lines = list(raw.lines)
    drop_total_rows(trial, headings_known=False)
    if len(trial.lines) == len(raw.lines):
        return False

    if _ends_in_blanks(kind, frame):
        return True
    others, last = frame.iloc[:-1], frame.iloc[-1]
    numeric = [name for name in frame.select_dtypes(float) if pd.notna(last[name])]
    are_sums = [_is_close(last[name], others[name].sum()) for name in numeric]
    if _has_usual_columns(kind, frame):
        return len(others) > 1 and all(are_sums)  # as saved, with enough columns to tell
    are_means = [
        others[name].nunique() > 1 and _is_close(last[name], others[name].mean())
        for name in numeric
    ]
    return any(
        last[name] and (is_sum or is_mean)
        for name, is_sum, is_mean in zip(numeric, are_sums, are_means, strict=True)
    )


def _has_usual_columns(kind: str, frame: pd.DataFrame) -> bool:
    return all(field.name in frame for field in FIELDS[kind] if not field.rare)


def _ends_in_blanks(kind: str, frame: pd.DataFrame) -> bool:
    """sfuc itself leaves only optional limits, labels and lists blank."""
    always_filled = [
        field.name for field in FIELDS[kind] if field.default in ("0", "1") and field.name in frame
    ]
    return bool(frame.iloc[-1][["name", *always_filled]].isna().any())


def _is_close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_TOLERANCE)
