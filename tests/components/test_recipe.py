"""The recipe in docs/components.md works as it is written."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from sfuc.common.paths import ROOT

CODE_BLOCK = re.compile(r"```(diff|python) (\S+)\n(.*?)```", re.DOTALL)


def apply_diff(path, diff):
    """Add a diff's lines next to its unchanged lines, which must stand in the file once."""
    lines = diff.splitlines(keepends=True)
    before = "".join(line[1:] for line in lines if not line.startswith("+"))
    after = "".join(line[1:] for line in lines)
    source = path.read_text(encoding="utf-8")
    assert source.count(before) == 1, f"{path.name} no longer has, once:\n{before}"
    path.write_text(source.replace(before, after), encoding="utf-8")


def test_a_component_added_by_the_recipe_is_solved_checked_saved_and_shown(tmp_path):
    for folder in ("sfuc", "pages", "sample_cases"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    recipe = (ROOT / "docs" / "components.md").read_text(encoding="utf-8")
    for language, name, code in CODE_BLOCK.findall(recipe):
        if language == "diff":
            apply_diff(tmp_path / name, code)
        else:
            (tmp_path / name).write_text(code, encoding="utf-8")
    shutil.copy(Path(__file__).with_name("with_imports.py"), tmp_path / "test_with_imports.py")
    shutil.copy(ROOT / "tests" / "support" / "pages.py", tmp_path / "page_runner.py")

    finished = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "test_with_imports.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr
