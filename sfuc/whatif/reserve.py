"""The usual ways to state a reserve requirement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sfuc.case import Case

ReserveKind = Literal["percent", "hourly", "largest_unit"]
DECIMALS = 6  # far below the checker's tolerance; keeps 770.0000000000001 out of tables


@dataclass(frozen=True)
class ReserveRule:
    """A ``percent`` of demand, the ``largest_unit``'s p_max, or ``hourly`` MW as they stand."""

    kind: ReserveKind = "hourly"
    percent: float = 0.0

    @classmethod
    def of(cls, case: Case) -> "ReserveRule":
        """The rule that the case's reserve follows; ``hourly`` if it follows neither other."""
        share = round(100 * sum(case.reserve) / (sum(case.demand) or math.inf), 4)
        largest = max(unit.p_max for unit in case.units)
        rules = [cls("percent", share), cls("largest_unit")]
        # Under a flat load every constant is a percentage too, and the unit explains it better.
        for rule in reversed(rules) if largest else rules:
            wanted = rule.series(case.demand, case.reserve, largest)
            fits = all(abs(a - b) <= 1e-6 for a, b in zip(wanted, case.reserve, strict=True))
            if fits and rule.percent <= 100:
                return rule
        return cls()

    def series(
        self, demand: Sequence[float], reserve: Sequence[float], largest: float
    ) -> tuple[float, ...]:
        """MW in each hour, given the demand, the reserve so far and the greatest p_max."""
        if self.kind == "percent":
            return tuple(round(load * self.percent / 100, DECIMALS) for load in demand)
        return (largest,) * len(demand) if self.kind == "largest_unit" else tuple(reserve)
