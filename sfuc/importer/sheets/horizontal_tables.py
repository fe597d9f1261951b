"""Build a table whose headings are at the left, with a column for each unit or hour.

Papers often print their data this way, as in Tables V and VI of the paper on the SF method:

    Hour        1     2     3
    Load (MW)   700   750   850

The table is transposed, so that the rest of the importer sees an ordinary table of columns.
"""

from sfuc.importer.cells.headers import definite_role, parse_heading
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import Cell, text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.regions import MAX_HEADING_ROWS, SheetRow, TableRegion, time_axis_start
from sfuc.importer.sheets.sheet import Sheet, cell_at, filled, is_value, roles_named, used_width


def horizontal_table(sheet: Sheet, region: TableRegion) -> RawTable:
    """The table in ``region`` of ``sheet``, with each row of the sheet turned into a column."""
    axis_start = time_axis_start(region.body[0].cells)
    start = _first_data_column(sheet, region.body, axis_start)
    end = max(used_width(row.cells) for row in region.body)

    # Text above the numbers is part of the table if it spans them, as the units' names do.
    min_cells = max(end - start, 2)
    name_rows = [
        row for row in region.head[-MAX_HEADING_ROWS:] if len(filled(row.cells)) >= min_cells
    ]
    rows = name_rows + region.body
    if used_width(rows[0].cells) == end - start and not definite_role(rows[0].label):
        # Copying a table often loses its empty top left corner.
        rows[0] = SheetRow(rows[0].number, [""] * start + rows[0].cells)

    if axis_start and not name_rows:
        rows = _labelled_by_bus(rows, start)
    data_columns = _data_columns(rows, start, end)
    columns = [
        RawColumn(_header(row.cells[:start]), [cell_at(row.cells, index) for index in data_columns])
        for row in rows
    ]
    if len(rows) > 1 and (name_rows or axis_start is not None):
        _set_first_header(columns, is_time_axis=not name_rows)

    title_rows = [row for row in region.head if row not in name_rows]
    return RawTable(
        sheet,
        place=sheet.place,
        title=title_rows[-1].text if title_rows else "",
        columns=columns,
        lines=[f"column {index + 1}" for index in data_columns],
        faults=_short_row_faults(rows, end) if sheet.separator else [],
    )


def _labelled_by_bus(rows: list[SheetRow], start: int) -> list[SheetRow]:
    """Where the labels are headed like ``Load no.`` and ``Bus``, label each row by its bus."""
    corner = [parse_heading(text_of(cell), "units").role for cell in rows[0].cells[:start]]
    if start < 2 or corner.count("bus") != 1:
        return rows
    bus_column = corner.index("bus")
    hours = rows[0].cells[start:]
    labelled = [SheetRow(rows[0].number, ["Hour", *[""] * (start - 1), *hours])]
    for row in rows[1:]:
        labels: list[Cell] = [
            cell if index == bus_column or measure_of(text_of(cell)) else ""
            for index, cell in enumerate(row.cells[:start])
        ]
        if is_value(cell_at(labels, bus_column)):
            labels[bus_column] = f"Bus {text_of(labels[bus_column])}"
        labelled.append(SheetRow(row.number, labels + row.cells[start:]))
    return labelled


def _first_data_column(sheet: Sheet, body: list[SheetRow], axis_start: int | None) -> int:
    """The index of the first column after the rows' labels."""
    if len(body) == 1 and sheet.separator and is_value(body[0].label):
        return 0  # in a single line of numbers, an empty first cell is a missing value
    if axis_start:
        return axis_start
    # A time axis that starts in the first cell may have lost its corner, so it is no guide.
    rows = body[1:] if axis_start == 0 else body
    starts = (_index_of_first_value(row.cells) for row in rows)
    return min((start for start in starts if start is not None), default=0)


def _index_of_first_value(cells: list[Cell]) -> int | None:
    return next((index for index, cell in enumerate(cells) if is_value(cell)), None)


def _data_columns(rows: list[SheetRow], start: int, end: int) -> list[int]:
    """The indices to read. Empty columns are spacing, but a single row's blanks are gaps."""
    if len(rows) == 1:
        return list(range(start, end))
    return [
        index for index in range(start, end) if any(cell_at(row.cells, index) != "" for row in rows)
    ]


def _header(label_cells: list[Cell]) -> str:
    """A row's labels as one heading, with any unit of measure put in brackets."""
    labels = [text_of(cell) for cell in filled(label_cells)]
    further_labels = [f"[{label}]" if measure_of(label) else label for label in labels[1:]]
    return " ".join(labels[:1] + further_labels)


def _set_first_header(columns: list[RawColumn], *, is_time_axis: bool) -> None:
    """The top row holds the units' names or the hours, whatever its corner cell says."""
    first = columns[0]
    if is_time_axis and definite_role(first.header) == "hour":
        return
    other_roles = roles_named([column.header for column in columns[1:]])
    is_about_units = bool(other_roles - ROLES["load"].keys())
    if is_about_units:
        if not parse_heading(first.header, "units").role:
            first.header = "name"
    elif is_time_axis:
        first.header = "Hour"


def _short_row_faults(rows: list[SheetRow], width: int) -> list[str]:
    return [
        f"line {row.number} has {len(row.cells)} cells, but another line has {width}"
        for row in rows
        if len(row.cells) < width
    ]
