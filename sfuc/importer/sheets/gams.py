"""The tables and the lists of parameters in GAMS source. The code is never run."""

import re
from collections.abc import Iterator

from sfuc.formats.limits import MAX_COLUMNS, check_cells, refusal
from sfuc.importer.cells.headers import parse_heading
from sfuc.importer.cells.timestamps import parse_period_label
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.sheet import Sheet

_MOST = 100  # tables and lists in one file
_TABLE = re.compile(
    r"(?im)^[ \t]*+table[ \t]++([a-z]\w*+)[ \t]*+\((\w++|\*) *+, *+[\w*]++\)[^\n;]*+\n"
    r"((?:(?![ \t]*+table\b)[^;\n]*+\n)*+[^;\n]*+);[ \t]*+$"
)
_PARAMETERS = re.compile(r"(?im)^[ \t]*+parameters?\s([^;]*+)")
_LIST = re.compile(r"(?<!\w)(\w++) *+\((\w++|\*)\)(?:[^/\n()]{0,200}\s{1,200})?/([^/]*+)/")
_BARE_LIST = re.compile(r"\s*+(\w*+) *+(?:\((\w++)\))?\s*+/([^/]*+)/\s*+;?\s*+")
_ENTRY = re.compile(r"""['"]?([\w+-]+)['"]?(?:\s*\*\s*(\w+))?[\s=]+(\S+)""")
_REMARKS = re.compile(r"(?ims)^\$ontext.*?(?:^\$offtext|\Z)|^[*$][^\n]*")

_Cells = dict[str, dict[str, str]]  # by column, then by row


def gams_tables(place: str, text: str) -> list[RawTable]:
    """Each table, and one for all the lists that have the same labels; none if there is none."""
    if "/" not in text and not re.search(r"(?i)table", text):
        return []
    code = _REMARKS.sub(lambda m: "\n" * m[0].count("\n"), text)
    found: list[tuple[str, str, _Cells]] = []
    for table in _TABLE.finditer(code):
        _check_count(place, len(found))
        line = code.count("\n", 0, table.start(3)) + 1
        found.append((table[1], table[2], _grid(place, table[3], line)))
    groups: dict[tuple[str, ...], _Cells] = {}
    for count, (name, index, body) in enumerate(_lists(code)):
        _check_count(place, count)
        entries = _entries(place, name, body)
        if tuple(entries) not in groups:
            found.append((name, index, groups.setdefault(tuple(entries), {})))
        groups[tuple(entries)][name] = entries
    tables = [_table(place, *each, several=len(found) > 1) for each in found if each[2]]
    return [table for table in tables if table.lines]


def _check_count(place: str, count: int) -> None:
    if count == _MOST:
        raise refusal(place, f"there are more than the limit of {_MOST} tables or lists")


def _lists(code: str) -> Iterator[tuple[str, str, str]]:
    if (bare := _BARE_LIST.fullmatch(code)) and _ENTRY.search(bare[3]):
        yield bare[1] or "value", bare[2] or "", bare[3]
    for statement in _PARAMETERS.finditer(code):
        # A description may hold a slash, as in 'cost ($/MWh)'.
        plain = re.sub(r"""(?<=\))[ \t]*('[^'\n]*'|"[^"\n]*")""", _unit_only, statement[1])
        for found in _LIST.finditer(plain):
            unit = re.search(r"\[(\w+)\]", found[0])
            yield found[1] + (f" [{unit[1]}]" if unit else ""), found[2], found[3]


def _unit_only(description: re.Match[str]) -> str:
    unit = re.search(r"(?<![/\w])[kG]W(?![/\w])", description[0])
    return f" [{unit[0]}]" if unit else ""


def _entries(place: str, name: str, body: str) -> dict[str, str]:
    entries: dict[str, str] = {}
    for item in filter(None, map(str.strip, re.split(r"[,\n]", body))):
        entry = _ENTRY.fullmatch(item)
        labels = _labels(entry[1], entry[2]) if entry else []
        if not entry or not labels or not entries.keys().isdisjoint(labels):
            raise refusal(place, f"in {name}, {item[:40]!r} is not a new label and its value")
        entries |= dict.fromkeys(labels, entry[3])
        check_cells(place, 100 * len(entries))
    return entries


def _labels(first: str, last: str | None) -> list[str]:
    """``t1*t3`` stands for t1, t2 and t3."""
    if not last:
        return [first]
    a, b = (re.fullmatch(r"(\D*)(\d{1,4})", label) for label in (first, last))
    if not (a and b):
        return []
    return [f"{a[1]}{k:0{len(a[2])}}" for k in range(int(a[2]), int(b[2]) + 1)]


def _grid(place: str, body: str, first: int) -> _Cells:
    """A number belongs to the heading that it stands under. A ``+`` begins further columns."""
    cells: _Cells = {}
    headings: list[re.Match[str]] = []
    for number, line in enumerate(body.expandtabs().split("\n"), first):
        words = list(re.finditer(r"'[^']*'|\"[^\"]*\"|\S+", line))
        if not words:
            continue
        if not headings or words[0][0] == "+":
            headings = words[words[0][0] == "+" :]
            if len(cells) + len(headings) > MAX_COLUMNS:
                raise refusal(place, f"a table has more than the limit of {MAX_COLUMNS:,} columns")
            continue
        label, *values = words
        under = headings
        if len(values) != len(headings):
            spans = [
                [h for h in headings if h.start() < v.end() and v.start() < h.end()] for v in values
            ]
            under = [span[0] for span in spans if len(span) == 1]
            if len(set(under)) != len(values):
                raise refusal(place, f"line {number}: a number stands under no one heading")
        row = dict(zip(under, values, strict=True))
        for title in headings:
            column = cells.setdefault(title[0].strip("'\""), {})
            if (name := label[0].strip("'\"")) in column:
                raise refusal(place, f"line {number}: {name}, {title[0]} is given twice")
            column[name] = row[title][0] if title in row else "0"  # as GAMS reads a blank
    return cells


def _table(place: str, name: str, index: str, cells: _Cells, *, several: bool) -> RawTable:
    labels = list(dict.fromkeys(label for column in cells.values() for label in column))
    check_cells(place, len(labels) * len(cells))
    sized = any(parse_heading(header, "units").role == "p_max" for header in cells)
    counted = all(map(parse_period_label, labels)) and index.lower() not in (
        "g",
        "gen",
        "i",
        "j",
        "u",
    )
    key = "Period" if counted and not sized else "Bus" if index.lower() == "bus" else "Name"
    columns = [RawColumn(key, list(labels))]
    columns += [RawColumn(h, [column.get(k, "0") for k in labels]) for h, column in cells.items()]
    place += f", {name}" * several
    table = RawTable(Sheet(place, name, [], "comma"), place, name, columns, labels)
    table.label_columns()
    return table
