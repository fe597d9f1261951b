"""Encode a draft as a short URL-safe text, for links and for work saved in the browser.

The text is the format number, a dot, and the URL-safe base64 of zlib-compressed JSON. Every format
that was ever released must stay readable. Formats 1 and 2 differ only as ``read_options`` says.

The JSON object has the draft's ``name`` and ``reserve`` rule, the constraints that are ``off``,
and a key for each table. An optional table without rows is left out. A draft that was made from a
sample also has the ``sample``'s name and a checksum of its data (``check``), and holds only what
differs from that sample.

An ordinary table is a list of rows, each in one of three forms:

- ``{"name": "G", "p_max": 9}``: the row's non-blank cells.
- ``{"@": 1, "p_max": 9}``: the sample's row one below this position, with those cells changed.
- ``1``: the sample's row one below this position, unchanged.

A table of hourly series is an object of columns. Each is a list of cells, or ``null`` if it equals
the sample's column.

A cell that holds text where a number or a flag belongs is written as ``{"text": "1,150"}``.
"""

import base64
import json
import zlib
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd

from sfuc.case.fields import FIELDS, SERIES, TABLES
from sfuc.case.samples import samples
from sfuc.formats.limits import MAX_COLUMNS
from sfuc.methods.options import Options
from sfuc.whatif import FAMILIES, ReserveRule
from sfuc.workspace.draft import Draft, sample_draft, typed_table

FORMAT = 2
MAX_UNPACKED = 16_000_000  # bytes; the largest case that the tables allow needs far fewer
MAX_ROWS = {name: min(table.max_rows, 250_000) for name, table in TABLES.items()}

# What reading JSON of an unexpected shape can raise.
MALFORMED_CONTENT_ERRORS = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    OverflowError,
    RecursionError,
)
DAMAGED = "is damaged or incomplete"
TOO_NEW = "comes from a newer version of sfuc"

JsonObject = dict[str, Any]
_Row = dict[str, Any]  # cells by column name

_OFFSET = "@"
_TEXT = "text"
_TEXT_KINDS = ("text", "pairs", "state")
_FIELD_KINDS = {table: {f.name: f.kind for f in fields} for table, fields in FIELDS.items()}

_packed_texts: WeakKeyDictionary[Draft, str] = WeakKeyDictionary()


class UnreadableError(ValueError):
    """A link or saved work cannot be used. The message finishes the sentence "The link ..."."""


def pack(draft: Draft, **extras: Any) -> str:
    """Encode ``draft``, which may have faults. ``extras`` are further keys for the JSON object."""
    content: JsonObject = {
        "name": draft.name,
        "reserve": [draft.reserve.kind, draft.reserve.percent],
    }
    if draft.rules_off:
        content["off"] = draft.rules_off
    if draft.sample:
        content |= {"sample": draft.sample, "check": _sample_checksum(draft.sample)}
    for table, frame in draft.tables.items():
        sample_rows = _sample_rows(draft.sample)[table] if draft.sample else []
        if table in SERIES and len(frame):
            content[table] = _pack_series(frame, sample_rows)
        elif len(frame) or TABLES[table].required:
            content[table] = _pack_rows(frame, sample_rows)
    compressed = zlib.compress(json.dumps(content | extras, separators=(",", ":")).encode())
    return f"{FORMAT}.{base64.urlsafe_b64encode(compressed).decode().rstrip('=')}"


def cached_pack(draft: Draft) -> str:
    """The same as ``pack(draft)``, but computed only once for each draft."""
    if draft not in _packed_texts:
        _packed_texts[draft] = pack(draft)
    return _packed_texts[draft]


def remember_packed(draft: Draft, text: str) -> None:
    """Tell ``cached_pack`` that ``text``, in the current format, is the encoding of ``draft``."""
    _packed_texts[draft] = text


def unpack(text: str) -> tuple[Draft, JsonObject]:
    """Decode a ``text`` that ``pack`` wrote, in this release or an older one.

    Returns:
        The draft, and the whole JSON object with the format number added under ``format``.

    Raises:
        UnreadableError: If the text is damaged, too large or from a newer version.
    """
    version, _, body = text.strip().partition(".")
    if version not in map(str, range(1, FORMAT + 1)):
        is_newer = body and version.isdecimal() and len(version) < 4 and int(version) > FORMAT
        raise UnreadableError(TOO_NEW if is_newer else DAMAGED)
    try:
        content = json.loads(_decompress(body))
        return _unpack_draft(content), content | {"format": int(version)}
    except UnreadableError:
        raise
    except (*MALFORMED_CONTENT_ERRORS, zlib.error):
        raise UnreadableError(DAMAGED) from None


def read_options(content: JsonObject) -> Options:
    """The solver options in the JSON ``content`` of a link or of saved work.

    Format 1 has no ``reading`` setting, since its release had only the exact reading of the paper.
    """
    implied = {"reading": "exact"} if content["format"] == 1 else {}
    return Options(**{**implied, **content.get("options", {})})


# Packing


def _pack_series(frame: pd.DataFrame, sample_rows: list[_Row]) -> dict[str, list[Any] | None]:
    packed: dict[str, list[Any] | None] = {}
    for name, cells in _columns_of(frame).items():
        sample_cells = [row.get(name) for row in sample_rows]
        packed[name] = None if cells == sample_cells else cells
    return packed


