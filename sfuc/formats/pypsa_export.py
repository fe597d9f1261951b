"""A case as a folder of CSV files that PyPSA opens, with a list of what PyPSA cannot hold."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from sfuc.case import Case, RenewablePlant, StorageUnit, Unit
from sfuc.common.phrases import money
from sfuc.formats import costs
from sfuc.formats.assembly import Assembly
from sfuc.formats.csv_files import frame_csv, guard
from sfuc.formats.pypsa_folder import BLOCKS, FLOOR_RULE, RAMPS, SHEDDING, has_floor
from sfuc.formats.remarks import Remarks

QUADRATIC_BLOCKS = 8

README = "README.txt"
OPENING = b"A case written by sfuc for PyPSA"
_HOW = """ 1.4 or later:

    import pypsa
    network = pypsa.Network("this folder")
    network.optimize()
"""
_NOT_TEXT = re.compile(
    r"(?i)[-+]?(?:[\d.]+(?:e[-+]?\d+)?|inf(?:inity)?|nan)|n/?a|<na>|#n/?a.*|null|none|true|false"
)
# PyPSA's defaults, for the columns in which a blank would not mean them.
_GENERATOR = {
    "committable": False, "p_min_pu": 0.0, "marginal_cost": 0.0, "stand_by_cost": 0.0,
    "start_up_cost": 0.0, "shut_down_cost": 0.0, "min_up_time": 0, "min_down_time": 0,
    "up_time_before": 1, "down_time_before": 0,
}  # fmt: skip


def pypsa_files(case: Case) -> tuple[dict[str, bytes], list[str]]:
    """The folder's files by name, and what they lack or hold in another form."""
    network = _Network(case)
    files = {name: frame_csv(frame) for name, frame in network.frames().items()}
    if network.blocks:
        files[BLOCKS] = network.blocks_csv()
    notes = [f"PyPSA cannot hold {what}" for what in network.remarks.omissions]
    notes += network.remarks.notes
    readme = _HOW + "".join(f"\n- {note}" for note in notes) + "\n"
    return files | {README: OPENING + readme.encode()}, notes


