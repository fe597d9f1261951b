"""Paste text from the clipboard into one table of the editor.

The text is split into a block of cells, the block's columns are matched to the table's, and each
cell is parsed. Either every cell goes in, or none does and a ``ValueError`` says why. Its message
finishes the sentence "Nothing was pasted, because ...".
"""

import csv
import io
from typing import Any

from sfuc.case import CaseError
from sfuc.case.fields import SERIES, TABLES, fields_of
from sfuc.case.headings import field_label
from sfuc.case.schema import Field
from sfuc.common.phrases import count, hours_text, listing
from sfuc.importer.cells.headers import normalize_name, parse_heading
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import is_placeholder, parse_number, text_of
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.delimited import text_sheet
from sfuc.workspace import editing
from sfuc.workspace.draft import Draft

MAX_CHARACTERS = 2_000_000

_Block = list[list[str]]  # the pasted cells, line by line; all lines have the same length
_Fields = dict[str, Field]  # a table's columns, by name
_Values = dict[int, dict[str, Any]]  # by row of the table (from 0), then by column name

_TRUE_WORDS = ("1", "true", "yes", "y")
_FALSE_WORDS = ("0", "false", "no", "n", "")
# Headings that earlier releases showed, which users have in their spreadsheets.
_FORMER_HEADINGS = {("units", "Fixed ($/h)"): "cost_fixed"}
_IMPORT_ADVICE = "The Import page reads tables in any layout and unit"


def paste(draft: Draft, table: str, row: int, columns: list[str], text: str) -> tuple[Draft, str]:
    """Paste a block of cells into a table, adding rows to the table if necessary.

    Args:
        draft: The draft to edit.
        table: The table's name, such as ``units``.
        row: The row of the selected cell, counted from 0.
        columns: The names of the selected cell's column and of those to its right on the screen.
            Headings in the pasted text take precedence over them.
        text: The clipboard's text.

    Returns:
        The edited draft, and a message that tells the user what was pasted.

    Raises:
        ValueError: With the place and the cause, if anything cannot be pasted.
    """
    if len(text) > MAX_CHARACTERS:
        raise ValueError(f"it has more than the limit of {MAX_CHARACTERS:,} characters")
    frame = editing.grid(draft, table)
    fields = {field.name: field for field in fields_of(table, frame)}
    has_hours = "hour" in frame

    block = _split_into_cells(text, fields[columns[0]])
    if _hours_run_across(block, table, fields, columns):
        block = [list(column) for column in zip(*block, strict=True)]
    if table in SERIES:
        headings = _series_headings(block, table, fields, hours=len(frame))
    else:
        headings = _field_headings(block, table, fields[columns[0]])
    if headings:
        columns, block = headings, block[1:]
    else:
        columns = _columns_without_headings(block, table, row, columns)

    end_row = row + len(block)
    _check_width(block, table, [fields[column] for column in columns])
    _check_length(table, end_row, current_rows=len(frame))
    decimal_mark = _decimal_mark(block)
    values = _parse_block(block, table, [fields[column] for column in columns], row, decimal_mark)
    if has_hours:
        _check_and_drop_hours(values)

    grows = end_row > len(frame)
    if grows:
        draft = editing.with_rows(draft, table, end_row)
    if has_hours:
        sentences = _hourly_summary(values, draft, horizon_grew=grows)
    else:
        sentences = [f"Pasted {count(len(values), 'row')}."]
    sentences += _thousands_separator_note(block, decimal_mark)
    return editing.set_cells(draft, table, values), " ".join(sentences)


def label(table: str, field: Field) -> str:
    """The editor's heading for ``field`` of ``table``. A series is headed by its owner's name."""
    return field.name if table in SERIES and field.name != "hour" else field_label(field)


# The layout of the pasted text


def _split_into_cells(text: str, first_field: Field) -> _Block:
    try:
        lines = _split_lines(text, first_field)
    except (csv.Error, CaseError, IndexError):
        raise ValueError(f"it cannot be split into cells. {_IMPORT_ADVICE}") from None
    lines = [[cell.strip() for cell in line] for line in lines]
    filled_columns = [number for line in lines for number, cell in enumerate(line, 1) if cell]
    if not filled_columns:
        raise ValueError("it holds no cells")
    width = max(filled_columns)
    if width * len(lines) > MAX_CHARACTERS:
        raise ValueError(f"it has more than the limit of {MAX_CHARACTERS:,} cells")
    return [(line + [""] * width)[:width] for line in lines]


