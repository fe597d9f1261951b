"""The usual ways to state a spinning reserve requirement.

A case holds its reserve only as MW in each hour. Recognising how those were derived lets the
reserve follow when the demand or the units are edited.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from sfuc.case import Case

ReserveKind = Literal["percent", "hourly", "largest_unit"]
MW_DECIMALS = 6  # far below the checker's tolerance; keeps 770.0000000000001 out of tables
_ROUNDING_MW = 1e-6


@dataclass(frozen=True)
class ReserveRule:
    """How the reserve requirement is derived.

    Attributes:
        kind: ``percent`` is a share of each hour's demand, ``largest_unit`` is the largest
            ``p_max`` of any thermal unit, and ``hourly`` keeps the case's MW as they are.
        percent: The share of demand, from 0 to 100, where ``kind`` is ``percent``.
    """

    kind: ReserveKind = "hourly"
    percent: float = 0.0

    def __post_init__(self) -> None:
        if self.kind not in get_args(ReserveKind):
            raise ValueError(f"{self.kind!r} is not one of {', '.join(get_args(ReserveKind))}")
        if not 0 <= self.percent <= 100:
            raise ValueError(f"reserve must be 0 to 100% of demand, not {self.percent:g}%")

    @classmethod
    def of(cls, case: Case) -> "ReserveRule":
        """The rule that the reserve of ``case`` follows; ``hourly`` if no other kind fits."""
        percent = round(100 * sum(case.reserve) / (sum(case.demand) or math.inf), 4)
        # Under a flat load a constant reserve is a percentage too, so the largest unit goes first.
        candidates = (cls("largest_unit"), cls("percent", min(percent, 100.0)), cls("hourly"))
        return next(rule for rule in candidates if rule.fits(case))

    def fits(self, case: Case) -> bool:
        """Whether the reserve of ``case`` follows this rule in every hour."""
        largest_unit = max(unit.p_max for unit in case.units)
        derived = self.series(case.demand, case.reserve, largest_unit)
        return all(
            abs(by_rule - in_case) <= _ROUNDING_MW
            for by_rule, in_case in zip(derived, case.reserve, strict=True)
        )

    def series(
        self, demand: Sequence[float], reserve: Sequence[float], largest: float
    ) -> tuple[float, ...]:
        """Work out the reserve requirement by this rule.

        Args:
            demand: MW in each hour.
            reserve: The present requirement, MW in each hour.
            largest: The largest ``p_max`` of any thermal unit, in MW.

        Returns:
            The requirement, MW in each hour.
        """
        if self.kind == "percent":
            return tuple(round(load * self.percent / 100, MW_DECIMALS) for load in demand)
        if self.kind == "largest_unit":
            return (largest,) * len(demand)
        return tuple(reserve)
