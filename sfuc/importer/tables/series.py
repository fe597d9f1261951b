"""Read a table of hourly series, such as the plants' profiles, over the same hours as the load.

Each column of numbers is named after its owner: a renewable plant or a bus.
"""

from dataclasses import replace

from sfuc.case import CaseError, Fault
from sfuc.case.fields import SERIES
from sfuc.common.phrases import count, listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import words_of
from sfuc.importer.cells.measures import is_convertible, measure_of, round_off_noise
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.cells.numbers import Cell, text_of
from sfuc.importer.cells.roles import SERIES_ROLES
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.classify import column_owners, has_exact_name
from sfuc.importer.tables.harmless import harmless_subject
from sfuc.importer.tables.hourly import HourlyReader
from sfuc.importer.tables.load_columns import TIME_ROLES, map_time_columns
from sfuc.importer.tables.mapping import assign_roles, is_row_index, question_scales
from sfuc.importer.tables.stated_measures import measure_stated_for, power_stated_for_all
from sfuc.importer.tables.time_zones import prefer_utc, reads_utc, utc_offset
from sfuc.importer.tables.timeline import Timeline, read_timeline
from sfuc.importer.tables.values import NumberReader

_PROFILE_UNITS = {
    "MW": "MW",
    "percent": "Percent of p_max",
    "share": "Shares of p_max, from 0 to 1",
}
_ROUNDING_ALLOWANCE = 1.001  # an output may be 0.1% above p_max


def map_series_columns(
    table: RawTable, kind: str, owners: NameMatcher, dialog: ImportDialog
) -> None:
    """Set each column's role and owner. Numbers are a series, but for times and weather.

    Args:
        table: The table found.
        kind: The name of the case's table, such as "profiles".
        owners: The names of the plants or buses that may have a column.
        dialog: Holds the roles that the user chose.
    """
    _pivot_long_table(table, owners)
    for column, owner in zip(table.columns, column_owners(table, owners), strict=True):
        column.owner = owner or ""
    assign_roles(table, kind, dialog)
    map_time_columns(table)
    power_for_all = power_stated_for_all(table)
    for column in table.columns:
        if column.by_hand or column.role in TIME_ROLES:
            continue
        column.doubt = ""
        if column.owner or _may_be_a_series(table, column, kind):
            column.role = SERIES_ROLES[kind]
            column.measure = column.measure or power_for_all

    series = table.columns_with_role(SERIES_ROLES[kind])
    one_of_each = len(series) == len(owners.names) == 1
    if one_of_each and not series[0].owner and not has_exact_name(table, kind):
        column = series[0]
        column.owner = next(iter(owners.names))
        table.notes = [*table.notes, f"{column.label!r} was taken to be {column.owner}'s"]
    if kind == "profiles":
        question_scales(table)
        for column in series:
            _question_output_of_one_kw(table, column)


def _may_be_a_series(table: RawTable, column: RawColumn, kind: str) -> bool:
    if not column.numeric or is_row_index(table, column):
        return False
    # A heading such as "Bus 7" or "Zone 2" is a series, though it names no known bus or plant.
    is_numbered = any(word.isdecimal() for word in words_of(column.header))
    return is_numbered or has_exact_name(table, kind) or not harmless_subject(column.header, kind)


def _question_output_of_one_kw(table: RawTable, column: RawColumn) -> None:
    """Weather services give the output of a plant of 1 kW, for use as a share of any p_max."""
    measure = measure_of(measure_stated_for(table, column))
    is_in_kw = measure and measure.power and measure.scale < 1
    if is_in_kw and column.owner and not column.by_hand and max(column.numbers, default=0) <= 1:
        doubt = "It is in kW, but never above 1. If these are shares of p_max, the unit is pu."
        column.mark_unclear(doubt, "plant_profile:pu")


