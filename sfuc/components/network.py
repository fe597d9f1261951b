"""The transmission network, as a lossless DC power flow.

Flows are linear in the injections, through the power transfer distribution factors (PTDFs, or
shift factors). The flow limits that use them are in ``flow_limits.py``.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, Ints, read_only, sum_by_group

_OVERLOAD_MW = 1e-4  # a smaller excess over a flow limit is rounding
_NEARLY_FULL = 0.9  # of the flow limit


@dataclass(frozen=True, eq=False)
class DCNetwork:
    """A case's network. A case without lines has one bus."""

    # (lines, buses): the flow for each MW that enters at the bus and leaves at the first bus
    ptdf: Floats
    limit: Floats  # MW in either direction, (lines, 1); infinite where there is none
    load_share: Floats  # each bus's share of the demand, (buses, hours)

    @property
    def line_count(self) -> int:
        """The number of lines."""
        return len(self.limit)

    def sum_by_bus(self, power: Floats, bus: Ints) -> Floats:
        """Add up the MW at each bus, (buses, hours).

        Args:
            power: The MW of some sources, such as the thermal units, (sources, hours).
            bus: The index of each source's bus, (sources,).
        """
        return sum_by_group(power, bus, len(self.load_share))

    def flows(self, supply: Floats) -> Floats:
        """The MW on each line, (lines, hours), from its ``from_bus`` to its ``to_bus``.

            flow[l, t] = sum over buses b of ptdf[l, b] * (supply[b, t] - load[b, t])

        ``supply`` is MW, (buses, hours). The load is each hour's total supply, divided among the
        buses by ``load_share``, so the injections always balance.
        """
        return self.ptdf @ (supply - self.load_share * supply.sum(axis=0))

    def ptdf_to_load(self, lines: Ints, hours: Ints) -> Floats:
        """PTDFs with the load as the reference: the flow for each MW that a bus sends to the load.

        Args:
            lines: The index of a line, for each pair of a line and an hour.
            hours: The index of the hour in each pair, since the load's shares change by the hour.

        Returns:
            MW of flow for each MW injected, (pairs, buses).
        """
        rows = self.ptdf[lines]
        return rows - (rows * self.load_share.T[hours]).sum(axis=1, keepdims=True)

    def congestion(self, line_prices: Floats) -> Floats:
        """The congestion part of each locational marginal price (LMP), in $/MWh, (buses, hours).

            congestion[b, t] = -sum over lines l of ptdf_to_load[l, b, t] * line_prices[l, t]

        ``line_prices`` are the shadow prices of the flow limits in $/MWh, (lines, hours). Each has
        the sign of its line's flow, and is 0 where the limit does not bind.
        """
        against_first_bus = -self.ptdf.T @ line_prices
        return against_first_bus - (against_first_bus * self.load_share).sum(axis=0)

    def overloads(self, flows: Floats) -> Floats:
        """The MW by which ``flows`` (lines, hours) exceed their limits; 0 where they do not."""
        excess = np.abs(flows) - self.limit
        return np.where(excess > _OVERLOAD_MW, excess, 0.0)

    def nearly_full(self, flows: Floats) -> Bools:
        """Where ``flows`` (lines, hours) are so high that a similar schedule may overload them."""
        return np.abs(flows) >= _NEARLY_FULL * self.limit


def network_of(case: Case) -> DCNetwork:
    """The network of ``case``."""
    limit = np.array([line.limit for line in case.lines], dtype=float)[:, None]
    branches = tuple((line.from_bus, line.to_bus, line.reactance) for line in case.lines)
    return DCNetwork(
        ptdf=_ptdf_matrix(case.bus_names, branches),
        limit=np.where(np.isnan(limit), np.inf, limit),
        load_share=case.bus_shares(),
    )


def bus_indices(case: Case, rows: Sequence[Any]) -> Ints:
    """The index in ``case.bus_names`` of the ``bus`` of each of ``rows``, such as the units."""
    if not case.lines:
        return np.zeros(len(rows), dtype=np.int64)
    index = {name: b for b, name in enumerate(case.bus_names)}
    return np.array([index[row.bus] for row in rows], dtype=np.int64)


@lru_cache(maxsize=4)
def _ptdf_matrix(buses: tuple[str, ...], branches: tuple[tuple[str, str, float], ...]) -> Floats:
    """PTDF = B A (A' B A)^-1, with the first bus as the slack bus.

    A is the incidence matrix of lines and buses without the slack bus, and B has the lines'
    susceptances on its diagonal. Each branch is (from bus, to bus, reactance).
    """
    ptdf = np.zeros((len(branches), len(buses)))
    if not branches:
        return read_only(ptdf)
    from scipy.sparse import csc_array  # slow to import, and one bus never needs it
    from scipy.sparse.linalg import splu

    index = {name: b for b, name in enumerate(buses)}
    line = np.arange(len(branches)).repeat(2)
    end = [index[bus] for from_bus, to_bus, _ in branches for bus in (from_bus, to_bus)]
    sign = np.tile([1.0, -1.0], len(branches))
    incidence = csc_array((sign, (line, end)), shape=ptdf.shape)[:, 1:]
    susceptance = 1 / np.array([[reactance] for _, _, reactance in branches])
    branch_matrix = csc_array(incidence * susceptance)
    bus_matrix = csc_array(incidence.T @ branch_matrix)
    ptdf[:, 1:] = splu(bus_matrix).solve(branch_matrix.T.toarray()).T
    return read_only(ptdf)
