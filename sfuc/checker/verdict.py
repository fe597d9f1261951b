"""What the checker finds: the rules that are broken, and the costs."""

from dataclasses import dataclass, field
from typing import Literal

from sfuc.common.arrays import Floats, Ints
from sfuc.common.phrases import hours_text, mw

TOLERANCE_MW = 1e-3

Rule = Literal[
    "balance", "reserve", "p_min", "p_max", "off_output", "ramp_up", "ramp_down",
    "startup_limit", "shutdown_limit", "min_up", "min_down", "must_run", "pin",
    "plant_output", "store_power", "energy_min", "energy_max", "final_energy", "shed", "line",
]  # fmt: skip

_WORDING: dict[Rule, str] = {
    "p_min": "output is {} below p_min",
    "p_max": "output is {} above p_max",
    "off_output": "the unit is off but produces {}",
    "ramp_up": "output rises {} more than ramp_up allows",
    "ramp_down": "output falls {} more than ramp_down allows",
    "startup_limit": "output is {} above startup_limit",
    "shutdown_limit": "output before the stop is {} above shutdown_limit",
    "must_run": "the unit is off but must run",
    "pin": "the unit is not in its pinned state",
    "reserve": "reserve is short by {}",
    "plant_output": "output is {} outside what the plant can give",
    "store_power": "charge and discharge are {} outside their limits",
    "energy_min": "stored energy is {}h below energy_min",
    "energy_max": "stored energy is {}h above energy_max",
    "final_energy": "stored energy ends {}h below final_energy",
    "shed": "shed load is {} outside what may be shed",
    "line": "flow is {} above the limit",
}


@dataclass(frozen=True)
class Violation:
    """A broken rule. ``amount`` is MW, or the hours missing for a minimum time.

    For a minimum time ``hours`` is the short run or rest, or hour 1 if it lies before the horizon.
    For balance, ``amount`` is positive when demand is unmet and negative for too much output.
    ``place`` names the plant, store, bus or line whose rule it is.
    """

    rule: Rule
    unit: str | None
    hours: tuple[int, ...]
    amount: float
    place: str = ""

    def __str__(self) -> str:
        if self.rule == "balance":
            what = f"supply is {mw(abs(self.amount))} {'below' if self.amount > 0 else 'above'}"
            what += " demand"
        elif self.rule in ("min_up", "min_down"):
            spell = "run" if self.rule == "min_up" else "rest"
            what = f"the {spell} is {self.amount:g} h shorter than {self.rule}"
        else:
            what = _WORDING[self.rule].format(mw(self.amount))
        who = self.place if self.unit is None else f"unit {self.unit}"
        return f"{who}{', ' * bool(who)}{hours_text(self.hours)}: {what}"


@dataclass(frozen=True, eq=False)
class Verdict:
    """What the checker found. Costs ($) and ``available`` (MW) are units by hours.

    ``owed_hours`` is each unit's debt past the horizon: positive to run, negative to rest.
    ``running_cost`` includes carbon. ``other_costs`` has an hourly row for each of ``plants``,
    ``storage`` and ``shedding`` that the case has. ``emissions`` are tonnes, units by hours;
    ``energy`` is stores by hours, at each hour's end; ``flows`` are lines by hours.
    """

    violations: tuple[Violation, ...]
    running_cost: Floats
    start_cost: Floats
    shutdown_cost: Floats
    available: Floats
    owed_hours: Ints
    other_costs: dict[str, Floats] = field(default_factory=dict)
    emissions: Floats | None = None
    energy: Floats | None = None
    flows: Floats | None = None

    @property
    def passed(self) -> bool:
        """Whether the schedule keeps every rule."""
        return not self.violations

    @property
    def total_cost(self) -> float:
        """The true cost, on the units' own curves."""
        costs = self.running_cost, self.start_cost, self.shutdown_cost, *self.other_costs.values()
        return float(sum(cost.sum() for cost in costs))
