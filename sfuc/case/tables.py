"""A case as tables under the fields' names: what files hold and the editor shows."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import pandas as pd

from sfuc.case.faults import CaseError, Fault
from sfuc.case.fields import FIELDS, LISTS, LOAD_SERIES, SERIES, TABLES, Kind, fields_of
from sfuc.case.model import Case
from sfuc.case.validate import case_faults

# By name. Cells are numbers or plain text; a blank is None, NaN or empty. They may be invalid.
Tables: TypeAlias = dict[str, pd.DataFrame]

BLANK = "a value is required"

# These take the place of unreadable cells, so that the other rules can run too.
_STAND_INS = {"text": "", "number": math.nan, "whole": 1, "state": False}


def to_tables(case: Case) -> Tables:
    """Every column of every table, so that ``from_tables`` gives the same case back."""
    return {name: pd.DataFrame(_columns(case, name)) for name in TABLES}


def for_files(tables: Tables) -> Tables:
    """Without the optional tables that have no rows, and the rare columns that no row uses."""

    def unused(name: str, frame: pd.DataFrame) -> list[str]:
        rare = (field.name for field in FIELDS[name] if field.rare and field.name in frame)
        return [column for column in rare if not frame[column].dropna().astype(bool).any()]

    kept = {n: f for n, f in tables.items() if len(f) or TABLES[n].required or n == "pins"}
    return {name: frame.drop(columns=unused(name, frame)) for name, frame in kept.items()}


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
        f.name: _column(f.kind, [getattr(row, f.attribute or f.name) for row in rows])
        for f in FIELDS[table]
    }


def from_tables(tables: Tables, name: str = "") -> Case:
    """Build a case, or raise ``CaseError`` with every fault. Other columns are not read."""
    faults: list[Fault] = []
    frames = {table: tables.get(table, pd.DataFrame()) for table in TABLES}
    rows = {table: _read(table, frames[table], faults) for table in TABLES}
    for table in ("load", *SERIES):
        for hour, row in enumerate(rows[table], 1):
            if row.get("hour", hour) != hour:
                message = f"hours must count up from 1, but this row says {row['hour']}"
                faults.append(Fault(table, message, "hour", hour))
                break
    for table in SERIES:
        faults += _hand_over(table, frames[table], rows)
    if len(rows["system"]) > 1:
        faults.append(Fault("system", "this table has only one row", row=2))
    parts: dict[str, Any] = {
        key: [row.get(key, 0.0) for row in rows["load"]] for key in LOAD_SERIES
    }
    parts |= {"carbon_price": 0.0, "shedding_cost": None} | next(iter(rows["system"]), {})
    for table, build in LISTS.items():
        needed = {f.attribute or f.name: _STAND_INS[f.kind] for f in FIELDS[table] if f.required}
        parts[table] = [build(**needed | row) for row in rows[table]]
    if not faults:
        return Case(**parts, name=name)
    told = {(fault.table, fault.field, fault.row) for fault in faults}
    faults += [  # all but the stand-ins' echoes
        fault
        for fault in case_faults(parts)
        if told.isdisjoint({(fault.table, fault.field, row) for row in (fault.row, None)})
    ]
    raise CaseError(sorted(faults, key=lambda f: (list(FIELDS).index(f.table), f.row or 0)))


def _hand_over(table: str, frame: pd.DataFrame, rows: dict[str, list[Any]]) -> Iterator[Fault]:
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
        values = [" ".join(":".join(map(number_text, p)) for p in v) or None for v in values]
    if kind == "text":
        values = [text or None for text in values]
    if kind == "state":
        values = ["on" if on else "off" for on in values]
    dtype = {"number": "float64", "whole": "Int64", "flag": "bool"}.get(kind, "string")
    return pd.Series(values, dtype=dtype)


def _read(table: str, frame: pd.DataFrame, faults: list[Fault]) -> list[dict[str, Any]]:
    """Each row's readable, non-blank cells."""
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
            try:
                if not missing and not (isinstance(cell, str) and not cell.strip()):
                    row[field.attribute or field.name] = _PARSERS[field.kind](cell)
                elif field.required:
                    raise ValueError(BLANK)
            except ValueError as error:
                unit = None if table in SERIES else row.get("name", row.get("unit"))
                faults.append(Fault(table, str(error), field.name, number, unit))
    return rows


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
