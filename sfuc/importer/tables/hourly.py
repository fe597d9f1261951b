"""A timed table's columns as hourly values over a window, with every gap named."""

from collections.abc import Iterable
from itertools import pairwise

from sfuc.case import Fault
from sfuc.common.phrases import listing, spans
from sfuc.importer.cells.measures import measure_of, tidy
from sfuc.importer.cells.numbers import is_placeholder
from sfuc.importer.sheets.table import Column
from sfuc.importer.tables.timeline import Interval, Timeline
from sfuc.importer.tables.values import Values


class Hourly:
    """Shorter steps are averaged and longer ones held. ``faults`` grows as columns are read."""

    def __init__(self, values: Values, line: Timeline, hours: range) -> None:
        self.values, self.line, self.hours = values, line, hours
        self.faults: list[Fault] = []
        self._rows: list[list[tuple[Interval, int]]] = [[] for _ in hours]  # with their minutes
        for interval in line.intervals:
            start = interval.start - line.origin - 60 * hours.start
            end = start + interval.length
            for k in range(max(start // 60, 0), min(-(-end // 60), len(hours))):
                self._rows[k].append((interval, min(end, 60 * k + 60) - max(start, 60 * k)))
        self._check_cover()

    def read(self, column: Column, blank: float | None = None) -> list[float]:
        """The column in each hour. An empty cell is ``blank``, and without one a gap."""
        table, numbers = self.values.table, self.values.read(column, "MW")
        measure = measure_of(column.measure)
        energy = bool(measure and measure.time)
        hourly, gaps = [], []
        for hour, rows in zip(self.hours, self._rows, strict=True):
            parts = []
            for interval, minutes in rows:
                number = blank if numbers[interval.row] is None else numbers[interval.row]
                if isinstance(number, float):
                    parts.append(number * (minutes / (interval.length if energy else 60)))
                elif number is None or is_placeholder(number):
                    gaps.append(hour)
                else:
                    where = f"{table.lines[interval.row]}, {self.line.label(hour)}"
                    self._fault(f"{where}: {number!r} is not a number", column)
            hourly.append(parts[0] if len(parts) == 1 else tidy(sum(parts)))
        if gaps:
            self._fault(f"there is no value for {self._named(gaps)}; gaps are never filled", column)
        if energy and any(interval.length != 60 for rows in self._rows for interval, _ in rows):
            self.values.tell(f"{column.label!r} was read as the energy of each row's interval")
        return hourly

    def tell_of_time(self) -> None:
        """Say how rows became hours."""
        line, tell = self.line, self.values.tell
        lengths = sorted({interval.length for rows in self._rows for interval, _ in rows})
        if short := [str(length) for length in lengths if length < 60]:
            tell(f"steps of {listing(short)} minutes were averaged to hours")
        if long := [f"{length / 60:g}" for length in lengths if length > 60]:
            tell(f"each value was held for {' or '.join(long)} hours")
        for before, hour in pairwise(self.hours):
            if line.dated and (jump := line.local(hour) - line.local(before) - 60):
                way = "forward" if jump > 0 else "back"
                tell(f"the clocks went {way} at {line.label(hour)}; each real hour counts once")
        if not line.clocked and line.local(0) > 0:
            tell(f"the file's {line.label(self.hours.start)} is hour 1 of the case")

    def _fault(self, message: str, column: Column | None = None) -> None:
        self.faults.append(
            Fault(self.values.table.place, message, column.label if column else None)
        )

    def _named(self, hours: Iterable[int]) -> str:
        stretches = [(self.line.label(a), self.line.label(b)) for a, b in spans(hours)]
        return listing([a if a == b else f"{a} to {b}" for a, b in stretches])

    def _check_cover(self) -> None:
        line, hours = self.line, self.hours
        covered = [sum(minutes for _, minutes in rows) for rows in self._rows]
        twice = [
            hour
            for hour, rows, minutes in zip(hours, self._rows, covered, strict=True)
            if minutes > 60 or len({interval.start for interval, _ in rows}) < len(rows)
        ]
        if twice:
            self._fault(f"more than one row is given for {self._named(twice)}")
        if missing := [hour for hour, minutes in zip(hours, covered, strict=True) if minutes < 60]:
            self._fault(f"rows are missing for {self._named(missing)}; gaps are never filled")
        numbered = any(c.exact for c in self.values.table.having("hour")) and not line.clocked
        if numbered and line.local(0) > 0 and hours.start == 0:
            self._fault(f"hours must count from 1, but the first is {line.label(0)}")
