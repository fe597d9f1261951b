"""A draft as a short text that is safe in an address, for links and for the browser's storage.

The text is the format's number, a dot, and URL-safe base64 of zlib-compressed JSON. Every format
must stay readable for ever. Formats 1 and 2 differ only in the options: see ``options_in``.
Each table is a list of rows. A row is an object of its non-blank cells; or, in a draft that
grew from a sample, an object of the cells that differ from the sample's row at the distance ``@``
from its own place; or only that distance, where none differs. A table of series is instead an
object of its columns, each a list of cells, or null where it is the sample's.
"""

import base64
import json
import zlib
from functools import cache
from typing import Any

import pandas as pd

from sfuc.case.fields import FIELDS, SERIES, TABLES
from sfuc.case.samples import samples
from sfuc.formats.limits import MAX_COLUMNS
from sfuc.methods.options import Options
from sfuc.whatif import FAMILIES, ReserveRule
from sfuc.workspace.draft import Draft, sample_draft, typed_table

FORMAT = 2
MAX_UNPACKED = 16_000_000  # bytes; the largest case that the tables allow takes a fraction
MAX_ROWS = {name: min(table.max_rows, 250_000) for name, table in TABLES.items()}

Row = dict[str, Any]
# What reading JSON of an unknown shape can raise.
DAMAGE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


class UnreadableError(ValueError):
    """A link or saved work cannot be used. The message finishes the sentence "The link ..."."""


DAMAGED = "is damaged or incomplete"
TOO_NEW = "comes from a newer version of sfuc"


def pack(draft: Draft, **extras: Any) -> str:
    """The draft, faults and all, with any ``extras`` that JSON can hold."""
    content: Row = {"name": draft.name, "reserve": [draft.reserve.kind, draft.reserve.percent]}
    if draft.rules_off:
        content["off"] = draft.rules_off
    if draft.sample:
        content |= {"sample": draft.sample, "check": _fingerprint(draft.sample)}
    for table, frame in draft.tables.items():
        base = _sample_rows(draft.sample)[table] if draft.sample else []
        if table in SERIES and len(frame):
            content[table] = {
                name: None if cells == [row.get(name) for row in base] else cells
                for name, cells in _columns(frame).items()
            }
        elif len(frame) or TABLES[table].required:
            content[table] = _differences(_rows(frame), base)
    data = zlib.compress(json.dumps(content | extras, separators=(",", ":")).encode())
    return f"{FORMAT}.{base64.urlsafe_b64encode(data).decode().rstrip('=')}"


def unpack(text: str) -> tuple[Draft, Row]:
    """The draft, and the content from which to read the extras; else ``UnreadableError``."""
    version, dot, body = text.strip().partition(".")
    if version not in map(str, range(1, FORMAT + 1)):
        newer = dot and body and version.isdecimal() and len(version) < 4 and int(version) > FORMAT
        raise UnreadableError(TOO_NEW if newer else DAMAGED)
    try:
        inflater = zlib.decompressobj()
        data = inflater.decompress(base64.urlsafe_b64decode(body + "=="), MAX_UNPACKED)
        if not inflater.eof:
            too_large = f"unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB"
            raise UnreadableError(too_large if len(data) == MAX_UNPACKED else DAMAGED)
        content = json.loads(data)
        return _draft(content), content | {"format": int(version)}
    except UnreadableError:
        raise
    except (*DAMAGE, zlib.error):
        raise UnreadableError(DAMAGED) from None


def options_in(content: Row) -> Options:
    """The options of a link or of saved work. Format 1 knew only the exact reading."""
    implied = {"reading": "exact"} if content["format"] == 1 else {}
    return Options(**{**implied, **content.get("options", {})})