def _pack_rows(frame: pd.DataFrame, sample_rows: list[_Row]) -> list[_Row | int]:
    """Each row is compared with the sample's row of the same name, or else the same position."""
    sample_indices = {row["name"]: index for index, row in enumerate(sample_rows) if "name" in row}
    packed: list[_Row | int] = []
    for index, row in enumerate(_rows_of(frame)):
        source = sample_indices.get(row.get("name"), index)
        if source >= len(sample_rows):
            packed.append(row)
            continue
        old, offset = sample_rows[source], source - index
        changed = {key: row.get(key) for key in old | row if row.get(key) != old.get(key)}
        packed.append({_OFFSET: offset, **changed} if changed else offset)
    return packed


def _columns_of(frame: pd.DataFrame) -> dict[str, list[Any]]:
    """Each column as a list of JSON values, with ``None`` for a blank."""
    columns = {}
    for name in frame:
        cells = [_compact(cell) for cell in frame[name].to_numpy(object, na_value=None).tolist()]
        if frame[name].dtype == object:  # see ``typed_column``
            cells = [{_TEXT: cell} if isinstance(cell, str) else cell for cell in cells]
        columns[name] = cells
    return columns


def _rows_of(frame: pd.DataFrame) -> list[_Row]:
    """Each row's non-blank cells."""
    columns = _columns_of(frame)
    return [
        {name: cell for name, cell in zip(columns, cells, strict=True) if cell is not None}
        for cells in zip(*columns.values(), strict=True)
    ]


def _compact(cell: Any) -> Any:
    """A whole float as an integer, so that JSON writes 150 and not 150.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return int(cell)
    return cell


# Unpacking. The text comes from outside, so every size and type is checked.


def _decompress(body: str) -> bytes:
    decompressor = zlib.decompressobj()
    data = decompressor.decompress(base64.urlsafe_b64decode(body + "=="), MAX_UNPACKED)
    if decompressor.eof:
        return data
    if len(data) == MAX_UNPACKED:
        raise UnreadableError(f"unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB")
    raise UnreadableError(DAMAGED)


def _unpack_draft(content: JsonObject) -> Draft:
    sample = content.get("sample")
    name = checked_text(content["name"])
    if sample is not None:
        if sample not in (known.name for known in samples()):
            raise UnreadableError("is based on a sample that this version of sfuc does not have")
        if content["check"] != _sample_checksum(sample):
            raise UnreadableError(
                "is based on a sample whose figures are different in this version"
            )

    tables = {}
    for table, spec in TABLES.items():
        packed = content[table] if spec.required else content.get(table, [])
        sample_rows = _sample_rows(sample)[table] if sample else []
        if table in SERIES:
            tables[table] = _unpack_series(table, packed or {}, sample_rows)
        else:
            tables[table] = _unpack_rows(table, packed, sample_rows)

    switched_off = tuple(dict.fromkeys(content.get("off", ())))
    if not set(switched_off).issubset(FAMILIES):
        raise UnreadableError(TOO_NEW)
    reserve = ReserveRule(*content["reserve"])  # its kind and its percentage
    return Draft(tables=tables, name=name, reserve=reserve, sample=sample, rules_off=switched_off)


def _unpack_series(table: str, packed: JsonObject, sample_rows: list[_Row]) -> pd.DataFrame:
    if len(packed) > MAX_COLUMNS:
        raise UnreadableError(f"has more than the limit of {MAX_COLUMNS:,} columns of {table}")
    columns = {
        checked_text(name): [row[name] for row in sample_rows] if cells is None else cells
        for name, cells in packed.items()
    }
    for name, cells in columns.items():
        _check_row_count(table, len(cells))
        columns[name] = [_numeric_cell(cell) for cell in cells]
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    return typed_table(table, rows)


def _unpack_rows(table: str, packed: list[_Row | int], sample_rows: list[_Row]) -> pd.DataFrame:
    _check_row_count(table, len(packed))
    rows = []
    for index, packed_row in enumerate(packed):
        cells = {_OFFSET: packed_row} if isinstance(packed_row, int) else dict(packed_row)
        sample_row = sample_rows[index + cells.pop(_OFFSET)] if _OFFSET in cells else {}
        rows.append(sample_row | _checked_cells(table, cells))
    return typed_table(table, rows)


def _check_row_count(table: str, rows: int) -> None:
    if rows > MAX_ROWS[table]:
        raise UnreadableError(f"has more than the limit of {MAX_ROWS[table]:,} rows of {table}")


def _checked_cells(table: str, cells: _Row) -> _Row:
    kinds = _FIELD_KINDS[table]
    checked: _Row = {}
    for column, cell in cells.items():
        if column not in kinds:
            raise UnreadableError(TOO_NEW)
        if cell is not None and kinds[column] in _TEXT_KINDS:
            checked[column] = checked_text(cell)
        else:
            checked[column] = _numeric_cell(cell)
    return checked


def _numeric_cell(cell: Any) -> float | str | None:
    if isinstance(cell, dict):
        return checked_text(cell[_TEXT])
    if not isinstance(cell, int | float | None):
        raise TypeError("a cell is neither a number nor blank")
    return cell


def checked_text(value: Any) -> str:
    """``value`` itself. Raises one of ``MALFORMED_CONTENT_ERRORS`` unless it is proper text."""
    value.encode()  # fails on what is not text, and on lone surrogates, which no page can show
    return value


# Samples


@cache
def _sample_rows(name: str) -> dict[str, list[_Row]]:
    return {table: _rows_of(frame) for table, frame in sample_draft(name).tables.items()}


@cache
def _sample_checksum(name: str) -> int:
    """Changes with a sample's data, but not when a field or table that it leaves empty is added."""
    rows = [row for table in _sample_rows(name).values() for row in table]
    filled = [{key: cell for key, cell in row.items() if cell} for row in rows]
    return zlib.crc32(json.dumps(filled, sort_keys=True).encode())
