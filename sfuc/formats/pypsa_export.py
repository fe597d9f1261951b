"""Convert a case to the CSV files of a PyPSA network. ``pypsa_saving`` writes them to disk.

Whatever PyPSA cannot represent, or represents differently, is reported in a list of notices, which
is also written to the folder's README.txt. A whole table is never left out: the case is refused.
"""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sfuc.case import Case, CaseError, Fault, RenewablePlant, StorageUnit, Unit, to_tables
from sfuc.case.fields import TABLES
from sfuc.common.phrases import money
from sfuc.formats import costs
from sfuc.formats.case_builder import plants_with_output_range
from sfuc.formats.costs import CurveBlock
from sfuc.formats.csv_files import escape_formula, frame_csv
from sfuc.formats.pypsa_conventions import (
    IMPLIED_MINIMUM,
    PIECEWISE_COSTS_FILE,
    RAMP_ATTRIBUTES,
    SHEDDING_CARRIER,
    ramps_imply_higher_minimum,
)
from sfuc.formats.remarks import Remarks

QUADRATIC_BLOCKS = 8  # straight blocks that replace each quadratic cost curve
_FLAT_SLOPE = 1e-6  # $/MWh; a smaller one may be lost when PyPSA adds up the blocks' costs

# The tables that this module translates. A case with rows in any other table is refused.
EXPORTED_TABLES = frozenset(
    {"units", "load", "pins", "renewables", "profiles", "storage", "system"}
    | {"buses", "bus_load", "lines"}
)

README = "README.txt"
README_SIGNATURE = "A case written by sfuc for PyPSA"  # by which an export is recognised later
_README_TEXT = """{signature} 1.4 or later:

    import pypsa
    network = pypsa.Network("this folder")
    network.optimize({arguments})
"""
# PyPSA models a cost curve that does not rise throughout, or fall throughout, with a special
# ordered set (SOS2). HiGHS has none, so they must be turned into binary variables.
_SOS_ARGUMENT = "reformulate_sos=True"
# PyPSA reads the files with pandas, which turns these names into numbers, booleans or NaN.
_NOT_READ_AS_TEXT = re.compile(
    r"(?i)[-+]?(?:[\d.]+(?:e[-+]?\d+)?|inf(?:inity)?|nan)|n/?a|<na>|#n/?a.*|null|none|true|false"
)
_PLAIN_INTEGER = re.compile(r"0|[1-9]\d{0,14}")  # such a name comes back unchanged
# PyPSA's defaults, for the columns in which a blank cell would not mean the default.
_GENERATOR_DEFAULTS = {
    "committable": False,
    "p_min_pu": 0.0,
    "marginal_cost": 0.0,
    "stand_by_cost": 0.0,
    "start_up_cost": 0.0,
    "shut_down_cost": 0.0,
    "min_up_time": 0,
    "min_down_time": 0,
    "up_time_before": 1,
    "down_time_before": 0,
}


def pypsa_files(case: Case) -> tuple[dict[str, bytes], list[str]]:
    """The PyPSA folder for a ``case``.

    Returns:
        The content of each file, by name, and the notices on what was left out or changed.

    Raises:
        CaseError: If the case has rows in a table that cannot be exported.
    """
    _refuse_tables_not_exported(case)
    network = _PypsaNetwork(case)
    network.add_all_components()
    remarks = network.remarks
    _report_differences(case, remarks)
    notices = [f"PyPSA cannot represent {feature}" for feature in remarks.omissions]
    notices += remarks.notes
    arguments = _SOS_ARGUMENT if network.needs_sos else ""
    readme = _README_TEXT.format(signature=README_SIGNATURE, arguments=arguments)
    readme += "".join(f"\n- {notice}" for notice in notices) + "\n"
    return network.csv_files() | {README: readme.encode()}, notices


