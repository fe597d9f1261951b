"""A case as three tables under the fields' names: what files hold and the editor shows."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from sfuc.case.faults import CaseError, Fault
from sfuc.case.fields import FIELDS, LOAD_SERIES, UNIT_FIELDS, Kind
from sfuc.case.model import Case, Pin, Unit
from sfuc.case.validate import case_faults


class Tables(NamedTuple):
    """Cells are numbers or plain text; a blank is ``None``, NaN or empty. They may be invalid."""

    units: pd.DataFrame
    load: pd.DataFrame
    pins: pd.DataFrame


def to_tables(case: Case) -> Tables:
    """Every column of every table, so that ``from_tables`` gives the same case back."""
    units = pd.DataFrame(
        {f.name: _column(f.kind, [getattr(u, f.name) for u in case.units]) for f in UNIT_FIELDS}
    )
    load = pd.DataFrame(
        {"hour": range(1, case.hours + 1), **{name: getattr(case, name) for name in LOAD_SERIES}}
    )
    pins = pd.DataFrame(
        {
            "unit": _column("text", [pin.unit for pin in case.pins]),
            "hour": _column("whole", [pin.hour for pin in case.pins]),
            "state": _column("text", ["on" if pin.on else "off" for pin in case.pins]),
        }
    )
    return Tables(units, load, pins)


def from_tables(
    units: pd.DataFrame, load: pd.DataFrame, pins: pd.DataFrame | None = None, name: str = ""
) -> Case:
    """Build a case, or raise ``CaseError`` with every fault. Other columns are not read."""
    faults: list[Fault] = []
    unit_rows = _read("units", units, faults)
    load_rows = _read("load", load, faults)
    pin_rows = [] if pins is None else _read("pins", pins, faults)
    for hour, row in enumerate(load_rows, 1):
        if row.get("hour", hour) != hour:
            message = f"hours must count up from 1, but this row says {row['hour']}"
            faults.append(Fault("load", message, "hour", hour))
            break
    # Stand-ins for unreadable cells let the other rules run too; their echoes are dropped below.
    fleet = tuple(Unit(**{"p_max": math.nan, **row}) for row in unit_rows)
    series = {key: tuple(row.get(key, 0.0) for row in load_rows) for key in LOAD_SERIES}
    held = tuple(Pin(r.get("unit", ""), r.get("hour", 1), r.get("state", False)) for r in pin_rows)
    if not faults:
        return Case(fleet, **series, pins=held, name=name)
    told = {(fault.table, fault.field, fault.row) for fault in faults}
    faults += [
        fault
        for fault in case_faults(fleet, series, held)
        if told.isdisjoint({(fault.table, fault.field, row) for row in (fault.row, None)})
    ]
    raise CaseError(sorted(faults, key=lambda f: (list(FIELDS).index(f.table), f.row or 0)))


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def _column(kind: Kind, values: list[Any]) -> pd.Series:
    if kind == "pairs":
        values = [" ".join(":".join(map(number_text, p)) for p in v) or None for v in values]
    dtype = {"number": "float64", "whole": "Int64", "flag": "bool"}.get(kind, "string")
    return pd.Series(values, dtype=dtype)


def _read(table: str, frame: pd.DataFrame, faults: list[Fault]) -> list[dict[str, Any]]:
    """Each row's readable, non-blank cells."""
    rows: list[dict[str, Any]] = [
        {"name": f"U{j + 1}"} if table == "units" else {} for j in range(len(frame))
    ]
    for field in FIELDS[table]:
        required = field.default == "required"
        if field.name not in frame:
            if required and rows:
                faults.append(Fault(table, "this column is required", field.name))
            continue
        column = frame[field.name]
        cells = zip(rows, column.tolist(), column.isna().tolist(), strict=True)
        for number, (row, cell, missing) in enumerate(cells, 1):
            try:
                if not missing and not (isinstance(cell, str) and not cell.strip()):
                    row[field.name] = _PARSERS[field.kind](cell)
                elif required:
                    raise ValueError("a value is required")
            except ValueError as error:
                unit = row.get("name", row.get("unit"))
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
