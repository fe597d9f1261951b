"""A row of each of the case's tables.

``sfuc.case.fields`` gives every field's meaning, unit of measure and default. ``None`` stands for
a blank cell.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Unit:
    """A thermal unit. Power is in MW, time in hours and cost in $.

    While on at output P, it costs ``cost_fixed + cost_linear * P + cost_quadratic * P**2`` an hour,
    unless ``cost_points`` gives a piecewise linear curve as (MW, $/h) pairs.
    """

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
    fuel: str = ""
    co2_rate: float = 0.0
    bus: str = ""

    def __post_init__(self) -> None:
        for name in ("min_up", "min_down"):
            if getattr(self, name) == 0:
                object.__setattr__(self, name, 1)
        for name in ("cost_points", "start_tiers"):
            object.__setattr__(self, name, tuple(map(tuple, getattr(self, name))))

    @property
    def history(self) -> int:
        """``initial_hours`` with its default: hours on (positive) or off before hour 1."""
        return int(-self.min_down if self.initial_hours is None else self.initial_hours)

    @property
    def starts(self) -> tuple[tuple[int, float], ...]:
        """Start-up costs by time offline, as pairs of (least hours offline, $), shortest first.

        The first cost also applies after a shorter time offline than its own.
        """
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


@dataclass(frozen=True, kw_only=True)
class RenewablePlant:
    """A renewable plant. ``profile`` is each hour's share of ``p_max`` (MW); empty means 1."""

    name: str
    fuel: str = ""
    p_max: float
    cost_linear: float = 0.0
    must_take: bool = False
    bus: str = ""
    profile: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "profile", tuple(map(float, self.profile)))


@dataclass(frozen=True, kw_only=True)
class StorageUnit:
    """A battery or a pumped hydro plant. Power is in MW, measured at the grid; energy is in MWh."""

    name: str
    p_max: float
    charge_max: float | None = None
    energy_min: float = 0.0
    energy_max: float
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    initial_energy: float | None = None
    final_energy: float | None = None
    cost_linear: float = 0.0
    bus: str = ""

    @property
    def max_charge(self) -> float:
        """``charge_max`` with its default filled in."""
        return self.p_max if self.charge_max is None else self.charge_max

    @property
    def initial_state_of_charge(self) -> float:
        """``initial_energy`` with its default filled in."""
        halfway = (self.energy_min + self.energy_max) / 2
        return halfway if self.initial_energy is None else self.initial_energy

    @property
    def final_state_of_charge(self) -> float:
        """``final_energy`` with its default filled in."""
        if self.final_energy is None:
            return self.initial_state_of_charge
        return self.final_energy

    # Their names in release 0.2.0.
    most_charge = max_charge
    opening = initial_state_of_charge
    closing = final_state_of_charge


@dataclass(frozen=True, kw_only=True)
class Bus:
    """A node of the network. Where any bus has hourly ``weights``, they replace ``load_share``."""

    name: str
    load_share: float = 0.0
    x: float | None = None
    y: float | None = None
    weights: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "weights", tuple(map(float, self.weights)))


@dataclass(frozen=True, kw_only=True)
class Line:
    """A line or a transformer. Flow is positive from ``from_bus``, and ``limit`` is in MW."""

    name: str
    from_bus: str
    to_bus: str
    reactance: float
    limit: float | None = None
