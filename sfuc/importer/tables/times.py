"""When each row of a load table is, by the file's own clock."""

import re
from collections import Counter
from itertools import pairwise

from sfuc.importer.cells.headers import squash
from sfuc.importer.sheets.table import Column
from sfuc.importer.tables.clock_changes import DAY
from sfuc.importer.tables.counting import counted_times, times_by_duration, times_by_order
from sfuc.importer.tables.dates import Times, clock_times, days_from_parts, days_of, stamps_of
from sfuc.importer.tables.load_columns import TIME_ROLES
from sfuc.importer.tables.values import Values


def row_times(values: Values) -> Times:
    """Read the time columns. Those that add nothing lose their role."""
    table = values.table
    columns = table.having("time", "hour")
    # Beside UTC, the local clock is the one by which people name a day.
    columns.sort(key=lambda column: (not column.by_hand, "utc" in column.header.lower()))
    stamps = {column: found for column in columns if (found := stamps_of(column, values))}
    dated = next((c for c, found in stamps.items() if found[0].dated), None)
    clock = next((c for c, found in stamps.items() if any(s.minutes for s in found)), None)
    if dated and len({stamp.minutes for stamp in stamps[dated]}) > 1:
        clock = dated  # another column's time of day may be of another zone
    elif clock and stamps[clock][0].dated:
        dated = clock
    counter = None if clock else next((c for c in columns if c not in stamps), None)
    parts = [c for role in ("year", "month", "day") for c in table.having(role)]
    parts = parts if len(parts) == 3 and not dated else []
    minutes = table.having("minute") if counter else []
    lasting = [c for c in table.having("duration") if set(c.numbers) != {1}]
    lasting = [] if clock or dated or parts else lasting
    used = lasting or (dated, clock, counter, *parts, *minutes)
    for column in table.having(*TIME_ROLES):
        column.role = column.role if column in used else None
    if lasting:
        return times_by_duration(lasting[0], values)

    days = days_of(stamps[dated], values) if dated else days_from_parts(parts, values)
    if clock:
        times = clock_times(stamps[clock])
    elif counter:
        times = counted_times(counter, minutes, days, values)
    else:
        times = times_by_order(days, values)
    if days:
        times.starts = [day + start for day, start in zip(days, times.starts, strict=True)]
        times.dated = times.clocked = True
    elif not (counter and counter.exact and len(set(times.starts)) > DAY // 60):
        _unwrap(times, values)
    if clock and not times.lengths:
        _shift_ends_to_starts(times, clock, values)
    return times


def usual_step(starts: list[int]) -> int:
    """The commonest distance between neighbouring times; the shorter on a tie."""
    steps = Counter(b - a for a, b in pairwise(sorted(set(starts))))
    return min(steps, key=lambda step: (-steps[step], step), default=60)


def _unwrap(times: Times, values: Values) -> None:
    """Times of day that fall back to the morning have passed midnight."""
    falls = [a - b for a, b in pairwise(times.starts) if b < a]
    if not falls or min(falls) < DAY // 2 or max(times.starts) > DAY:
        return
    day, starts = 0, times.starts[:1]
    for before, start in pairwise(times.starts):
        day += DAY * (start < before)
        starts.append(day + start)
    times.starts = starts
    values.tell("where the hours start again, they were read as the next day")


def _shift_ends_to_starts(times: Times, clock: Column, values: Values) -> None:
    """Many operators stamp each value with the end of its interval: 01:00 to 24:00."""
    step, first, last = usual_step(times.starts), min(times.starts), max(times.starts)
    said = re.search(r"ending|end$|endof|^end|^he$", squash(clock.header))
    if len(times.starts) > 1 and (said or (first % DAY == step and last % DAY == 0)):
        times.starts = [start - step for start in times.starts]
        values.tell("each time was read as the end of its interval")