def _pivot_long_table(table: RawTable, owners: NameMatcher) -> None:
    """Turn rows of (time, name, value) into a row for each time and a column for each name."""
    if any(column_owners(table, owners)) or not 3 <= len(table.columns) <= 7:
        return
    *key_columns, value_column = table.columns
    name_column = next(
        (column for column in reversed(key_columns) if _holds_names(column, owners)), None
    )
    if name_column is None:
        return
    time_columns = [column for column in key_columns if column is not name_column]
    times = list(zip(*(column.cells for column in time_columns), strict=True))
    values: dict[tuple[tuple[Cell, ...], Cell], Cell] = {}
    first_row_of: dict[tuple[Cell, ...], int] = {}
    for row, time in enumerate(times):
        values[time, name_column.cells[row]] = value_column.cells[row]
        first_row_of.setdefault(time, row)
    names = dict.fromkeys(name_column.cells)
    if not len(times) == len(values) == len(first_row_of) * len(names):
        raise refusal(table.place, f"each {name_column.label!r} must have one row for each time")

    _, bracket, unit = value_column.header.partition("(")
    table.columns = time_columns
    table.keep_rows(list(first_row_of.values()))
    for name in names:
        header = f"{text_of(name)} {bracket}{unit}".strip()
        table.columns.append(RawColumn(header, [values[time, name] for time in first_row_of]))
    table.label_columns()


def _holds_names(column: RawColumn, owners: NameMatcher) -> bool:
    """Buses are often numbered, so a column of hours may match their names too."""
    if not all(owners.find(text_of(cell)) for cell in set(column.cells)):
        return False
    return not column.is_row_counter and not column.header.lower().startswith("hour")


def align_with_load(
    table: RawTable, dialog: ImportDialog, load: HourlyReader | None, horizon: int
) -> HourlyReader:
    """A reader of the table over the case's hours.

    Args:
        table: A table of series, whose columns have their roles.
        dialog: Takes the questions about time.
        load: The reader of the load's table; ``None`` if the load came from a whole case.
        horizon: The number of hours in the case.
    """
    same_rows_as_load = load and len(load.table.lines) == len(table.lines)
    if not same_rows_as_load and any(
        column.has_exact_name for column in table.columns_with_role("hour")
    ):
        # The answer about the length of a row was for the load. These rows are hours.
        answers = {key: answer for key, answer in dialog.answers.items() if key != "step"}
        dialog = replace(dialog, answers=answers)
    if load and reads_utc(load.table):
        prefer_utc(table)
    numbers = NumberReader(table, dialog)
    timeline = read_timeline(numbers)
    first = _first_hour(timeline, numbers, load, horizon)
    return HourlyReader(numbers, timeline, range(first, first + horizon))


def _first_hour(
    timeline: Timeline, numbers: NumberReader, load: HourlyReader | None, horizon: int
) -> int:
    """The hour of the series' timeline that is hour 1 of the case: by date, or else by position."""
    place = numbers.table.place
    if load and load.timeline.dated and timeline.dated:
        first = _hour_of_same_time(timeline, numbers, load)
        if 0 <= first <= timeline.hours - horizon:
            return first
        span = timeline.span_text()
        if timeline.hours != horizon:
            wanted = f"{count(horizon, 'hour')} from {load.timeline.label(load.hours.start)}"
            raise refusal(place, f"it runs from {span}, but the load is {wanted}")
        numbers.notify(f"its hours, {span}, are not the load's, and were taken in order")
    if timeline.hours == horizon:
        return 0
    if load and timeline.hours == load.timeline.hours:
        return load.hours.start
    raise refusal(place, f"it has {count(timeline.hours, 'hour')}, but the load has {horizon}")


def _hour_of_same_time(timeline: Timeline, numbers: NumberReader, load: HourlyReader) -> int:
    if timeline.is_utc and load.timeline.is_utc:
        return (load.timeline.origin - timeline.origin) // 60 + load.hours.start
    start = load.timeline.local_minute(load.hours.start)
    if reads_utc(numbers.table):
        first_row = next(
            row for row in load.timeline.intervals if row.local_start + row.length > start
        )
        offset = utc_offset(load.table, first_row.row)
        if offset is not None:
            return timeline.hour_at(start - offset)
    if reads_utc(numbers.table) != reads_utc(load.table) or timeline.is_utc != load.timeline.is_utc:
        numbers.notify("its times were matched to the load's as written, with no offset")
    return timeline.hour_at(start)


