"""Convert a table whose columns have their roles into the case's load table, in MW by the hour."""

from dataclasses import replace

import pandas as pd

from sfuc.case.fields import LOAD_SERIES
from sfuc.case.schema import MAX_VALUE
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import measure_of, round_off_noise
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.cells.numbers import Cell, text_of
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.hourly import HourlyReader
from sfuc.importer.tables.load_columns import SUM, TIME_ROLES
from sfuc.importer.tables.timeline import choose_window, read_timeline
from sfuc.importer.tables.values import NumberReader

# Two zones make only half of the times distinct; a clock change or a slip repeats just a few.
_MIN_DISTINCT_TIMES = 0.7
# A column of zones must tell nearly all the rows of one time apart.
_MIN_DISTINCT_ROWS = 0.98
_MAX_ZONES = 1000

_RowTime = tuple[Cell, ...]  # a row's cells in the time columns


def load_frame(
    table: RawTable, dialog: ImportDialog, buses: NameMatcher
) -> tuple[pd.DataFrame, HourlyReader]:
    """Convert the load.

    Args:
        table: The table found, with a role for each column that is to be read.
        dialog: Takes the questions about time, zones and the peak.
        buses: The case's buses, after which the table's zones may be named.

    Returns:
        The case's load table, and the reader that made it. The reader knows which hours were
        picked, and its ``faults`` name every gap.
    """
    _drop_empty_rows(table)
    if not table.lines:
        raise refusal(table.place, "the table has no hours")
    if not table.columns_with_role("demand"):
        raise refusal(table.place, "no column is read as the demand")
    table = _select_zones(table, dialog, buses)
    numbers = NumberReader(table, dialog)
    timeline = read_timeline(numbers)
    hourly = HourlyReader(numbers, timeline, choose_window(timeline, numbers))

    series: dict[str, list[float]] = {}
    for name in LOAD_SERIES:
        for column in table.columns_with_role(name):
            if name == "demand":
                mw = _read_demand(column, hourly)
            else:
                mw = _read_other_series(column, hourly, series["demand"])
            if name in series:  # several columns of one role add up
                mw = [round_off_noise(new + old) for new, old in zip(mw, series[name], strict=True)]
            series[name] = mw
    if not hourly.faults:
        hourly.report_time_conversions()
    return pd.DataFrame({"hour": range(1, len(hourly.hours) + 1), **series}), hourly


def _read_demand(column: RawColumn, hourly: HourlyReader) -> list[float]:
    values = hourly.read(column)
    peak = _ask_for_peak(column, hourly.numbers)
    return values if peak == 1 else [round_off_noise(peak * share) for share in values]


def _read_other_series(column: RawColumn, hourly: HourlyReader, demand: list[float]) -> list[float]:
    """The reserve or the renewable output in MW. A blank is 0, and a share is of the demand."""
    values = hourly.read(column, 0.0)
    measure = measure_of(column.measure)
    if measure and measure.share:
        hourly.notify(f"{column.label!r} was read as a share of the demand")
        return [round_off_noise(share * mw) for share, mw in zip(values, demand, strict=True)]
    return values


def _ask_for_peak(column: RawColumn, numbers: NumberReader) -> float:
    """The peak in MW, where the demand is given as shares of its peak; otherwise 1."""
    table = numbers.table
    measure = measure_of(column.measure)
    if measure and measure.share:
        question = f"{column.label!r} is a share of a peak. Of how many MW?"
    elif measure is None and _looks_like_shares(table, column):
        question = (
            f"{column.label!r} looks like a share of a peak. "
            "Of how many MW? (1 leaves it as it is.)"
        )
    else:
        return 1
    numbers.dialog.ask("peak", table.place, question)
    return numbers.dialog.numeric_answer("peak", table.place, 0, MAX_VALUE)


def _looks_like_shares(table: RawTable, column: RawColumn) -> bool:
    if column.has_exact_name or not any(column.numbers):
        return False
    return all(
        number <= 1 for demand in table.columns_with_role("demand") for number in demand.numbers
    )


def _drop_empty_rows(table: RawTable) -> None:
    """Without times, an empty row between two values is a gap, and stays to be reported."""
    used = [column for column in table.columns if column.role]
    rows = [
        row for row in range(len(table.lines)) if any(column.cells[row] != "" for column in used)
    ]
    if rows and not table.columns_with_role(*TIME_ROLES):
        rows = list(range(rows[-1] + 1))
    table.keep_rows(rows)


def _select_zones(table: RawTable, dialog: ImportDialog, buses: NameMatcher) -> RawTable:
    """If each time is listed once for each zone or scenario, ask which to take, or to add up."""
    time_columns = table.columns_with_role(*TIME_ROLES)
    times = list(zip(*(column.cells for column in time_columns), strict=True))
    zone_column = _find_zone_column(table, times)
    if zone_column is None:
        return table
    zone_column.why_unread = "it says which rows belong together"
    rows_by_zone: dict[str, list[int]] = {}
    for row, cell in enumerate(zone_column.cells):
        rows_by_zone.setdefault(text_of(cell), []).append(row)

    options = {zone: zone for zone in rows_by_zone}
    same_times = len({tuple(times[row] for row in rows) for rows in rows_by_zone.values()}) == 1
    if same_times:
        options.setdefault(SUM, "All of them, added up")
    if not table.columns_with_role("time", "year"):
        options["all"] = "All of them, one after another"
    question = f"Each time is listed once for each {zone_column.label!r}. Which one?"
    zones_are_buses = all(buses.find(zone) for zone in rows_by_zone)
    default = SUM if SUM in options and zones_are_buses else None
    answer = dialog.ask("series", table.place, question, options, default)
    if answer in rows_by_zone:
        table.keep_rows(rows_by_zone[answer])
    elif answer == SUM:
        return _with_a_column_per_zone(table, rows_by_zone, buses)
    return table


def _find_zone_column(table: RawTable, times: list[_RowTime]) -> RawColumn | None:
    """The unused column that tells the rows of one time apart, if most times are repeated."""
    if len(set(times)) >= _MIN_DISTINCT_TIMES * len(times):
        return None
    for column in table.columns:
        if column.role:
            continue
        zone_count = len({text_of(cell) for cell in column.cells})
        distinct_rows = len(set(zip(times, column.cells, strict=True)))
        few_zones = zone_count <= min(len(times) / 2, _MAX_ZONES)
        if few_zones and distinct_rows > _MIN_DISTINCT_ROWS * len(times):
            return column
    return None


def _with_a_column_per_zone(
    table: RawTable, rows_by_zone: dict[str, list[int]], buses: NameMatcher
) -> RawTable:
    """The table with one row for each time. Its columns of one role will be added up."""
    zone_columns = [
        replace(
            column,
            cells=[column.cells[row] for row in rows],
            label=f"{column.label} of {zone}",
            owner=buses.find(zone) or "",
        )
        for column in table.columns_with_role(*LOAD_SERIES)
        for zone, rows in rows_by_zone.items()
    ]
    table.keep_rows(next(iter(rows_by_zone.values())))
    return replace(table, columns=table.columns_with_role(*TIME_ROLES) + zone_columns)
