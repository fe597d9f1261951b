"""The lossless DC network, as shift factors."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sfuc.case import Case, Line
from sfuc.common.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class DCNetwork:
    """One bus and no lines where the case has no network. A blank limit is infinite."""

    ptdf: Floats  # lines by buses: the flow from a MW that enters there and leaves at the first
    limit: Floats  # a column
    load_share: Floats  # buses by hours: of the demand

    def flows(self, supply: Floats) -> Floats:
        """Lines by hours, where each bus supplies that much and the demand takes it all."""
        return self.ptdf @ (supply - self.load_share * supply.sum(axis=0))

    def ptdf_to_load(self, lines: Ints, hours: Ints) -> Floats:
        """For each pair of a line and an hour, its flow for each MW that a bus sends the demand."""
        rows = self.ptdf[lines]
        return rows - (rows * self.load_share.T[hours]).sum(axis=1, keepdims=True)

    def congestion(self, line_prices: Floats) -> Floats:
        """Buses by hours: what the lines' prices add to the energy price."""
        raw = -self.ptdf.T @ line_prices
        return raw - (raw * self.load_share).sum(axis=0)


def network_of(case: Case) -> DCNetwork:
    """The case's network."""
    limit = np.array([line.limit for line in case.lines], dtype=float)[:, None]
    shift = _shift_factors(case.bus_names, tuple(map(_wiring, case.lines)))
    return DCNetwork(shift, np.where(np.isnan(limit), np.inf, limit), case.bus_shares())


def _wiring(line: Line) -> tuple[str, str, float]:
    return line.from_bus, line.to_bus, line.reactance


@lru_cache(maxsize=4)
def _shift_factors(buses: tuple[str, ...], lines: tuple[tuple[str, str, float], ...]) -> Floats:
    shift = np.zeros((len(lines), len(buses)))
    if not lines:
        return shift
    from scipy.sparse import csc_array  # slow to import, and one bus never needs it
    from scipy.sparse.linalg import splu

    place = {name: b for b, name in enumerate(buses)}
    ends = [place[name] for line in lines for name in line[:2]]
    cells = np.arange(len(lines)).repeat(2), ends
    incidence = csc_array((np.tile([1.0, -1.0], len(lines)), cells), shape=shift.shape)[:, 1:]
    weighted = csc_array(incidence * (1 / np.array([[line[2]] for line in lines])))
    shift[:, 1:] = splu(csc_array(incidence.T @ weighted)).solve(weighted.T.toarray()).T
    return shift
