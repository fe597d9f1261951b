"""What every stage holds."""

from dataclasses import dataclass, field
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
class Stage:
    """The schedule after one step. It may still break rules: ``check`` says which.

    ``reading`` is how the paper was read, where that bears on the step. The next stage follows it,
    and takes ``None`` as ``exact``.
    """

    name: str
    commitment: Bools
    power: Floats
    blocks: Blocks
    reading: Reading | None = field(default=None, kw_only=True)
