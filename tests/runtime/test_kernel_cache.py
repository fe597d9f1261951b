"""A kernel's cache may only ever cost time. Each test has a small package of its own."""

import importlib
import shutil
import sys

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
def fresh(tmp_path, monkeypatch):
    """Imports the kernel as a new process would."""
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


def loaded(kernel):
    return bool(kernel._cache().dispatcher.stats.cache_hits)


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "seal"])
@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b"", lambda b: b[::-1]])
def test_a_damaged_file_is_replaced(fresh, tmp_path, suffix, damage):
    assert fresh().compiled(1) == 2
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert (mended := fresh()).compiled(1) == 2 and not loaded(mended)
    assert (again := fresh()).compiled(1) == 2 and loaded(again)


def test_a_full_disk_loses_nothing(fresh, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(numba.core.caching.IndexDataCacheFile, "_open_for_write", full)
    assert [fresh().compiled(1) for _ in range(2)] == [2, 2]


def test_another_release_never_runs_the_old_code(fresh, tmp_path, monkeypatch):
    assert fresh(1).compiled(1) == 2
    monkeypatch.setattr(kernel_cache, "_SOURCE", "0123456789ab")
    assert fresh(5).compiled(1) == 6
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


@pytest.mark.parametrize(
    "name", ["components/thermal/fleet.py", "components/thermal/curves.py", "common/arrays.py"]
)
def test_the_digest_sees_a_file_that_holds_no_kernel(tmp_path, name):
    copy = shutil.copytree(PACKAGE, tmp_path / "sfuc", ignore=shutil.ignore_patterns("__pycache__"))
    before = source_digest(copy)
    (copy / name).write_text((copy / name).read_text() + "# edited")
    assert source_digest(PACKAGE) == before != source_digest(copy)


def test_a_small_case_goes_on_in_the_interpreter_while_another_process_compiles(fresh, monkeypatch):
    monkeypatch.setattr(kernels, "PATIENCE_SECONDS", 0.0)
    token, kernel = kernels._eager.set(False), fresh()
    try:
        assert kernel.for_size(10)(1) == 2 and not kernel.ready
        kernel._compiler.join()
        assert kernel.for_size(10)(1) == 2 and kernel.ready and loaded(kernel)
    finally:
        kernels._eager.reset(token)
