"""Save a case as a PyPSA folder or zip archive, without destroying anyone's own network."""

import errno
import re
import zipfile
from pathlib import Path

from sfuc.case import Case
from sfuc.formats.csv_files import zip_archive
from sfuc.formats.pypsa_export import README, README_SIGNATURE, pypsa_files
from sfuc.formats.writing import file_ending, write_files

# The name, without .csv, of any file that PyPSA would read as a part of a network.
_PYPSA_TABLE = re.compile(
    "(buses|generators|loads|lines|transformers|links|processes|stores|storage_units"
    "|global_constraints|investment_periods|scenarios|snapshots|network)(-.+)?"
)


def save_pypsa(case: Case, path: str | Path, *, overwrite: bool = False) -> list[str]:
    """Write a case as a folder of CSV files that PyPSA opens.

    Args:
        case: The case to export.
        path: The folder, or a name that ends in ``.zip``. A previous export there is replaced.
        overwrite: Whether to replace a network that sfuc did not write, too.

    Returns:
        Notices on what PyPSA cannot represent, or represents differently.

    Raises:
        CaseError: If the case has rows in a table that cannot be exported.
        FileExistsError: If another network is in the way and ``overwrite`` is not set.
        OSError: If the path is not suitable, or cannot be written.
    """
    files, notices = pypsa_files(case)
    is_archive = bool(file_ending(path, (".zip",), "a case for PyPSA"))
    path = Path(path)
    changes: dict[Path, bytes | None]
    changes = {path: zip_archive(files)} if is_archive else _folder_changes(path, files)
    existing = [target for target in changes if target.exists()]
    if existing and not overwrite and not _is_sfuc_export(path):
        message = "this file exists and was not exported by sfuc"
        raise FileExistsError(errno.EEXIST, message, str(existing[0]))
    write_files(changes)
    return notices


def pypsa_zip(case: Case) -> bytes:
    """The PyPSA folder for a ``case``, as a zip archive."""
    files, _ = pypsa_files(case)
    return zip_archive(files)


def _folder_changes(folder: Path, files: dict[str, bytes]) -> dict[Path, bytes | None]:
    """The files to write, and ``None`` for old tables, which PyPSA would mix with the new."""
    if (folder / "units.csv").exists():  # both formats have a buses.csv and a lines.csv
        raise OSError(errno.EINVAL, "this folder holds an sfuc case; choose another", str(folder))
    old_tables = [file for file in folder.glob("*.csv") if _PYPSA_TABLE.fullmatch(file.stem)]
    return dict.fromkeys(old_tables) | {folder / name: data for name, data in files.items()}


def _is_sfuc_export(path: Path) -> bool:
    signature = README_SIGNATURE.encode()
    try:
        readme = path / README if path.is_dir() else zipfile.Path(path, README)
        with readme.open("rb") as file:
            return file.read(len(signature)) == signature
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
