"""The usual ways to state a reserve requirement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from sfuc.case import Case

ReserveKind = Literal["percent", "hourly", "largest_unit"]
DECIMALS = 6  # far below the checker's tolerance; keeps 770.0000000000001 out of tables


@dataclass(frozen=True)
class ReserveRule:
    """A ``percent`` of demand, the ``largest_unit``'s p_max, or ``hourly`` MW as they stand."""

    kind: ReserveKind = "hourly"
    percent: float = 0.0

    def __post_init__(self) -> None:
        if self.kind not in get_args(ReserveKind):
            raise ValueError(f"{self.kind!r} is not one of {', '.join(get_args(ReserveKind))}")
        if not 0 <= self.percent <= 100:
            raise ValueError(f"reserve must be 0 to 100% of demand, not {self.percent:g}%")

    @classmethod
    def of(cls, case: Case) -> "ReserveRule":
        """The rule that the case's reserve follows; ``hourly`` if it follows neither other."""
        share = round(100 * sum(case.reserve) / (sum(case.demand) or math.inf), 4)
        # Under a flat load every constant is a percentage too, and the unit explains it better.
        rules = (cls("largest_unit"), cls("percent", min(share, 100.0)), cls())
        return next(rule for rule in rules if rule.fits(case))

    def fits(self, case: Case) -> bool:
        """Whether the case's reserve follows this rule."""
        wanted = self.series(case.demand, case.reserve, max(unit.p_max for unit in case.units))
        return all(abs(a - b) <= 1e-6 for a, b in zip(wanted, case.reserve, strict=True))

    def series(
        self, demand: Sequence[float], reserve: Sequence[float], largest: float
    ) -> tuple[float, ...]:
        """MW in each hour, given the demand, the reserve so far and the greatest p_max."""
        if self.kind == "percent":
            return tuple(round(load * self.percent / 100, DECIMALS) for load in demand)
        return (largest,) * len(demand) if self.kind == "largest_unit" else tuple(reserve)
