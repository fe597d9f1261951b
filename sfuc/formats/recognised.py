"""The formats that have a specification. These are read by it, and no heading is guessed."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from sfuc.case import Case
from sfuc.formats.egret import read_egret
from sfuc.formats.matpower import read_matpower
from sfuc.formats.pglib import read_pglib
from sfuc.formats.pypsa_folder import read_pypsa
from sfuc.formats.remarks import Remarks
from sfuc.formats.ucjl import read_ucjl

_JSON = r'\A\s*\{\s*["}]'


@dataclass(frozen=True)
class FileFormat:
    """A case in one file, whose text matches all the ``marks``."""

    marks: tuple[str, ...]
    read: Callable[[str, Remarks], Case]


@dataclass(frozen=True)
class FolderFormat:
    """A case in several files, known by any one of the sets of ``names``.

    Anyone's tables may be named so, and so one of the files must also hold its word in ``marks``.
    """

    name: str
    names: tuple[set[str], ...]
    marks: Mapping[str, bytes]
    read: Callable[[Mapping[str, bytes], Remarks], Case]


_PGLIB = FileFormat((_JSON,), read_pglib)

FILE_FORMATS = (  # the first that matches is taken
    FileFormat((_JSON, r'"Parameters"\s*:', r'"(Buses|Generators)"\s*:'), read_ucjl),
    FileFormat((_JSON, r'"elements"\s*:', r'"system"\s*:'), read_egret),
    _PGLIB,
    FileFormat((r"\.baseMVA\s*=", r"\.bus\s*="), read_matpower),
    FileFormat((r"baseMVA\s*=", r"\bbus\s*=", r"\bgencost\s*="), read_matpower),  # version 1
    FileFormat((r"mpc\.version\s*=",), read_matpower),  # or cut short
)
FOLDER_FORMATS = (
    FolderFormat(
        "PyPSA folder",
        ({"buses.csv", "generators.csv"}, {"network.csv", "snapshots.csv"}),
        {"network.csv": b"pypsa_version", "generators.csv": b"p_nom"},
        read_pypsa,
    ),
)


def file_format(name: str, text: str) -> FileFormat | None:
    """The format of a file, if it has one."""
    fitting = (f for f in FILE_FORMATS if all(re.search(mark, text) for mark in f.marks))
    return next(fitting, _PGLIB if name.lower().endswith(".json") and text.strip() else None)


def folder_format(names: Collection[str]) -> FolderFormat | None:
    """The format of files with these names, if they have one."""
    bare = {name.rpartition("/")[2] for name in names}
    return next(
        (found for found in FOLDER_FORMATS if any(bare >= some for some in found.names)), None
    )
