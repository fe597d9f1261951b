"""The plants' profiles and the load by bus, over the same hours as the load."""

from dataclasses import replace

from sfuc.case import CaseError, Fault
from sfuc.case.fields import SERIES
from sfuc.common.phrases import count, listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import converts, measure_of, tidy
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.titles import Names
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.hourly import Hourly
from sfuc.importer.tables.load_columns import TIME_ROLES, map_time_columns
from sfuc.importer.tables.mapping import assign_roles
from sfuc.importer.tables.sorting import has_own_name, owners_of
from sfuc.importer.tables.timeline import Timeline, timeline
from sfuc.importer.tables.times import row_times
from sfuc.importer.tables.values import Values

ROLE_IN = {"profiles": "plant_profile", "bus_load": "bus_weight"}

_UNITS = {"MW": "MW", "percent": "Percent of p_max", "share": "Shares of p_max, from 0 to 1"}


def map_series_columns(table: Table, kind: str, names: Names, interview: Interview) -> None:
    """Every column of numbers that does not tell the time is a plant's or a bus's."""
    _pivot(table, names)
    for column, owner in zip(table.columns, owners_of(table, names), strict=True):
        column.owner = owner or ""
    assign_roles(table, kind, interview)
    map_time_columns(table)
    for column in table.columns:
        if column.by_hand or column.role in TIME_ROLES:
            continue
        column.doubt = ""
        index = column is table.columns[0] and column.counts and len(table.columns) > 1
        if column.owner or (column.numeric and not index):
            column.role = ROLE_IN[kind]
    given = table.having(ROLE_IN[kind])
    if len(given) == len(names.all) == 1 and not given[0].owner and not has_own_name(table, kind):
        given[0].owner = next(iter(names.all))
        table.notes = [*table.notes, f"{given[0].label!r} was taken to be {given[0].owner}'s"]


def _pivot(table: Table, names: Names) -> None:
    """A list with a row for each hour and name becomes a column for each name."""
    if any(owners_of(table, names)) or not 2 < len(table.columns) < 8:
        return
    *others, value = table.columns
    keys = (c for c in reversed(others) if all(map(names.find, map(text_of, set(c.cells)))))
    key = next((c for c in keys if not c.counts and not c.header.lower().startswith("hour")), None)
    if key is None:
        return
    clocks = [column for column in others if column is not key]
    times = list(zip(*(column.cells for column in clocks), strict=True))
    cells = dict(zip(zip(times, key.cells, strict=True), value.cells, strict=True))
    first = {time: k for k, time in reversed(list(enumerate(times)))}
    labels = dict.fromkeys(key.cells)
    if not len(times) == len(cells) == len(first) * len(labels):
        raise refusal(table.place, f"each {key.label!r} must have one row for each time")
    unit = value.header[value.header.find("(") :] if "(" in value.header else ""
    table.columns = clocks
    table.keep_rows(rows := sorted(first.values()))
    table.columns += [
        Column(f"{text_of(name)} {unit}".strip(), [cells[times[k], name] for k in rows])
        for name in labels
    ]
    table.label_columns()


def over_hours(table: Table, interview: Interview, load: Hourly | None, hours: int) -> Hourly:
    """The table over the case's hours. ``load`` is how those were picked, if from a table."""
    same_rows = load and len(load.values.table.lines) == len(table.lines)
    if not same_rows and any(column.exact for column in table.having("hour")):
        answers = {key: answer for key, answer in interview.answers.items() if key != "step"}
        interview = replace(interview, answers=answers)
    values = Values(table, interview)
    line = timeline(row_times(values), values)
    first = _first_hour(line, values, load, hours)
    return Hourly(values, line, range(first, first + hours))


