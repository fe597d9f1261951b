"""Read the data in GAMS source code. The code is never run.

Two kinds of statement hold data. A ``table`` is a grid with labels on both sides:

    table gendata(g, *)
          Pmax   Pmin
    g1    455    150
    g2    130    20;

A ``parameter`` is a list of labels and values: ``parameter load(t) / t1 700, t2*t4 750 /;``.
Parameters that have the same labels become the columns of one table.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sfuc.formats.limits import MAX_COLUMNS, check_cells, refusal
from sfuc.importer.cells.headers import parse_heading
from sfuc.importer.cells.timestamps import parse_period_label
from sfuc.importer.sheets.code_settings import unread_settings
from sfuc.importer.sheets.raw_table import RawColumn, RawTable, UnreadRow
from sfuc.importer.sheets.sheet import source_code_sheet, too_many_columns

_MAX_STATEMENTS = 100  # tables in one file, and also parameters
_USUAL_SETS_OF_UNITS = ("g", "gen", "i", "j", "u")
_OMITTED_VALUE = "0"  # as GAMS reads it

_COMMENT = re.compile(r"(?ims)^\$ontext.*?(?:^\$offtext|\Z)|^[*$][^\n]*")
_TABLE_STATEMENT = re.compile(
    r"(?im)^[ \t]*+table[ \t]++(?P<name>[a-z]\w*+)[ \t]*+"
    r"\((?P<row_set>\w++|\*) *+, *+[\w*]++\)[^\n;]*+\n"
    r"(?P<body>(?:(?![ \t]*+table\b)[^;\n]*+\n)*+[^;\n]*+);[ \t]*+$"
)
_PARAMETER_STATEMENT = re.compile(r"(?im)^[ \t]*+parameters?\s(?P<body>[^;]*+)")
_PARAMETER = re.compile(
    r"(?<!\w)(?P<name>\w++) *+\((?P<row_set>\w++|\*)\)"
    r"(?:[^/\n()]{0,200}\s{1,200})?/(?P<body>[^/]*+)/"
)
# One list that was pasted without its keyword, and perhaps without its name.
_PASTED_PARAMETER = re.compile(
    r"\s*+(?P<name>\w*+) *+(?:\((?P<row_set>\w++)\))?\s*+/(?P<body>[^/]*+)/\s*+;?\s*+"
)
_QUOTED_DESCRIPTION = re.compile(r"""(?<=\))[ \t]*('[^'\n]*'|"[^"\n]*")""")
_ENTRY = re.compile(
    r"""['"]?(?P<label>[\w+-]+)['"]?(?:\s*\*\s*(?P<last_label>\w+))?[\s=]+(?P<value>\S+)"""
)
_ASSIGNMENT = re.compile(
    r"(?m)(?:^|(?<=;))[ \t]*+(?P<name>\w++)\([^()\n]{1,80}\)[ \t]*+=(?![elgELG]=)"
)
_NUMBERED_LABEL = re.compile(r"(?P<prefix>\D*)(?P<number>\d{1,4})")
_WORD = re.compile(r"'[^']*'|\"[^\"]*\"|\S+")

_Columns = dict[str, dict[str, str]]  # values by column heading, then by row label
_Word = re.Match[str]  # a word with its position in the line


class _GamsTable(NamedTuple):
    name: str
    row_set: str  # the name of the GAMS set that indexes its rows
    columns: _Columns


class _GamsParameter(NamedTuple):
    name: str  # followed by its unit of measure in brackets, if its description gives one
    row_set: str
    body: str  # the text between the slashes


def gams_tables(place: str, text: str) -> list[RawTable]:
    """Find the tables and parameters in GAMS code. Raises ``CaseError`` if one is malformed.

    Args:
        place: The file's name, for messages.
        text: Its content, with ``\\n`` as the line ending.

    Returns:
        Each table, then one for each group of parameters; none if the text is not GAMS.
    """
    if "/" not in text and not re.search(r"(?i)table", text):
        return []
    code = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    found = _read_table_statements(place, code) + _read_parameters(place, code)
    tables = []
    for gams_table in found:
        if not gams_table.columns:
            continue
        table_place = f"{place}, {gams_table.name}" if len(found) > 1 else place
        table = _raw_table(place, table_place, gams_table)
        if table.lines:
            table.unread_rows = _later_assignments(gams_table, code)
            tables.append(table)
    settings = unread_settings(place, code) if tables else []
    for table in tables:
        table.unread_rows += settings
    return tables


def _later_assignments(gams_table: _GamsTable, code: str) -> list[UnreadRow]:
    """The statements that change the table's values, such as ``demand(t) = 1.1 * demand(t)``."""
    names = {name.partition(" ")[0].lower() for name in (gams_table.name, *gams_table.columns)}
    assigned = {match["name"].lower() for match in _ASSIGNMENT.finditer(code)}
    return [UnreadRow(f"the code that changes {name}") for name in sorted(names & assigned)]


def _check_count(place: str, count_so_far: int) -> None:
    if count_so_far == _MAX_STATEMENTS:
        raise refusal(place, f"there are more than the limit of {_MAX_STATEMENTS} tables or lists")


def _read_table_statements(place: str, code: str) -> list[_GamsTable]:
    tables: list[_GamsTable] = []
    for statement in _TABLE_STATEMENT.finditer(code):
        _check_count(place, len(tables))
        first_line = code.count("\n", 0, statement.start("body")) + 1
        columns = _parse_grid(place, statement["body"], first_line)
        tables.append(_GamsTable(statement["name"], statement["row_set"], columns))
    return tables