class _Network:
    """PyPSA's tables for a case. The units are the first generators, in their order."""

    def __init__(self, case: Case) -> None:
        self.case, self.remarks = case, Remarks("PyPSA")
        self.static: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
        self.series: dict[str, dict[str, Any]] = defaultdict(dict)
        self.blocks: dict[str, list[tuple[float, float]]] = {}
        places = {b.name: {"x": b.x, "y": b.y} for b in case.buses if None not in (b.x, b.y)}
        self.buses = {b: self._add("buses", b, **places.get(b, {})) for b in case.bus_names}
        off: dict[str, list[int]] = defaultdict(list)
        for pin in case.pins:
            if pin.on:
                self.remarks.omit("pins that keep a unit on", pin.unit)
            else:
                off[pin.unit].append(pin.hour - 1)
        for unit in case.units:
            self._unit(unit, off[unit.name])
        for plant in self._plants():
            self._plant(plant)
        for store in case.storage:
            self._store(store)
        self._loads()
        for line in case.lines:
            ends = {"bus0": self.buses[line.from_bus], "bus1": self.buses[line.to_bus]}
            most = np.inf if line.limit is None else line.limit
            self._add("lines", line.name, **ends, x=line.reactance, s_nom=most)
        self._remark_on_the_whole()

    def frames(self) -> dict[str, pd.DataFrame]:
        """Each table, by the name of its file."""
        hours = range(self.case.hours)
        frames = {
            "network": pd.DataFrame({"name": ["sfuc"], "pypsa_version": ["1.4.0"]}),
            "snapshots": pd.DataFrame({"": hours, "snapshot": [hour + 1 for hour in hours]}),
        }
        for kind, rows in self.static.items():
            frames[kind] = pd.DataFrame([{"name": name, **row} for name, row in rows.items()])
        frames |= {name: pd.DataFrame({"": hours, **each}) for name, each in self.series.items()}
        return {f"{name}.csv": frame for name, frame in frames.items()}

    def blocks_csv(self) -> bytes:
        """Piecewise costs, under PyPSA's two rows of headings."""
        columns = {
            (guard(name), key): pd.Series([block[side] for block in blocks])
            for name, blocks in self.blocks.items()
            for side, key in enumerate(("p_pu", "marginal_cost"))
        }
        frame = pd.DataFrame(columns).rename_axis(index="breakpoint", columns=["name", "attribute"])
        return str(frame.to_csv()).encode()

    def _add(self, kind: str, wanted: str, /, **attributes: Any) -> str:
        """Add a row, under a name that is free and that pandas will read back as it is."""
        mangled = _NOT_TEXT.fullmatch(wanted) and not re.fullmatch(r"0|[1-9]\d{0,14}", wanted)
        name = first = f"_{wanted}" if mangled else wanted
        for number in count(2):
            if name not in self.static[kind]:
                break
            name = f"{first} ({number})"
        if name != wanted:
            self.remarks.note("names that PyPSA would confuse were changed", f"{wanted} to {name}")
        self.static[kind][name] = attributes
        return name

    def _generator(self, name: str, bus: str, size: float, fuel: str, **attributes: Any) -> str:
        row = {"bus": self._bus(bus), "carrier": fuel, "p_nom": size}
        return self._add("generators", name, **row, **_GENERATOR | attributes)

    def _bus(self, name: str) -> str:
        return self.buses[name if self.case.lines else self.case.bus_names[0]]

    def _unit(self, unit: Unit, off: list[int]) -> None:
        size, hours, history, min_up = unit.p_max or 1.0, self.case.hours, unit.history, unit.min_up
        if unit.must_run:  # a run that must last beyond the horizon
            if history < 0:
                self.remarks.omit("the first start of a must-run unit; it begins on", unit.name)
            history, min_up = 1, hours + 1
        (_, first), *later = unit.starts
        start = [first, *(cost for lag, cost in later if lag <= unit.min_down)][-1]
        if any(cost != start for lag, cost in later if lag > unit.min_down):
            self.remarks.omit("more than one start cost; the hot one is written", unit.name)
        if has_floor(replace(unit, min_up=min_up, initial_hours=history), unit.p_max, hours):
            self.remarks.note(f"PyPSA's ramp limits also imply {FLOOR_RULE}", unit.name)
        idle, blocks = _blocks(unit, self.case.carbon_price * unit.co2_rate)
        limits = {key: getattr(unit, name) for name, key in RAMPS.items()}
        name = self._generator(
            unit.name, unit.bus, unit.p_max, unit.fuel,
            committable=True, p_min_pu=unit.p_min / size,
            marginal_cost=blocks[-1][1], stand_by_cost=idle,
            start_up_cost=start, shut_down_cost=unit.shutdown_cost,
            min_up_time=min_up, min_down_time=unit.min_down,
            up_time_before=max(history, 0), down_time_before=max(-history, 0),
            p_init=unit.initial_power if unit.history > 0 else None,
            **{key: None if mw is None else min(mw / size, 1.0) for key, mw in limits.items()},
        )  # fmt: skip
        if len(blocks) > 1:
            inner = [(end / size, price) for end, price in blocks[:-1]]
            self.blocks[name] = [(0.0, 0.0), *inner, (1.0, blocks[-1][1])]
        if off:  # a minimum above the maximum leaves the unit no way to run
            out = np.isin(range(hours), off)
            self.series["generators-p_max_pu"][name] = np.where(out, 0.0, 1.0)
            if not unit.p_min:
                self.series["generators-p_min_pu"][name] = np.where(out, 1.0, 0.0)

    def _plants(self) -> Iterable[RenewablePlant]:
        parts = Assembly(Remarks(""), self.case.hours)
        if any(self.case.renewable_max):
            plant = RenewablePlant(name="renewables", p_max=0.0)
            parts.add_plant(plant, self.case.renewable_min, self.case.renewable_max)
        return (*self.case.renewables, *parts.plants)

    def _plant(self, plant: RenewablePlant) -> None:
        cost, profile = plant.cost_linear, plant.profile or (1.0,) * self.case.hours
        name = self._generator(plant.name, plant.bus, plant.p_max, plant.fuel, marginal_cost=cost)
        for key in ("p_max_pu", "p_min_pu")[: 1 + plant.must_take]:
            self.series[f"generators-{key}"][name] = profile

    def _store(self, store: StorageUnit) -> None:
        """PyPSA's stores can run empty, so energy counts from ``energy_min``."""
        size, floor = max(store.p_max, store.max_charge) or 1.0, store.energy_min
        name = self._add(
            "storage_units", store.name, bus=self._bus(store.bus), p_nom=size,
            p_max_pu=store.p_max / size, p_min_pu=-store.max_charge / size,
            max_hours=(store.energy_max - floor) / size, marginal_cost=store.cost_linear,
            efficiency_store=store.charge_efficiency,
            efficiency_dispatch=store.discharge_efficiency,
            state_of_charge_initial=store.initial_state_of_charge - floor,
        )  # fmt: skip
        if floor:
            self.remarks.note("a store's energy counts from its energy_min", store.name)
        if store.final_state_of_charge > floor:
            last = [*[None] * (self.case.hours - 1), store.final_state_of_charge - floor]
            self.series["storage_units-state_of_charge_set"][name] = last
            self.remarks.note("in PyPSA a store must end with just its final_energy", store.name)

    def _loads(self) -> None:
        case = self.case
        for bus, load in zip(case.bus_names, case.bus_shares() * case.demand, strict=True):
            if load.any() or len(self.buses) == 1:
                name = self._add("loads", f"load {bus}", bus=self.buses[bus])
                self.series["loads-p_set"][name] = load
            if case.shedding_cost is not None and (peak := load.max()) > 0:
                profile = tuple(load.clip(0) / peak)
                self._plant(RenewablePlant(name=f"shed {bus}", bus=bus, fuel=SHEDDING, p_max=peak,
                                  cost_linear=case.shedding_cost, profile=profile))  # fmt: skip

    def _remark_on_the_whole(self) -> None:
        case, remarks = self.case, self.remarks
        if any(case.reserve):
            remarks.omit("the reserve; add it as a constraint of your own")
        if any(unit.co2_rate for unit in case.units):
            priced = "; the carbon price is in each marginal_cost" * bool(case.carbon_price)
            remarks.note(f"co2_rate is not written{priced}")
        if case.storage:
            remarks.note("PyPSA lets a store charge and discharge at full power in the same hour")
        if curved := [u for u in case.units if u.cost_quadratic and not u.cost_points]:
            widths = ((u.cost_quadratic, (u.p_max - u.p_min) / QUADRATIC_BLOCKS) for u in curved)
            error = case.hours * sum(c * width**2 / 4 for c, width in widths)
            remarks.note(
                f"HiGHS cannot commit units with quadratic costs, so each became "
                f"{QUADRATIC_BLOCKS} blocks, which add at most {money(np.ceil(error * 100) / 100)}",
                *(unit.name for unit in curved),
            )


def _blocks(unit: Unit, carbon: float) -> tuple[float, list[tuple[float, float]]]:
    """The cost of an hour on at no output, and each block's upper end and price."""
    points = unit.cost_points
    if not (points or unit.cost_quadratic):
        return unit.cost_fixed, [(unit.p_max, unit.cost_linear + carbon)]
    if not points:
        mws = np.linspace(unit.p_min, unit.p_max, QUADRATIC_BLOCKS + 1)
        curve = np.polyval((unit.cost_quadratic, unit.cost_linear, unit.cost_fixed), mws)
        points = tuple(zip(mws.tolist(), curve.tolist(), strict=True))
    blocks = costs.slopes(costs.corners(points)) or [(unit.p_max, 0.0)]
    idle = points[0][1] - blocks[0][1] * points[0][0]
    return idle, [(end, price + carbon) for end, price in blocks]
