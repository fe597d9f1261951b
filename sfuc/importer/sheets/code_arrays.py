"""Tables written as arrays in MATLAB, Python or Julia. The code is never run."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sfuc.formats.limits import MAX_COLUMNS, refusal
from sfuc.importer.cells.headers import definite_role
from sfuc.importer.cells.numbers import Cell
from sfuc.importer.sheets.delimited import heading_words
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.sheet import Sheet

_MOST = 100  # arrays in one file
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_OPENING = re.compile(r"(?m)(?:^|;)[ \t]*([\w.]{1,60})[ \t]*=[ \t]*(?:[\w.]{1,40}\()?\[")
_COMMENT = re.compile(r"""^((?:[^%#'"]|'[^']*'|"[^"]*"|['"])*+)(?:[%#]+(.*))?""")
_CELL = re.compile(r"""'([^'\n]*)'|"([^"\n]*)"|([^\s,;\[\]]+)""")
# A row that was copied out of a matrix still has its semicolon or its comment.
_LOOSE_ROW = re.compile(r"[ \t]*[-+.\d][-+.\deE]*+(?:,?[ \t]+[-+.\d][-+.\deE]*+)+[ \t]*(.*)")
_ROW_END = re.compile(r";[ \t]*([%#].*)?|[%#] ?[^\W\d][^\t]*")


class _Array(NamedTuple):
    name: str
    rows: list[tuple[int, list[Cell]]]  # each with its line's number
    comments: list[str]  # those just above its first row, the nearest first
    faults: list[str]


def array_tables(place: str, text: str) -> list[RawTable]:
    """A table for each matrix, and one for all the lists of one length; none if there is none."""
    if not (_OPENING.search(text) or (text := _bracketed(text))):
        return []
    text = re.sub(r"(?ms)^[ \t]*%\{\s*$.*?(^[ \t]*%\}|\Z)", lambda m: "\n" * m[0].count("\n"), text)
    parts = [(m[1], m[2] or "") for line in text.split("\n") if (m := _COMMENT.match(line))]
    code = "\n".join(line for line, _ in parts)
    arrays = list(_arrays(place, code, parts))
    lists: dict[tuple[int, bool], list[_Array]] = {}
    tables = []
    for array in arrays:
        height, width = len(array.rows), len(array.rows[0][1])
        if all(len(row) == 1 for _, row in array.rows) or (height == 1 and not _headings(array)):
            hourly = definite_role(array.name) in ("demand", "reserve", "hour")
            lists.setdefault((height * width, hourly), []).append(array)
        else:
            tables.append(_matrix(place, array))
    tables += [_side_by_side(place, group) for group in lists.values()]
    for table in tables:
        names = {array.name for array in arrays if array.name in table.title.split(", ")}
        if changed := [name for name in sorted(names) if _is_changed(name, code)]:
            table.notes.append(f"{changed[0]} is read as written; the code that sets it is not run")
        table.place += f", {table.title[:40]}" * (len(tables) > 1)
        table.label_columns()
    return tables


def _bracketed(text: str) -> str:
    """Bare rows of a matrix, with the brackets put back; nothing if the text is something else."""
    lines = text.rstrip().split("\n")
    first = next((k for k, line in enumerate(lines[:50]) if _LOOSE_ROW.fullmatch(line)), None)
    if first is None:
        return ""
    if not any(mark in line for line in lines[first:] for mark in ";%#"):
        return ""
    rows = [line for line in lines[first:] if line.strip(" \t[];") and line.strip()[0] not in "%#"]
    ends = [m[1].strip() if (m := _LOOSE_ROW.fullmatch(line)) else "?" for line in rows]
    if not any(ends) or not all(_ROW_END.fullmatch(end) for end in ends if end):
        return ""
    above = [f"%{line}" for line in lines[:first]]
    return "\n".join([*above, f"data = [{lines[first]}", *lines[first + 1 :], "]"])


def _arrays(place: str, code: str, parts: list[tuple[str, str]]) -> Iterator[_Array]:
    for count, opening in enumerate(_OPENING.finditer(code)):
        if count == _MOST:
            raise refusal(place, f"there are more than the limit of {_MOST} arrays")
        name, line = opening[1].rpartition(".")[2], code.count("\n", 0, opening.end()) + 1
        depth, end = 1, 0
        for bracket in re.compile(r"[\[\]]").finditer(code, opening.end()):
            depth += 1 if bracket[0] == "[" else -1
            if not depth:
                end = bracket.start()
                break
        if depth:
            raise refusal(place, f"line {line}: the bracket of {name} is never closed")
        body = code[opening.end() : end]
        rows = list(_rows(body, line))
        cells = [cell for _, row in rows for cell in row]
        plain = sum(bool(re.fullmatch(_NUMBER, str(cell))) for cell in cells)
        if not cells or (2 * plain < len(cells) and not re.search("['\"]", body)):
            continue  # made of other variables
        after = re.match(r"[)' \t]*(\.?[-+*/^][^\n;]*)", code[end + 1 : end + 200])
        said = f"line {line}: {name} is followed by {after and after[1]!r}, but code is never run"
        faults = [f"{said}; write the numbers out"] if after else []
        if code[end + 1 : end + 2] == "'" and len({len(row) for _, row in rows}) == 1:
            rows = [(line, list(row)) for row in zip(*(row for _, row in rows), strict=True)]
        near = parts[max(line - 7, 0) : rows[0][0] - (rows[0][0] > line)]
        yield _Array(name, rows, [remark for _, remark in reversed(near) if remark.strip()], faults)


def _rows(body: str, line: int) -> Iterator[tuple[int, list[Cell]]]:
    """A row ends at a semicolon, an inner bracket, or a line's end that nothing continues."""
    row: list[Cell] = []
    start, nested = line, "[" in body
    for number, text in enumerate(body.split("\n"), line):
        text, dots, _ = text.partition("...")
        goes_on = nested or dots or (text.rstrip().endswith(",") and ";" not in body)
        pieces = re.split(r"[;\]]", text)
        for k, piece in enumerate(pieces, 1):
            start = start if row else number
            row += ["".join(groups) for groups in _CELL.findall(piece)]
            if row and (k < len(pieces) or not goes_on):
                yield start, row
                row = []
    if row:
        yield start, row


def _headings(array: _Array) -> list[str]:
    """The words of the nearest comment that has one for each column, and names a field."""
    for comment in array.comments:
        for words in heading_words(comment):
            if len(words) == len(array.rows[0][1]) and sum(map(bool, map(definite_role, words))) > (
                len(array.rows) == 1
            ):
                return words
    return []


def _matrix(place: str, array: _Array) -> RawTable:
    width = len(array.rows[0][1])
    if width > MAX_COLUMNS:
        raise refusal(place, f"a table has more than the limit of {MAX_COLUMNS:,} columns")
    rows = [(number, row) for number, row in array.rows if len(row) == width]
    faults = [
        f"line {number} has {len(row)} cells, but the first row of {array.name} has {width}"
        for number, row in array.rows
        if len(row) != width
    ]
    faults += array.faults
    headers = _headings(array) or [""] * width
    columns = [RawColumn(header, [row[k] for _, row in rows]) for k, header in enumerate(headers)]
    lines = [f"line {number}" for number, _ in rows]
    return RawTable(
        Sheet(place, array.name, [], "comma"), place, array.name, columns, lines, faults
    )


def _side_by_side(place: str, group: list[_Array]) -> RawTable:
    columns = [RawColumn(a.name, [cell for _, row in a.rows for cell in row]) for a in group]
    title = ", ".join(array.name for array in group)
    lines = [f"entry {k + 1}" for k in range(len(columns[0].cells))]
    faults = [fault for array in group for fault in array.faults]
    return RawTable(Sheet(place, "", [], "comma"), place, title, columns, lines, faults)


def _is_changed(name: str, code: str) -> bool:
    setting = rf"\b{re.escape(name)}[ \t]*(?:[(\[][^=\n]{{0,80}}[)\]])?[ \t]*[-+*/]?=(?!=)"
    return len(re.findall(setting, code)) > 1
