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
    """The folder of outside material beside the checkout, which is not part of the project."""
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
    """Many small cases run faster compiled; test_kernels.py holds the interpreter to the same."""
    solving = request.path.parent.name in SOLVER_FOLDERS
    with always_compiled() if solving else nullcontext():
        yield