def _parse_grid(place: str, body: str, first_line: int) -> _Columns:
    """The first line holds headings, and so does a later line that starts with ``+``."""
    columns: _Columns = {}
    headings: list[_Word] = []
    for line_number, line in enumerate(body.expandtabs().split("\n"), first_line):
        words = list(_WORD.finditer(line))
        if not words:
            continue
        starts_with_plus = words[0][0] == "+"
        if starts_with_plus or not headings:
            headings = words[1:] if starts_with_plus else words
            if len(columns) + len(headings) > MAX_COLUMNS:
                raise too_many_columns(place)
            continue

        label = words[0][0].strip("'\"")
        values = _values_by_heading(headings, words[1:])
        if values is None:
            raise refusal(place, f"line {line_number}: a number is not under exactly one heading")
        for heading in headings:
            column = columns.setdefault(heading[0].strip("'\""), {})
            if label in column:
                raise refusal(place, f"line {line_number}: {label}, {heading[0]} is given twice")
            column[label] = values.get(heading, _OMITTED_VALUE)
    return columns


def _values_by_heading(headings: list[_Word], values: list[_Word]) -> dict[_Word, str] | None:
    """In a row with blanks, a value belongs to the heading above it; ``None`` if unclear."""
    if len(values) == len(headings):
        return {heading: value[0] for heading, value in zip(headings, values, strict=True)}
    by_heading: dict[_Word, str] = {}
    for value in values:
        above = [
            heading
            for heading in headings
            if heading.start() < value.end() and value.start() < heading.end()
        ]
        if len(above) != 1 or above[0] in by_heading:
            return None
        by_heading[above[0]] = value[0]
    return by_heading


def _read_parameters(place: str, code: str) -> list[_GamsTable]:
    """A table for each group of parameters with the same labels, named after the first of them."""
    by_labels: dict[tuple[str, ...], _GamsTable] = {}
    for count, parameter in enumerate(_find_parameters(code)):
        _check_count(place, count)
        values = _parse_entries(place, parameter)
        new_table = _GamsTable(parameter.name, parameter.row_set, columns={})
        table = by_labels.setdefault(tuple(values), new_table)
        table.columns[parameter.name] = values
    return list(by_labels.values())


def _find_parameters(code: str) -> Iterator[_GamsParameter]:
    pasted = _PASTED_PARAMETER.fullmatch(code)
    if pasted and _ENTRY.search(pasted["body"]):
        yield _GamsParameter(pasted["name"] or "value", pasted["row_set"] or "", pasted["body"])
    for statement in _PARAMETER_STATEMENT.finditer(code):
        # A description may contain a slash, as in 'cost ($/MWh)', which would start a list.
        declarations = _QUOTED_DESCRIPTION.sub(_keep_only_power_unit, statement["body"])
        for parameter in _PARAMETER.finditer(declarations):
            name = parameter["name"]
            if measure := re.search(r"\[\w+\]", parameter[0]):
                name += f" {measure[0]}"
            yield _GamsParameter(name, parameter["row_set"], parameter["body"])


def _keep_only_power_unit(description: re.Match[str]) -> str:
    """Reduce a description to ``[kW]`` or ``[GW]`` if it names one, and otherwise to nothing."""
    measure = re.search(r"(?<![/\w])[kG]W(?![/\w])", description[0])
    return f" [{measure[0]}]" if measure else ""


def _parse_entries(place: str, parameter: _GamsParameter) -> dict[str, str]:
    """A parameter's value for each label."""
    values: dict[str, str] = {}
    for item in filter(None, map(str.strip, re.split(r"[,\n]", parameter.body))):
        entry = _ENTRY.fullmatch(item)
        labels = _expand_labels(entry["label"], entry["last_label"]) if entry else []
        if not entry or not labels or not values.keys().isdisjoint(labels):
            message = f"in {parameter.name}, {item[:40]!r} is not a new label followed by its value"
            raise refusal(place, message)
        values |= dict.fromkeys(labels, entry["value"])
        # Ranges expand a short text to many cells, so each parameter gets only its share.
        check_cells(place, _MAX_STATEMENTS * len(values))
    return values


def _expand_labels(first: str, last: str | None) -> list[str]:
    """``t01*t03`` stands for t01, t02 and t03. A range that is not numbered gives no labels."""
    if not last:
        return [first]
    start, end = _NUMBERED_LABEL.fullmatch(first), _NUMBERED_LABEL.fullmatch(last)
    if not start or not end:
        return []
    digits = len(start["number"])
    numbers = range(int(start["number"]), int(end["number"]) + 1)
    return [f"{start['prefix']}{number:0{digits}}" for number in numbers]


def _raw_table(file_place: str, table_place: str, gams_table: _GamsTable) -> RawTable:
    """The row labels become the first column."""
    all_labels = (label for values in gams_table.columns.values() for label in values)
    labels = list(dict.fromkeys(all_labels))
    check_cells(file_place, len(labels) * len(gams_table.columns))
    columns = [RawColumn(_label_header(gams_table, labels), list(labels))]
    for header, values in gams_table.columns.items():
        columns.append(RawColumn(header, [values.get(label, _OMITTED_VALUE) for label in labels]))
    sheet = source_code_sheet(table_place, gams_table.name)
    table = RawTable(sheet, place=table_place, title=gams_table.name, columns=columns, lines=labels)
    table.label_columns()
    return table


def _label_header(gams_table: _GamsTable, labels: list[str]) -> str:
    """A heading that says whether the row labels are periods, buses or names."""
    row_set = gams_table.row_set.lower()
    lists_units = row_set in _USUAL_SETS_OF_UNITS or any(
        parse_heading(header, "units").role == "p_max" for header in gams_table.columns
    )
    if not lists_units and all(map(parse_period_label, labels)):
        return "Period"
    return "Bus" if row_set == "bus" else "Name"
