"""Time the whole ``sfuc solve`` process, from its start to its exit."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import sfuc
from benchmarks.fleets import synthetic

_SAMPLES = ("ten_unit", "ten_unit_x10", "ieee118", "synthetic_358")
_COMPILE_SECONDS = 12  # long enough for the background compilation that a solve leaves running


def first_and_later_runs() -> Iterator[tuple[str, float, float]]:
    """Solve samples by ``refined``, first with an empty kernel cache as after an install.

    Yields:
        The sample's name, the seconds of the first run, and the seconds of a second run.
    """
    for sample in _SAMPLES:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
            first = _time_command(sample, "--method=refined", NUMBA_CACHE_DIR=cache)
            time.sleep(_COMPILE_SECONDS)
            later = _time_command(sample, "--method=refined", NUMBA_CACHE_DIR=cache)
            yield sample, first, later


def time_limited_runs() -> Iterator[tuple[str, float, float]]:
    """Solve 1,000 units over 168 hours, with ramp limits, under several time limits.

    Yields:
        The method, its time limit in seconds, and the seconds that the process took.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case"
        sfuc.save_case(synthetic(1000, 168), path)
        for method, limit in (("refined", 12), ("refined", 25), ("milp", 60)):
            seconds = _time_command(str(path), f"--method={method}", f"--time-limit={limit}")
            yield method, limit, seconds


def _time_command(*arguments: str, **environment: str) -> float:
    command, started = [sys.executable, "-m", "sfuc", "solve", *arguments], time.perf_counter()
    subprocess.run(command, env={**os.environ, **environment}, capture_output=True, check=True)
    return time.perf_counter() - started
