"""What every stage of a solve holds: its schedule, the linearised costs, and any further tables.

Equation numbers and symbols are those of the SF paper.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Literal

import numpy as np

from sfuc.case.fields import RESULTS
from sfuc.common.arrays import Bools, Floats, Ints

Reading = Literal["published", "exact"]


@dataclass(frozen=True, eq=False)
class Blocks:
    """The piecewise linear costs of equations (18) to (23), with a row for each unit.

    Unit ``j`` has ``count[j]`` blocks, and empty ones pad its row. A unit with ``cost_points``
    keeps its own segments, and a linear cost needs only one.
    """

    base_cost: Floats  # the paper's A: $/h at p_min, (units,)
    edges: Floats  # T: MW from p_min to p_max, (units, blocks + 1)
    slopes: Floats  # lambda: incremental cost in $/MWh, (units, blocks)
    count: Ints  # (units,)
    error: Floats  # the most that the blocks lie above the true curve, $/h, (units,)


@dataclass(frozen=True, eq=False)
class Resources:
    """The schedule of every component but the thermal units, with the network's flows and prices.

    A table has no rows where the case has no such component. The locational marginal price
    (LMP) at bus b is

        bus_prices[b, t] = energy_price[t] - sum over lines l of ptdf[l, b, t] * line_prices[l, t]

    and at most the cost of shedding. Here ptdf[l, b, t] is the flow on line l for each MW that is
    injected at bus b and withdrawn at all buses, in proportion to their load.
    """

    renewable_power: Floats  # MW, (renewable plants, hours)
    charge: Floats  # MW, (storage units, hours)
    discharge: Floats  # MW, (storage units, hours)
    energy: Floats  # state of charge in MWh at the end of the hour, (storage units, hours)
    shed: Floats  # MW, (buses, hours)
    flows: Floats  # MW, (lines, hours)
    overload: Floats  # MW above the flow limit, (lines, hours)
    energy_price: Floats  # the shadow price of the power balance in $/MWh, (hours,)
    bus_prices: Floats  # LMPs in $/MWh, (buses, hours)
    line_prices: Floats  # shadow prices in $/MWh, with the sign of the flow, (lines, hours)
    other_tables: Mapping[str, Floats] = field(default_factory=dict)  # of any further component

    def table(self, name: str) -> Floats:
        """The table of that name, (rows, hours), whether it is a field or in ``other_tables``."""
        if name in self.other_tables:
            return self.other_tables[name]
        return getattr(self, name)

    @property
    def tables(self) -> dict[str, Floats]:
        """The tables of MW that ``check`` takes as keyword arguments."""
        injections = {name: self.table(name) for name, each in RESULTS.items() if each.injection}
        return {name: values for name, values in injections.items() if len(values)}

    def with_prices_of(self, other: "Resources") -> "Resources":
        """The same schedule, with the prices of ``other``."""
        return replace(
            self,
            energy_price=other.energy_price,
            bus_prices=other.bus_prices,
            line_prices=other.line_prices,
        )

    at = with_prices_of  # its name in release 0.2.0


def resources_from(tables: Mapping[str, Floats]) -> Resources:
    """Gather the components' tables, which are given by name."""
    own = {each.name for each in fields(Resources)}
    return Resources(
        **{name: values for name, values in tables.items() if name in own},
        other_tables={name: values for name, values in tables.items() if name not in own},
    )


def net_injection(resources: Resources) -> Floats:
    """The MW that all of these components together put into the grid, (hours,)."""
    total = np.zeros(len(resources.energy_price))
    for name, values in resources.tables.items():
        total += RESULTS[name].injection * values.sum(axis=0)
    return total


@dataclass(frozen=True, eq=False)
class Stage:
    """The schedule after one step. It may still violate constraints: ``check`` says which."""

    name: str
    commitment: Bools  # (units, hours)
    power: Floats  # MW, (units, hours)
    blocks: Blocks
    # How the paper was read, where that affects the step. The next stage follows it, and takes
    # ``None`` as ``exact``.
    reading: Reading | None = field(default=None, kw_only=True)
    # ``None`` in a step that sees thermal units alone.
    resources: Resources | None = field(default=None, kw_only=True)
