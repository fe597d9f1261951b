"""Turn the rows of a table with times into one value for each hour, and report every gap."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from sfuc.case import Fault
from sfuc.common.phrases import listing, spans
from sfuc.importer.cells.measures import measure_of, round_off_noise
from sfuc.importer.cells.numbers import is_placeholder
from sfuc.importer.sheets.raw_table import RawColumn
from sfuc.importer.tables.timeline import RowInterval, Timeline
from sfuc.importer.tables.values import NumberReader


class _Overlap(NamedTuple):
    """A row, and how many of its minutes fall in a given hour."""

    interval: RowInterval
    minutes: int


class HourlyReader:
    """Reads a table's columns by the hour. Shorter rows are averaged, and longer ones are held.

    Attributes:
        numbers: Reads the table's cells.
        table: The table.
        timeline: When each of its rows is.
        hours: The hours of the timeline to read, counted from 0.
        faults: Missing and repeated rows, and the bad cells in the columns read so far.
    """

    def __init__(self, numbers: NumberReader, timeline: Timeline, hours: range) -> None:
        self.numbers = numbers
        self.table = numbers.table
        self.timeline = timeline
        self.hours = hours
        self.faults: list[Fault] = []
        self._overlaps = _overlaps_by_hour(timeline, hours)
        self._check_coverage()

    def notify(self, text: str) -> None:
        """Give the notice ``text`` about this table."""
        self.numbers.notify(text)

    def read(self, column: RawColumn, blank: float | None = None) -> list[float]:
        """A column's average in each hour.

        Args:
            column: Power, a share, or the energy of each row's interval.
            blank: The value of an empty cell. If ``None``, an empty cell is a fault.

        Returns:
            A value for each hour: MW, or a share of 1.
        """
        values = self.numbers.read(column, "MW")
        measure = measure_of(column.measure)
        is_energy = bool(measure and measure.time)
        hourly, gaps = [], []
        for hour, overlaps in zip(self.hours, self._overlaps, strict=True):
            parts = []
            for interval, minutes in overlaps:
                value = blank if values[interval.row] is None else values[interval.row]
                if isinstance(value, float):
                    weight = minutes / interval.length if is_energy else minutes / 60
                    parts.append(value * weight)
                elif value is None or is_placeholder(value):
                    gaps.append(hour)
                else:
                    where = f"{self.table.lines[interval.row]}, {self.timeline.label(hour)}"
                    self._add_fault(f"{where}: {value!r} is not a number", column)
            hourly.append(parts[0] if len(parts) == 1 else round_off_noise(sum(parts)))
        if gaps:
            message = f"there is no value for {self._hours_text(gaps)}; gaps are never filled"
            self._add_fault(message, column)
        if is_energy and self._row_lengths() - {60}:
            self.notify(f"{column.label!r} was read as the energy of each row's interval")
        return hourly

    def report_time_conversions(self) -> None:
        """Give notices of how the rows became hours."""
        timeline = self.timeline
        lengths = sorted(self._row_lengths())
        short = [str(length) for length in lengths if length < 60]
        if short:
            self.notify(f"steps of {listing(short)} minutes were averaged to hours")
        long = [f"{length / 60:g}" for length in lengths if length > 60]
        if long:
            self.notify(f"each value was held for {' or '.join(long)} hours")
        if timeline.dated:
            self._report_clock_changes()
        if not timeline.has_clock_times and timeline.local_minute(0) > 0:
            self.notify(f"the file's {timeline.label(self.hours.start)} is hour 1 of the case")

    def _report_clock_changes(self) -> None:
        for previous, hour in pairwise(self.hours):
            jump = self.timeline.local_minute(hour) - self.timeline.local_minute(previous) - 60
            if jump:
                direction = "forward" if jump > 0 else "back"
                when = self.timeline.label(hour)
                self.notify(f"the clocks went {direction} at {when}; each real hour counts once")

    def _row_lengths(self) -> set[int]:
        """The lengths in minutes of the rows that are read."""
        return {overlap.interval.length for overlaps in self._overlaps for overlap in overlaps}

    def _add_fault(self, message: str, column: RawColumn | None = None) -> None:
        self.faults.append(Fault(self.table.place, message, column.label if column else None))

    def _hours_text(self, hours: Iterable[int]) -> str:
        texts = []
        for first, last in spans(hours):
            start, end = self.timeline.label(first), self.timeline.label(last)
            texts.append(start if start == end else f"{start} to {end}")
        return listing(texts)

    def _check_coverage(self) -> None:
        """The rows must cover each hour exactly once."""
        repeated, missing = [], []
        for hour, overlaps in zip(self.hours, self._overlaps, strict=True):
            minutes = sum(overlap.minutes for overlap in overlaps)
            starts = {overlap.interval.start for overlap in overlaps}
            if minutes > 60 or len(starts) < len(overlaps):
                repeated.append(hour)
            if minutes < 60:
                missing.append(hour)
        if repeated:
            self._add_fault(f"more than one row is given for {self._hours_text(repeated)}")
        if missing:
            where = self._hours_text(missing)
            self._add_fault(f"rows are missing for {where}; gaps are never filled")

        timeline = self.timeline
        in_case_format = any(
            column.has_exact_name for column in self.table.columns_with_role("hour")
        )
        starts_late = not timeline.has_clock_times and timeline.local_minute(0) > 0
        if in_case_format and starts_late and self.hours.start == 0:
            self._add_fault(f"hours must count from 1, but the first is {timeline.label(0)}")


def _overlaps_by_hour(timeline: Timeline, hours: range) -> list[list[_Overlap]]:
    """For each of the hours, the rows that fall in it wholly or in part."""
    overlaps: list[list[_Overlap]] = [[] for _ in hours]
    window_start = timeline.origin + 60 * hours.start
    for interval in timeline.intervals:
        start = interval.start - window_start
        end = start + interval.length
        first_hour, last_hour = max(start // 60, 0), min((end - 1) // 60, len(hours) - 1)
        for hour in range(first_hour, last_hour + 1):
            minutes = min(end, 60 * hour + 60) - max(start, 60 * hour)
            overlaps[hour].append(_Overlap(interval, minutes))
    return overlaps
