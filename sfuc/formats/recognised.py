"""Recognise the files of other programs, and choose the reader for each.

A recognised file is read by its format's specification, so the importer guesses no headings.
"""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from sfuc.case import Case
from sfuc.formats.egret import read_egret
from sfuc.formats.matpower import read_matpower
from sfuc.formats.pglib import read_pglib
from sfuc.formats.pypsa_folder import read_pypsa, read_pypsa_workbook
from sfuc.formats.pypsa_workbook import SheetRows, is_pypsa_workbook
from sfuc.formats.remarks import Remarks
from sfuc.formats.ucjl import read_ucjl

_JSON_OBJECT = r'\A\s*\{\s*["}]'


@dataclass(frozen=True)
class FileFormat:
    """A format that holds a case in one file.

    Attributes:
        patterns: Regular expressions that must all be found in the file's text.
        read: Makes the case from that text.
    """

    patterns: tuple[str, ...]
    read: Callable[[str, Remarks], Case]


@dataclass(frozen=True)
class FolderFormat:
    """A format that holds a case in several files.

    Attributes:
        name: What messages call such a folder.
        file_names: Sets of file names. The folder must have every file of at least one set.
        marks: Text to look for, by file name. Anyone's tables may have the same names, so at
            least one of these files must also contain its mark.
        read: Makes the case from the files' contents, by name.
    """

    name: str
    file_names: tuple[set[str], ...]
    marks: Mapping[str, bytes]
    read: Callable[[Mapping[str, bytes], Remarks], Case]


_PGLIB = FileFormat((_JSON_OBJECT,), read_pglib)

FILE_FORMATS = (  # the first that matches is taken
    FileFormat((_JSON_OBJECT, r'"Parameters"\s*:', r'"(Buses|Generators)"\s*:'), read_ucjl),
    FileFormat((_JSON_OBJECT, r'"elements"\s*:', r'"system"\s*:'), read_egret),
    _PGLIB,
    FileFormat((r"\.baseMVA\s*=", r"\.bus\s*="), read_matpower),
    FileFormat((r"baseMVA\s*=", r"\bbus\s*=", r"\bgencost\s*="), read_matpower),  # version 1
    FileFormat((r"mpc\.version\s*=",), read_matpower),  # a file that has been cut short
)
FOLDER_FORMATS = (
    FolderFormat(
        name="PyPSA folder",
        file_names=({"buses.csv", "generators.csv"}, {"network.csv", "snapshots.csv"}),
        marks={"network.csv": b"pypsa_version", "generators.csv": b"p_nom"},
        read=read_pypsa,
    ),
)


def file_format(name: str, text: str) -> FileFormat | None:
    """The format of the file with this ``name`` and ``text``, or ``None`` if it has none."""
    for candidate in FILE_FORMATS:
        if all(re.search(pattern, text) for pattern in candidate.patterns):
            return candidate
    if name.lower().endswith(".json") and text.strip():
        return _PGLIB  # its reader will say what is wrong with the JSON
    return None


def workbook_reader(
    sheets: Mapping[str, SheetRows],
) -> Callable[[Mapping[str, SheetRows], Remarks], Case] | None:
    """The reader for a workbook with these ``sheets``, by name, or ``None`` if it has none."""
    return read_pypsa_workbook if is_pypsa_workbook(sheets) else None


def folder_format(paths: Collection[str]) -> FolderFormat | None:
    """The format that files with these ``paths`` suggest. The caller checks its ``marks``."""
    names = {path.rpartition("/")[2] for path in paths}
    for candidate in FOLDER_FORMATS:
        if any(names >= required for required in candidate.file_names):
            return candidate
    return None
