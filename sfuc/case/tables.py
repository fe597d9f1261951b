"""A case as tables under the fields' names: what files hold and the editor shows."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import pandas as pd

from sfuc.case.faults import CaseError, Fault
from sfuc.case.fields import FIELDS, LOAD_SERIES, ROW_CLASSES, SERIES, TABLES, fields_of
from sfuc.case.model import Case
from sfuc.case.schema import Kind
from sfuc.case.validate import case_faults

# By name. Cells are numbers or plain text; a blank is None, NaN or empty. They may be invalid.
Tables: TypeAlias = dict[str, pd.DataFrame]

BLANK = "a value is required"

# These take the place of unreadable cells, so that the other rules can run too.
_PLACEHOLDERS = {"text": "", "number": math.nan, "whole": 1, "state": False}


def to_tables(case: Case) -> Tables:
    """Every column of every table, so that ``from_tables`` gives the same case back."""
    return {name: pd.DataFrame(_columns(case, name)) for name in TABLES}


def for_files(tables: Tables) -> Tables:
    """The tables without those that are optional and empty, and without unused rare columns.

    The empty table of pins stays, to show a user where outages go.
    """
    kept = {}
    for name, frame in tables.items():
        if len(frame) or TABLES[name].required or name == "pins":
            rare = [field.name for field in FIELDS[name] if field.rare and field.name in frame]
            unused = [column for column in rare if not frame[column].dropna().astype(bool).any()]
            kept[name] = frame.drop(columns=unused)
    return kept


def _columns(case: Case, table: str) -> dict[str, Any]:
    hours = range(1, case.hours + 1)
    if table == "load":
        return {"hour": hours, **{name: getattr(case, name) for name in LOAD_SERIES}}
    if series := SERIES.get(table):
        every = {row.name: getattr(row, series.attribute) for row in getattr(case, series.owner)}
        given = {name: values for name, values in every.items() if values}
        return {"hour": _column("whole", list(hours) if given else []), **given}
    if table == "system":
        rows = [case] if case.carbon_price or case.shedding_cost is not None else []
    else:
        rows = getattr(case, table)
    return {
        field.name: _column(
            field.kind, [getattr(row, field.attribute or field.name) for row in rows]
        )
        for field in FIELDS[table]
    }


def from_tables(tables: Tables, name: str = "") -> Case:
    """Make a case from ``tables``, and call it ``name``. Unknown columns are ignored.

    Raises:
        CaseError: With every fault in the tables.
    """
    faults: list[Fault] = []
    frames = {table: tables.get(table, pd.DataFrame()) for table in TABLES}
    rows = {table: _read(table, frames[table], faults) for table in TABLES}
    for table in ("load", *SERIES):
        faults += _hour_faults(table, rows[table])
    for table in SERIES:
        faults += _attach_series(table, frames[table], rows)
    if len(rows["system"]) > 1:
        faults.append(Fault("system", "this table has only one row", row=2))
    parts = _case_attributes(rows)
    if not faults:
        return Case(**parts, name=name)

    # A placeholder may be invalid too, but its cell or its column has been reported already.
    reported = {(fault.table, fault.field, fault.row) for fault in faults}
    for fault in case_faults(parts):
        cell, column = (fault.table, fault.field, fault.row), (fault.table, fault.field, None)
        if cell not in reported and column not in reported:
            faults.append(fault)
    order = list(TABLES)
    raise CaseError(sorted(faults, key=lambda fault: (order.index(fault.table), fault.row or 0)))


def _hour_faults(table: str, rows: list[dict[str, Any]]) -> Iterator[Fault]:
    for hour, row in enumerate(rows, 1):
        if row.get("hour", hour) != hour:
            message = f"hours must count up from 1, but this row says {row['hour']}"
            yield Fault(table, message, "hour", hour)
            return


def _case_attributes(rows: dict[str, list[dict[str, Any]]]) -> dict[str, Any]:
    """The arguments of ``Case``, with placeholders for required cells that could not be read."""
    parts: dict[str, Any] = {"carbon_price": 0.0, "shedding_cost": None}
    if rows["system"]:
        parts |= rows["system"][0]
    for series in LOAD_SERIES:
        parts[series] = [row.get(series, 0.0) for row in rows["load"]]
    for table, row_class in ROW_CLASSES.items():
        placeholders = {
            field.attribute or field.name: _PLACEHOLDERS[field.kind]
            for field in FIELDS[table]
            if field.required
        }
        parts[table] = [row_class(**placeholders | row) for row in rows[table]]
    return parts


def _attach_series(table: str, frame: pd.DataFrame, rows: dict[str, list[Any]]) -> Iterator[Fault]:
    """Give each column of a series to the row that it is named after."""
    series = SERIES[table]
    owners = {row.get("name"): row for row in rows[series.owner]}
    for field in fields_of(table, frame if len(frame) else ())[1:]:
        values = [row.get(field.name, float(field.default)) for row in rows[table]]
        if field.name in owners:
            owners[field.name][series.attribute] = values
        else:
            yield Fault(table, f"no row of {series.owner} has this name", field.name)


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def _column(kind: Kind, values: list[Any]) -> pd.Series:
    if kind == "pairs":
        values = [_pairs_text(pairs) or None for pairs in values]
    if kind == "text":
        values = [text or None for text in values]
    if kind == "state":
        values = ["on" if on else "off" for on in values]
    dtype = {"number": "float64", "whole": "Int64", "flag": "bool"}.get(kind, "string")
    return pd.Series(values, dtype=dtype)


def _pairs_text(pairs: tuple[tuple[float, float], ...]) -> str:
    return " ".join(f"{number_text(x)}:{number_text(y)}" for x, y in pairs)


def _read(table: str, frame: pd.DataFrame, faults: list[Fault]) -> list[dict[str, Any]]:
    """Each row's readable, non-blank cells. What cannot be read is added to ``faults``."""
    rows: list[dict[str, Any]] = [
        {"name": f"U{j + 1}"} if table == "units" else {} for j in range(len(frame))
    ]
    for field in fields_of(table, frame):
        if field.name not in frame:
            if field.required and rows:
                faults.append(Fault(table, "this column is required", field.name))
            continue
        column = frame[field.name]
        cells = zip(rows, column.tolist(), column.isna().tolist(), strict=True)
        for number, (row, cell, missing) in enumerate(cells, 1):
            blank = missing or (isinstance(cell, str) and not cell.strip())
            try:
                if not blank:
                    row[field.attribute or field.name] = read_cell(field.kind, cell)
                elif field.required:
                    raise ValueError(BLANK)
            except ValueError as error:
                unit = None if table in SERIES else row.get("name", row.get("unit"))
                faults.append(Fault(table, str(error), field.name, number, unit))
    return rows


