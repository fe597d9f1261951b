"""What every stage holds."""

from dataclasses import dataclass, field, replace
from typing import Literal

from sfuc.common.arrays import Bools, Floats, Ints

Reading = Literal["published", "exact"]


@dataclass(frozen=True, eq=False)
class Blocks:
    """The piecewise linear costs of (18) to (23), one row a unit.

    Unit ``j`` has ``count[j]`` blocks; empty ones pad its row. A unit with ``cost_points`` keeps
    its own pieces, and a straight cost needs only one.
    """

    base_cost: Floats  # A: $/h at p_min
    edges: Floats  # T: MW, from p_min to p_max; one more column than slopes
    slopes: Floats  # lambda: $/MWh
    count: Ints
    error: Floats  # the most that the blocks lie above the curve, $/h


@dataclass(frozen=True, eq=False)
class Resources:
    """What stands beside the units does, in each hour: a row for each plant, store, bus or line.

    A bus's price is the energy price, less each line's price times the bus's shift factor on that
    line, and at most the cost of shedding. A line's price has the sign of its flow.
    """

    renewable_power: Floats
    charge: Floats
    discharge: Floats
    energy: Floats  # MWh at the hour's end
    shed: Floats
    flows: Floats
    overload: Floats  # MW beyond each line's limit
    energy_price: Floats  # one row: of a MW that all buses share as they share the demand
    bus_prices: Floats
    line_prices: Floats

    def at(self, other: "Resources") -> "Resources":
        """The same, at the other's prices."""
        names = ("energy_price", "bus_prices", "line_prices")
        return replace(self, **{name: getattr(other, name) for name in names})

    @property
    def tables(self) -> dict[str, Floats]:
        """What ``check`` needs beside the commitment and the outputs."""
        names = ("renewable_power", "charge", "discharge", "shed")
        return {name: getattr(self, name) for name in names if len(getattr(self, name))}


@dataclass(frozen=True, eq=False)
class Stage:
    """The schedule after one step. It may still break rules: ``check`` says which.

    ``reading`` is how the paper was read, where that bears on the step. The next stage follows it,
    and takes ``None`` as ``exact``. A step that sees units alone has no ``resources``.
    """

    name: str
    commitment: Bools
    power: Floats
    blocks: Blocks
    reading: Reading | None = field(default=None, kw_only=True)
    resources: Resources | None = field(default=None, kw_only=True)
