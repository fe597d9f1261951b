"""Recognise file formats that the importer cannot read, and tell the user what to do instead.

"This is a PDF" is a more useful error than a complaint about the cells of a misread table.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from sfuc.case import CaseError
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import definite_role


class _UnsupportedFormat(NamedTuple):
    description: str
    remedy: str


_SAVE_AS_CSV = "save its tables as CSV"
_SAVE_AS_XLSX = "save it as .xlsx"
_PASTE = "copy the table from it and paste that"
_UNPACK = "unpack it first"
_GIVE_DATA = "give the data from which it was made"
_EXPORT_FROM_PYPSA = (
    f"if it is a PyPSA network, save it with export_to_csv_folder; otherwise {_SAVE_AS_CSV}"
)

_PANDAPOWER = _UnsupportedFormat(
    "a pandapower network",
    "save its generators, with their limits and costs, and an hourly load as two CSV tables",
)
_PYTHON = _UnsupportedFormat(
    "Python source",
    "code is never run, so save the units and the load as CSV, as pandas' to_csv does",
)

_BY_FIRST_BYTES = {
    b"%PDF": _UnsupportedFormat("a PDF", _PASTE),
    b"MATLAB ": _UnsupportedFormat("a MATLAB .mat file", _SAVE_AS_CSV),
    b"\x89HDF": _UnsupportedFormat("a netCDF or HDF5 file", _EXPORT_FROM_PYPSA),
    b"CDF\x01": _UnsupportedFormat("a netCDF file", _EXPORT_FROM_PYPSA),
    b"CDF\x02": _UnsupportedFormat("a netCDF file", _EXPORT_FROM_PYPSA),
    b"CDF\x05": _UnsupportedFormat("a netCDF file", _EXPORT_FROM_PYPSA),
    b"PAR1": _UnsupportedFormat("a Parquet file", _SAVE_AS_CSV),
    b"ARROW1": _UnsupportedFormat("an Arrow file", _SAVE_AS_CSV),
    b"\x93NUMPY": _UnsupportedFormat("a NumPy file", _SAVE_AS_CSV),
    b"\x80\x02": _UnsupportedFormat("a Python pickle", _SAVE_AS_CSV),
    b"\x80\x03": _UnsupportedFormat("a Python pickle", _SAVE_AS_CSV),
    b"\x80\x04\x95": _UnsupportedFormat("a Python pickle", _SAVE_AS_CSV),
    b"\x80\x05\x95": _UnsupportedFormat("a Python pickle", _SAVE_AS_CSV),
    b"SQLite format": _UnsupportedFormat("an SQLite database", _SAVE_AS_CSV),
    b"7z\xbc\xaf": _UnsupportedFormat("a 7z archive", _UNPACK),
    b"Rar!\x1a": _UnsupportedFormat("a RAR archive", _UNPACK),
    b"{\\rtf": _UnsupportedFormat("an RTF document", _PASTE),
}
# Office documents are zip archives. Each kind has a member that the others lack.
_BY_ARCHIVE_MEMBER = {
    "xl/workbook.bin": _UnsupportedFormat("a binary .xlsb workbook", _SAVE_AS_XLSX),
    "mimetype": _UnsupportedFormat("an OpenDocument file", _SAVE_AS_XLSX),
    "Index/Document.iwa": _UnsupportedFormat("an Apple Numbers file", _SAVE_AS_XLSX),
    "word/document.xml": _UnsupportedFormat("a Word document", _PASTE),
    "ppt/presentation.xml": _UnsupportedFormat("a PowerPoint file", _PASTE),
}
_BY_TEXT_PATTERN = {
    r"(?i)\A\s*<(!doctype|html|\?xml|table)": _UnsupportedFormat(
        "a web page or XML", f"copy the table, or {_SAVE_AS_CSV}"
    ),
    r"(?m)^[ \t]*(param|set)\b[^;=]{0,2000}:=": _UnsupportedFormat(
        "AMPL or Pyomo data", _SAVE_AS_CSV
    ),
    r"(?i)0 */ *end of (bus|load|generator) data": _UnsupportedFormat(
        "a PSS/E raw file", _SAVE_AS_CSV
    ),
    r"(?m)^BUS DATA FOLLOWS": _UnsupportedFormat("an IEEE common format file", _SAVE_AS_CSV),
    r"(?m)^ROWS\s+N\s": _UnsupportedFormat("a solver's MPS file", _GIVE_DATA),
    r"(?im)^(subject to|s\.t\.)\s+\w+ ?:": _UnsupportedFormat("a model", _GIVE_DATA),
    r"(?m)^HorizonLen\s+\d+\s+NumThermal\b": _UnsupportedFormat(
        "an OR-Library unit commitment file",
        "save its ThermalSection and its Loads as two CSV tables, with headings",
    ),
    # MOST's generator and storage data, its profiles, and its contingencies.
    r"(?m)^[ \t]*[\w.]{0,60}((xgd|sd)_table\.(colnames|data)|contab)[ \t]*="
    r"|'type',[ \t]*'(mpcData|xGenData|StorageData|ContingencyData)'": _UnsupportedFormat(
        "a table for MATPOWER's MOST",
        "convert the MATPOWER case that it belongs to, and add these data to the tables of that",
    ),
    # A list of objects or of named tuples.
    r"""=[ \t]*\[\s*+[\w.]{0,60}\(\s*+(['"]\w[^'"\n]{0,60}['"], *\d|\w{1,60} ?=[^=])""": _PYTHON,
}
_BY_JSON_PATTERN = {
    r'"_(class|module)"\s*:\s*"pandapower': _PANDAPOWER,
    r'"cell_type"\s*:\s*"(code|markdown)"': _UnsupportedFormat("a Jupyter notebook", _PASTE),
}
_PANDAPOWER_SHEETS = ({"bus", "ext_grid"}, {"bus", "dtypes"})
_PYTHON_DICTIONARY = re.compile(
    r"""(?m)^[ \t]*(?P<variable>[\w.]{1,60})[ \t]*=[ \t]*(?:[\w.]{1,40}\(|\[)?\s*+"""
    r"""\{\s*+(?P<entries>['"]?[\w .-]{1,60}['"]?[ \t]*:[^}]{0,2000})"""
)
_PYTHON_STATEMENT = re.compile(
    r"(?m)^(import [a-z][\w.]*( as \w+)?$|from [\w.]+ import [\w(*]|(def|class) \w+\(.*\).*:$)"
)
_CHARACTERS_TO_SEARCH = 200_000


def refuse_unsupported_bytes(place: str, data: bytes) -> None:
    """Raise ``CaseError`` about the file ``place`` if ``data`` begins as such a format does."""
    for first_bytes, file_format in _BY_FIRST_BYTES.items():
        if data.startswith(first_bytes):
            raise _error(place, file_format)
    if b"GAMSGDX" in data[:40]:
        raise _error(place, _UnsupportedFormat("a GAMS GDX file", _SAVE_AS_CSV))


def refuse_unsupported_archive(place: str, names: Collection[str]) -> None:
    """Raise ``CaseError`` about the zip file ``place`` if its members' ``names`` show one."""
    for member, file_format in _BY_ARCHIVE_MEMBER.items():
        if member in names:
            raise _error(place, file_format)


def refuse_unsupported_text(place: str, text: str) -> None:
    """Raise ``CaseError`` about the file ``place`` if its ``text`` is in such a format."""
    for pattern, file_format in _BY_TEXT_PATTERN.items():
        if re.search(pattern, text[:_CHARACTERS_TO_SEARCH]):
            raise _error(place, file_format)
    if any(map(_holds_case_data, _PYTHON_DICTIONARY.finditer(text[:_CHARACTERS_TO_SEARCH]))):
        raise _error(place, _PYTHON)


def refuse_unsupported_json(place: str, text: str) -> None:
    """Raise ``CaseError`` about the file ``place`` if its ``text`` is JSON in such a format."""
    start = text[:_CHARACTERS_TO_SEARCH].lstrip()
    for pattern, file_format in _BY_JSON_PATTERN.items():
        if start.startswith("{") and re.search(pattern, start):
            raise _error(place, file_format)


def refuse_unsupported_workbook(place: str, names: Collection[str]) -> None:
    """Raise ``CaseError`` about the workbook ``place`` if its sheets' ``names`` show one."""
    if any(sheets <= set(names) for sheets in _PANDAPOWER_SHEETS):
        raise _error(place, _PANDAPOWER)


def refuse_unsupported_program(place: str, text: str) -> None:
    """Raise ``CaseError`` about the file ``place`` if ``text``, which has no arrays, is Python."""
    if _PYTHON_STATEMENT.search(text[:_CHARACTERS_TO_SEARCH]):
        raise _error(place, _PYTHON)


def _holds_case_data(dictionary: re.Match[str]) -> bool:
    """Whether it has numbers under a heading's name. Other dictionaries may be mere options."""
    keys = re.findall(r"""['"]([^'"]+)['"]\s*:\s*[\[(]?-?\d""", dictionary["entries"])
    roles = set(map(definite_role, [dictionary["variable"], *keys]))
    return bool(roles - {None, "name"}) and re.search(r"\d", dictionary["entries"]) is not None


def _error(place: str, file_format: _UnsupportedFormat) -> CaseError:
    message = f"this is {file_format.description}, which sfuc cannot read; {file_format.remedy}"
    return refusal(place, message)