def _split_lines(text: str, first_field: Field) -> list[list[str]]:
    """Split at tabs, which spreadsheets use. Without tabs, the importer guesses the separator."""
    text = text.strip("\r\n")
    at_tabs = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    if "\t" in text or first_field.kind == "pairs":  # a list of pairs is one cell with spaces
        return at_tabs
    sheet = text_sheet("it", "", text, ImportDialog({"per-line": "one"}))
    guessed = [[text_of(cell) for cell in line] for line in sheet.rows]
    # Neither a number such as 1,050 nor a name of two words is two cells.
    if parse_number(text.strip()) or (first_field.kind == "text" and len(guessed[0]) < 3):
        return at_tabs
    return guessed


def _hours_run_across(block: _Block, table: str, fields: _Fields, columns: list[str]) -> bool:
    """Whether the block has its hours from left to right, and must be transposed."""
    height, width = len(block), len(block[0])
    if table in SERIES:  # only if it would not fit as it is
        room = len(fields) if height > 1 else len(set(columns) - {"hour"})
        return width > room
    if table != "load":
        return False
    if height == 1 or width == 1:
        return height == 1
    first_line = block[0]
    starts_with_label = not parse_number(first_line[0]) and bool(parse_number(first_line[1]))
    is_line_of_hours = width > 2 and _are_consecutive_hours(first_line, first=1)
    return starts_with_label or is_line_of_hours or width > len(fields)


def _are_consecutive_hours(cells: list[str], first: int | None = None) -> bool:
    """Whether the cells count upwards in ones, from ``first`` if that is given."""
    if not all(cell.isdecimal() and len(cell) < 4 for cell in cells):
        return False
    start = int(cells[0]) if first is None else first
    return [int(cell) for cell in cells] == list(range(start, start + len(cells)))


def _columns_without_headings(block: _Block, table: str, row: int, columns: list[str]) -> list[str]:
    """The columns on the screen, with the hour first only if the block has a column of hours."""
    first_column = [line[0] for line in block]
    has_several_columns = len(block[0]) > 1
    if columns[0] == "hour" and not (has_several_columns and _are_consecutive_hours(first_column)):
        return columns[1:] or columns  # the hours cannot be overwritten
    may_begin_with_hours = columns[0] == "demand" or (table in SERIES and len(block) > 1)
    if (
        has_several_columns
        and may_begin_with_hours
        and _are_consecutive_hours(first_column, row + 1)
    ):
        return list(dict.fromkeys(["hour", *columns]))
    return columns


# Headings


def _field_headings(block: _Block, table: str, first_field: Field) -> list[str]:
    """The fields that the block's first line names; empty if it is a line of values."""
    first_line = block[0]
    if len(block) < 2 or any(map(parse_number, first_line)):
        return []
    names = [_field_for_heading(text, table) for text in first_line]
    # In a single column of text, a value such as "Unit" could be mistaken for a heading.
    is_list_of_texts = first_field.kind == "text" and len(first_line) == 1
    if not any(names) or (is_list_of_texts and first_line[0].lower() != "name"):
        return []
    _check_headings(first_line, names, _IMPORT_ADVICE)
    return names


def _series_headings(block: _Block, table: str, fields: _Fields, hours: int) -> list[str]:
    """The series that the block's first line names; empty if it is a line of values.

    Names can be numbers, as those of buses often are. A line of such names counts as headings only
    if a line for every hour follows it.
    """
    first_line = block[0]
    has_words = any(not (parse_number(cell) or is_placeholder(cell)) for cell in first_line)
    has_numeric_names = len(block) == hours + 1 and all(cell in fields for cell in first_line)
    if len(block) < 2 or not (has_words or has_numeric_names):
        return []
    names = []
    for text in first_line:
        # The hour column can be spelled in any way that the load table's can.
        name = text if text in fields else _field_for_heading(text, "load")
        names.append(name if name in fields else "")
    owner = TABLES[SERIES[table].owner]
    _check_headings(first_line, names, f"A heading must be a name from the table {owner.title}")
    return names


def _field_for_heading(text: str, table: str) -> str:
    """The name of the field that a heading means; empty if it is not clear."""
    fields = fields_of(table)
    for field in fields:
        if text in (field_label(field), field.name):
            return field.name
    if (table, text) in _FORMER_HEADINGS:
        return _FORMER_HEADINGS[table, text]

    heading = parse_heading(text, table)
    for field in fields:
        if heading.role:
            # A paste converts nothing, so a heading in another unit of measure is refused.
            same_unit = not heading.measure or measure_of(heading.measure) == measure_of(field.unit)
            if heading.role == field.name and same_unit and not heading.remark:
                return field.name
        elif _is_spelling_of(text, field):
            return field.name
    return ""


