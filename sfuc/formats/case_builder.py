"""Build a ``Case`` from the components that a reader finds in another program's file.

The readers of MATPOWER, PyPSA, UnitCommitment.jl and Egret add components one at a time. This
module does the conversions that they share, such as from a load at each bus to sfuc's total
demand with a share for each bus.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from sfuc.case import Bus, Case, Pin, RenewablePlant, Unit
from sfuc.case.fields import MAX_HOURS, ROW_CLASSES, references_to
from sfuc.case.schema import MAX_VALUE
from sfuc.formats.limits import MAX_QUOTED, check_count, refusal
from sfuc.formats.remarks import Remarks

_ROUNDING_MW = 1e-6
_PLACEHOLDER_UNIT = "no thermal unit"


def limit_or_none(limit: float, unreachable: float = MAX_VALUE) -> float | None:
    """The ``limit``, or ``None`` (no limit) if it is at or above ``unreachable``."""
    return limit if limit < unreachable else None


def without_float_noise(value: float) -> float:
    """The ``value`` to 14 digits, so that 0.1 * 3 is 0.3 and not 0.30000000000000004."""
    return float(f"{value:.14g}")


def plants_with_output_range(
    plant: RenewablePlant, min_output: Sequence[float], max_output: Sequence[float]
) -> list[RenewablePlant]:
    """Represent a renewable plant that has both a minimum and a maximum output in each hour.

    In sfuc a plant's output is either all curtailable or all must-take.

    Args:
        plant: Gives the name, bus, cost and rated output. Its profile is replaced.
        min_output: MW in each hour. A negative value counts as 0.
        max_output: MW in each hour.

    Returns:
        One plant, or two if it has both kinds of output: the second holds the minimum.
    """
    must_take = [max(mw, 0.0) for mw in min_output]
    curtailable = [max(high - low, 0.0) for low, high in zip(must_take, max_output, strict=True)]
    if not any(curtailable):
        return [_with_profile(plant, must_take, must_take=any(must_take))]
    plants = [_with_profile(plant, curtailable, must_take=False)]
    if any(must_take):
        minimum = replace(plant, name=f"{plant.name} minimum", p_max=0.0)
        plants.append(_with_profile(minimum, must_take, must_take=True))
    return plants


def _with_profile(plant: RenewablePlant, output: list[float], *, must_take: bool) -> RenewablePlant:
    p_max = max(*output, plant.p_max)
    profile = tuple(mw / p_max for mw in output) if min(output) < p_max else ()
    return replace(plant, p_max=p_max, profile=profile, must_take=must_take)


class CaseBuilder:
    """The parts of a case that have been read so far.

    Attributes:
        remarks: What the user must be told about the file.
        hours: The length of the horizon.
        rows: The rows of each of the case's tables, by the table's name. Those of ``buses`` are
            made by ``build``, from the next two attributes.
        bus_loads: Every bus, in order, with its load in MW in each hour.
        bus_coordinates: The (x, y) at which to draw each bus, where the file gives them.
        reserve: The spinning reserve requirement, MW in each hour.
        shedding_cost: $/MWh, or ``None`` if load may not be shed.
    """

    def __init__(self, remarks: Remarks, hours: int) -> None:
        check_count(remarks.place, hours, MAX_HOURS, "hours")
        if hours < 1:
            raise refusal(remarks.place, "the case has no hours")
        self.remarks = remarks
        self.hours = hours
        self.rows: dict[str, list[Any]] = {table: [] for table in ROW_CLASSES}
        self.bus_loads: dict[str, list[float]] = {}
        self.bus_coordinates: dict[str, tuple[float, float]] = {}
        self.reserve: Sequence[float] = ()
        self.shedding_cost: float | None = None

    def add_buses(self, names: Iterable[str]) -> None:
        """Add buses with these ``names`` and no load yet."""
        self.bus_loads |= {name: [0.0] * self.hours for name in names}

    def known_bus(self, name: str, used_by: str) -> str:
        """The ``name`` if a bus has it; otherwise an error that blames ``used_by``."""
        if name not in self.bus_loads:
            raise refusal(self.remarks.place, f"{used_by}: no bus is named {name[:MAX_QUOTED]!r}")
        return name

    def add_load(self, bus: str, load: Iterable[float]) -> None:
        """Add ``load``, in MW for each hour, to that of the ``bus``."""
        before = self.bus_loads[bus]
        self.bus_loads[bus] = [old + added for old, added in zip(before, load, strict=True)]

    def add_unit(self, unit: Unit, fixed_states: Sequence[bool | None] = ()) -> None:
        """Add a thermal ``unit``. Each hour's ``fixed_states`` is on, off or ``None`` for free."""
        if fixed_states and all(fixed_states):
            unit = replace(unit, must_run=True)
        else:
            for hour, on in enumerate(fixed_states, 1):
                if on is not None:
                    self.rows["pins"].append(Pin(unit=unit.name, hour=hour, on=on))
        self.rows["units"].append(unit)

    def add_renewable_plant(
        self, plant: RenewablePlant, min_output: Sequence[float], max_output: Sequence[float]
    ) -> None:
        """Add a ``plant`` whose ``min_output`` and ``max_output`` are in MW for each hour."""
        if any(low > high + _ROUNDING_MW for low, high in zip(min_output, max_output, strict=True)):
            message = f"{plant.name}: the minimum output is above the maximum"
            raise refusal(self.remarks.place, message)
        if min(min_output) < 0:
            self.omit_negative_output(plant.name, -min(min_output))
        plants = plants_with_output_range(plant, min_output, max_output)
        if len(plants) > 1:
            text = "a renewable plant's minimum output became a separate must-take plant"
            self.remarks.note(text, plant.name)
        self.rows["renewables"] += plants

    def omit_negative_output(self, name: str, megawatts: float) -> None:
        """Record that the generator of this ``name`` may consume so many MW in the file's model."""
        feature = "negative output, with which a generator consumes power"
        self.remarks.omit_capacity(feature, name, megawatts)

    def omit_hourly_changes(self, attribute: str, name: str, values: Sequence[float] = ()) -> None:
        """Record that an ``attribute`` of the component ``name`` has ``values`` that change."""
        feature = f"hourly changes in {attribute}, which keeps its first value"
        self.remarks.omit_field(feature, name, attribute, values)

    def constant(self, values: Sequence[float], attribute: str, name: str) -> float:
        """The first of the hourly ``values`` of an ``attribute`` that sfuc holds constant.

        If they differ, that is recorded as an omission for the component ``name``.
        """
        if len(set(values)) > 1:
            self.omit_hourly_changes(attribute, name, values)
        return values[0]

    @property
    def demand(self) -> list[float]:
        """The total load so far, MW in each hour."""
        loads_by_hour = zip([0.0] * self.hours, *self.bus_loads.values(), strict=True)
        return [without_float_noise(sum(loads)) for loads in loads_by_hour]

    def build(self, *, copper_plate_without_lines: bool = False) -> Case:
        """The finished case.

        Args:
            copper_plate_without_lines: Whether the format treats several buses with no lines as
                one bus. Otherwise they are islands, which are refused.

        Raises:
            CaseError: If anything was refused, or if the case is invalid.
        """
        self.remarks.check()
        used_buses = self._used_buses()
        if len(used_buses) > 1 and not self.rows["lines"] and not copper_plate_without_lines:
            islands = [bus for bus in self.bus_loads if bus in used_buses]
            self.remarks.refuse("buses that no line joins", *islands)
            self.remarks.check()
        if self.rows["renewables"]:
            self._provide_a_unit_with_a_cost_curve()
        demand = self.demand
        tables: dict[str, Any] = dict(self.rows)
        if self.rows["lines"]:
            tables["buses"] = self._bus_rows(used_buses, demand)
        return Case(
            demand=tuple(demand),
            reserve=tuple(self.reserve),
            shedding_cost=self.shedding_cost,
            **tables,
        )

    def _provide_a_unit_with_a_cost_curve(self) -> None:
        """A case needs one, but in another program's file the plants may do all the work."""
        units = self.rows["units"]
        if not units:
            self.remarks.note("no generator became a thermal unit, so one of 0 MW was added")
            bus = self.rows["renewables"][0].bus
            units.append(Unit(name=_PLACEHOLDER_UNIT, bus=bus, p_max=0.0, initial_hours=-1))
        if not any(
            unit.cost_fixed or unit.cost_linear or unit.cost_quadratic or unit.cost_points
            for unit in units
        ):
            ends = dict.fromkeys((units[0].p_min, units[0].p_max))
            units[0] = replace(units[0], cost_points=tuple((mw, 0.0) for mw in ends))

    def _used_buses(self) -> set[str]:
        """The buses that have a load, or to which any component is connected."""
        used = {bus for bus, load in self.bus_loads.items() if any(load)}
        for table, column in references_to("buses"):
            used.update(getattr(row, column) for row in self.rows[table])
        return used

    def _bus_rows(self, used_buses: set[str], demand: list[float]) -> list[Bus]:
        """A bus's load at the peak is its share. Hourly weights are added if the shares change."""
        peak_hour = demand.index(max(demand))
        shares_are_constant = all(
            math.isclose(mw * demand[peak_hour], load[peak_hour] * total, rel_tol=1e-12)
            for load in self.bus_loads.values()
            for mw, total in zip(load, demand, strict=True)
        )
        buses = []
        for name, load in self.bus_loads.items():
            if name not in used_buses:
                self.remarks.note("buses with nothing connected to them were dropped", name)
                continue
            x, y = self.bus_coordinates.get(name, (None, None))
            weights = tuple(load) if any(load) and not shares_are_constant else ()
            buses.append(Bus(name=name, load_share=load[peak_hour], x=x, y=y, weights=weights))
        return buses
