"""Build an LP or a MILP from NumPy arrays, and hand it to the HiGHS solver.

A variable is a column and a constraint is a row. ``add_columns`` returns the new columns' indices
in the shape of its arguments, so that a variable ``x[unit, hour]`` is a table of indices.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from sfuc.common.arrays import Floats, Ints
from sfuc.lp.worker import Call, apply_calls
from sfuc.runtime.control import Control, TimeUp

Entries = tuple[Any, Any, Any]  # rows, columns and coefficients, which broadcast together
Term = tuple[Ints, ArrayLike]  # a table of columns, and coefficients that broadcast over it
NO_COLUMN = -1  # a term with this column is left out of its row

_QUICK_COLUMNS = 20_000  # an LP this small is solved without looking at the clock
_SLOW_COLUMNS = 200_000  # an LP this large would not finish in one more second
_REPORT_SECONDS = 2.0


class InfeasibleModelError(ArithmeticError):
    """HiGHS has proved that a model has no solution."""


class LinearModel:
    """A minimisation problem, built a whole array of columns or rows at a time.

    Args:
        **options: HiGHS options.

    Attributes:
        calls: What HiGHS has yet to be told. Keeping the model as calls lets another process
            solve it.
        duals: After ``solve``, the shadow price of each row.
        objective: After ``solve``, the value of the objective.
    """

    def __init__(self, **options: object) -> None:
        self.calls: list[Call] = []
        self.column_count = 0
        self.row_count = 0
        self.duals = np.zeros(0)
        self.objective = 0.0
        self._highs: Any = None
        # Feasibility jump takes longer to set up than a small case takes to solve.
        self.set_options(output_flag=False, mip_heuristic_run_feasibility_jump=False, **options)

    def set_options(self, **options: object) -> None:
        """Set HiGHS options, by their names in HiGHS."""
        self.calls += [("setOptionValue", option) for option in options.items()]

    def add_columns(self, cost: ArrayLike, low: ArrayLike, high: ArrayLike) -> Ints:
        """Add variables with an objective coefficient ``cost`` and bounds ``low`` and ``high``.

        Returns:
            The new columns' indices, in the shape to which the three arguments broadcast.
        """
        shaped = np.broadcast_arrays(cost, low, high)
        first, count = self.column_count, shaped[0].size
        no_indices = np.zeros(0, dtype=np.int32)
        no_entries = 0, no_indices, no_indices, np.zeros(0)
        self.calls.append(("addCols", (count, *map(_flat, shaped), *no_entries)))
        self.column_count += count
        return np.arange(first, self.column_count).reshape(shaped[0].shape)

    def set_cost(self, columns: Ints, cost: ArrayLike) -> None:
        """Change the objective coefficients of ``columns`` to ``cost``, which broadcasts."""
        self._call_for("changeColsCost", columns, _flat(np.broadcast_to(cost, columns.shape)))

    def set_bounds(self, columns: Ints, low: ArrayLike, high: ArrayLike) -> None:
        """Change the bounds of ``columns``. ``low`` and ``high`` have the same shape."""
        self._call_for("changeColsBounds", columns, _flat(low), _flat(high))

    def make_integer(self, columns: Ints) -> None:
        """Restrict ``columns`` to whole numbers."""
        flags = np.full(columns.size, int(highspy.HighsVarType.kInteger), dtype=np.uint8)
        self._call_for("changeColsIntegrality", columns, flags)

    def set_start(self, columns: Ints, values: ArrayLike) -> None:
        """Give a MILP a warm start: ``values`` for some ``columns``. Any later change drops it."""
        self._call_for("setSolution", columns, _flat(values))

    def _call_for(self, name: str, columns: Ints, *values: ArrayLike) -> None:
        self.calls.append((name, (columns.size, columns.ravel().astype(np.int32), *values)))

    def matrix(self, height: int, terms: Iterable[Entries]) -> Any:
        """The ``terms`` as a sparse matrix of ``height`` rows, over the columns so far."""
        from scipy.sparse import csr_array  # slow to import, and a merit order never needs it

        parts = [[part.ravel() for part in np.broadcast_arrays(*term)] for term in terms]
        row, column, value = (np.concatenate(each) for each in zip(*parts, strict=True))
        kept = (column != NO_COLUMN) & (value != 0)
        return csr_array(
            (_flat(value[kept]), (row[kept], column[kept])), (height, self.column_count)
        )

    def add_rows(self, low: ArrayLike, high: ArrayLike, terms: Iterable[Entries]) -> Ints:
        """Add the constraints ``low[r] <= sum of the entries in row r <= high[r]``.

        Args:
            low: Lower bounds. Broadcast with ``high``, they give the number of rows.
            high: Upper bounds.
            terms: (rows, columns, coefficients), with the new rows counted from 0. Entries that
                share a row are summed, which is how a sum over units is written.

        Returns:
            The new rows' indices, as in ``duals``.
        """
        lows, highs = map(_flat, np.broadcast_arrays(low, high))
        first, count = self.row_count, len(lows)
        matrix = self.matrix(count, terms)
        starts, indices = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
        self.calls.append(
            ("addRows", (count, lows, highs, matrix.nnz, starts, indices, matrix.data))
        )
        self.row_count += count
        return np.arange(first, self.row_count)

    def add_constraints(
        self,
        terms: Sequence[Term],
        *,
        at_least: ArrayLike = -np.inf,
        at_most: ArrayLike = np.inf,
        where: ArrayLike = True,
    ) -> None:
        """Add one constraint for each entry of a table, such as one for each unit and hour.

            at_least[i, t] <= sum over terms of coefficient[i, t] * column[i, t] <= at_most[i, t]

        Args:
            terms: (columns, coefficients). All tables of columns have one shape, over which the
                coefficients and the other arguments broadcast.
            at_least: The lower bounds.
            at_most: The upper bounds.
            where: The entries that get a constraint.
        """
        chosen = np.broadcast_to(np.asarray(where, dtype=bool), terms[0][0].shape)
        if not chosen.any():
            return

        def pick(table: ArrayLike) -> Any:
            return np.broadcast_to(table, chosen.shape)[chosen]

        row = np.arange(np.count_nonzero(chosen))
        entries = ((row, columns[chosen], pick(coefficient)) for columns, coefficient in terms)
        self.add_rows(pick(at_least), pick(at_most), entries)

    def solve(self, control: Control) -> tuple[Floats, Floats]:
        """Solve in this thread, starting from the last solution if there was one.

        This is for LPs and for tiny MILPs, whose duals and reduced costs mean nothing.
        ``worker.py`` solves the other MILPs.

        Returns:
            Each column's value, and each column's reduced cost.

        Raises:
            TimeUp: If the LP is large and ``control`` runs out of time.
            InfeasibleModelError: If the model has no solution.
            ArithmeticError: If HiGHS finds no optimum for any other reason.
        """
        if self._highs is None:
            self._highs = self._new_solver(control)
        highs = self._highs
        calls, self.calls = self.calls, []
        apply_calls(highs, calls)
        highs.run()
        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInterrupt:
            raise TimeUp
        if status != highspy.HighsModelStatus.kOptimal:
            message = f"HiGHS found no optimum: {highs.modelStatusToString(status)}"
            if status == highspy.HighsModelStatus.kInfeasible:
                raise InfeasibleModelError(message)
            raise ArithmeticError(message)
        solution = highs.getSolution()
        self.duals = np.array(solution.row_dual)
        self.objective = highs.getObjectiveValue()
        return np.array(solution.col_value), np.array(solution.col_dual)

    def _new_solver(self, control: Control) -> Any:
        highs = highspy.Highs()
        if self.column_count > _QUICK_COLUMNS:
            grace_seconds = 1.0 if self.column_count < _SLOW_COLUMNS else 0.0
            highs.cbSimplexInterrupt.subscribe(_interrupt_callback(control, grace_seconds))
        return highs


def lagged(columns: Ints, lag: int = 1) -> Ints:
    """The table ``x[i, t - lag]`` of a table of ``columns`` ``x[i, t]``, with t the hour.

    A negative ``lag`` looks ahead. Hours outside the horizon get ``NO_COLUMN``.
    """
    source = np.arange(columns.shape[1]) - lag
    inside = (source >= 0) & (source < columns.shape[1])
    return np.where(inside, columns[:, np.where(inside, source, 0)], NO_COLUMN)


def values_of(columns: Ints, values: Floats) -> Floats:
    """What a solution's ``values`` are in a table of ``columns``, with 0 for ``NO_COLUMN``."""
    return np.where(columns == NO_COLUMN, 0.0, values[columns])


def _interrupt_callback(control: Control, grace_seconds: float) -> Callable[[Any], None]:
    """A HiGHS callback that reports progress, and stops the simplex method once time is up."""
    is_over = control.overtime(grace_seconds)
    last_report = control.elapsed

    def callback(event: Any) -> None:
        nonlocal last_report
        if control.elapsed > last_report + _REPORT_SECONDS:
            last_report = control.elapsed
            control.report("Solving a large LP")
        event.interrupt(is_over())

    return callback


def _flat(values: ArrayLike) -> Floats:
    return np.ascontiguousarray(values, dtype=float).ravel()
