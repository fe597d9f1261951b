"""Files in and out."""

from pathlib import Path

import pandas as pd

from sfuc.case import Case, from_tables
from sfuc.io.pglib import read_pglib
from sfuc.io.saving import save_case
from sfuc.paths import SAMPLES

__all__ = ["load_case", "save_case"]


def load_case(source: str | Path) -> Case:
    """Read a sample by its name, or a case from a path."""
    path = Path(source) if Path(source).exists() else SAMPLES / source
    if path.suffix == ".json":
        return read_pglib(path.read_text(encoding="utf-8"), path.stem)
    files = [path / f"{table}.csv" for table in ("units", "load", "pins")]
    frames = [pd.read_csv(f, dtype=str, keep_default_na=False) for f in files if f.exists()]
    return from_tables(frames[0], frames[1], frames[2] if frames[2:] else None, path.name)
