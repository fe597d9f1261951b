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
from sfuc.formats.pypsa_allowed import ALLOWED

_BOOLEANS = {"true": 1.0, "false": 0.0}
_BLANK_CELLS = ("", "nan", "+nan", "-nan")

_Columns = dict[str, list[str]]  # the cells under each heading


class PypsaFolder:
    """The files of one network.

    Attributes:
        files: The names of all the files.
    """

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = list(files)
        self._contents = files
        self._rows: dict[str, list[list[str]]] = {}
        self._read_files: set[str] = set()

    def title(self, file: str) -> str:
        """What a message calls the ``file``."""
        return file

    def place(self, file: str) -> str:
        """The place of an error in the ``file``."""
        return file

    def unread_files(self) -> list[str]:
        """The files whose ``rows`` have not been asked for."""
        return [file for file in self.files if file not in self._read_files]

    def rows(self, file: str) -> list[list[str]]:
        """The rows of a ``file``, header first; an empty list if the folder has no such file."""
        self._read_files.add(file)
        return self._parsed(file)

    def headings(self, file: str) -> list[str]:
        """The headings of a ``file`` after the first. It does not count as read."""
        rows = self._parsed(file)
        return rows[0][1:] if rows else []

    def _parsed(self, file: str) -> list[list[str]]:
        if file not in self._contents:
            return []
        if file not in self._rows:
            self._rows[file] = self._parse(file)
        return self._rows[file]

    def _parse(self, file: str) -> list[list[str]]:
        data = self._contents[file]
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
        return _by_heading(self.place(file), ["name", *header[1:]], body)

    def hourly_columns(self, file: str, names: list[str], hours: int) -> _Columns:
        """The cells of a ``file`` of hourly values, by component.

        It must have a row for each of the ``hours``, and headings from among the components'
        ``names``. As in PyPSA, a row's position gives its hour, whatever its label.
        """
        rows = self.rows(file)
        if not rows:
            return {}
        header, *body = rows
        place = self.place(file)
        if len(body) != hours:
            snapshots = self.title("snapshots.csv")
            raise refusal(place, f"this has {len(body)} rows, but {snapshots} has {hours}")
        headings = [unescape_formula(heading) for heading in header[1:]]
        columns = _by_heading(place, headings, [row[1:] for row in body])
        if unknown := columns.keys() - set(names):
            static_table = self.title(f"{file.partition('-')[0]}.csv")
            raise refusal(place, f"{min(unknown)[:MAX_QUOTED]!r} is not in {static_table}")
        return columns

    def components(self, kind: str, max_count: int, builder: CaseBuilder) -> Iterator["PypsaRow"]:
        """The active components of one ``kind``, such as ``generators``, for the ``builder``.

        More than ``max_count`` rows are refused. Once the caller has read a component, its other
        attributes are checked against the allow-list of its kind, if the kind has one.
        """
        table = _ComponentTable(self, kind, max_count)
        for index in range(len(table.names)):
            component = PypsaRow(table, index, builder)
            if not component.number("active", 1.0):
                builder.remarks.note("inactive components were dropped", component.name)
                continue
            yield component
            if kind in ALLOWED:
                component.check_unread(ALLOWED[kind])


def _by_heading(file: str, header: list[str], body: list[list[str]]) -> _Columns:
    if len(set(header)) < len(header):
        raise refusal(file, "two columns have the same heading")
    return {heading: [row[k] for row in body] for k, heading in enumerate(header)}


class _ComponentTable:
    """The static table of one kind of component, and its hourly files once they are needed."""

    def __init__(self, folder: PypsaFolder, kind: str, max_count: int) -> None:
        self.kind = kind
        self.folder = folder
        self.place = folder.place(f"{kind}.csv")
        self.static = folder.columns(f"{kind}.csv")
        self._hourly: dict[str, _Columns] = {}
        self._names_in_file: dict[str, set[str]] = {}
        self.names = [unescape_formula(name) for name in self.static.pop("name", [])]
        check_count(self.place, len(self.names), max_count, "rows")
        for name, count in Counter(self.names).items():
            if count > 1:
                raise refusal(self.place, f"two rows are named {name[:MAX_QUOTED]!r}")
        self.keys_with_files = [
            file.removeprefix(f"{kind}-").removesuffix(".csv")
            for file in folder.files
            if file.startswith(f"{kind}-") and file.endswith(".csv")
        ]

    def names_in_file(self, key: str) -> set[str]:
        """The components that have a column in the file of the attribute ``key``."""
        if key not in self._names_in_file:
            headings = self.folder.headings(self.hourly_file(key))
            self._names_in_file[key] = set(map(unescape_formula, headings))
        return self._names_in_file[key]

    def hourly_file(self, key: str) -> str:
        return f"{self.kind}-{key}.csv"

    def hourly_columns(self, key: str, hours: int) -> _Columns:
        if key not in self._hourly:
            file = self.hourly_file(key)
            self._hourly[key] = self.folder.hourly_columns(file, self.names, hours)
        return self._hourly[key]


class PypsaRow(HourlyRow):
    """One component. For a blank cell or an absent column, the caller gives PyPSA's default."""

    max_magnitude = math.inf  # PyPSA writes "no limit" as inf

    def __init__(self, table: _ComponentTable, index: int, builder: CaseBuilder) -> None:
        super().__init__(table.names[index], table.place, builder)
        self._table = table
        self._index = index
        self._unread_columns = dict.fromkeys(table.static)
        self._unread_files = dict.fromkeys(table.keys_with_files)

    def unread_keys(self) -> list[str]:
        in_files = [key for key in self._unread_files if self._is_in_file(key)]
        return [*self._unread_columns, *in_files]

    def has_any_value(self, key: str) -> bool:
        return self.has(key) or self._is_in_file(key)

    def _is_in_file(self, key: str) -> bool:
        return self.name in self._table.names_in_file(key)

    def mark_file_read(self, key: str) -> None:
        """Count the file of the attribute ``key`` as read, if the caller reads it itself."""
        self._unread_files.pop(key, None)

    def has(self, key: str) -> bool:
        return self.text(key, "").lower() not in _BLANK_CELLS

    def locate(self, key: str) -> str:
        return f"{self.name}, {key}"

    def parse_text(self, key: str) -> str | None:
        if key not in self._table.static:
            return None
        self._unread_columns.pop(key, None)
        return unescape_formula(self._table.static[key][self._index])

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
        self.mark_file_read(key)
        if not self.is_hourly(key):
            return [static]
        # A blank hour is an error, except where the default is infinite and so means "not set".
        if_blank = default if default is not None and math.isinf(default) else None
        file = self._table.folder.place(self._table.hourly_file(key))
        cells = self._table.hourly_columns(key, self.builder.hours)[self.name]
        return [
            parse_cell(cell, if_blank, file, f"row {hour}, {self.name}")
            for hour, cell in enumerate(cells, 1)
        ]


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
