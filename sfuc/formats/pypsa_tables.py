"""The CSV files of a PyPSA folder: a table for each kind of component, and its hourly series."""

import csv
import io
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sfuc.formats.assembly import Assembly, check_count
from sfuc.formats.csv_files import unguard
from sfuc.formats.limits import check_cells, refusal

_TRUTH = {"true": 1.0, "false": 0.0}


class Folder:
    """The files, and a record of which of them, and which columns, were never asked for."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = files
        self.unread = dict.fromkeys(files)

    def rows(self, file: str) -> list[list[str]]:
        """A file's rows, with its header; none if there is no such file."""
        self.unread.pop(file, None)
        data = self._files.get(file, b"")
        check_cells(file, data.count(b",") + data.count(b"\n"))
        try:
            text = io.StringIO(data.decode("utf-8-sig"), newline="")
            rows = [[cell.strip() for cell in row] for row in csv.reader(text, strict=True) if row]
        except UnicodeError:
            raise refusal(file, "this is not UTF-8 text, which PyPSA writes") from None
        except csv.Error as error:
            raise refusal(file, f"this is damaged CSV: {error}") from None
        if file in self._files and not rows:
            raise refusal(file, "the file is empty")
        for number, row in enumerate(rows[1:], 1):
            if len(row) != len(rows[0]):
                raise refusal(file, f"row {number} has {len(row)} cells for {len(rows[0])} columns")
        return rows

    def columns(self, file: str) -> dict[str, list[str]]:
        """The cells under each heading. The first column is the index, and is called ``name``."""
        header, *body = self.rows(file) or [[]]
        return self._by_heading(file, ["name", *header[1:]] if header else [], body)

    def components(self, kind: str, most: int, parts: Assembly) -> Iterator["Component"]:
        """The active components of a kind."""
        static = self.columns(file := f"{kind}.csv")
        names = [unguard(name) for name in static.pop("name", [])]
        check_count(file, len(names), most, "rows")
        if twice := [name for name, count in Counter(names).items() if count > 1]:
            raise refusal(file, f"two rows are named {twice[0][:60]!r}")
        self.unread |= dict.fromkeys(f"{kind}.{column}" for column in static)
        table = _Table(self, kind, names, static, parts, {})
        every = (Component(name, row, table) for row, name in enumerate(names))
        for component in every:
            if component.number("active", 1.0):
                yield component
            else:
                parts.remarks.note("inactive components were dropped", component.name)

    def series(self, file: str, owners: list[str], hours: int) -> dict[str, list[str]]:
        """Each component's hourly cells. Rows count by their place, as in PyPSA."""
        header, *body = self.rows(file) or [[]]
        if header and len(body) != hours:
            raise refusal(file, f"{len(body)} rows for the {hours} of snapshots.csv")
        found = self._by_heading(file, list(map(unguard, header[1:])), [row[1:] for row in body])
        if stray := found.keys() - set(owners):
            raise refusal(file, f"{min(stray)[:60]!r} is not in {file.partition('-')[0]}.csv")
        return found

    @staticmethod
    def _by_heading(file: str, header: list[str], body: list[list[str]]) -> dict[str, list[str]]:
        if len(set(header)) < len(header):
            raise refusal(file, "two columns have the same heading")
        return {heading: [row[k] for row in body] for k, heading in enumerate(header)}


@dataclass
class _Table:
    folder: Folder
    kind: str
    names: list[str]
    static: dict[str, list[str]]
    parts: Assembly
    series: dict[str, dict[str, list[str]]]  # filled as each attribute is asked for


@dataclass
class Component:
    """One row. A blank cell or an absent column takes PyPSA's default, which the caller gives."""

    name: str
    _row: int
    _table: _Table

    def text(self, key: str) -> str:
        """A name or a label."""
        table = self._table
        table.folder.unread.pop(f"{table.kind}.{key}", None)
        return unguard(table.static[key][self._row]) if key in table.static else ""

    def bus(self, key: str = "bus") -> str:
        """The name of a bus that exists."""
        return self._table.parts.bus(self.text(key), f"{self._table.kind}.csv, {self.name}, {key}")

    def number(self, key: str, default: float) -> float:
        """The static value; True and False are 1 and 0."""
        return number_in(self.text(key), default, f"{self._table.kind}.csv", f"{self.name}, {key}")

    def whole(self, key: str, default: int) -> int:
        """A number of hours."""
        if not (value := float(self.number(key, default))).is_integer():
            raise refusal(f"{self._table.kind}.csv", f"{self.name}, {key}: {value:g} is not whole")
        return int(value)

    def is_hourly(self, key: str) -> bool:
        """Whether the attribute has a series."""
        table = self._table
        if key not in table.series:
            file = f"{table.kind}-{key}.csv"
            table.series[key] = table.folder.series(file, table.names, table.parts.hours)
        return self.name in table.series[key]

    def series(self, key: str, default: float) -> list[float]:
        """The value in each hour. A gap is an error, unless the default is for no value."""
        table, static = self._table, self.number(key, default)
        if not self.is_hourly(key):
            return [static] * table.parts.hours
        file, gap = f"{table.kind}-{key}.csv", None if math.isfinite(default) else default
        cells = enumerate(table.series[key][self.name], 1)
        return [number_in(cell, gap, file, f"row {t}, {self.name}") for t, cell in cells]

    def steady(self, key: str, default: float) -> float:
        """A value that PyPSA lets change from hour to hour, and the model does not."""
        return self._table.parts.steady(self.series(key, default), key, self.name)

    def lacks(self, **neutral: float) -> None:
        """Attributes that are outside the model unless they have these values."""
        for key, value in neutral.items():
            if set(self.series(key, value)) != {value}:
                self._table.parts.remarks.omit(f"{key} of {self._table.kind}", self.name)


def number_in(cell: str, default: float | None, file: str, where: str) -> float:
    """The number in a cell. Without a default it may not be blank."""
    try:
        value = _TRUTH[cell.lower()] if cell.lower() in _TRUTH else float(cell or "nan")
    except ValueError:
        raise refusal(file, f"{where}: {cell[:60]!r} is not a number") from None
    if not math.isnan(value):
        return value
    if default is None:
        raise refusal(file, f"{where}: the value is missing")
    return default
