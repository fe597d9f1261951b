"""A case put together from another program's components."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from sfuc.case import Bus, Case, Line, Pin, RenewablePlant, StorageUnit, Unit
from sfuc.case.fields import MAX_HOURS
from sfuc.case.schema import MAX_VALUE
from sfuc.formats.costs import dearest
from sfuc.formats.limits import refusal
from sfuc.formats.remarks import Remarks


def check_count(place: str, count: float, most: int, things: str) -> None:
    """Refuse too many, before any work is spent on them."""
    if count > most:
        raise refusal(place, f"{count:,.10g} {things} are more than the limit of {most:,}")


def limit(value: float, reach: float = MAX_VALUE) -> float | None:
    """The limit, or ``None`` where it is beyond what could be reached."""
    return value if value < reach else None


def tidy(value: float) -> float:
    """Without the noise that a product or a sum leaves in the last digits."""
    return float(f"{value:.14g}")


@dataclass
class Assembly:
    """The parts so far. ``loads`` has every bus, in order, with its MW in each hour."""

    remarks: Remarks
    hours: int
    loads: dict[str, list[float]] = field(default_factory=dict)
    units: list[Unit] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    plants: list[RenewablePlant] = field(default_factory=list)
    stores: list[StorageUnit] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    reserve: Sequence[float] = ()
    shedding_cost: float | None = None

    def __post_init__(self) -> None:
        check_count(self.remarks.place, self.hours, MAX_HOURS, "hours")
        if self.hours < 1:
            raise refusal(self.remarks.place, "the case has no hours")

    def add_buses(self, names: Iterable[str]) -> None:
        """Buses with no load yet."""
        self.loads |= {name: [0.0] * self.hours for name in names}

    def bus(self, name: str, owner: str) -> str:
        """The name, if there is such a bus."""
        if name not in self.loads:
            raise refusal(self.remarks.place, f"{owner}: no bus is named {name[:60]!r}")
        return name

    def add_load(self, bus: str, load: Iterable[float]) -> None:
        """Add to a bus's load."""
        self.loads[bus] = [a + b for a, b in zip(self.loads[bus], load, strict=True)]

    def steady(self, values: Sequence[float], what: str, name: str) -> float:
        """The one value of something that the model holds constant."""
        if len(set(values)) > 1:
            self.remarks.omit(f"hourly changes in {what}, which keeps its first value", name)
        return values[0]

    def add_unit(self, unit: Unit, states: Sequence[bool | None] = ()) -> None:
        """A unit, held on or off in the hours whose state is not ``None``."""
        if states and all(states):
            unit = replace(unit, must_run=True)
        else:
            self.pins += [Pin(unit.name, t, on) for t, on in enumerate(states, 1) if on is not None]
        self.units.append(unit)

    def add_plant(self, plant: RenewablePlant, low: Sequence[float], high: Sequence[float]) -> None:
        """A plant with hourly limits in MW. A floor under its output is a plant of its own."""
        if any(least > most + 1e-6 for least, most in zip(low, high, strict=True)):
            raise refusal(self.remarks.place, f"{plant.name}: the minimum is above the maximum")
        if min(low) < 0:
            self.remarks.omit("the power that a generator may consume", plant.name)
        low = [max(least, 0.0) for least in low]
        free = [max(most - least, 0.0) for least, most in zip(low, high, strict=True)]
        parts = [(plant.name, free if any(free) else low, any(low) and not any(free))]
        if any(low) and any(free):
            self.remarks.note("a plant's minimum output became a must-take plant", plant.name)
            parts.append((f"{plant.name} minimum", low, True))
        for name, output, must_take in parts:
            size = max(*output, plant.p_max if name == plant.name else 0.0)
            profile = tuple(mw / size for mw in output) if min(output) < size else ()
            self.plants.append(
                replace(plant, name=name, p_max=size, profile=profile, must_take=must_take)
            )

    def harden(self, what: str, penalty: float, *names: str) -> None:
        """A limit that the file lets be broken at a price. A low price is likely to be paid."""
        text = f"{what} at ${penalty:,.10g}/MWh"
        if penalty <= self._dearest:
            self.remarks.omit(f"a soft limit, which lets the file's own answer {text}", *names)
        else:
            self.remarks.note(f"a soft limit is held firm, though the file may {text}", *names)

    def case(self, *, one_balance: bool = False) -> Case:
        """With ``one_balance``, buses without lines share their power, as on one bus."""
        self.remarks.check()
        rows: list[Unit | RenewablePlant | StorageUnit] = [*self.units, *self.plants, *self.stores]
        used = {row.bus for row in rows}
        used |= {bus for bus, load in self.loads.items() if any(load)}
        if len(used) > 1 and not (self.lines or one_balance):
            self.remarks.refuse("buses that no line joins", *(b for b in self.loads if b in used))
            self.remarks.check()
        if self.stores:
            self.remarks.note(
                "in sfuc a store may split an hour between charging and discharging; the file's "
                "rule differs only where it pays to waste energy"
            )
        used |= {end for line in self.lines for end in (line.from_bus, line.to_bus)}
        demand = [tidy(sum(hour)) for hour in zip(*self.loads.values(), strict=True)]
        return Case(
            units=tuple(self.units),
            demand=tuple(demand),
            reserve=tuple(self.reserve),
            pins=tuple(self.pins),
            renewables=tuple(self.plants),
            storage=tuple(self.stores),
            shedding_cost=self.shedding_cost,
            buses=self._buses(used, demand) if self.lines else (),
            lines=tuple(self.lines),
        )

    @cached_property
    def _dearest(self) -> float:
        """Asked only once the generators are in."""
        return max([0.0, *map(dearest, self.units), *(p.cost_linear for p in self.plants)])

    def _buses(self, used: set[str], demand: list[float]) -> tuple[Bus, ...]:
        """Hourly weights only where one share for each bus would not do."""
        peak = demand.index(max(demand))
        alike = all(
            math.isclose(mw * demand[peak], load[peak] * total, rel_tol=1e-12)
            for load in self.loads.values()
            for mw, total in zip(load, demand, strict=True)
        )
        if idle := [name for name in self.loads if name not in used]:
            self.remarks.note("buses with nothing at them were dropped", *idle)
        buses = []
        for name, load in self.loads.items():
            x, y = self.places.get(name, (None, None))
            weights = () if alike or not any(load) else tuple(load)
            buses.append(Bus(name=name, load_share=load[peak], x=x, y=y, weights=weights))
        return tuple(bus for bus in buses if bus.name in used)