class _PypsaNetwork:
    """PyPSA's tables for a case. The thermal units are the first generators, in their order."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.remarks = Remarks("PyPSA")
        self.needs_sos = False  # whether any cost curve needs a special ordered set
        # The attributes of each component, by its kind and then its name.
        self._static: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
        # Hourly values, by file (such as "loads-p_set") and then the component's name.
        self._hourly: dict[str, dict[str, Any]] = defaultdict(dict)
        # Piecewise costs by generator, with the blocks' ends as fractions of p_nom.
        self._cost_blocks: dict[str, list[CurveBlock]] = {}
        self._bus_names: dict[str, str] = {}  # the exported name for each of the case's

    def add_all_components(self) -> None:
        """Fill the tables from the case."""
        case = self.case
        self._add_buses()
        outage_hours = self._outage_hours()
        for unit in case.units:
            self._add_thermal_unit(unit, outage_hours[unit.name])
        for plant in (*case.renewables, *_load_table_renewables(case)):
            self._add_renewable_plant(plant)
        for storage_unit in case.storage:
            self._add_storage_unit(storage_unit)
        self._add_loads_and_shedding()
        for line in case.lines:
            self._add(
                "lines",
                line.name,
                bus0=self._bus(line.from_bus),
                bus1=self._bus(line.to_bus),
                x=line.reactance,
                s_nom=np.inf if line.limit is None else line.limit,
            )

    def csv_files(self) -> dict[str, bytes]:
        """The content of each table's file, by name."""
        hours = range(self.case.hours)
        frames = {
            "network": pd.DataFrame({"name": ["sfuc"], "pypsa_version": ["1.4.0"]}),
            "snapshots": pd.DataFrame({"": hours, "snapshot": [hour + 1 for hour in hours]}),
        }
        for kind, rows in self._static.items():
            frames[kind] = pd.DataFrame([{"name": name, **row} for name, row in rows.items()])
        for stem, columns in self._hourly.items():
            frames[stem] = pd.DataFrame({"": hours, **columns})
        files = {f"{stem}.csv": frame_csv(frame) for stem, frame in frames.items()}
        if self._cost_blocks:
            files[PIECEWISE_COSTS_FILE] = self._piecewise_costs_csv()
        return files

    def _piecewise_costs_csv(self) -> bytes:
        """This file has two header rows: the generator's name, and the attribute."""
        columns = {}
        for name, blocks in self._cost_blocks.items():
            heading = escape_formula(name)
            columns[heading, "p_pu"] = pd.Series([block.end for block in blocks])
            columns[heading, "marginal_cost"] = pd.Series([b.incremental_cost for b in blocks])
        frame = pd.DataFrame(columns).rename_axis(index="breakpoint", columns=["name", "attribute"])
        return str(frame.to_csv(lineterminator="\r\n")).encode()

    def _add(self, kind: str, name: str, /, **attributes: Any) -> str:
        """Add a component. Returns its exported name, which is unique and survives pandas."""
        readable = name
        if _NOT_READ_AS_TEXT.fullmatch(name) and not _PLAIN_INTEGER.fullmatch(name):
            readable = f"_{name}"
        exported, copy_number = readable, 1
        while exported in self._static[kind]:
            copy_number += 1
            exported = f"{readable} ({copy_number})"
        if exported != name:
            text = "names that PyPSA would misread or confuse were changed"
            self.remarks.note(text, f"{name} to {exported}")
        self._static[kind][exported] = attributes
        return exported

    def _add_generator(self, source: Unit | RenewablePlant, **attributes: Any) -> str:
        return self._add(
            "generators",
            source.name,
            bus=self._bus(source.bus),
            carrier=source.fuel,
            p_nom=source.p_max,
            **(_GENERATOR_DEFAULTS | attributes),
        )

    def _add_buses(self) -> None:
        coordinates = {
            bus.name: {"x": bus.x, "y": bus.y}
            for bus in self.case.buses
            if bus.x is not None and bus.y is not None
        }
        for name in self.case.bus_names:
            self._bus_names[name] = self._add("buses", name, **coordinates.get(name, {}))

    def _bus(self, name: str) -> str:
        """The exported name of a bus. Without lines, everything is at the only bus."""
        return self._bus_names[name if self.case.lines else self.case.bus_names[0]]

    def _outage_hours(self) -> dict[str, list[int]]:
        """The hours, counted from 0, in which each unit is pinned off."""
        outage_hours: dict[str, list[int]] = defaultdict(list)
        for pin in self.case.pins:
            if pin.on:
                self.remarks.omit("pins that keep a unit on", pin.unit)
            else:
                outage_hours[pin.unit].append(pin.hour - 1)
        return outage_hours

    def _add_thermal_unit(self, unit: Unit, outage_hours: list[int]) -> None:
        p_nom = unit.p_max or 1.0  # the divisor of per-unit values
        initial_power = unit.initial_power if unit.history > 0 else None
        if unit.must_run:
            unit = self._held_on_by_min_up(unit)
        start_up_cost = self._single_start_up_cost(unit)
        if ramps_imply_higher_minimum(unit, unit.p_max, self.case.hours):
            self.remarks.note(f"PyPSA's ramp limits also imply {IMPLIED_MINIMUM}", unit.name)
        no_load_cost, blocks = _linearised_cost(unit, self.case.carbon_price)
        ramps = {}
        for field, attribute in RAMP_ATTRIBUTES.items():
            mw = getattr(unit, field)
            ramps[attribute] = None if mw is None else min(mw / p_nom, 1.0)

        name = self._add_generator(
            unit,
            committable=True,
            p_min_pu=unit.p_min / p_nom,
            marginal_cost=blocks[-1].incremental_cost,
            stand_by_cost=no_load_cost,
            start_up_cost=start_up_cost,
            shut_down_cost=unit.shutdown_cost,
            min_up_time=unit.min_up,
            min_down_time=unit.min_down,
            up_time_before=max(unit.history, 0),
            down_time_before=max(-unit.history, 0),
            p_init=initial_power,
            **ramps,
        )
        if len(blocks) > 1:
            origin = CurveBlock(end=0.0, incremental_cost=0.0)
            inner = [block._replace(end=block.end / p_nom) for block in blocks[:-1]]
            self._cost_blocks[name] = [origin, *inner, blocks[-1]._replace(end=1.0)]
            if not _is_strictly_monotonic(blocks):
                self.needs_sos = True
                text = "HiGHS takes a cost curve that is flat in part, or that falls and then rises"
                self.remarks.note(f"{text}, only with optimize({_SOS_ARGUMENT})", unit.name)
        if outage_hours:
            self._add_outages(name, unit, outage_hours)

    def _held_on_by_min_up(self, unit: Unit) -> Unit:
        """PyPSA has no must-run flag, so the unit starts on, with a min_up beyond the horizon."""
        if unit.history < 0:
            feature = "the first start-up of a must-run unit, so the unit is initially on"
            self.remarks.omit(feature, unit.name)
        return replace(unit, initial_hours=1, min_up=self.case.hours + 1)

    def _single_start_up_cost(self, unit: Unit) -> float:
        """PyPSA has one start-up cost. It gets that of the earliest possible restart."""
        (_, hot_cost), *later_starts = unit.starts
        for hours_offline, cost in later_starts:
            if hours_offline <= unit.min_down:
                hot_cost = cost
        if any(cost != hot_cost for hours, cost in later_starts if hours > unit.min_down):
            self.remarks.omit("more than one start-up cost, so the hot one is written", unit.name)
        return hot_cost

    def _add_outages(self, name: str, unit: Unit, outage_hours: list[int]) -> None:
        """A minimum output above the maximum forces a unit off."""
        is_out = np.isin(range(self.case.hours), outage_hours)
        self._hourly["generators-p_max_pu"][name] = np.where(is_out, 0.0, 1.0)
        if not unit.p_min:
            self._hourly["generators-p_min_pu"][name] = np.where(is_out, 1.0, 0.0)

    def _add_renewable_plant(self, plant: RenewablePlant) -> None:
        name = self._add_generator(plant, marginal_cost=plant.cost_linear)
        profile = plant.profile or (1.0,) * self.case.hours
        self._hourly["generators-p_max_pu"][name] = profile
        if plant.must_take:
            self._hourly["generators-p_min_pu"][name] = profile

    def _add_storage_unit(self, storage: StorageUnit) -> None:
        """PyPSA has no minimum state of charge, so energy is counted from ``energy_min``."""
        p_nom = max(storage.p_max, storage.max_charge) or 1.0
        name = self._add(
            "storage_units",
            storage.name,
            bus=self._bus(storage.bus),
            p_nom=p_nom,
            p_max_pu=storage.p_max / p_nom,
            p_min_pu=-storage.max_charge / p_nom,
            max_hours=(storage.energy_max - storage.energy_min) / p_nom,
            marginal_cost=storage.cost_linear,
            efficiency_store=storage.charge_efficiency,
            efficiency_dispatch=storage.discharge_efficiency,
            state_of_charge_initial=storage.initial_state_of_charge - storage.energy_min,
        )
        if storage.energy_min:
            self.remarks.note("the state of charge is counted from energy_min", storage.name)
        final_energy = storage.final_state_of_charge - storage.energy_min
        if final_energy > 0:
            not_set = [None] * (self.case.hours - 1)
            self._hourly["storage_units-state_of_charge_set"][name] = [*not_set, final_energy]
            text = "in PyPSA a storage unit must end at exactly its final_energy"
            self.remarks.note(text, storage.name)

    def _add_loads_and_shedding(self) -> None:
        """Load shedding becomes a generator at each bus, as large as the load in each hour."""
        case = self.case
        for bus, load in zip(case.bus_names, case.bus_shares() * case.demand, strict=True):
            if load.any() or len(case.bus_names) == 1:
                name = self._add("loads", f"load {bus}", bus=self._bus(bus))
                self._hourly["loads-p_set"][name] = load
            peak = load.max()
            if case.shedding_cost is not None and peak > 0:
                stand_in = RenewablePlant(
                    name=f"shed {bus}",
                    bus=bus,
                    fuel=SHEDDING_CARRIER,
                    p_max=peak,
                    cost_linear=case.shedding_cost,
                    profile=tuple(load.clip(0) / peak),
                )
                self._add_renewable_plant(stand_in)


