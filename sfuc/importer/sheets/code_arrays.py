"""Read tables that are written as arrays in MATLAB, Python or Julia. The code is never run.

A matrix becomes a table, with its headings taken from a comment above it:

    % Pmax  Pmin  MUT
    gen = [455  150  8;
           130   20  5];

Vectors of equal length, such as ``Pmax = [455 130]`` and ``Pmin = [150 20]``, become the columns
of one table, headed by their variables' names.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sfuc.formats.limits import MAX_COLUMNS, refusal
from sfuc.importer.cells.headers import definite_role
from sfuc.importer.cells.numbers import Cell
from sfuc.importer.sheets.code_settings import unread_settings
from sfuc.importer.sheets.raw_table import RawColumn, RawTable, UnreadRow
from sfuc.importer.sheets.regions import SheetRow
from sfuc.importer.sheets.sheet import roles_named, source_code_sheet, too_many_columns
from sfuc.importer.sheets.spaced_headings import stacked_headings
from sfuc.importer.sheets.splitting import possible_heading_splits

_MAX_ARRAYS = 100  # in one file
_COMMENT_LINES_ABOVE = 6  # how far above an array its headings are looked for
_LINES_TO_ALIGN = 30  # of a matrix, to find where its columns are
_MAX_LINES_BEFORE_ROWS = 50  # in text that was copied out of a matrix

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
# "name = [" or "name = np.array([", at the start of a statement.
_ARRAY_START = re.compile(
    r"(?m)(?:^|;)[ \t]*(?P<variable>[\w.]{1,60})[ \t]*=[ \t]*(?:[\w.]{1,40}\()?\["
)
_BRACKET = re.compile(r"[\[\]]")
_ARITHMETIC = re.compile(r"[)' \t]*(\.?[-+*/^][^\n;]*)")  # after an array, such as "* 1.1"
_BLOCK_COMMENT = re.compile(r"(?ms)^[ \t]*%\{\s*$.*?(^[ \t]*%\}|\Z)")  # MATLAB's %{ ... %}
_CODE_AND_COMMENT = re.compile(
    r"""^(?P<code>(?:[^%#'"]|'[^']*'|"[^"]*"|['"])*+)(?:[%#]+(?P<comment>.*))?"""
)
_ELEMENT = re.compile(r"""'([^'\n]*)'|"([^"\n]*)"|([^\s,;\[\]]+)""")  # quoted or bare
# Two or more numbers, and whatever follows them on the line.
_ROW_OF_NUMBERS = re.compile(
    r"[ \t]*[-+.\d][-+.\deE]*+(?:,?[ \t]+[-+.\d][-+.\deE]*+)+[ \t]*(?P<ending>.*)"
)
_MATRIX_ROW_ENDING = re.compile(r";[ \t]*([%#].*)?|[%#] ?[^\W\d][^\t]*")  # a semicolon or comment


class _CodeArray(NamedTuple):
    name: str  # of its variable
    rows: list[SheetRow]
    comments: list[str]  # those just above its first row, the nearest first
    faults: list[str]
    lines: list[str]  # its first lines, with each element where it is in the file

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)

    @property
    def elements(self) -> list[Cell]:
        return [cell for row in self.rows for cell in row.cells]


def array_tables(place: str, text: str) -> list[RawTable]:
    """Find the arrays in source code. Raises ``CaseError`` if one is unclosed or too large.

    Args:
        place: The file's name, for messages.
        text: Its content, with ``\\n`` as the line ending.

    Returns:
        A table for each matrix, and one for each group of vectors; none if there is no array.
    """
    if not _ARRAY_START.search(text):
        text = _restore_brackets(text)
        if not text:
            return []
    code, comments = _separate_comments(text)
    arrays = list(_find_arrays(place, code, comments))

    tables = []
    vector_groups: dict[tuple[int, bool], list[_CodeArray]] = {}
    for array in arrays:
        if _is_vector(array):
            # Keep the load apart, even if there are as many hours as units.
            is_hourly = definite_role(array.name) in ("demand", "reserve", "hour")
            length = len(array.rows) * array.width
            vector_groups.setdefault((length, is_hourly), []).append(array)
        else:
            tables.append(_table_from_matrix(place, array))
    tables += [_table_from_vectors(place, vectors) for vectors in vector_groups.values()]

    for table in tables:
        _note_later_assignments(table, code)
        if len(tables) > 1:
            table.place += f", {table.title[:40]}"
        table.label_columns()
    settings = unread_settings(place, code)
    for table in tables:
        table.unread_rows += settings
    return tables


def _restore_brackets(text: str) -> str:
    """Make an assignment of rows that were copied out of a matrix; empty if the text is not that.

    Such rows differ from ordinary text in that they still end in semicolons or comments.
    """
    lines = text.rstrip().split("\n")
    candidates = enumerate(lines[:_MAX_LINES_BEFORE_ROWS])
    first = next((index for index, line in candidates if _ROW_OF_NUMBERS.fullmatch(line)), None)
    if first is None or not _are_matrix_rows(lines[first:]):
        return ""
    comments = [f"%{line}" for line in lines[:first]]
    return "\n".join([*comments, f"data = [{lines[first]}", *lines[first + 1 :], "]"])


def _are_matrix_rows(lines: list[str]) -> bool:
    if not any(mark in line for line in lines for mark in ";%#"):  # a quick test, for long files
        return False
    endings = []
    for line in lines:
        if not line.strip(" \t[];") or line.strip().startswith(("%", "#")):
            continue
        row = _ROW_OF_NUMBERS.fullmatch(line)
        if not row:
            return False
        if row["ending"].strip():
            endings.append(row["ending"].strip())
    return bool(endings) and all(map(_MATRIX_ROW_ENDING.fullmatch, endings))


def _separate_comments(text: str) -> tuple[str, list[str]]:
    """The code without comments, and the comment on each line. Positions are kept."""
    text = _BLOCK_COMMENT.sub(lambda block: "\n" * block[0].count("\n"), text)
    lines = [match for match in map(_CODE_AND_COMMENT.match, text.split("\n")) if match]
    code = "\n".join(line["code"] for line in lines)
    comments = [
        _blanked(line.string[: line.start("comment")]) + line["comment"] if line["comment"] else ""
        for line in lines
    ]
    return code, comments


def _blanked(text: str) -> str:
    return re.sub(r"[^\t]", " ", text)


def _find_arrays(place: str, code: str, comments: list[str]) -> Iterator[_CodeArray]:
    """Each array of numbers or quoted names that the code assigns to a variable."""
    for count, start in enumerate(_ARRAY_START.finditer(code)):
        if count == _MAX_ARRAYS:
            raise refusal(place, f"there are more than the limit of {_MAX_ARRAYS} arrays")
        name = start["variable"].rpartition(".")[2]
        line = code.count("\n", 0, start.end()) + 1
        end = _closing_bracket(code, start.end())
        if end is None:
            raise refusal(place, f"line {line}: the bracket of {name} is never closed")
        body = code[start.end() : end]
        rows = list(_parse_rows(body, line))
        if not _holds_literals(rows, body):
            continue

        code_after = code[end + 1 : end + 200]
        faults = []
        if arithmetic := _ARITHMETIC.match(code_after):
            faults.append(
                f"line {line}: {name} is followed by {arithmetic[1]!r}, but code is never run; "
                "write the numbers out"
            )
        indent = _blanked(code[code.rfind("\n", 0, start.end()) + 1 : start.end()])
        lines = (indent + body).split("\n", _LINES_TO_ALIGN)[:_LINES_TO_ALIGN]
        lines = [re.sub(r"[\[\],;]|\.\.\.", " ", text) for text in lines]
        if code_after.startswith("'"):  # MATLAB's transpose
            rows, lines = _transposed(rows, line), []
        yield _CodeArray(
            name=name,
            rows=rows,
            comments=_comments_above(comments, line, rows[0].number),
            faults=faults,
            lines=[text for text in lines if text.strip()],
        )


def _closing_bracket(code: str, start: int) -> int | None:
    """The position of the bracket that closes the one just before ``start``."""
    depth = 1
    for bracket in _BRACKET.finditer(code, start):
        depth += 1 if bracket[0] == "[" else -1
        if depth == 0:
            return bracket.start()
    return None


def _parse_rows(body: str, first_line: int) -> Iterator[SheetRow]:
    """A row ends at a semicolon, at an inner bracket, or with a line that is not continued."""
    is_nested, has_semicolons = "[" in body, ";" in body
    cells: list[Cell] = []
    row_line = first_line
    for line_number, line in enumerate(body.split("\n"), first_line):
        line, ellipsis, _ = line.partition("...")
        ends_in_comma = line.rstrip().endswith(",")
        is_continued = is_nested or bool(ellipsis) or (ends_in_comma and not has_semicolons)
        pieces = re.split(r"[;\]]", line)
        for piece_number, piece in enumerate(pieces, 1):
            if not cells:
                row_line = line_number
            cells += ["".join(groups) for groups in _ELEMENT.findall(piece)]
            ends_row = piece_number < len(pieces) or not is_continued
            if cells and ends_row:
                yield SheetRow(row_line, cells)
                cells = []
    if cells:
        yield SheetRow(row_line, cells)


def _holds_literals(rows: list[SheetRow], body: str) -> bool:
    """Whether the array is mostly numbers or has quoted text, and is not built from variables."""
    cells = [cell for row in rows for cell in row.cells]
    if not cells:
        return False
    number_count = sum(1 for cell in cells if _NUMBER.fullmatch(str(cell)))
    return 2 * number_count >= len(cells) or "'" in body or '"' in body


def _transposed(rows: list[SheetRow], line: int) -> list[SheetRow]:
    """Rows of unequal length are left as they are, to be reported later."""
    if len({len(row.cells) for row in rows}) > 1:
        return rows
    columns = zip(*(row.cells for row in rows), strict=True)
    return [SheetRow(line, list(column)) for column in columns]


def _comments_above(comments: list[str], opening_line: int, first_row_line: int) -> list[str]:
    """The comments from a little above the opening bracket to the first row, the nearest first."""
    last_line = max(first_row_line - 1, opening_line)
    nearby = comments[max(opening_line - 1 - _COMMENT_LINES_ABOVE, 0) : last_line]
    return [comment for comment in reversed(nearby) if comment.strip()]


def _is_vector(array: _CodeArray) -> bool:
    """Whether it is one column, or one row without headings. One row with headings is a unit."""
    if all(len(row.cells) == 1 for row in array.rows):
        return True
    return len(array.rows) == 1 and not _headings(array)


def _headings(array: _CodeArray) -> list[str]:
    """The headings in the comments above: from several lines if those tell as much as one."""
    in_one_line = _headings_in_one_comment(array)
    stacked, _ = stacked_headings(array.comments, array.lines)
    if len(stacked) != array.width:
        return in_one_line
    return max(stacked, in_one_line, key=lambda texts: len(roles_named(list(texts))))


def _headings_in_one_comment(array: _CodeArray) -> list[str]:
    """The nearest comment that splits into a heading for each column, some of them known."""
    min_known = 2 if len(array.rows) == 1 else 1  # a vector's comment may name its one field
    for comment in array.comments:
        for headings in possible_heading_splits(comment):
            if len(headings) != array.width:
                continue
            if sum(1 for text in headings if definite_role(text)) >= min_known:
                return headings
    return []


def _table_from_matrix(place: str, array: _CodeArray) -> RawTable:
    width = array.width
    if width > MAX_COLUMNS:
        raise too_many_columns(place)
    rows = [row for row in array.rows if len(row.cells) == width]
    length_faults = [
        f"line {row.number} has {len(row.cells)} cells, "
        f"but the first row of {array.name} has {width}"
        for row in array.rows
        if len(row.cells) != width
    ]
    headers = _headings(array) or [""] * width
    columns = [
        RawColumn(header, [row.cells[index] for row in rows])
        for index, header in enumerate(headers)
    ]
    return RawTable(
        source_code_sheet(place, array.name),
        place=place,
        title=array.name,
        columns=columns,
        lines=[f"line {row.number}" for row in rows],
        faults=length_faults + array.faults,
    )


def _table_from_vectors(place: str, vectors: list[_CodeArray]) -> RawTable:
    columns = [RawColumn(vector.name, vector.elements) for vector in vectors]
    return RawTable(
        source_code_sheet(place, name=""),
        place=place,
        title=", ".join(vector.name for vector in vectors),
        columns=columns,
        lines=[f"entry {index + 1}" for index in range(len(columns[0].cells))],
        faults=[fault for vector in vectors for fault in vector.faults],
    )


def _note_later_assignments(table: RawTable, code: str) -> None:
    """Report code that assigns to one of the table's variables again, as in ``gen(2, 1) = 0``."""
    for name in sorted(table.title.split(", ")):
        variable = re.escape(name)
        only_reshaped = rf" *(?:(?:np\.)?array\({variable}\)|{variable}(?:'|\(:\)))[ \t]*(?:;|$)"
        assignment = (
            rf"(?m)(?:^|[;:])[ \t]*+(?:\w++\.)*+{variable}[ \t]*(?:[(\[][^=\n]{{0,80}}[)\]])?"
            rf"[ \t]*[-+*/]?=(?!=|{only_reshaped})"
        )
        if len(re.findall(assignment, code)) > 1:
            table.notes.append(f"{name} is read as written; the code that changes it is not run")
            table.unread_rows.append(UnreadRow(f"the code that changes {name}"))
            return
