"""Look up values in the CSV files of a PyPSA folder. ``pypsa_folder`` interprets them.

Each kind of component has a static table, such as ``generators.csv``, with a row for each
component. An attribute that changes by the hour has a file of its own, such as
``generators-p_max_pu.csv``, with a row for each hour and a column for each component.
"""

import csv
import io
import math
from collections import Counter
from collections.abc import Iterator, Mapping

from sfuc.formats.case_builder import CaseBuilder
from sfuc.formats.csv_files import unescape_formula
from sfuc.formats.hourly_row import HourlyRow
from sfuc.formats.limits import MAX_QUOTED, check_cells, check_count, refusal

_BOOLEANS = {"true": 1.0, "false": 0.0}
_BLANK_CELLS = ("", "nan", "+nan", "-nan")

_Columns = dict[str, list[str]]  # the cells under each heading


class PypsaFolder:
    """The files of one network.

    Attributes:
        unread: The files, and the columns (as ``generators.p_nom``), not yet asked for.
    """

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = files
        self.unread = dict.fromkeys(files)

    def rows(self, file: str) -> list[list[str]]:
        """The rows of a ``file``, header first; an empty list if the folder has no such file."""
        if file not in self._files:
            return []
        self.unread.pop(file, None)
        data = self._files[file]
        check_cells(file, data.count(b",") + data.count(b"\n"))
        try:
            text = io.StringIO(data.decode("utf-8-sig"), newline="")
            rows = [[cell.strip() for cell in row] for row in csv.reader(text, strict=True) if row]
        except UnicodeError:
            raise refusal(file, "this is not UTF-8 text, which PyPSA writes") from None
        except csv.Error as error:
            raise refusal(file, f"this is damaged CSV: {error}") from None
        if not rows:
            raise refusal(file, "the file is empty")
        for number, row in enumerate(rows[1:], 1):
            if len(row) != len(rows[0]):
                raise refusal(file, f"row {number} has {len(row)} cells for {len(rows[0])} columns")
        return rows

    def columns(self, file: str) -> _Columns:
        """The cells under each heading of a ``file``. The first column is called ``name``."""
        rows = self.rows(file)
        if not rows:
            return {}
        header, *body = rows
        return _by_heading(file, ["name", *header[1:]], body)

    def hourly_columns(self, file: str, names: list[str], hours: int) -> _Columns:
        """The cells of a ``file`` of hourly values, by component.

        It must have a row for each of the ``hours``, and headings from among the components'
        ``names``. As in PyPSA, a row's position gives its hour, whatever its label.
        """
        rows = self.rows(file)
        if not rows:
            return {}
        header, *body = rows
        if len(body) != hours:
            raise refusal(file, f"this has {len(body)} rows, but snapshots.csv has {hours}")
        headings = [unescape_formula(heading) for heading in header[1:]]
        columns = _by_heading(file, headings, [row[1:] for row in body])
        if unknown := columns.keys() - set(names):
            static_file = f"{file.partition('-')[0]}.csv"
            raise refusal(file, f"{min(unknown)[:MAX_QUOTED]!r} is not in {static_file}")
        return columns

    def components(self, kind: str, max_count: int, builder: CaseBuilder) -> Iterator["PypsaRow"]:
        """The active components of one ``kind``, such as ``generators``, for the ``builder``.

        More than ``max_count`` rows are refused.
        """
        table = _ComponentTable(self, kind, max_count)
        for index in range(len(table.names)):
            component = PypsaRow(table, index, builder)
            if component.number("active", 1.0):
                yield component
            else:
                builder.remarks.note("inactive components were dropped", component.name)


def _by_heading(file: str, header: list[str], body: list[list[str]]) -> _Columns:
    if len(set(header)) < len(header):
        raise refusal(file, "two columns have the same heading")
    return {heading: [row[k] for row in body] for k, heading in enumerate(header)}


