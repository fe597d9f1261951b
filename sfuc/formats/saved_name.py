"""Keep a case's name with its tables.

A folder or a zip archive has it in a small JSON file. A workbook has it as the document's title.
"""

import io
import json
import re
import zipfile
from xml.etree import ElementTree

from sfuc.formats.limits import MAX_CASE_NAME

NAME_FILE = "sfuc.json"

_DUBLIN_CORE = "{http://purl.org/dc/elements/1.1/}"  # the namespace of a workbook's properties


def name_file(name: str) -> bytes:
    """The content of ``NAME_FILE`` for a case of that ``name``."""
    return (json.dumps({"case_name": name[:MAX_CASE_NAME]}) + "\n").encode()


def name_in_file(data: bytes) -> str | None:
    """The name in the content of a ``NAME_FILE``; ``None`` if ``data`` is anything else."""
    try:
        name = json.loads(data)["case_name"]
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    return _printable_name(name) if isinstance(name, str) else None


def name_in_workbook(data: bytes) -> str:
    """The name in a workbook that sfuc wrote; empty if ``data`` has none, or is anything else."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            properties = ElementTree.fromstring(archive.read("docProps/core.xml"))
    except Exception:  # each kind of damage has its own error; the workbook's reader reports it
        return ""
    if not properties.findtext(f"{_DUBLIN_CORE}subject", "").startswith("sfuc "):
        return ""
    title = properties.findtext(f"{_DUBLIN_CORE}title", "")
    # A workbook writes a character that XML cannot carry as _xHHHH_.
    name = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), title)
    return _printable_name(name)


def _printable_name(name: str) -> str:
    """Half of a surrogate pair, which both forms can hold, could not be encoded again."""
    return name[:MAX_CASE_NAME].encode(errors="replace").decode()