def _draft(content: Row) -> Draft:
    sample, name = content.get("sample"), _text(content["name"])
    if sample is not None:
        if sample not in (known.name for known in samples()):
            raise UnreadableError("builds on a sample that this version of sfuc does not have")
        if content["check"] != _fingerprint(sample):
            raise UnreadableError("builds on a sample whose figures are different here")
    frames = {}
    for table, most in MAX_ROWS.items():
        # An optional table without rows is left out.
        packed = content[table] if TABLES[table].required else content.get(table, [])
        base = _sample_rows(sample)[table] if sample else []
        if table in SERIES:
            frames[table] = _series(table, packed or {}, base)
            continue
        if len(packed) > most:
            raise UnreadableError(f"has more than the limit of {most:,} rows of {table}")
        rows = [_whole_row(table, row, place, base) for place, row in enumerate(packed)]
        frames[table] = typed_table(table, rows)
    off = tuple(dict.fromkeys(content.get("off", ())))
    if not FAMILIES.keys() >= set(off):
        raise UnreadableError(TOO_NEW)
    return Draft(frames, name, ReserveRule(*content["reserve"]), sample, off)


def _series(table: str, packed: Row, base: list[Row]) -> pd.DataFrame:
    if len(packed) > MAX_COLUMNS:
        raise UnreadableError(f"has more than the limit of {MAX_COLUMNS:,} columns of {table}")
    columns = {
        _text(name): [row[name] for row in base] if cells is None else cells
        for name, cells in packed.items()
    }
    if any(len(cells) > MAX_ROWS[table] for cells in columns.values()):
        raise UnreadableError(f"has more than the limit of {MAX_ROWS[table]:,} rows of {table}")
    if not all(isinstance(c, int | float | None) for cells in columns.values() for c in cells):
        raise TypeError(table)
    lines = zip(*columns.values(), strict=True)
    return typed_table(table, [dict(zip(columns, line, strict=True)) for line in lines])


def _columns(frame: pd.DataFrame) -> dict[str, list[Any]]:
    return {
        name: list(map(_short, frame[name].to_numpy(object, na_value=None).tolist()))
        for name in frame
    }


def _rows(frame: pd.DataFrame) -> list[Row]:
    columns = _columns(frame)
    return [
        {name: cell for name, cell in zip(columns, cells, strict=True) if cell is not None}
        for cells in zip(*columns.values(), strict=True)
    ]


def _short(cell: Any) -> Any:
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def _differences(rows: list[Row], base: list[Row]) -> list[Row | int]:
    named = {row["name"]: place for place, row in enumerate(base) if "name" in row}
    packed: list[Row | int] = []
    for place, row in enumerate(rows):
        source = named.get(row.get("name"), place)
        if source >= len(base):
            packed.append(row)
            continue
        old = base[source]
        changed = {key: row.get(key) for key in old | row if row.get(key) != old.get(key)}
        packed.append({"@": source - place, **changed} if changed else source - place)
    return packed


def _whole_row(table: str, packed: Row | int, place: int, base: list[Row]) -> Row:
    cells = {"@": packed} if isinstance(packed, int) else dict(packed)
    row = base[place + cells.pop("@")] | cells if "@" in cells else cells
    for key, cell in cells.items():
        if key not in _kinds(table):
            raise UnreadableError(TOO_NEW)
        if cell is not None and _kinds(table).get(key) in ("text", "pairs", "state"):
            _text(cell)
        elif not isinstance(cell, int | float | None):
            raise TypeError(key)
    return row


def _text(value: Any) -> str:
    value.encode()  # fails on what is not text, and on halves of characters that no page can send
    return value


@cache
def _kinds(table: str) -> dict[str, str]:
    return {field.name: field.kind for field in FIELDS[table]}


@cache
def _sample_rows(name: str) -> dict[str, list[Row]]:
    return {table: _rows(frame) for table, frame in sample_draft(name).tables.items()}


@cache
def _fingerprint(name: str) -> int:
    """Changes with a sample's figures, but not when a field that it leaves empty is added."""
    rows = [row for table in _sample_rows(name).values() for row in table]
    filled = [{key: cell for key, cell in row.items() if cell} for row in rows]
    return zlib.crc32(json.dumps(filled, sort_keys=True).encode())
