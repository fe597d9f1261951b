"""A stable sort for compiled code. It stands in for ``np.argsort(keys, kind="stable")``.

numba has its own, but takes seconds to compile it. The sort must be stable so that units of equal
cost keep the order of the case.
"""

from sfuc.common.arrays import Floats, Ints
from sfuc.runtime.kernels import kernel_helper


@kernel_helper
def merge_sort(keys: Floats, count: int, order: Ints, buffer: Ints) -> None:
    """Write into ``order`` the indices that sort the first ``count`` of ``keys``, smallest first.

    It merges sorted runs of 1, 2, 4, ... indices, back and forth between ``order`` and ``buffer``.
    Both must have at least ``count`` entries.
    """
    for i in range(count):
        order[i] = i
    run_length = 1
    while run_length < count:
        _merge_runs(keys, count, run_length, order, buffer)
        _merge_runs(keys, count, 2 * run_length, buffer, order)
        run_length *= 4


@kernel_helper
def _merge_runs(keys: Floats, count: int, run_length: int, source: Ints, target: Ints) -> None:
    """Merge each pair of neighbouring sorted runs in ``source`` into one run in ``target``."""
    for start in range(0, count, 2 * run_length):
        middle = min(start + run_length, count)
        end = min(start + 2 * run_length, count)
        left, right = start, middle
        for i in range(start, end):
            # On equal keys the left run goes first, which makes the sort stable.
            if right == end or (left < middle and keys[source[left]] <= keys[source[right]]):
                target[i] = source[left]
                left += 1
            else:
                target[i] = source[right]
                right += 1