def _load_table_renewables(case: Case) -> list[RenewablePlant]:
    """The load table's ``renewable_min`` and ``renewable_max``, as plants."""
    if not any(case.renewable_max):
        return []
    plant = RenewablePlant(name="renewables", p_max=0.0)
    return plants_with_output_range(plant, case.renewable_min, case.renewable_max)


def _linearised_cost(unit: Unit, carbon_price: float) -> tuple[float, list[CurveBlock]]:
    """The no-load cost in $/h, and the cost blocks from 0 MW up, with carbon included."""
    carbon_cost = carbon_price * unit.co2_rate  # $/MWh
    if unit.cost_points:
        points = unit.cost_points
    elif unit.cost_quadratic:
        outputs = np.linspace(unit.p_min, unit.p_max, QUADRATIC_BLOCKS + 1)
        curve = np.polyval((unit.cost_quadratic, unit.cost_linear, unit.cost_fixed), outputs)
        points = tuple(zip(outputs.tolist(), curve.tolist(), strict=True))
    else:
        only_block = CurveBlock(end=unit.p_max, incremental_cost=unit.cost_linear + carbon_cost)
        return unit.cost_fixed, [only_block]

    blocks = costs.blocks_between(costs.strictly_convex(points))
    if not blocks:  # p_min equals p_max
        blocks = [CurveBlock(end=unit.p_max, incremental_cost=0.0)]
    # PyPSA's curve begins at 0 MW, so the first block is extended down to there.
    first_output, first_cost = points[0]
    no_load_cost = first_cost - blocks[0].incremental_cost * first_output
    return no_load_cost, [
        CurveBlock(end=block.end, incremental_cost=block.incremental_cost + carbon_cost)
        for block in blocks
    ]


