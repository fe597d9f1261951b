"""Build a table whose headings are on top, with a row for each unit or hour.

The headings may take up several rows, which are combined into one heading for each column:

              Start cost              a row of groups
    Unit      Hot       Cold          the main row
              $         $             a row of units of measure
"""

import re

from sfuc.common.phrases import listing
from sfuc.importer.cells.headers import definite_role, normalize_name
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import is_placeholder, text_of
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.regions import SheetRow, TableRegion
from sfuc.importer.sheets.sheet import Sheet, cell_at, filled, roles_named, used_width

_CANDIDATE_HEADING_ROWS = 4  # the text rows nearest to the data
_ROWS_TO_INSPECT = 20
# A symbol and its unit of measure, such as "Dt (MW)" or "P_max [kW]".
_SYMBOL_AND_MEASURE = re.compile(r"[^\W\d_]{1,2}(?:[_^]\w+)* ?(?P<measure>[(\[].+[)\]])")


def vertical_table(sheet: Sheet, region: TableRegion) -> RawTable:
    """The table in ``region`` of ``sheet``.

    Single cells of text between the headings and the data are added to ``region.notes``.
    """
    one_column = all(len(filled(row.cells)) < 2 for row in region.body[:_ROWS_TO_INSPECT])
    title, headers, text_below = _split_head(region, one_column=one_column)

    # Other text under the headings is a data row without numbers, to be reported, or else a note.
    body = []
    for row in text_below:
        if one_column or (len(filled(row.cells)) > 1 and row.text.strip(" -–")):
            body.append(row)
        else:
            region.notes.append(row)
    body += region.body

    width = max([len(headers), *(used_width(row.cells) for row in body)])
    if width == 1 and body and not region.headings_known:
        body = _with_blank_rows(body)
    columns = [
        RawColumn(str(cell_at(headers, column)), [cell_at(row.cells, column) for row in body])
        for column in range(width)
    ]
    lines = [f"line {row.number}" for row in body]
    table = RawTable(sheet, place=sheet.place, title=title, columns=columns, lines=lines)
    if sheet.separator and body:
        _check_row_lengths(table, len(headers), body)
    return table


def is_row_of_measures(row: SheetRow) -> bool:
    """Whether at least half of the filled cells of ``row`` are units of measure or in brackets."""
    texts = [text_of(cell) for cell in row.cells if not is_placeholder(cell)]
    measures = [text for text in texts if measure_of(text) or text[0] in "(["]
    return bool(measures) and 2 * len(measures) >= len(texts)


def _split_head(region: TableRegion, *, one_column: bool) -> tuple[str, list[str], list[SheetRow]]:
    """The title, the heading of each column, and the text rows left over below the headings."""
    head = region.head
    main_row = head[-1] if region.headings_known else _main_row(region, one_column=one_column)
    if main_row is None:
        return (head[-1].text if head else ""), [], []
    position = head.index(main_row)
    headers = [" ".join(text_of(cell).split()) for cell in main_row.cells]

    title = ""
    if position > 0:
        row_above = head[position - 1]
        title = row_above.text
        if filled(row_above.cells[1:]):
            headers = _join_row_above(row_above, headers)

    text_below = head[position + 1 :]
    while text_below and (joined := _join_row_below(headers, text_below[0])):
        headers = joined
        del text_below[0]
    return title, headers, text_below


def _main_row(region: TableRegion, *, one_column: bool) -> SheetRow | None:
    """Of the last few rows of text, the one that names the most roles; the lowest on a tie."""

    def could_be_headings(row: SheetRow) -> bool:
        if one_column or len(filled(row.cells)) > 1:
            return True
        # One word above the last column is its heading. Above the first, it is a title.
        return row.cells[0] == "" and used_width(row.cells) == used_width(region.body[0].cells)

    candidates = list(filter(could_be_headings, region.head[-_CANDIDATE_HEADING_ROWS:]))
    below_comment = len(candidates) > 1 and candidates[-2].text.startswith("# ")
    if len(candidates) > 1 and is_row_of_measures(candidates[-1]) and not below_comment:
        candidates.pop()
    return max(reversed(candidates), key=lambda row: len(roles_named(row.cells)), default=None)


