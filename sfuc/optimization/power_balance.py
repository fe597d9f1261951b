"""Plants, stores, shedding and lines in a programme: a dispatch, a plan or the MILP."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.assets import Assets
from sfuc.lp.model import NO_COLUMN, LinearModel
from sfuc.records import Resources

Feed = tuple[Ints, Ints, Ints, Any]  # buses, hours, columns, and the MW for each unit of them

_OVER_MW = 1e-5  # a flow this far beyond its limit is an overload
_NEARLY_FULL = 0.9
_WEAR = 1e-5  # $/MWh, so that a store does not cycle where that gains nothing
_NO_EFFECT = 1e-9  # a shift factor that HiGHS would drop


class Terms(NamedTuple):
    """What a programme pays. Limits with no price are hard.

    A ``tidy`` one does not cycle stores for nothing, so its objective is no bound.
    """

    costed: bool = True
    tidy: bool = False
    overload: float | None = None  # for each MW beyond a line's limit
    unfilled: float | None = None  # for each MWh short of a store's final energy


class Balance:
    """Ties the ``thermal`` column of each hour to the demand, with all else that can supply it.

    ``units`` say which columns supply which bus, beyond the ``fixed`` MW of buses by hours. Few
    limits ever bind, so a line's row for an hour is added only once it is ``watched``.
    """

    def __init__(
        self,
        lp: LinearModel,
        assets: Assets,
        demand: Floats,
        thermal: Ints,
        units: Iterable[Feed],
        terms: Terms,
        fixed: Floats | float = 0.0,
    ) -> None:
        self.lp, self.assets, self.terms, self.fixed = lp, assets, terms, fixed
        grid, plants, hour = assets.grid, assets.plants, np.arange(len(demand))
        # Plants of one cost at one bus are one column, and share its curtailment.
        kinds, pool = np.unique(np.stack([plants.cost, plants.bus], 1), axis=0, return_inverse=True)
        self._pool = pool.ravel()
        self._ends = [_sums(self._pool, table, len(kinds)) for table in plants[:2]]
        self._plants = lp.add_columns(terms.costed * kinds[:, :1], *self._ends)
        self._charge, self._discharge, self.unfilled = self._add_stores(hour)
        self._shed = np.full(grid.load_share.shape, NO_COLUMN)
        if assets.shedding_cost is not None:
            self._shed = lp.add_columns(
                terms.costed * assets.shedding_cost, 0.0, grid.load_share * demand
            )
        others: list[Feed] = [
            (kinds[:, 1:].astype(np.int64), hour, self._plants, 1.0),
            (assets.store_bus[:, None], hour, self._discharge, 1.0),
            (assets.store_bus[:, None], hour, self._charge, -1.0),
            (np.arange(len(grid.load_share))[:, None], hour, self._shed, 1.0),
        ]
        whole = [(hour, thermal, 1.0), *(feed[1:] for feed in others)]
        self._rows = lp.add_rows(demand - assets.free[1], demand - assets.free[0], whole)
        self._line_rows = np.full((len(grid.limit), len(hour)), -1)
        if len(grid.limit):
            feeds = ((bus * len(hour) + k, at, mw) for bus, k, at, mw in (*units, *others))
            self._supply = lp.matrix(grid.load_share.size, feeds)

    @property
    def watched(self) -> Bools:
        """The lines and hours that have a row."""
        return self._line_rows >= 0

    def _add_stores(self, hour: Ints) -> tuple[Ints, Ints, Ints]:
        lp, terms, store = self.lp, self.terms, self.assets.stores
        zeros = np.zeros((len(store.p_max), len(hour)))
        charge = lp.add_columns(zeros, 0.0, store.max_charge)
        wear = terms.costed * store.cost_linear + terms.tidy * _WEAR
        discharge = lp.add_columns(zeros + wear, 0.0, store.p_max)
        energy = lp.add_columns(zeros, store.energy_min, store.energy_max)
        row, opening = (
            np.arange(zeros.size).reshape(zeros.shape),
            store.initial_state_of_charge * (hour == 0),
        )
        flow = [(row, charge, -store.charge_efficiency), (row[:, 1:], energy[:, :-1], -1.0)]
        flow += [(row, discharge, 1 / store.discharge_efficiency), (row, energy, 1.0)]
        lp.add_rows(opening, opening, flow)
        ratio = store.p_max / np.where(store.max_charge > 0, store.max_charge, np.inf)
        lp.add_rows(-np.inf, zeros + store.p_max, [(row, charge, ratio), (row, discharge, 1.0)])
        each, soft = np.arange(len(zeros)), terms.unfilled is not None
        unfilled = lp.add_columns(
            zeros[:, 0] + (terms.unfilled or 0.0), 0.0, np.inf if soft else 0.0
        )
        lp.add_rows(
            store.final_state_of_charge, np.inf, [(each, energy[:, -1], 1.0), (each, unfilled, 1.0)]
        )
        return charge, discharge, unfilled

    def watch(self, wanted: Bools) -> None:
        """Keep those lines within their limits in those hours."""
        from scipy.sparse import csr_array

        grid, lp = self.assets.grid, self.lp
        line, hour = np.nonzero(wanted & ~self.watched & np.isfinite(grid.limit))
        if not len(line):
            return
        factors = grid.ptdf_to_load(line, hour)
        row, bus = np.nonzero(np.abs(factors) > _NO_EFFECT)
        cells = row, bus * wanted.shape[1] + hour[row]
        picked = csr_array((factors[row, bus], cells), shape=(len(line), grid.load_share.size))
        entries = (picked @ self._supply).tocoo()
        terms = [(entries.row, entries.col, entries.data)]
        if self.terms.overload is not None:
            beyond = lp.add_columns(np.full((2, len(line)), self.terms.overload), 0.0, np.inf)
            terms.append((np.arange(len(line)), beyond, [[1.0], [-1.0]]))
        limit, given = grid.limit[line, 0], picked @ (self.fixed + 0 * grid.load_share).ravel()
        self._line_rows[line, hour] = lp.add_rows(-limit - given, limit - given, terms)

    def watch_broken(self, values: Floats) -> bool:
        """Watch what a solution overloads, and say whether there was any."""
        flows, limit = np.abs(self.flows(values)), self.assets.grid.limit
        broken = (flows > limit + _OVER_MW) & ~self.watched
        # Lines in series are overloaded together, and the worst few often relieve the rest.
        worst = np.sort(np.where(broken, flows - limit, 0.0), axis=0)[-20:][:1]
        self.watch(broken & (flows - limit >= worst))
        return bool(broken.any())

    def flows(self, values: Floats) -> Floats:
        """Lines by hours, in a solution."""
        grid = self.assets.grid
        if not len(grid.limit):
            return np.zeros(self._line_rows.shape)
        supply = self._supply @ values[: self._supply.shape[1]]
        return grid.flows(self.fixed + supply.reshape(grid.load_share.shape))

    def read(self, values: Floats, duals: Floats | None = None) -> Resources:
        """A solution, with prices where it has ``duals``."""
        assets, (low, high), plants = self.assets, self._ends, self.assets.plants
        duals = np.append(np.zeros(self.lp.row_count) if duals is None else duals, 0.0)
        taken = ((values[self._plants] - low) / np.where(high > low, high - low, 1.0)).clip(0, 1)
        charge, discharge = values[self._charge].clip(0), values[self._discharge].clip(0)
        store, flows = assets.stores, self.flows(values)
        gain = charge * store.charge_efficiency - discharge / store.discharge_efficiency
        energy_price, line_prices = duals[self._rows] + 0.0, 0.0 - duals[self._line_rows]
        bus_prices = energy_price + assets.grid.congestion(line_prices)
        return Resources(
            renewable_power=plants.low + taken[self._pool] * (plants.high - plants.low),
            charge=charge + 0.0,
            discharge=discharge + 0.0,
            energy=store.initial_state_of_charge + gain.cumsum(axis=1),
            shed=np.append(values, 0.0)[self._shed].clip(0) + 0.0,
            flows=flows,
            overload=overloads(assets, flows),
            energy_price=energy_price,
            bus_prices=np.fmin(bus_prices, np.array(assets.shedding_cost, dtype=float)),
            line_prices=line_prices,
        )


def overloads(assets: Assets, flows: Floats) -> Floats:
    """The MW by which flows exceed their limits, beyond rounding."""
    over = np.abs(flows) - assets.grid.limit
    return np.where(over > 10 * _OVER_MW, over, 0.0)


def nearly_full(assets: Assets, flows: Floats) -> Bools:
    """The lines and hours that a similar schedule may well overload."""
    return np.abs(flows) >= _NEARLY_FULL * assets.grid.limit


def _sums(group: Ints, table: Floats, count: int) -> Floats:
    sums = np.zeros((count, table.shape[1]))
    np.add.at(sums, group, table)
    return sums
