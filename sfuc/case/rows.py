"""A row of each of the case's tables."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Unit:
    """One thermal unit; ``sfuc.case.fields`` explains each field. ``None`` is a blank cell."""

    name: str
    p_min: float = 0.0
    p_max: float
    cost_fixed: float = 0.0
    cost_linear: float = 0.0
    cost_quadratic: float = 0.0
    cost_points: tuple[tuple[float, float], ...] = ()
    min_up: int = 1
    min_down: int = 1
    hot_start_cost: float = 0.0
    cold_start_cost: float | None = None
    cold_start_hours: int = 0
    start_tiers: tuple[tuple[float, float], ...] = ()
    shutdown_cost: float = 0.0
    initial_hours: int | None = None
    initial_power: float | None = None
    ramp_up: float | None = None
    ramp_down: float | None = None
    startup_limit: float | None = None
    shutdown_limit: float | None = None
    must_run: bool = False

    def __post_init__(self) -> None:
        for name in ("min_up", "min_down"):
            if getattr(self, name) == 0:
                object.__setattr__(self, name, 1)
        for name in ("cost_points", "start_tiers"):
            object.__setattr__(self, name, tuple(map(tuple, getattr(self, name))))

    @property
    def history(self) -> int:
        """``initial_hours`` with its default filled in."""
        return int(-self.min_down if self.initial_hours is None else self.initial_hours)

    @property
    def starts(self) -> tuple[tuple[int, float], ...]:
        """Start costs as (hours off from which it applies, $); the first also covers less."""
        if self.start_tiers:
            return tuple((int(hours), cost) for hours, cost in self.start_tiers)
        cold = self.hot_start_cost if self.cold_start_cost is None else self.cold_start_cost
        cold_from = int(self.min_down + self.cold_start_hours + 1)
        return ((int(self.min_down), self.hot_start_cost), (cold_from, cold))


@dataclass(frozen=True)
class Pin:
    """A unit held on or off in one hour, counted from 1."""

    unit: str
    hour: int
    on: bool