def read_profiles(
    hourly: HourlyReader, columns: list[RawColumn], capacities: dict[str, float]
) -> dict[str, list[float]]:
    """Read renewable plants' profiles. Bad values are added to ``hourly.faults``.

    Args:
        hourly: The reader of the table.
        columns: A column for each plant, in shares, percentages or MW.
        capacities: Each plant's p_max in MW, by name.

    Returns:
        The share of its p_max that each plant has available in each hour, by name.
    """
    table = hourly.table
    in_case_format = has_exact_name(table, "profiles")
    blank = None
    if in_case_format:
        blank = 1.0
        with_blanks = [repr(column.label) for column in columns if "" in column.cells]
        if with_blanks:
            hourly.notify(f"blanks in {listing(with_blanks)} are 1, all of p_max")
    values_by_column = {column: hourly.read(column, blank) for column in columns}
    default_unit = _ask_for_profile_unit(hourly, values_by_column, capacities)

    profiles = {}
    for column, values in values_by_column.items():
        measure = measure_of(column.measure or default_unit)
        if measure and measure.share:
            if not column.measure:  # a stated unit has been converted already
                values = [round_off_noise(value * measure.scale) for value in values]
        elif measure and not is_convertible(measure, "MW"):
            message = f"{column.measure} is not a unit of output"
            hourly.faults.append(Fault(table.place, message, column.label))
        elif measure and column.owner in capacities:
            values = _shares_of_p_max(hourly, column, values, capacities[column.owner])
        profiles[column.owner] = values
    return profiles


def _shares_of_p_max(
    hourly: HourlyReader, column: RawColumn, outputs: list[float], p_max: float
) -> list[float]:
    for hour, mw in zip(hourly.hours, outputs, strict=True):
        if mw > p_max * _ROUNDING_ALLOWANCE:
            when = hourly.timeline.label(hour)
            message = f"{when}: {mw:g} MW is above the plant's p_max, {p_max:g} MW"
            hourly.faults.append(Fault(hourly.table.place, message, column.label))
    hourly.notify("outputs in MW were divided by each plant's p_max")
    return [min(mw / p_max, 1.0) if p_max else 0.0 for mw in outputs]


def _ask_for_profile_unit(
    hourly: HourlyReader,
    values_by_column: dict[RawColumn, list[float]],
    capacities: dict[str, float],
) -> str:
    """The unit of the columns that state none: "MW", "percent", or "" for shares."""
    table = hourly.table
    peaks = {}
    for column, values in values_by_column.items():
        if column.measure:
            continue
        peaks[column] = max([0.0, *values])
        if len(table.lines) != len(hourly.hours):  # rows outside the window are evidence too
            peaks[column] = max([peaks[column], *column.numbers])
    in_case_format = has_exact_name(table, "profiles")
    # In the case format, a share a little above 1 is a mistake for validation to report.
    largest_share = 2 if in_case_format else 1
    highest = max(peaks, key=peaks.__getitem__, default=None)
    if highest is None or peaks[highest] <= largest_share:
        return ""

    peak = peaks[highest]
    cells = hourly.numbers.read(highest)
    line = table.lines[cells.index(peak) if peak in cells else 0]
    fits_as_mw = all(
        mw <= capacities.get(column.owner, mw) * _ROUNDING_ALLOWANCE for column, mw in peaks.items()
    )
    default = "MW" if fits_as_mw and peak > 100 and not in_case_format else None
    question = (
        f"{highest.label!r} is {peak:g} in {line}, above a share of 1. What are the profiles in?"
    )
    dialog = hourly.numbers.dialog
    answer = dialog.ask("profile-unit", table.place, question, _PROFILE_UNITS, default)
    return "" if answer == "share" else answer


def check_owners(table: RawTable, kind: str, columns: list[RawColumn]) -> None:
    """Refuse a column that is named after no plant or bus, or after the same one as another.

    Args:
        table: The table found.
        kind: The name of the case's table, such as "profiles".
        columns: The table's columns of series.
    """
    first_label_of: dict[str, str] = {}
    faults = []
    for column in columns:
        if not column.owner:
            message = f"no row of {SERIES[kind].owner} has this name"
            if kind == "bus_load":
                message += ", so its load cannot be placed"
            faults.append(Fault(table.place, message, column.label))
            continue
        first_label = first_label_of.setdefault(column.owner, column.label)
        if first_label != column.label and not column.summed:
            message = f"{first_label!r} is for {column.owner} too"
            faults.append(Fault(table.place, message, column.label))
    if faults:
        raise CaseError(faults)
