"""Print the benchmark's tables as Markdown: ``python -m benchmarks [PART ...]``."""

import argparse
import importlib.util
import os
import platform
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from benchmarks import parts

# In the order in which they run. Each takes the command's parsed options.
PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    "peer": lambda options: parts.against_pypsa(options.time_limit),
    "quality": lambda options: parts.against_best_known(options.files, options.time_limit),
    "small": lambda options: parts.against_optimum(),
    "edits": lambda options: parts.what_if_accuracy(),
    "scale": lambda options: parts.growth_with_size(options.time_limit),
    "limits": lambda options: parts.at_the_limits(options.time_limit),
    "dashboard": lambda options: parts.in_the_browser(),
}


def main() -> None:
    """Describe the machine, and run the parts that the command line names."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--files", nargs="+", type=Path, default=[], help="more cases for quality")
    parser.add_argument(
        "--time-limit", type=float, default=30.0, metavar="S", help="seconds for each solve"
    )
    options = parser.parse_args()
    chosen = set(options.parts or PARTS)
    if unknown := chosen - set(PARTS):
        parser.error(f"there is no part named {', '.join(sorted(unknown))}")
    if "peer" in chosen and importlib.util.find_spec("pypsa") is None:
        parser.error('the peer part needs PyPSA: pip install ".[benchmark]"')
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, "
        f"highspy {version('highspy')}, numba {version('numba')}"
    )
    for name, run_part in PARTS.items():
        if name in chosen:
            run_part(options)


if __name__ == "__main__":
    main()
