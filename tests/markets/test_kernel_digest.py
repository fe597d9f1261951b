"""An edit to the kernel that prices a market must not be answered from the kernel cache."""

import inspect
import shutil
from pathlib import Path

from sfuc.common.paths import PACKAGE
from sfuc.markets import prices
from sfuc.runtime.kernel_cache import source_digest
from sfuc.subproblems import ramped_unit, value_functions


def test_the_digest_of_the_markets_kernel_covers_its_file_and_its_helpers(tmp_path):
    kernel = prices.self_schedule
    kernel_file = Path(inspect.getfile(kernel.interpreted)).relative_to(PACKAGE)

    def digest_after_editing(module=None):
        copy = tmp_path / (module.__name__ if module else "unedited")
        shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
        if module:
            with (copy / Path(module.__file__).relative_to(PACKAGE)).open("a") as file:
                file.write("# edited")
        return source_digest(copy / kernel_file, copy)

    assert digest_after_editing() == kernel._digest
    assert digest_after_editing(ramped_unit) != kernel._digest
    assert digest_after_editing(value_functions) != kernel._digest