def _is_spelling_of(text: str, field: Field) -> bool:
    spellings = {normalize_name(each) for each in (field.name, *field.spellings.split(", "))}
    return normalize_name(text) in spellings - {""}


def _check_headings(texts: list[str], names: list[str], advice: str) -> None:
    """Refuse headings that name no column, or the same one twice."""
    unclear = [
        repr(text)
        for text, name in zip(texts, names, strict=True)
        if not name or names.count(name) > 1
    ]
    if unclear:
        raise ValueError(f"it is not clear which column is meant by {listing(unclear)}. {advice}")


# Whether the block fits


def _check_width(block: _Block, table: str, targets: list[Field]) -> None:
    if len(block[0]) > len(targets):
        room = f"{count(len(targets), 'column')} from {label(table, targets[0])} on"
        raise ValueError(f"it is {len(block[0])} cells wide, and there is room for {room}")


def _check_length(table: str, rows_needed: int, current_rows: int) -> None:
    if table in SERIES and rows_needed > current_rows:  # only the load table sets the horizon
        raise ValueError(
            f"it would reach hour {rows_needed:,}, and the load has {count(current_rows, 'hour')}"
        )
    max_rows = TABLES[table].max_rows
    if rows_needed > max_rows:
        raise ValueError(f"the table would have more than the limit of {count(max_rows, 'row')}")


def _check_and_drop_hours(values: _Values) -> None:
    """Pasted hours are not stored, but they must agree with the rows that they go into."""
    for row, cells in values.items():
        hour = cells.pop("hour", None)
        if hour not in (None, row + 1):
            raise ValueError(f"its hour {text_of(hour)} would go into the row of hour {row + 1}")


# The cells' values


def _decimal_mark(block: _Block) -> str:
    """``comma`` if some number can be read only with a decimal comma, and else ``point``."""
    numbers = (parse_number(cell) for line in block for cell in line)
    return "comma" if any(number and number.point is None for number in numbers) else "point"


def _parse_block(
    block: _Block, table: str, targets: list[Field], first_row: int, decimal_mark: str
) -> _Values:
    return {
        row: {
            field.name: _parse_cell(cell, table, field, row, decimal_mark)
            for field, cell in zip(targets, line, strict=False)
        }
        for row, line in enumerate(block, first_row)
    }


def _parse_cell(cell: str, table: str, field: Field, row: int, decimal_mark: str) -> Any:
    place = f"{cell[:40]!r}, for {label(table, field)} in row {row + 1},"
    if field.kind == "flag":
        if cell.lower() not in _TRUE_WORDS + _FALSE_WORDS:
            raise ValueError(f"{place} is not 0 or 1")
        return cell.lower() in _TRUE_WORDS
    if field.kind not in ("number", "whole"):
        return cell or None
    if is_placeholder(cell):
        return None
    number = parse_number(cell)
    if number and number.measure == "%" and field.maximum == 1:
        return round(number.value(decimal_mark) / 100, 12)
    if not number or number.measure not in ("", "$", field.unit.lower()):
        raise ValueError(f"{place} is not a plain number. {_IMPORT_ADVICE}")
    return number.value(decimal_mark)


# The message for the user


def _hourly_summary(values: _Values, draft: Draft, horizon_grew: bool) -> list[str]:
    sentences = [f"Pasted {hours_text(row + 1 for row in values)}."]
    untouched = [row + 1 for row in range(len(draft.tables["load"])) if row not in values]
    if untouched:
        sentences.append(f"The case keeps its values in {hours_text(untouched)}.")
    for table in SERIES:
        if horizon_grew and len(draft.tables[table]):
            sentences.append(f"The table {TABLES[table].title} now repeats its last 24 hours.")
    return sentences


def _thousands_separator_note(block: _Block, decimal_mark: str) -> list[str]:
    """A sentence on the first number, such as 1,050, whose mark was taken to group thousands."""
    separator = "," if decimal_mark == "point" else "."
    for line in block:
        for cell in line:
            number = parse_number(cell)
            if number and number.ambiguous and separator in cell:
                return [f"{cell} was read as {text_of(number.value(decimal_mark))}."]
    return []
