"""The load table of a case: hourly values over a window, with every gap named."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from sfuc.case import Fault
from sfuc.case.fields import LOAD_SERIES
from sfuc.common.phrases import listing, spans
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import measure_of, tidy
from sfuc.importer.cells.numbers import is_placeholder, text_of
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.load_columns import TIME_ROLES
from sfuc.importer.tables.timeline import Interval, Timeline, timeline, window
from sfuc.importer.tables.times import row_times
from sfuc.importer.tables.values import Values

_Shares = list[list[tuple[Interval, int]]]  # for each hour, the rows in it and their minutes


def load_frame(table: Table, interview: Interview) -> tuple[pd.DataFrame, list[Fault]]:
    """The case's columns, and their gaps. Shorter steps are averaged and longer ones held."""
    _drop_empty_rows(table)
    if not table.lines:
        raise refusal(table.place, "the table has no hours")
    if not table.having("demand"):
        raise refusal(table.place, "no column is read as the demand")
    table = _choose_series(table, interview)
    values = Values(table, interview)
    line = timeline(row_times(values), values)
    hours = window(line, values)
    shares = _shares(line, hours)
    faults = _cover_faults(table, line, hours, shares)
    series: dict[str, list[float]] = {}
    for name in LOAD_SERIES:
        for column in table.having(name):
            found = _hourly(column, values, line, hours, shares, faults)
            measure = measure_of(column.measure)
            if name == "demand":
                peak = _peak(column, values)
                found = found if peak == 1 else [tidy(peak * share) for share in found]
            elif measure and measure.share:
                values.tell(f"{column.label!r} was read as a share of the demand")
                found = [tidy(a * b) for a, b in zip(found, series["demand"], strict=True)]
            if name in series:
                found = [tidy(a + b) for a, b in zip(found, series[name], strict=True)]
            series[name] = found
    if not faults:
        _tell_of_time(values, line, hours, shares)
    return pd.DataFrame({"hour": range(1, len(hours) + 1), **series}), faults


def _drop_empty_rows(table: Table) -> None:
    """Without times, a blank between two values is a gap and must stay."""
    used = [column for column in table.columns if column.role]
    rows = [k for k in range(len(table.lines)) if any(column.cells[k] != "" for column in used)]
    timed = table.having(*TIME_ROLES)
    table.keep_rows(rows if timed or not rows else list(range(rows[-1] + 1)))


def _choose_series(table: Table, interview: Interview) -> Table:
    """A file may list every time once for each zone or scenario."""
    times = list(zip(*(column.cells for column in table.having(*TIME_ROLES)), strict=True))
    if len(set(times)) >= 0.7 * len(times):
        return table
    for column in table.columns:
        names = dict.fromkeys(map(text_of, column.cells))
        apart = len(set(zip(times, column.cells, strict=True))) > 0.98 * len(times)
        if not column.role and apart and len(names) <= min(len(times) / 2, 400):
            rows: dict[str, list[int]] = {name: [] for name in names}
            for k, cell in enumerate(column.cells):
                rows[text_of(cell)].append(k)
            options = {name: name for name in names}
            if len({tuple(times[k] for k in part) for part in rows.values()}) == 1:
                options.setdefault("sum", "All of them, added up")
            if not table.having("time", "year"):
                options["all"] = "All of them, one after another"
            question = f"Each time is listed once for each {column.label!r}. Which one?"
            answer = interview.ask("series", table.place, question, options)
            if answer in names:
                table.keep_rows(rows[answer])
            return _side_by_side(table, rows) if answer == "sum" and "sum" not in names else table
    return table


def _side_by_side(table: Table, rows: dict[str, list[int]]) -> Table:
    """The table with a column for each series, since columns of one role are added up."""
    series = [
        replace(column, cells=[column.cells[k] for k in part], label=f"{column.label} of {name}")
        for column in table.having(*LOAD_SERIES)
        for name, part in rows.items()
    ]
    table.keep_rows(next(iter(rows.values())))
    return replace(table, columns=table.having(*TIME_ROLES) + series)


