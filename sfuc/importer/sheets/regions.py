"""Divide a sheet, from top to bottom, into one region of rows for each table on it.

Each row is either text (a title, headings or a note) or data. Text rows are held back until the
next data row shows what they were: notes inside the current table, or the top of a new one.

A table is *vertical* if its headings are on top and each unit or hour is a row. It is
*horizontal* if its headings are at the left and each unit or hour is a column.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from sfuc.case.fields import FIELDS
from sfuc.importer.cells.headers import definite_role
from sfuc.importer.cells.numbers import Cell, is_placeholder, text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.cells.timestamps import parse_period_label, parse_timestamp
from sfuc.importer.sheets.sheet import filled, is_value, roles_named, used_width

MAX_HEADING_ROWS = 3  # how far above its data a table's headings are looked for

_CASE_FORMAT_HEADINGS = [[column.name for column in fields] for fields in FIELDS.values()]
_HOUR_OR_TIME = ("hour", "time")
_MAX_LABEL_CELLS = 8  # a row of hours must begin within this many cells
_MAX_ROW_LABELS = 40  # how many rows are searched for the headings of a horizontal table
_MAX_LABELS_COMPARED = 60  # how many of its rows are searched for a repeated heading
_ROWS_COMPARED_AT_GAP = 5  # on each side of a gap, to see whether the width changes


class SheetRow(NamedTuple):
    """One row of a sheet."""

    number: int  # in the file, counted from 1
    cells: list[Cell]

    @property
    def label(self) -> Cell:
        """The first cell that is not blank."""
        return next(cell for cell in self.cells if cell != "")

    @property
    def text(self) -> str:
        """The whole row as one line, with single spaces."""
        return " ".join(" ".join(map(text_of, self.cells)).split())


@dataclass
class TableRegion:
    """The rows of a sheet that belong to one table."""

    head: list[SheetRow]  # the text above the data: titles and headings
    body: list[SheetRow]  # the data
    width: int  # in cells
    horizontal: bool = False  # the headings are at the left
    notes: list[SheetRow] = field(default_factory=list)  # text inside or below the data
    headings_known: bool = False  # the last row of ``head`` is certain to be the headings


def non_blank_rows(cells: list[list[Cell]]) -> list[SheetRow]:
    """The rows of the grid ``cells`` that hold anything, with their numbers."""
    return [SheetRow(number, row) for number, row in enumerate(cells, 1) if used_width(row)]


def find_regions(cells: list[list[Cell]]) -> list[TableRegion]:
    """The region of each table in the grid ``cells``, from top to bottom.

    A blank row does not end a table by itself: the rows after it must also look different.
    """
    rows = non_blank_rows(cells)
    if _is_in_case_format(rows):
        return [TableRegion(head=rows[:1], body=rows[1:], width=len(rows[0].cells))]

    regions: list[TableRegion] = []
    pending_text: list[SheetRow] = []
    for index, row in enumerate(rows):
        current = regions[-1] if regions else None
        after_gap = (
            current is None or bool(pending_text) or row.number > current.body[-1].number + 1
        )
        if _is_text_row(rows, index):
            if current and not after_gap and _is_data_without_numbers(current, row):
                current.body.append(row)
            else:
                pending_text.append(row)
            continue
        if current and _continues(current, rows, index, pending_text, after_gap=after_gap):
            current.body.append(row)
            current.notes += pending_text
            current.width = max(current.width, used_width(row.cells))
        else:
            regions.append(_start_region(rows, index, head=pending_text))
        pending_text = []

    # Text at the end is a footnote, or else the headings of a table that has no rows.
    has_headings = any(len(roles_named(row.cells)) > 1 for row in pending_text)
    if has_headings or (pending_text and not regions):
        regions.append(TableRegion(head=pending_text, body=[], width=0))
    elif regions:
        regions[-1].notes += pending_text
    return regions


def time_axis_start(cells: list[Cell]) -> int | None:
    """Find consecutive hours or times that fill the rest of the row ``cells``: ``Hour 1 2 3``.

    Returns:
        The index of the first of them, or ``None`` if the row is not such a time axis.
    """
    texts = [text_of(cell) for cell in cells[: used_width(cells)]]
    for start, text in enumerate(texts[:_MAX_LABEL_CELLS]):
        if parse_period_label(text) or parse_timestamp(text):
            labelled = start > 0 and definite_role(texts[start - 1]) in _HOUR_OR_TIME
            return start if _is_time_axis(texts[start:], labelled=labelled) else None
    return None


def _is_time_axis(texts: list[str], *, labelled: bool) -> bool:
    """Without a label such as "Hour", it needs four entries, and hours must start at 0 or 1."""
    if len(texts) < (2 if labelled else 4):
        return False
    if all(map(parse_timestamp, texts)):
        return True
    hours = [period[0] for period in map(parse_period_label, texts) if period]
    if len(hours) < len(texts) or any(after != hour + 1 for hour, after in pairwise(hours)):
        return False
    return labelled or hours[0] <= 1


def _is_in_case_format(rows: list[SheetRow]) -> bool:
    """Whether sfuc wrote the sheet. It is then one table, even if a unit is named "hour"."""
    if not rows or rows[0].cells not in _CASE_FORMAT_HEADINGS:
        return False
    return all(any(map(is_value, row.cells)) for row in rows[1:])


def _start_region(rows: list[SheetRow], index: int, head: list[SheetRow]) -> TableRegion:
    first_row = rows[index]
    return TableRegion(
        head=head,
        body=[first_row],
        width=max(used_width(row.cells) for row in (first_row, *head[-1:])),
        horizontal=_starts_horizontal_table(rows, index, head),
    )


def _is_text_row(rows: list[SheetRow], index: int) -> bool:
    """Whether the row is a title, headings or a note, as opposed to data."""
    row = rows[index]
    if is_value(row.label):
        # pandas heads a series that has no name with a blank and a 0.
        return index == 0 and row.cells == ["", "0"] and len(rows) > 1 and rows[1].cells[0] != ""
    value_count = sum(map(is_value, row.cells))
    if not value_count:
        return time_axis_start(row.cells) is None  # "Hour H1 H2 H3" is a horizontal table's data
    mostly_words = len(row.cells) > 2 * value_count
    if mostly_words and len(roles_named(row.cells)) > value_count:
        return True
    return _has_numbers_as_headings(rows, index)


def _has_numbers_as_headings(rows: list[SheetRow], index: int) -> bool:
    """Whether the row is like ``Hour, 2023, 2024`` above a column of hours."""
    labels_below = [row.label for row in rows[index + 1 : index + 3]]
    if len(labels_below) < 2 or not all(map(is_value, labels_below)):
        return False
    if definite_role(rows[index].label) not in _HOUR_OR_TIME:
        return False
    headings_above = index > 0 and len(roles_named(rows[index - 1].cells) - {"time"}) > 1
    return not headings_above


def _is_data_without_numbers(region: TableRegion, row: SheetRow) -> bool:
    """Whether a row of words directly below the data is one more row of the table.

    It may be a row of fuel names, or a damaged row, which must be reported and not skipped.
    """
    cells = filled(row.cells)
    roles = roles_named(cells)
    if region.horizontal:
        if len(roles - {"name"}) > 1:
            return False
        repeats_label = any(row.label == other.label for other in region.head + region.body)
        return used_width(row.cells) >= region.width and len(cells) > 1 and not repeats_label
    if len(cells) > 1:
        return not roles
    label, label_above = text_of(row.label), text_of(region.body[-1].label)
    if label.rstrip("0123456789") == label_above.rstrip("0123456789"):  # U2 below U1
        return True
    return is_placeholder(label) or (region.width == 1 and " " not in label)


def _continues(
    region: TableRegion,
    rows: list[SheetRow],
    index: int,
    text_between: list[SheetRow],
    *,
    after_gap: bool,
) -> bool:
    """Whether a data row belongs to the table above it.

    ``after_gap`` says that blank rows, or the rows of ``text_between``, separate the two.
    """
    row = rows[index]
    if any(len(filled(text_row.cells)) > 1 for text_row in text_between):  # new headings
        return False
    if region.horizontal:
        return _continues_horizontal(region, row, text_between, after_gap=after_gap)
    if after_gap:
        return _resumes_vertical(region, rows, index, text_between)
    is_time_axis = definite_role(row.label) == "hour" and time_axis_start(row.cells)
    return not is_time_axis


def _continues_horizontal(
    region: TableRegion, row: SheetRow, text_between: list[SheetRow], *, after_gap: bool
) -> bool:
    labels = [other.label for other in region.body[:_MAX_LABELS_COMPARED]]
    if row.label in labels and not is_value(row.label):  # a wrapped table repeats its headings
        return False
    roles = roles_named([*labels[1:], row.label])
    load_roles = roles & ROLES["load"].keys()
    if load_roles and load_roles != roles:  # the load directly follows the units, or the reverse
        return False
    if not after_gap:
        return True
    same_width = used_width(row.cells) == region.width
    return same_width and (not text_between or bool(definite_role(row.label)))


def _resumes_vertical(
    region: TableRegion, rows: list[SheetRow], index: int, text_between: list[SheetRow]
) -> bool:
    """Whether a vertical table carries on after blank rows or a note."""
    row, last_row = rows[index], region.body[-1]
    if text_between and region.width == 1:  # above a single column, one word is a new heading
        return False
    if not is_value(row.label) and _make_a_table(_roles_at_left(rows, index)):
        return False

    row_width = used_width(row.cells)
    same_width = row_width == used_width(last_row.cells)
    looks_alike = same_width and is_value(row.label) == is_value(last_row.label)
    may_be_new = not looks_alike or definite_role(row.label) == "hour"
    if may_be_new and _starts_horizontal_table(rows, index, head=[]):
        return False

    rows_after = rows[index : index + _ROWS_COMPARED_AT_GAP]
    rows_before = region.body[-_ROWS_COMPARED_AT_GAP:]
    widest_after = max(used_width(other.cells) for other in rows_after)
    narrowest_before = min(used_width(other.cells) for other in rows_before)
    max_width = region.width + 1 if region.width > 2 else region.width  # allow one stray cell
    return widest_after >= narrowest_before and row_width <= max_width


def _starts_horizontal_table(rows: list[SheetRow], index: int, head: list[SheetRow]) -> bool:
    """Whether the table that starts at this data row has its headings at the left."""
    row = rows[index]
    count_on_top = max(
        (len(roles_named(above.cells) - {"name"}) for above in head[-MAX_HEADING_ROWS:]), default=0
    )
    roles_at_left = _roles_at_left(rows, index)
    if len(roles_at_left) > count_on_top and _make_a_table(roles_at_left):
        return len(filled(row.cells)) > 1

    # One cell such as "Load" may be only a title, so it does not count as headings on top.
    only_title_above = bool(head) and len(filled(head[-1].cells)) == 1
    if count_on_top > (1 if only_title_above else 0):
        return False

    if time_axis_start(row.cells) is not None:
        return True
    under_heading_of_names = bool(head) and definite_role(head[-1].label) == "name"
    if under_heading_of_names and not is_value(row.label) and not definite_role(row.label):
        return False  # the only row of a table whose other headings are not known
    is_only_data_row = index + 1 == len(rows) or not any(map(is_value, rows[index + 1].cells))
    return is_only_data_row and sum(map(is_value, row.cells)) > 2


def _roles_at_left(rows: list[SheetRow], index: int) -> set[str]:
    """The roles, other than "name", that label this row and the rows of its width below it."""
    block = [rows[index]]
    width = used_width(rows[index].cells)
    for row in rows[index + 1 : index + _MAX_ROW_LABELS]:
        has_new_headings = len(roles_named(row.cells[1:])) > 1
        if has_new_headings or used_width(row.cells) not in (1, width):
            break
        block.append(row)
    labels = [row.label for row in block if any(map(is_value, row.cells))]
    return roles_named(labels) - {"name"}


def _make_a_table(roles: set[str]) -> bool:
    """It takes two headings to make a table, but a row of demand is a table by itself."""
    return len(roles) > 1 or "demand" in roles