class _ComponentTable:
    """The static table of one kind of component, and its hourly files once they are needed."""

    def __init__(self, folder: PypsaFolder, kind: str, max_count: int) -> None:
        self.kind = kind
        self.file = f"{kind}.csv"
        self._folder = folder
        self._static = folder.columns(self.file)
        self._hourly: dict[str, _Columns] = {}
        self.names = [unescape_formula(name) for name in self._static.pop("name", [])]
        check_count(self.file, len(self.names), max_count, "rows")
        for name, count in Counter(self.names).items():
            if count > 1:
                raise refusal(self.file, f"two rows are named {name[:MAX_QUOTED]!r}")
        folder.unread |= dict.fromkeys(f"{kind}.{column}" for column in self._static)

    def static_cell(self, key: str, index: int) -> str | None:
        if key not in self._static:
            return None
        self._folder.unread.pop(f"{self.kind}.{key}", None)
        return unescape_formula(self._static[key][index])

    def hourly_file(self, key: str) -> str:
        return f"{self.kind}-{key}.csv"

    def hourly_columns(self, key: str, hours: int) -> _Columns:
        if key not in self._hourly:
            file = self.hourly_file(key)
            self._hourly[key] = self._folder.hourly_columns(file, self.names, hours)
        return self._hourly[key]


class PypsaRow(HourlyRow):
    """One component. For a blank cell or an absent column, the caller gives PyPSA's default."""

    max_magnitude = math.inf  # PyPSA writes "no limit" as inf

    def __init__(self, table: _ComponentTable, index: int, builder: CaseBuilder) -> None:
        super().__init__(table.names[index], table.file, builder)
        self._table = table
        self._index = index

    def has(self, key: str) -> bool:
        return self.text(key, "").lower() not in _BLANK_CELLS

    def locate(self, key: str) -> str:
        return f"{self.name}, {key}"

    def parse_text(self, key: str) -> str | None:
        return self._table.static_cell(key, self._index)

    def parse_number(self, key: str) -> float:
        return parse_cell(self.text(key), None, self.place, self.locate(key))

    def whole(self, key: str, default: int) -> int:
        """The whole number under ``key``, or the ``default``."""
        value = float(self.number(key, default))
        if not value.is_integer():
            raise self.fault(key, f"{value:g} is not a whole number")
        return int(value)

    def is_hourly(self, key: str) -> bool:
        """Whether the attribute ``key`` has a value for each hour."""
        return self.name in self._table.hourly_columns(key, self.builder.hours)

    def values(self, key: str, default: float | None = None) -> list[float]:
        static = self.number(key, default)
        if not self.is_hourly(key):
            return [static]
        # A blank hour is an error, except where the default is infinite and so means "not set".
        if_blank = default if default is not None and math.isinf(default) else None
        file = self._table.hourly_file(key)
        cells = self._table.hourly_columns(key, self.builder.hours)[self.name]
        return [
            parse_cell(cell, if_blank, file, f"row {hour}, {self.name}")
            for hour, cell in enumerate(cells, 1)
        ]

    def omit_unless(self, **unused_values: float) -> None:
        """Record each attribute as left out, unless it has the value that is given for it here."""
        for key, unused in unused_values.items():
            self.omit_if_used(key, f"{key} of {self._table.kind}", unused)


def parse_cell(cell: str, if_blank: float | None, file: str, where: str) -> float:
    """The number in a cell. True and False are 1 and 0.

    Args:
        cell: The cell's text.
        if_blank: The value of a blank or NaN cell; ``None`` if that is an error.
        file: The file's name, for an error message.
        where: The cell's position in the file, for an error message.
    """
    if cell.lower() in _BOOLEANS:
        return _BOOLEANS[cell.lower()]
    try:
        value = float(cell or "nan")
    except ValueError:
        raise refusal(file, f"{where}: {cell[:MAX_QUOTED]!r} is not a number") from None
    if not math.isnan(value):
        return value
    if if_blank is None:
        raise refusal(file, f"{where}: the value is missing")
    return if_blank
