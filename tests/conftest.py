import json
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

import sfuc
from sfuc.runtime.kernels import always_compiled

SHARED = Path(__file__).resolve().parents[2] / "shared"
SOLVER_FOLDERS = (
    "components",
    "diagnosis",
    "methods",
    "optimization",
    "runtime",
    "sf",
    "subproblems",
)


@pytest.fixture
def shared():
    """The folder ``../shared``, with third-party data that is not part of the project."""
    if not (SHARED / "check_schedule.py").is_file():
        pytest.skip("the outside material in ../shared is absent")
    return SHARED


@pytest.fixture
def second_opinion(shared, tmp_path):
    """Assert that a checker sharing no code with the product passes a result."""

    def confirm(result, path=None):
        if path is None:
            path = tmp_path / "case"
            sfuc.save_case(result.case, path)
        command = [sys.executable, str(shared / "check_schedule.py"), str(path), "-"]
        done = subprocess.run(
            command, input=json.dumps(result.to_dict()), capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr

    return confirm


@pytest.fixture(autouse=True)
def compiled(request):
    """Compile the kernels for the solver's tests, whose many small cases then run faster.

    test_kernels.py checks that the interpreter gives the same results.
    """
    solving = request.path.parent.name in SOLVER_FOLDERS
    with always_compiled() if solving else nullcontext():
        yield
