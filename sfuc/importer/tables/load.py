"""The load table of a case: hourly values over a window, with every gap named."""

from dataclasses import replace

import pandas as pd

from sfuc.case.fields import LOAD_SERIES
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import measure_of, tidy
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.titles import Names
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.hourly import Hourly
from sfuc.importer.tables.load_columns import SUM, TIME_ROLES
from sfuc.importer.tables.timeline import timeline, window
from sfuc.importer.tables.times import row_times
from sfuc.importer.tables.values import Values


def load_frame(table: Table, interview: Interview, buses: Names) -> tuple[pd.DataFrame, Hourly]:
    """The case's columns, and the hours that they were read over, with their gaps."""
    _drop_empty_rows(table)
    if not table.lines:
        raise refusal(table.place, "the table has no hours")
    if not table.having("demand"):
        raise refusal(table.place, "no column is read as the demand")
    table = _choose_series(table, interview, buses)
    values = Values(table, interview)
    line = timeline(row_times(values), values)
    hourly = Hourly(values, line, window(line, values))
    series: dict[str, list[float]] = {}
    for name in LOAD_SERIES:
        for column in table.having(name):
            found = hourly.read(column, None if name == "demand" else 0.0)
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
    if not hourly.faults:
        hourly.tell_of_time()
    return pd.DataFrame({"hour": range(1, len(hourly.hours) + 1), **series}), hourly


def _drop_empty_rows(table: Table) -> None:
    """Without times, a blank between two values is a gap and must stay."""
    used = [column for column in table.columns if column.role]
    rows = [k for k in range(len(table.lines)) if any(column.cells[k] != "" for column in used)]
    timed = table.having(*TIME_ROLES)
    table.keep_rows(rows if timed or not rows else list(range(rows[-1] + 1)))


def _choose_series(table: Table, interview: Interview, buses: Names) -> Table:
    """A file may list every time once for each zone or scenario."""
    times = list(zip(*(column.cells for column in table.having(*TIME_ROLES)), strict=True))
    if len(set(times)) >= 0.7 * len(times):
        return table
    for column in table.columns:
        names = dict.fromkeys(map(text_of, column.cells))
        apart = len(set(zip(times, column.cells, strict=True))) > 0.98 * len(times)
        if not column.role and apart and len(names) <= min(len(times) / 2, 1000):
            rows: dict[str, list[int]] = {name: [] for name in names}
            for k, cell in enumerate(column.cells):
                rows[text_of(cell)].append(k)
            options = {name: name for name in names}
            if len({tuple(times[k] for k in part) for part in rows.values()}) == 1:
                options.setdefault(SUM, "All of them, added up")
            if not table.having("time", "year"):
                options["all"] = "All of them, one after another"
            question = f"Each time is listed once for each {column.label!r}. Which one?"
            placed = SUM if SUM in options and all(map(buses.find, names)) else None
            answer = interview.ask("series", table.place, question, options, placed)
            if answer in names:
                table.keep_rows(rows[answer])
            summed = answer == SUM and SUM not in names
            return _side_by_side(table, rows, buses) if summed else table
    return table


def _side_by_side(table: Table, rows: dict[str, list[int]], buses: Names) -> Table:
    """The table with a column for each series, since columns of one role are added up."""
    series = [
        replace(
            column,
            cells=[column.cells[k] for k in part],
            label=f"{column.label} of {name}",
            owner=buses.find(name) or "",
        )
        for column in table.having(*LOAD_SERIES)
        for name, part in rows.items()
    ]
    table.keep_rows(next(iter(rows.values())))
    return replace(table, columns=table.having(*TIME_ROLES) + series)


def _peak(column: Column, values: Values) -> float:
    """What to multiply by, where demand is given as a share of its peak."""
    measure = measure_of(column.measure)
    parts = (n for other in values.table.having("demand") for n in other.numbers)
    bare = (
        measure is None and not column.exact and any(column.numbers) and all(n <= 1 for n in parts)
    )
    if not bare and not (measure and measure.share):
        return 1
    question = (
        f"{column.label!r} {'looks like' if bare else 'is'} a share of a peak. Of how many MW?"
    )
    values.interview.ask("peak", values.table.place, question + " (1 leaves it as it is.)" * bare)
    return values.interview.number("peak", values.table.place, 0, 1e9)
