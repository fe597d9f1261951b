"""The whole ``sfuc solve`` process: its first run after an install, and how it keeps a limit."""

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
_COMPILE_SECONDS = 12  # a wait that outlasts what a solve leaves compiling


def _seconds(*arguments: str, **environment: str) -> float:
    command, started = [sys.executable, "-m", "sfuc", "solve", *arguments], time.perf_counter()
    subprocess.run(command, env={**os.environ, **environment}, capture_output=True, check=True)
    return time.perf_counter() - started


def first_runs() -> Iterator[tuple[str, float, float]]:
    """Each sample's seconds by ``refined``, with an empty cache and then with the one it left."""
    for sample in _SAMPLES:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
            cold = _seconds(sample, "--method=refined", NUMBA_CACHE_DIR=cache)
            time.sleep(_COMPILE_SECONDS)
            yield sample, cold, _seconds(sample, "--method=refined", NUMBA_CACHE_DIR=cache)


def limited_runs() -> Iterator[tuple[str, float, float]]:
    """A method, its limit and its seconds, on 1,000 units by 168 hours with ramps."""
    with tempfile.TemporaryDirectory() as folder:
        sfuc.save_case(synthetic(1000, 168), path := Path(folder) / "case")
        for method, limit in (("refined", 12), ("refined", 25), ("milp", 60)):
            yield method, limit, _seconds(str(path), f"--method={method}", f"--time-limit={limit}")
