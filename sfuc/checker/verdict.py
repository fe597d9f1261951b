"""What the checker finds: the violated constraints, and the costs."""

from dataclasses import dataclass, field
from typing import Literal

from sfuc.case.fields import TABLES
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
    "plant_output": "output is {} outside the range that is available",
    "store_power": "charge and discharge are {} outside their limits",
    "energy_min": "the state of charge is {}h below energy_min",
    "energy_max": "the state of charge is {}h above energy_max",
    "final_energy": "the state of charge ends {}h below final_energy",
    "shed": "shed load is {} outside what may be shed",
    "line": "flow is {} above the limit",
}


_NOUNS = {table.label: table.noun for table in TABLES.values()}


@dataclass(frozen=True)
class Violation:
    """One violated constraint.

    Attributes:
        rule: Which constraint it is.
        unit: The thermal unit, if the constraint is a unit's.
        hours: When, counted from 1. For a minimum time, the hours on or off that were too few,
            or hour 1 if they lie before the horizon.
        amount: By how much: MW, MWh for a state of charge, or hours for a minimum time. For the
            power balance it is positive when demand is unmet and negative for too much output.
        place: Whose constraint it is, if not a thermal unit's: ``plant wind``, ``store battery``,
            ``bus 4`` or ``line L1``.
    """

    rule: Rule
    unit: str | None
    hours: tuple[int, ...]
    amount: float
    place: str = ""

    def __str__(self) -> str:
        where = hours_text(self.hours)
        if self.unit is not None:
            where = f"unit {self.unit}, {where}"
        elif self.place:
            label, _, name = self.place.partition(" ")
            where = f"{_NOUNS.get(label, label)} {name}, {where}"
        return f"{where}: {self._what()}"

    def _what(self) -> str:
        if self.rule == "balance":
            side = "below" if self.amount > 0 else "above"
            return f"supply is {mw(abs(self.amount))} {side} demand"
        if self.rule == "min_up":
            return f"the up time is {self.amount:g} h shorter than min_up"
        if self.rule == "min_down":
            return f"the down time is {self.amount:g} h shorter than min_down"
        return _WORDING[self.rule].format(mw(self.amount))


@dataclass(frozen=True, eq=False)
class Verdict:
    """What the checker found.

    Attributes:
        violations: Every violated constraint.
        running_cost: $, with the cost of carbon, (units, hours).
        start_cost: $, (units, hours).
        shutdown_cost: $, (units, hours).
        available: MW that each unit could reach in each hour, (units, hours).
        owed_hours: Hours for which each unit must stay on (positive) or off (negative) after
            the horizon, to complete its minimum time, (units,).
        other_costs: $ in each hour for each further component that the case has, under
            ``plants``, ``storage`` or ``shedding``.
        emissions: Tonnes of CO2, (units, hours), if any unit has a ``co2_rate``.
        energy: State of charge in MWh at the end of each hour, (storage units, hours).
        flows: MW, (lines, hours).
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
        """Whether the schedule satisfies every constraint."""
        return not self.violations

    @property
    def total_cost(self) -> float:
        """The true cost in $, on the units' own curves."""
        costs = self.running_cost, self.start_cost, self.shutdown_cost, *self.other_costs.values()
        return float(sum(cost.sum() for cost in costs))