def _join_row_above(groups: SheetRow, headers: list[str]) -> list[str]:
    """Prefix a heading with its group where it needs one: ``Start cost`` above ``Hot``."""
    joined = []
    group = ""  # a group's title holds for the columns to its right, up to the next title
    for column in range(max(len(headers), used_width(groups.cells))):
        text_above = text_of(cell_at(groups.cells, column))
        header = str(cell_at(headers, column))
        group = text_above or group
        if not header:
            joined.append(text_above)
            continue
        with_group = f"{group} {header}".strip()
        is_incomplete = not definite_role(header) or normalize_name(header) in ("min", "max")
        joined.append(with_group if is_incomplete and definite_role(with_group) else header)
    return joined


def _join_row_below(headers: list[str], row: SheetRow) -> list[str] | None:
    """Extend the headings by a row of measures or further words; ``None`` if it is neither."""
    joined = []
    completes_a_heading = False
    group = ""  # the nearest heading at or to the left of the column
    for column in range(max(len(headers), used_width(row.cells))):
        header = str(cell_at(headers, column))
        text_below = text_of(cell_at(row.cells, column))
        group = header or group
        with_group = f"{group} {text_below}"
        if is_placeholder(text_below) or text_below == header:
            joined.append(header)
        elif definite_role(with_group) and not definite_role(header) and not measure_of(text_below):
            joined.append(with_group)
            completes_a_heading = True
        elif measure := _measure_after_symbol(text_below):
            only_repeats_heading = definite_role(header) and not definite_role(with_group)
            joined.append(f"{header} {measure}" if only_repeats_heading else with_group)
            completes_a_heading = True
        elif text_below[0] in "([":
            joined.append(f"{header} {text_below}")
        else:
            joined.append(f"{header} [{text_below}]")
    return joined if completes_a_heading or is_row_of_measures(row) else None


def _measure_after_symbol(text: str) -> str:
    match = _SYMBOL_AND_MEASURE.fullmatch(text)
    return match["measure"] if match and measure_of(match["measure"]) else ""


def _with_blank_rows(body: list[SheetRow]) -> list[SheetRow]:
    """In a single column a blank line is a missing value, unless the text is double-spaced."""
    first, last = body[0].number, body[-1].number
    double_spaced = len(body) > 2 and all((row.number - first) % 2 == 0 for row in body)
    if double_spaced:
        return body
    by_number = {row.number: row for row in body}
    return [by_number.get(number, SheetRow(number, [""])) for number in range(first, last + 1)]


def _check_row_lengths(table: RawTable, heading_count: int, body: list[SheetRow]) -> None:
    """In a text file, a row of the wrong length may have its values under the wrong headings."""
    if heading_count:
        expected = heading_count
        comparison = f"there are {expected} headings"
    else:
        expected = len(body[0].cells)
        comparison = f"the first row has {expected}"
    # Spaces cannot mark an empty cell, so there is no telling which cell a short row lacks.
    split_at_spaces = "space" in table.sheet.separator
    if split_at_spaces:
        remedy = "separate the cells with tabs or commas"
    else:
        remedy = "put quotation marks around any cell that contains a comma"

    # If the last column may be blank, a trailing blank is a cell and not just padding.
    count_blanks = any(len(row.cells) == expected and row.cells[-1] == "" for row in body)
    for row in body:
        count = len(row.cells) if count_blanks else used_width(row.cells)
        if count > expected or (split_at_spaces and 0 < count < expected):
            table.faults.append(f"line {row.number} has {count} cells, but {comparison}; {remedy}")

    full_length = min(expected, max(len(row.cells) for row in body))
    short_lines = [str(row.number) for row in body if len(row.cells) < full_length]
    if short_lines:
        table.notes.append(
            f"there are fewer cells than headings in line {listing(short_lines)}; "
            "the missing cells were read as blank"
        )
