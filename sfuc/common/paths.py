"""Where the dashboard's scripts and the samples are, in a checkout and in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent
APP = ROOT / "app.py"
SAMPLES = ROOT / "sample_cases"
DATA = PACKAGE / "paper"
