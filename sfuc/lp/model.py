"""Build linear and integer programmes from arrays and hand them to HiGHS."""

from collections.abc import Callable, Iterable
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from sfuc.common.arrays import Floats, Ints
from sfuc.lp.worker import Call, make
from sfuc.runtime.control import Control, TimeUp

Entries = tuple[Any, Any, Any]  # rows, columns and coefficients, which broadcast together
NO_COLUMN = -1  # a term with this column is left out of its row
_BRIEF_COLUMNS = 20_000  # so few that a solve needs no clock
_LONG_COLUMNS = 200_000  # so many that a second's grace would not see it finished
_REPORT_SECONDS = 2.0


class LinearModel:
    """A minimisation, grown a whole array of columns or rows at a time.

    It is kept as the ``calls`` that HiGHS needs, so that another process can make them.
    """

    def __init__(self, **options: object) -> None:
        self.calls: list[Call] = []
        self.column_count = self.row_count = 0
        self.duals, self.objective = np.zeros(0), 0.0  # after ``solve``; the duals are the rows'
        self._highs: Any = None
        # Feasibility jump takes longer to set up than a small case takes to solve.
        self.set_options(output_flag=False, mip_heuristic_run_feasibility_jump=False, **options)

    def set_options(self, **options: object) -> None:
        """Set HiGHS options."""
        self.calls += [("setOptionValue", option) for option in options.items()]

    def add_columns(self, cost: ArrayLike, low: ArrayLike, high: ArrayLike) -> Ints:
        """Add columns in the shape of the arguments, and return their indices in that shape."""
        shaped = np.broadcast_arrays(cost, low, high)
        count, none = shaped[0].size, np.zeros(0, dtype=np.int32)
        self.calls.append(("addCols", (count, *map(_flat, shaped), 0, none, none, np.zeros(0))))
        self.column_count += count
        return np.arange(self.column_count - count, self.column_count).reshape(shaped[0].shape)

    def set_cost(self, columns: Ints, cost: ArrayLike) -> None:
        """Change the cost of existing columns."""
        self._for("changeColsCost", columns, _flat(np.broadcast_to(cost, columns.shape)))

    def set_bounds(self, columns: Ints, low: ArrayLike, high: ArrayLike) -> None:
        """Change the bounds of existing columns."""
        self._for("changeColsBounds", columns, _flat(low), _flat(high))

    def make_integer(self, columns: Ints) -> None:
        """Restrict columns to whole numbers."""
        flags = np.full(columns.size, int(highspy.HighsVarType.kInteger), dtype=np.uint8)
        self._for("changeColsIntegrality", columns, flags)

    def set_start(self, columns: Ints, values: ArrayLike) -> None:
        """Give part of a solution to set out from. Any later change drops it."""
        self._for("setSolution", columns, _flat(values))

    def _for(self, name: str, columns: Ints, *values: ArrayLike) -> None:
        self.calls.append((name, (columns.size, columns.ravel().astype(np.int32), *values)))

    def matrix(self, height: int, terms: Iterable[Entries]) -> Any:
        """A sparse matrix over the columns so far."""
        from scipy.sparse import csr_array  # slow to import, and a merit order never needs it

        parts = [[part.ravel() for part in np.broadcast_arrays(*term)] for term in terms]
        row, column, value = (np.concatenate(each) for each in zip(*parts, strict=True))
        kept = (column != NO_COLUMN) & (value != 0)
        return csr_array(
            (_flat(value[kept]), (row[kept], column[kept])), (height, self.column_count)
        )

    def add_rows(self, low: ArrayLike, high: ArrayLike, terms: Iterable[Entries]) -> Ints:
        """Add rows with these bounds and terms, as for ``matrix``, and return their indices."""
        lows, highs = map(_flat, np.broadcast_arrays(low, high))
        matrix = self.matrix(len(lows), terms)
        starts, indices = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
        self.calls.append(
            ("addRows", (len(lows), lows, highs, matrix.nnz, starts, indices, matrix.data))
        )
        self.row_count += len(lows)
        return np.arange(self.row_count - len(lows), self.row_count)

    def solve(self, control: Control) -> tuple[Floats, Floats]:
        """A linear programme's values and reduced costs, going on from its last solution."""
        if self._highs is None:
            self._highs = highspy.Highs()
            if self.column_count > _BRIEF_COLUMNS:
                self._highs.cbSimplexInterrupt.subscribe(
                    _watcher(control, 1.0 * (self.column_count < _LONG_COLUMNS))
                )
        highs, calls, self.calls = self._highs, self.calls, []
        make(highs, calls)
        highs.run()
        if (status := highs.getModelStatus()) == highspy.HighsModelStatus.kInterrupt:
            raise TimeUp
        if status != highspy.HighsModelStatus.kOptimal:
            raise ArithmeticError(f"HiGHS could not dispatch: {highs.modelStatusToString(status)}")
        solution = highs.getSolution()
        self.duals, self.objective = np.array(solution.row_dual), highs.getObjectiveValue()
        return np.array(solution.col_value), np.array(solution.col_dual)


def _watcher(control: Control, grace: float) -> Callable[[Any], None]:
    over, told = control.overtime(grace), control.elapsed

    def look(event: Any) -> None:
        nonlocal told
        if control.elapsed > told + _REPORT_SECONDS:
            told = control.elapsed
            control.report("Dispatch, with ramps")
        event.interrupt(over())

    return look


def _flat(values: ArrayLike) -> Floats:
    return np.ascontiguousarray(values, dtype=float).ravel()