def _is_strictly_monotonic(blocks: list[CurveBlock]) -> bool:
    """Whether the cost rises in every block, or falls in every block, by more than rounding."""
    slopes = [block.incremental_cost for block in blocks]
    return min(slopes) > _FLAT_SLOPE or max(slopes) < -_FLAT_SLOPE


def _report_differences(case: Case, remarks: Remarks) -> None:
    """Add the remarks that concern the whole case."""
    if any(case.reserve):
        remarks.omit("the reserve requirement; add it as a constraint of your own")
    if any(unit.co2_rate for unit in case.units):
        text = "co2_rate is not written"
        if case.carbon_price:
            text += "; the carbon price is included in each marginal_cost"
        remarks.note(text)
    if case.storage:
        remarks.note(
            "PyPSA lets a storage unit charge and discharge at full power in the same hour"
        )
    quadratic_units = [unit for unit in case.units if unit.cost_quadratic and not unit.cost_points]
    if quadratic_units:
        error = case.hours * sum(map(_max_linearisation_error, quadratic_units))
        remarks.note(
            "HiGHS cannot commit units with quadratic costs, so each curve became "
            f"{QUADRATIC_BLOCKS} blocks, which add at most {money(np.ceil(error * 100) / 100)}",
            *(unit.name for unit in quadratic_units),
        )


def _refuse_tables_not_exported(case: Case) -> None:
    problem = "this table cannot be exported to PyPSA; remove its rows, or skip it with --skip"
    faults = [
        Fault(table, problem)
        for table in TABLES
        if table not in EXPORTED_TABLES and len(to_tables(case)[table])
    ]
    if faults:
        raise CaseError(faults)


def _max_linearisation_error(unit: Unit) -> float:
    """$/h: a chord of width w lies at most c * w² / 4 above the parabola c * P²."""
    width = (unit.p_max - unit.p_min) / QUADRATIC_BLOCKS
    return unit.cost_quadratic * width**2 / 4
