"""A table with its headings on top, in one row or several."""

from sfuc.common.phrases import listing
from sfuc.importer.cells.headers import definite_role, normalize_name
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import is_placeholder, text_of
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.regions import Row, Segment
from sfuc.importer.sheets.sheet import Sheet, cell_at, extent, filled, roles_named


def table_down(sheet: Sheet, segment: Segment) -> RawTable:
    """The segment's table. Lone words between its headings and its rows join its notes."""
    head = segment.head
    narrow = all(len(filled(row.cells)) < 2 for row in segment.body[:20])
    main = head[-1] if segment.plain else _heading_row(segment, narrow=narrow)
    at = head.index(main) if main else len(head)
    headers = [" ".join(text_of(cell).split()) for cell in main.cells] if main else []
    if main and at and filled(head[at - 1].cells[1:]):
        headers = _under_groups(head[at - 1], headers)
    below = head[at + 1 :]
    while below and (joined := _with_second_line(headers, below[0])):
        headers, below = joined, below[1:]
    broken = [
        row for row in below if narrow or (len(filled(row.cells)) > 1 and row.words.strip(" -–"))
    ]
    segment.notes += [row for row in below if row not in broken]
    body = broken + segment.body
    width = max([len(headers), *(extent(row.cells) for row in body)])
    if width == 1 and body and not segment.plain:
        body = _with_gaps(body)
    columns = [
        RawColumn(str(cell_at(headers, k)), [cell_at(row.cells, k) for row in body])
        for k in range(width)
    ]
    title = head[at - 1].words if at else ""
    table = RawTable(sheet, sheet.place, title, columns, [f"line {row.number}" for row in body])
    if sheet.separator and body:
        _check_widths(table, len(headers), body)
    return table


def _heading_row(segment: Segment, *, narrow: bool) -> Row | None:
    """Of the last few rows of text, the one that names the most fields; the lowest on a tie."""

    def fits(row: Row) -> bool:
        if narrow or len(filled(row.cells)) > 1:
            return True
        # One word above the last column is its heading; above the first, it is a title.
        return row.cells[0] == "" and extent(row.cells) == extent(segment.body[0].cells)

    rows = list(filter(fits, segment.head[-4:]))
    if len(rows) > 1 and is_measures(rows[-1]):
        rows.pop()
    return max(reversed(rows), key=lambda row: len(roles_named(row.cells)), default=None)


def is_measures(row: Row) -> bool:
    """Whether the row mostly gives units of measure."""
    texts = [text_of(cell) for cell in row.cells if not is_placeholder(cell)]
    return 2 * sum(bool(measure_of(t)) or t[0] in "([" for t in texts) >= max(len(texts), 1)


def _under_groups(groups: Row, headers: list[str]) -> list[str]:
    """``Start cost`` over ``Hot`` and ``Cold`` makes two headings."""
    joined, group = [], ""
    for k in range(max(len(headers), extent(groups.cells))):
        own, header = text_of(cell_at(groups.cells, k)), str(cell_at(headers, k))
        group = own or group
        both = f"{group} {header}".strip()
        vague = not definite_role(header) or normalize_name(header) in ("min", "max")
        joined.append(own if not header else both if vague and definite_role(both) else header)
    return joined


def _with_second_line(headers: list[str], row: Row) -> list[str] | None:
    """The headings with a row of units or of further words below; ``None`` if it is neither."""
    joined, gain, top = [], 0, ""
    for k in range(max(len(headers), extent(row.cells))):
        header, word = str(cell_at(headers, k)), text_of(cell_at(row.cells, k))
        top = header or top
        if is_placeholder(word) or word == header:
            joined.append(header)
        elif definite_role(f"{top} {word}") and not definite_role(header) and not measure_of(word):
            joined.append(f"{top} {word}")
            gain += 1
        else:
            joined.append(f"{header} {word}" if word[0] in "([" else f"{header} [{word}]")
    return joined if gain or is_measures(row) else None


def _with_gaps(body: list[Row]) -> list[Row]:
    """In a single column a blank line is a missing value, unless every other line is blank."""
    numbers = range(body[0].number, body[-1].number + 1)
    if len(numbers) >= 2 * len(body) - 1 > 3 and all(
        row.number % 2 == numbers[0] % 2 for row in body
    ):
        return body
    rows = {row.number: row for row in body}
    return [rows.get(number, Row(number, [""])) for number in numbers]


def _check_widths(table: RawTable, headings: int, body: list[Row]) -> None:
    """In text, a row with too many or too few cells may have its values under wrong headings."""
    spaced = "space" in table.sheet.separator
    wanted = headings or len(body[0].cells)
    open_ended = any(len(row.cells) == wanted and row.cells[-1] == "" for row in body)
    for row in body:
        count = len(row.cells) if open_ended else extent(row.cells)
        if count > wanted or (spaced and 0 < count < wanted):
            cure = "separate cells by tabs or commas" if spaced else "quote any cell with a comma"
            beside = f"there are {wanted} headings" if headings else f"the first has {wanted}"
            table.faults.append(f"line {row.number} has {count} cells, but {beside}; {cure}")
    full = min(wanted, max(len(row.cells) for row in body))
    if short := [str(row.number) for row in body if len(row.cells) < full]:
        table.notes.append(f"fewer cells than headings in line {listing(short)}; taken as blank")