def read_cell(kind: Kind, cell: Any) -> Any:
    """The value of a ``cell`` of that ``kind`` that is not blank, or ``ValueError``."""
    return _PARSERS[kind](cell)


def _text(cell: Any) -> str:
    return number_text(cell) if isinstance(cell, float) else str(cell).strip()


def _number(cell: Any) -> float:
    try:
        # Python would read 1_0 as 10, which no table means.
        return float(cell.replace("_", "?") if isinstance(cell, str) else cell)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{cell!r} is not a number") from None


def _whole(cell: Any) -> int:
    if not (number := _number(cell)).is_integer():
        raise ValueError(f"{number:g} is not a whole number of hours")
    return int(number)


def _choice(words: Mapping[str, bool], expected: str) -> Callable[[Any], bool]:
    def parse(cell: Any) -> bool:
        if (word := _text(cell).lower()) not in words:
            raise ValueError(f"{cell!r} is not {expected}")
        return words[word]

    return parse


def _pairs(cell: Any) -> tuple[tuple[float, float], ...]:
    try:
        pairs = (pair.split(":") for pair in str(cell).split())
        return tuple((_number(x), _number(y)) for x, y in pairs)
    except ValueError:
        raise ValueError(f"{cell!r} is not a list of pairs such as 10:300 50:1200") from None


_YES_NO = dict.fromkeys(("1", "1.0", "true", "yes", "y"), True)
_YES_NO |= dict.fromkeys(("0", "0.0", "false", "no", "n"), False)
_PARSERS: dict[Kind, Callable[[Any], Any]] = {
    "text": _text,
    "number": _number,
    "whole": _whole,
    "flag": _choice(_YES_NO, "0 or 1"),
    "state": _choice({"on": True, "off": False, **_YES_NO}, "on or off"),
    "pairs": _pairs,
}
