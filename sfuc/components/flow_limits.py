"""The network's constraint: each line's flow stays within its limit.

Few flow limits ever bind, so a model starts with none. It is solved, the violated limits are
added, and it is solved again until there are no more (constraint generation).
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.base import Injection
from sfuc.components.network import DCNetwork
from sfuc.lp.model import Entries, LinearModel

_VIOLATION_MW = 1e-5  # a limit is added when the flow is this far above it
_SMALLEST_PTDF = 1e-9  # HiGHS would drop a smaller coefficient
# Lines in series are overloaded together, and relieving the worst few often relieves the rest.
_MAX_NEW_LIMITS_AN_HOUR = 20
_NO_ROW = -1


class FlowLimits:
    """The flow limits of one model.

    Args:
        model: The model, which already has the columns of ``injections``.
        network: The lines.
        injections: All that puts power into the grid and depends on the model's variables.
        fixed_supply: MW that do not depend on them, (buses, hours).
        overload_penalty: $ for each MW above a limit, or ``None`` if the limits are hard.

    Attributes:
        rows: The model's row for each line and hour, where ``in_model`` is set.
    """

    def __init__(
        self,
        model: LinearModel,
        network: DCNetwork,
        injections: Iterable[Injection],
        fixed_supply: Floats,
        overload_penalty: float | None,
    ) -> None:
        self._model = model
        self._network = network
        self._fixed_supply = fixed_supply
        self._overload_penalty = overload_penalty
        self._hours = fixed_supply.shape[1]
        self.rows = np.full((network.line_count, self._hours), _NO_ROW)
        # A sparse matrix that turns a solution into the MW at each bus in each hour.
        self._supply = self._supply_matrix(injections) if network.line_count else None

    @property
    def in_model(self) -> Bools:
        """The lines and hours whose limit has been added."""
        return self.rows != _NO_ROW

    def add(self, wanted: Bools) -> None:
        """Add the flow limit of each line l in each hour t that is ``wanted``, (lines, hours).

            -limit[l] <= sum over buses b of ptdf_to_load[l, b, t] * supply[b, t] <= limit[l]

        With an overload penalty, a slack variable on each side lets the flow go further.
        """
        network = self._network
        line, hour = np.nonzero(wanted & ~self.in_model & np.isfinite(network.limit))
        if not len(line):
            return
        ptdf = self._sparse_ptdf(line, hour)
        flow = (ptdf @ self._supply).tocoo()
        terms: list[Entries] = [(flow.row, flow.col, flow.data)]
        if self._overload_penalty is not None:
            penalty = np.full((2, len(line)), self._overload_penalty)
            overload = self._model.add_columns(penalty, 0.0, np.inf)
            terms.append((np.arange(len(line)), overload, [[1.0], [-1.0]]))
        limit, fixed_flow = network.limit[line, 0], ptdf @ self._fixed_supply.ravel()
        self.rows[line, hour] = self._model.add_rows(-limit - fixed_flow, limit - fixed_flow, terms)

    def add_violated(self, values: Floats) -> bool:
        """Add each hour's most violated limits, for a solution's column ``values``.

        Returns:
            Whether any limit was added, so that the model must be solved again.
        """
        flows, limit = np.abs(self.flows(values)), self._network.limit
        violated = (flows > limit + _VIOLATION_MW) & ~self.in_model
        excess = np.where(violated, flows - limit, 0.0)
        smallest_of_worst = np.sort(excess, axis=0)[-_MAX_NEW_LIMITS_AN_HOUR:][:1]
        self.add(violated & (excess >= smallest_of_worst))
        return bool(violated.any())

    def include(self, injection: Injection) -> None:
        """Count the ``injection`` of new columns in the flows, and in limits that come later."""
        if self._supply is not None:
            self._supply.resize((self._fixed_supply.size, self._model.column_count))
            self._supply += self._supply_matrix([injection])

    def flows(self, values: Floats) -> Floats:
        """The MW on each line, (lines, hours), for a solution's column ``values``."""
        if self._supply is None:
            return np.zeros(self.rows.shape)
        supply = self._supply @ values[: self._supply.shape[1]]
        return self._network.flows(self._fixed_supply + supply.reshape(self._fixed_supply.shape))

    def tables(self, values: Floats, duals: Floats) -> dict[str, Floats]:
        """The network's result tables, (lines, hours), for column ``values`` and row ``duals``."""
        flows = self.flows(values)
        return {
            "flows": flows,
            "overload": self._network.overloads(flows),
            "line_prices": np.where(self.in_model, 0.0 - duals[self.rows], 0.0),
        }

    def _supply_matrix(self, injections: Iterable[Injection]) -> Any:
        entries = (
            (each.bus * self._hours + each.hour, each.columns, each.mw) for each in injections
        )
        return self._model.matrix(self._fixed_supply.size, entries)

    def _sparse_ptdf(self, line: Ints, hour: Ints) -> Any:
        """A row for each pair of a line and an hour, over the rows of the supply matrix."""
        from scipy.sparse import csr_array  # slow to import, and one bus never needs it

        ptdf = self._network.ptdf_to_load(line, hour)
        pair, bus = np.nonzero(np.abs(ptdf) > _SMALLEST_PTDF)
        positions = pair, bus * self._hours + hour[pair]
        return csr_array((ptdf[pair, bus], positions), shape=(len(line), self._fixed_supply.size))
