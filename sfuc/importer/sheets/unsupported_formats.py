"""Formats that are not read. Naming one helps more than a complaint about its cells."""

import re
from collections.abc import Collection

from sfuc.formats.limits import refusal

_CSV = "save its tables as CSV"
_XLSX = "save it as .xlsx"
_OPENINGS = {
    b"%PDF": ("a PDF", "copy the table from it and paste that"),
    b"MATLAB ": ("a MATLAB .mat file", _CSV),
    b"\x89HDF": ("an HDF5 or netCDF file", _CSV),
    b"CDF\x01": ("a netCDF file", _CSV),
    b"CDF\x02": ("a netCDF file", _CSV),
    b"PAR1": ("a Parquet file", _CSV),
    b"ARROW1": ("an Arrow file", _CSV),
    b"\x93NUMPY": ("a NumPy file", _CSV),
    b"\x80\x04\x95": ("a Python pickle", _CSV),
    b"\x80\x05\x95": ("a Python pickle", _CSV),
    b"SQLite format": ("an SQLite database", _CSV),
    b"7z\xbc\xaf": ("a 7z archive", "unpack it first"),
    b"Rar!\x1a": ("a RAR archive", "unpack it first"),
    b"{\\rtf": ("an RTF document", "copy the table from it and paste that"),
}
_MEMBERS = {
    "xl/workbook.bin": ("a binary .xlsb workbook", _XLSX),
    "mimetype": ("an OpenDocument file", _XLSX),
    "Index/Document.iwa": ("an Apple Numbers file", _XLSX),
    "word/document.xml": ("a Word document", "copy the table from it and paste that"),
    "ppt/presentation.xml": ("a PowerPoint file", "copy the table from it and paste that"),
}
_TEXTS = {
    r"(?i)\A\s*<(!doctype|html|\?xml|table)": ("a web page or XML", f"copy the table, or {_CSV}"),
    r"(?m)^[ \t]*(param|set)\b[^;=]{0,2000}:=": ("AMPL or Pyomo data", _CSV),
    r"(?i)0 */ *end of (bus|load|generator) data": ("a PSS/E raw file", _CSV),
    r"(?m)^BUS DATA FOLLOWS": ("an IEEE common format file", _CSV),
    r"(?m)^ROWS\s+N\s": ("a solver's MPS file", "give the data from which it was made"),
    r"(?im)^(subject to|s\.t\.)\s+\w+ ?:": ("a model", "give the data from which it was made"),
}


def refuse_unsupported_bytes(place: str, data: bytes) -> None:
    """Refuse a file that opens as another format does."""
    for opening, known in _OPENINGS.items():
        if data.startswith(opening):
            raise _not_read(place, *known)
    if b"GAMSGDX" in data[:40]:
        raise _not_read(place, "a GAMS GDX file", _CSV)


def refuse_unsupported_archive(place: str, names: Collection[str]) -> None:
    """Refuse a zip archive that is a document of another kind."""
    for member, known in _MEMBERS.items():
        if member in names:
            raise _not_read(place, *known)


def refuse_unsupported_text(place: str, text: str) -> None:
    """Refuse text in a language that is not read."""
    for pattern, known in _TEXTS.items():
        if re.search(pattern, text[:200_000]):
            raise _not_read(place, *known)


def _not_read(place: str, what: str, cure: str) -> Exception:
    return refusal(place, f"this is {what}, which is not read; {cure}")
