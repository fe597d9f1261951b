"""A damaged or stale kernel cache may cost time, but must never change a result.

Each test writes a small kernel of its own.
"""

import importlib
import inspect
import shutil
import sys
from pathlib import Path

import numba.core.caching
import pytest

from sfuc.common.paths import PACKAGE
from sfuc.runtime import kernel_cache, kernels
from sfuc.runtime.kernel_cache import source_digest

SOURCE = """
from sfuc.runtime.kernels import Kernel
from toy_constants import STEP

@Kernel
def step(x):
    return x + STEP
"""


@pytest.fixture
def import_kernel(tmp_path, monkeypatch):
    """A function that imports the kernel as a new process would."""
    (tmp_path / "toy.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.core.config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)

    def load(step=1):
        (tmp_path / "toy_constants.py").write_text(f"STEP = {step}")
        for name in ("toy", "toy_constants"):
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        return importlib.import_module("toy").step

    return load


def loaded_from_cache(kernel):
    return bool(kernel._cache().dispatcher.stats.cache_hits)


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "checksum"])
@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b"", lambda b: b[::-1]])
def test_a_damaged_file_is_replaced(import_kernel, tmp_path, suffix, damage):
    assert import_kernel().compiled(1) == 2
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert (repaired := import_kernel()).compiled(1) == 2 and not loaded_from_cache(repaired)
    assert (again := import_kernel()).compiled(1) == 2 and loaded_from_cache(again)


def test_a_full_disk_loses_nothing(import_kernel, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(numba.core.caching.IndexDataCacheFile, "_open_for_write", full)
    assert [import_kernel().compiled(1) for _ in range(2)] == [2, 2]


def test_another_release_never_runs_the_old_code(import_kernel, tmp_path, monkeypatch):
    assert import_kernel(1).compiled(1) == 2
    monkeypatch.setattr(kernels, "source_digest", lambda path: "0123456789ab")
    assert import_kernel(5).compiled(1) == 6
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


KERNEL_FILES = sorted(
    str(path.relative_to(PACKAGE))
    for path in PACKAGE.rglob("*.py")
    if "\n@Kernel\n" in path.read_text()
)


@pytest.mark.parametrize("kernel_file", KERNEL_FILES)
def test_the_digest_covers_a_kernel_and_all_that_its_file_uses(tmp_path, kernel_file):
    copy = shutil.copytree(PACKAGE, tmp_path / "sfuc", ignore=shutil.ignore_patterns("__pycache__"))
    module = importlib.import_module("sfuc." + kernel_file[:-3].replace("/", "."))
    defined_in = {inspect.getmodule(value) for value in vars(module).values()} - {None}
    used = {Path(each.__file__) for each in defined_in if each.__name__.startswith("sfuc.")}
    # No kernel imports the last of these directly.
    used |= {PACKAGE / kernel_file, PACKAGE / "common/arrays.py", PACKAGE / "common/paths.py"}
    digests = [source_digest(PACKAGE / kernel_file)]
    assert source_digest(copy / kernel_file, copy) == digests[0]
    for path in used:
        with (copy / path.relative_to(PACKAGE)).open("a") as file:
            file.write("# edited")
        kernel_cache._read_source.cache_clear()
        digests.append(source_digest(copy / kernel_file, copy))
    assert len(set(digests)) == len(digests)


@pytest.fixture
def default_compilation():
    """Undo the tests' own setting, under which every kernel is compiled."""
    token = kernels._always_compiled.set(False)
    yield
    kernels._always_compiled.reset(token)


@pytest.mark.usefixtures("default_compilation")
def test_a_failed_compilation_is_reported_and_the_interpreter_answers(import_kernel, caplog):
    kernel = import_kernel("__import__('fractions').Fraction(1)")  # a type that numba does not know
    assert kernel.compiled(1) == 2
    assert "Compiling step failed" in caplog.text and "Fraction" in caplog.text


@pytest.mark.usefixtures("default_compilation")
def test_a_failure_in_the_compiling_process_is_reported(import_kernel, caplog):
    kernel = import_kernel("__import__('fractions').Fraction(1)")
    assert not kernel.request_compiled(1)
    kernel._compiler.join()
    assert "Compiling step failed" in caplog.text and "Fraction" in caplog.text


@pytest.mark.usefixtures("default_compilation")
def test_a_small_case_goes_on_in_the_interpreter_while_another_process_compiles(
    import_kernel, monkeypatch
):
    monkeypatch.setattr(kernels, "MAX_INTERPRETED_SECONDS", 0.0)
    kernel = import_kernel()
    assert kernel.for_size(10)(1) == 2 and not kernel.ready
    kernel._compiler.join()
    assert kernel.for_size(10)(1) == 2 and kernel.ready and loaded_from_cache(kernel)