def _first_hour(line: Timeline, values: Values, load: Hourly | None, hours: int) -> int:
    if load and load.line.dated and line.dated:
        start = load.hours.start
        if line.universal and load.line.universal:
            first = (load.line.origin - line.origin) // 60 + start
        else:
            first = line.hour_at(load.line.local(start))
            if line.universal != load.line.universal:
                values.tell("its times were matched to the load's as written, with no offset")
        if 0 <= first <= line.hours - hours:
            return first
        span = f"{line.label(0)} to {line.label(line.hours - 1)}"
        if line.hours != hours:
            wanted = f"{count(hours, 'hour')} from {load.line.label(start)}"
            raise refusal(values.table.place, f"it runs from {span}, but the load is {wanted}")
        values.tell(f"its hours, {span}, are not the load's, and were taken in order")
    if line.hours == hours:
        return 0
    if load and line.hours == load.line.hours:
        return load.hours.start
    message = f"it has {count(line.hours, 'hour')}, but the load has {hours}"
    raise refusal(values.table.place, message)


def profiles_of(
    hourly: Hourly, columns: list[Column], sizes: dict[str, float]
) -> dict[str, list[float]]:
    """Each plant's shares of its p_max, from shares, percentages or MW."""
    values, table = hourly.values, hourly.values.table
    strict = has_own_name(table, "profiles")
    if strict and (blank := [repr(column.label) for column in columns if "" in column.cells]):
        values.tell(f"blanks in {listing(blank)} are 1, all of p_max")
    found = {column: hourly.read(column, 1.0 if strict else None) for column in columns}
    bare = [column for column in columns if not column.measure]
    whole = len(table.lines) == len(hourly.hours)  # else the rows outside the window tell more
    tops = {
        column: max([0.0, *found[column], *([] if whole else column.numbers)]) for column in bare
    }
    unit = _bare_unit(hourly, tops, sizes, strict=strict)
    profiles = {}
    for column, numbers in found.items():
        measure, size = measure_of(column.measure or unit), sizes.get(column.owner)
        if measure and measure.share:
            numbers = numbers if column.measure else [tidy(n * measure.scale) for n in numbers]
        elif measure and not converts(measure, "MW"):
            hourly.faults.append(Fault(table.place, f"{column.measure} is no output", column.label))
        elif measure and size is not None:
            for hour, number in zip(hourly.hours, numbers, strict=True):
                if number > size * 1.001:
                    where = hourly.line.label(hour)
                    message = f"{where}: {number:g} MW is above the plant's p_max, {size:g} MW"
                    hourly.faults.append(Fault(table.place, message, column.label))
            numbers = [min(number / size, 1.0) if size else 0.0 for number in numbers]
            values.tell("outputs in MW were divided by each plant's p_max")
        profiles[column.owner] = numbers
    return profiles


def _bare_unit(
    hourly: Hourly, tops: dict[Column, float], sizes: dict[str, float], *, strict: bool
) -> str:
    """The unit of the columns that name none. A share that is a little too large is a slip."""
    interview, place = hourly.values.interview, hourly.values.table.place
    column = max(tops, key=tops.__getitem__, default=None)
    if column is None or tops[column] <= (2 if strict else 1):
        return ""
    row = next((k for k, n in enumerate(hourly.values.read(column)) if n == tops[column]), 0)
    cell = f"{column.label!r} is {tops[column]:g} in {hourly.values.table.lines[row]}"
    fits = all(top <= sizes.get(c.owner, top) * 1.001 for c, top in tops.items())
    guess = "MW" if fits and tops[column] > 100 and not strict else None
    question = f"{cell}, above a share of 1. What are the profiles in?"
    answer = interview.ask("profile-unit", place, question, _UNITS, guess)
    return "" if answer == "share" else answer


def check_owners(table: Table, kind: str, columns: list[Column]) -> None:
    """Refuse a column that is named after nothing, or after the same as another."""
    owner, seen, faults = SERIES[kind].owner, dict[str, str](), []
    for column in columns:
        if not column.owner:
            lost = ", so its load cannot be placed" * (kind == "bus_load")
            faults.append(
                Fault(table.place, f"no row of {owner} has this name{lost}", column.label)
            )
        elif seen.setdefault(column.owner, column.label) != column.label:
            message = f"{seen[column.owner]!r} is for {column.owner} too"
            faults.append(Fault(table.place, message, column.label))
    if faults:
        raise CaseError(faults)
