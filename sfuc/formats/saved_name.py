"""Keep a case's name with its tables.

A folder or a zip archive has it in a small JSON file. A workbook has it as the document's title.

A table's last row may be named like a total. That name is kept too, in the same file or in the
workbook's description, so that the row can be told from a total that someone has added since.
"""

import io
import json
import re
import zipfile
from collections.abc import Mapping
from xml.etree import ElementTree

import pandas as pd

from sfuc.formats.limits import MAX_CASE_NAME, MAX_QUOTED

NAME_FILE = "sfuc.json"
LAST_ROWS = "last_rows"  # the key under which the names of the last rows are kept
TOTAL_WORDS = "totals?|sum|summe|gesamt|average|mean|合计"  # a pattern

_DUBLIN_CORE = "{http://purl.org/dc/elements/1.1/}"  # the namespace of a workbook's properties


def rows_named_like_totals(tables: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """The start of the name of each last row that could pass for a total, by the table's name."""
    last_names = {
        table: str(frame["name"].iloc[-1])[:MAX_QUOTED]
        for table, frame in tables.items()
        if "name" in frame and len(frame) > 1
    }
    return {
        table: name for table, name in last_names.items() if re.search(TOTAL_WORDS, name.lower())
    }


def name_file(name: str, last_rows: Mapping[str, str]) -> bytes:
    """The content of ``NAME_FILE``, from a case's ``name`` and its ``rows_named_like_totals``."""
    content: dict[str, object] = {"case_name": name[:MAX_CASE_NAME]}
    if last_rows:
        content[LAST_ROWS] = last_rows
    return (json.dumps(content) + "\n").encode()


def name_in_file(data: bytes) -> str | None:
    """The name in the content of a ``NAME_FILE``; ``None`` if ``data`` is anything else."""
    try:
        name = json.loads(data)["case_name"]
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    return _printable_name(name) if isinstance(name, str) else None


def name_in_workbook(data: bytes) -> str:
    """The name in a workbook that sfuc wrote; empty if ``data`` has none, or is anything else."""
    title = _workbook_property(data, "title")
    # A workbook writes a character that XML cannot carry as _xHHHH_.
    name = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), title)
    return _printable_name(name)


def last_rows_in_file(data: bytes | str) -> dict[str, str]:
    """The ``rows_named_like_totals`` in the content of a ``NAME_FILE``; empty if it has none."""
    try:
        return dict(json.loads(data)[LAST_ROWS])
    except (ValueError, TypeError, KeyError, RecursionError):
        return {}


def last_rows_in_workbook(data: bytes) -> dict[str, str]:
    """The ``rows_named_like_totals`` of a workbook that sfuc wrote; empty for any other file."""
    return last_rows_in_file(_workbook_property(data, "description"))


def _workbook_property(data: bytes, name: str) -> str:
    """Empty unless ``data`` is a workbook that sfuc wrote."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            properties = ElementTree.fromstring(archive.read("docProps/core.xml"))
    except Exception:  # each kind of damage has its own error; the workbook's reader reports it
        return ""
    if not properties.findtext(f"{_DUBLIN_CORE}subject", "").startswith("sfuc "):
        return ""
    return properties.findtext(f"{_DUBLIN_CORE}{name}", "")


def _printable_name(name: str) -> str:
    """Half of a surrogate pair, which both forms can hold, could not be encoded again."""
    return name[:MAX_CASE_NAME].encode(errors="replace").decode()
