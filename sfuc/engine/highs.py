"""Build linear and integer programmes from arrays and hand them to HiGHS."""

from collections.abc import Iterable
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from sfuc.common.arrays import Floats, Ints

NO_COLUMN = -1  # a term with this column is left out of its row


class Programme:
    """A minimisation, grown a whole array of columns or rows at a time."""

    def __init__(self, **options: object) -> None:
        self.highs: Any = highspy.Highs()
        # Feasibility jump takes longer to set up than a small case takes to solve.
        self.set(output_flag=False, mip_heuristic_run_feasibility_jump=False, **options)

    def set(self, **options: object) -> None:
        """Set HiGHS options."""
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses {name}={value!r}")

    def columns(self, cost: ArrayLike, low: ArrayLike, high: ArrayLike) -> Ints:
        """Add columns in the shape of the arguments, and return their indices in that shape."""
        shaped = np.broadcast_arrays(cost, low, high)
        first, count, none = self.highs.getNumCol(), shaped[0].size, np.zeros(0, dtype=np.int32)
        self.highs.addCols(count, *map(_flat, shaped), 0, none, none, np.zeros(0))
        return np.arange(first, first + count).reshape(shaped[0].shape)

    def set_cost(self, columns: Ints, cost: ArrayLike) -> None:
        """Change the cost of existing columns."""
        costs = _flat(np.broadcast_to(cost, columns.shape))
        self.highs.changeColsCost(columns.size, columns.ravel().astype(np.int32), costs)

    def set_bounds(self, columns: Ints, low: ArrayLike, high: ArrayLike) -> None:
        """Change the bounds of existing columns."""
        indices = columns.ravel().astype(np.int32)
        self.highs.changeColsBounds(columns.size, indices, _flat(low), _flat(high))

    def make_integer(self, columns: Ints) -> None:
        """Restrict columns to whole numbers."""
        flags = np.full(columns.size, int(highspy.HighsVarType.kInteger), dtype=np.uint8)
        self.highs.changeColsIntegrality(columns.size, columns.ravel().astype(np.int32), flags)

    def rows(
        self, low: ArrayLike, high: ArrayLike, terms: Iterable[tuple[Ints, Ints, ArrayLike]]
    ) -> None:
        """Add rows with these bounds. Each term is (row among them, column, coefficient)."""
        from scipy.sparse import csr_array  # slow to import, and a merit order never needs it

        lows, highs = map(_flat, np.broadcast_arrays(low, high))
        parts = [[part.ravel() for part in np.broadcast_arrays(*term)] for term in terms]
        row, column, value = (np.concatenate(each) for each in zip(*parts, strict=True))
        kept = (column != NO_COLUMN) & (value != 0)
        shape = (len(lows), self.highs.getNumCol())
        matrix = csr_array((_flat(value[kept]), (row[kept], column[kept])), shape=shape)
        starts, indices = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
        status = self.highs.addRows(
            len(lows), lows, highs, matrix.nnz, starts, indices, matrix.data
        )
        if status == highspy.HighsStatus.kError:
            raise ArithmeticError("HiGHS cannot hold the case's numbers")

    def values(self) -> Floats:
        """Each column's value in the last solution."""
        return np.array(self.highs.getSolution().col_value)


def _flat(values: ArrayLike) -> Floats:
    return np.ascontiguousarray(values, dtype=float).ravel()
