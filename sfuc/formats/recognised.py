"""The formats that have a specification. These are read by it, and no heading is guessed."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from sfuc.case import Case
from sfuc.formats.pglib import read_pglib
from sfuc.formats.remarks import Remarks

_JSON = r'\A\s*\{\s*["}]'


@dataclass(frozen=True)
class FileFormat:
    """A case in one file, whose text matches all the ``marks``."""

    marks: tuple[str, ...]
    read: Callable[[str, Remarks], Case]


@dataclass(frozen=True)
class FolderFormat:
    """A case in several files, known by their names."""

    name: str
    holds: Callable[[Collection[str]], bool]
    read: Callable[[Mapping[str, bytes], Remarks], Case]


_PGLIB = FileFormat((_JSON,), lambda text, remarks: read_pglib(remarks.place, text))

FILE_FORMATS = (_PGLIB,)  # the first that matches is taken
FOLDER_FORMATS: tuple[FolderFormat, ...] = ()


def file_format(name: str, text: str) -> FileFormat | None:
    """The format of a file, if it has one."""
    fitting = (f for f in FILE_FORMATS if all(re.search(mark, text) for mark in f.marks))
    return next(fitting, _PGLIB if name.lower().endswith(".json") and text.strip() else None)


def folder_format(names: Collection[str]) -> FolderFormat | None:
    """The format of files with these names, if they have one."""
    bare = {name.rpartition("/")[2] for name in names}
    return next((found for found in FOLDER_FORMATS if found.holds(bare)), None)
