"""Write a case for PyPSA, and never over a network that sfuc did not write."""

import errno
import io
import re
import zipfile
from pathlib import Path

from sfuc.case import Case
from sfuc.formats.pypsa_export import OPENING, README, pypsa_files
from sfuc.formats.saving import write_files

_KINDS = (
    "buses|generators|loads|lines|transformers|links|processes|stores|storage_units"
    "|global_constraints|investment_periods|scenarios|snapshots|network"
)


def save_pypsa(case: Case, path: str | Path, *, overwrite: bool = False) -> list[str]:
    """Write a PyPSA folder, zipped if the path ends in ``.zip``. Returns what PyPSA cannot hold.

    An earlier export is replaced. Any other network in the way raises ``FileExistsError``,
    unless ``overwrite`` is set.
    """
    path, (files, notes) = Path(path), pypsa_files(case)
    if path.suffix.lower() in (".xlsx", ".json", ".csv", ".nc", ".h5"):
        raise OSError(errno.EINVAL, "a case for PyPSA is saved as a folder or as .zip", str(path))
    new: dict[Path, bytes | None] = {path: _zipped(files)}
    if path.suffix.lower() != ".zip":
        if (path / "units.csv").exists():  # the two have tables of the same names
            raise OSError(errno.EINVAL, "this folder holds an sfuc case; choose another", str(path))
        # PyPSA would take an older table that is left there for a part of this network.
        old = (f for f in path.glob("*.csv") if re.fullmatch(rf"({_KINDS})(-.+)?", f.stem))
        new = dict.fromkeys(old) | {path / name: data for name, data in files.items()}
    if (there := next(filter(Path.exists, new), None)) and not (overwrite or _is_ours(path)):
        raise FileExistsError(errno.EEXIST, "this file exists and is not sfuc's export", str(there))
    write_files(new)
    return notes


def pypsa_zip(case: Case) -> bytes:
    """The folder as a zip archive."""
    return _zipped(pypsa_files(case)[0])


def _zipped(files: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def _is_ours(path: Path) -> bool:
    try:
        readme = path / README if path.is_dir() else zipfile.Path(path, README)
        with readme.open("rb") as file:
            return file.read(len(OPENING)) == OPENING
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