def _peak(column: Column, values: Values) -> float:
    """What to multiply by, where demand is given as a share of its peak."""
    measure = measure_of(column.measure)
    bare = measure is None and not column.exact and 0 < max(column.numbers, default=0) <= 1
    if not bare and not (measure and measure.share):
        return 1
    question = (
        f"{column.label!r} {'looks like' if bare else 'is'} a share of a peak. Of how many MW?"
    )
    values.interview.ask("peak", values.table.place, question + " (1 leaves it as it is.)" * bare)
    return values.interview.number("peak", values.table.place, 0, 1e9)


def _shares(line: Timeline, hours: range) -> _Shares:
    shares: _Shares = [[] for _ in hours]
    for interval in line.intervals:
        start = interval.start - line.origin - 60 * hours.start
        end = start + interval.length
        for k in range(max(start // 60, 0), min(-(-end // 60), len(hours))):
            shares[k].append((interval, min(end, 60 * k + 60) - max(start, 60 * k)))
    return shares


def _named(line: Timeline, hours: Iterable[int]) -> str:
    stretches = [(line.label(first), line.label(last)) for first, last in spans(hours)]
    return listing([first if first == last else f"{first} to {last}" for first, last in stretches])


def _cover_faults(table: Table, line: Timeline, hours: range, shares: _Shares) -> list[Fault]:
    faults = []
    covered = [sum(minutes for _, minutes in share) for share in shares]
    twice = [
        hour
        for hour, share, minutes in zip(hours, shares, covered, strict=True)
        if minutes > 60 or len({interval.start for interval, _ in share}) < len(share)
    ]
    if twice:
        faults.append(Fault(table.place, f"more than one row is given for {_named(line, twice)}"))
    if missing := [hour for hour, minutes in zip(hours, covered, strict=True) if minutes < 60]:
        message = f"rows are missing for {_named(line, missing)}; gaps are never filled"
        faults.append(Fault(table.place, message))
    numbered = any(column.exact for column in table.having("hour")) and not line.clocked
    if numbered and line.local(0) > 0 and hours.start == 0:
        message = f"hours must count from 1, but the first is {line.label(0)}"
        faults.append(Fault(table.place, message))
    return faults


def _hourly(
    column: Column,
    values: Values,
    line: Timeline,
    hours: range,
    shares: _Shares,
    faults: list[Fault],
) -> list[float]:
    table, numbers = values.table, values.read(column, "MW")
    measure = measure_of(column.measure)
    energy = bool(measure and measure.time)
    hourly, gaps = [], []
    for hour, share in zip(hours, shares, strict=True):
        parts = []
        for interval, minutes in share:
            number = numbers[interval.row]
            if isinstance(number, float):
                parts.append(number * (minutes / (interval.length if energy else 60)))
            elif number is not None and not is_placeholder(number):
                message = (
                    f"{table.lines[interval.row]}, {line.label(hour)}: {number!r} is not a number"
                )
                faults.append(Fault(table.place, message, column.label))
            elif number is not None or column.role == "demand":
                gaps.append(hour)
        hourly.append(parts[0] if len(parts) == 1 else tidy(sum(parts)))
    if gaps:
        message = f"there is no value for {_named(line, gaps)}; gaps are never filled"
        faults.append(Fault(table.place, message, column.label))
    if energy and any(interval.length != 60 for share in shares for interval, _ in share):
        values.tell(f"{column.label!r} was read as the energy of each row's interval")
    return hourly


def _tell_of_time(values: Values, line: Timeline, hours: range, shares: _Shares) -> None:
    lengths = sorted({interval.length for share in shares for interval, _ in share})
    if short := [str(length) for length in lengths if length < 60]:
        values.tell(f"steps of {listing(short)} minutes were averaged to hours")
    if long := [f"{length / 60:g}" for length in lengths if length > 60]:
        values.tell(f"each value was held for {' or '.join(long)} hours")
    for before, hour in pairwise(hours):
        if line.dated and (jump := line.local(hour) - line.local(before) - 60):
            way = "forward" if jump > 0 else "back"
            values.tell(f"the clocks went {way} at {line.label(hour)}; each real hour counts once")
    if not line.clocked and line.local(0) > 0:
        values.tell(f"the file's {line.label(hours.start)} is hour 1 of the case")
