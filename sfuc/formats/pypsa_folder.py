"""Read a network that PyPSA has exported as a folder or a workbook, as 1.4 would optimise it.

PyPSA has one kind of generator. Here each becomes a thermal unit or a renewable plant, as
``_add_generator`` decides. The defaults given for blank cells are PyPSA's own. An attribute
that is not read here is named, unless ``pypsa_allowed`` lists it.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from sfuc.case import Case, Line, RenewablePlant, StorageUnit, Unit
from sfuc.case.fields import MAX_BUSES, MAX_LINES, MAX_STORAGE_UNITS, MAX_UNITS
from sfuc.case.schema import MAX_VALUE
from sfuc.formats import costs, model_differences
from sfuc.formats.case_builder import CaseBuilder, limit_or_none, without_float_noise
from sfuc.formats.costs import CurveBlock, UnitFields
from sfuc.formats.csv_files import unescape_formula
from sfuc.formats.limits import MAX_QUOTED, refusal
from sfuc.formats.pypsa_allowed import ALLOWED, DESCRIPTIVE_TABLES, NOT_SET, UNSUPPORTED_KINDS
from sfuc.formats.pypsa_conventions import (
    IMPLIED_MINIMUM,
    PIECEWISE_COSTS_FILE,
    RAMP_ATTRIBUTES,
    SHEDDING_CARRIER,
    ramps_imply_higher_minimum,
)
from sfuc.formats.pypsa_tables import PypsaFolder, PypsaRow, parse_cell
from sfuc.formats.pypsa_workbook import PypsaWorkbook, SheetRows
from sfuc.formats.remarks import Remarks

_REQUIRED_FILES = ("buses.csv", "generators.csv", "loads.csv")
_MAX_UNSUPPORTED_ROWS = 20 * MAX_UNITS
_MAX_GENERATORS = MAX_UNITS + MAX_BUSES  # each bus may have one more, for load shedding


def read_pypsa(files: Mapping[str, bytes], remarks: Remarks) -> Case:
    """The case in a folder's ``files``, by name. What it leaves out is added to ``remarks``."""
    return _read_network(PypsaFolder(files), remarks)


def read_pypsa_workbook(sheets: Mapping[str, SheetRows], remarks: Remarks) -> Case:
    """The case in a workbook's ``sheets``, by name. What it leaves out is added to ``remarks``."""
    return _read_network(PypsaWorkbook(remarks.place, sheets), remarks)


def _read_network(folder: PypsaFolder, remarks: Remarks) -> Case:
    for file in _REQUIRED_FILES:
        if file not in folder.files:
            raise refusal(remarks.place, f"{folder.title(file)} is missing; give the whole export")
    builder = CaseBuilder(remarks, _horizon(folder, remarks))
    buses = _add_buses(folder, builder)
    _add_loads(folder, builder)
    with_exact_end = []
    for row in folder.components("storage_units", MAX_STORAGE_UNITS, builder):
        storage_unit = _storage_unit(row)
        builder.rows["storage"].append(storage_unit)
        if row.series("state_of_charge_set", NOT_SET)[-1] != NOT_SET:
            with_exact_end.append(storage_unit)
    blocks = _piecewise_costs(folder)
    max_consumption = _max_consumption(builder)
    for generator in folder.components("generators", _MAX_GENERATORS, builder):
        _add_generator(generator, blocks.get(generator.name, []), max_consumption)
    _recognise_load_shedding(builder)
    _add_branches(folder, builder, buses)
    _report_the_rest(folder, builder)
    case = builder.build()
    _report_exact_final_energy(remarks, case, with_exact_end)
    model_differences.report_storage_losses(remarks, case)
    return case


def _horizon(folder: PypsaFolder, remarks: Remarks) -> int:
    """The number of snapshots, each of which must stand for one hour."""
    snapshots = folder.columns("snapshots.csv")
    if len(folder.rows("investment_periods.csv")) > 1 or "period" in snapshots:
        remarks.refuse("investment periods")
    if len(folder.rows("scenarios.csv")) > 1:
        remarks.refuse("scenarios")
    remarks.check()
    place = folder.place("snapshots.csv")
    for column in ("objective", "stores", "weightings"):
        cells = snapshots.get(column, [])
        weightings = {parse_cell(cell, 1.0, place, column) for cell in cells}
        for weighting in sorted(weightings - {1.0}):
            remarks.refuse("snapshots whose weighting is not one hour", f"{weighting:g} h")
    if not snapshots:
        return 1  # PyPSA's default is a single snapshot
    return len(snapshots["name"])


def _add_buses(folder: PypsaFolder, builder: CaseBuilder) -> dict[str, PypsaRow]:
    buses, coordinates = {}, {}
    for bus in folder.components("buses", MAX_BUSES, builder):
        buses[bus.name] = bus
        coordinates[bus.name] = (bus.number("x", 0.0), bus.number("y", 0.0))
    builder.add_buses(buses)
    if len(set(coordinates.values())) > 1:
        builder.bus_coordinates = coordinates
    return buses


def _add_loads(folder: PypsaFolder, builder: CaseBuilder) -> None:
    for load in folder.components("loads", MAX_UNITS, builder):
        sign = load.number("sign", -1.0)  # of its injection, so a consumer has -1
        builder.add_load(load.bus("bus"), [-sign * mw for mw in load.series("p_set", 0.0)])
    if not any(any(load) for load in builder.bus_loads.values()):
        hourly_loads = folder.title("loads-p_set.csv")
        raise refusal(builder.remarks.place, f"no load has a p_set; is {hourly_loads} missing?")


def _max_consumption(builder: CaseBuilder) -> float:
    """MW that the loads and storage units can take, and so the most that a generator can give."""
    charging = sum(storage_unit.max_charge for storage_unit in builder.rows["storage"])
    return max(*builder.demand, 0.0) + charging


def _report_the_rest(folder: PypsaFolder, builder: CaseBuilder) -> None:
    remarks = builder.remarks
    for kind in UNSUPPORTED_KINDS:
        for component in folder.components(kind, _MAX_UNSUPPORTED_ROWS, builder):
            energy = component.peak("e_nom")
            name = f"{component.name} of {energy:,.10g} MWh" if energy else component.name
            remarks.omit_capacity(kind.replace("_", " "), name, component.peak("p_nom"))
    for file in folder.unread_files():
        kind = file.removesuffix(".csv").partition("-")[0]
        if kind in DESCRIPTIVE_TABLES or file == "README.txt":
            continue
        if kind in (*ALLOWED, *UNSUPPORTED_KINDS) or not file.endswith(".csv"):
            remarks.note("files that have no part in this model were not used", folder.title(file))
        else:
            remarks.omit("tables that PyPSA 1.4 does not have", folder.title(file))


def _fixed_capacity(component: PypsaRow, key: str) -> float:
    """``p_nom`` in MW or ``s_nom`` in MVA, which must not be a variable of the optimisation."""
    if component.number(f"{key}_extendable", 0.0):
        component.remarks.refuse("capacity expansion", component.name)
    if component.number("sign", 1.0) != 1:
        component.remarks.refuse("a sign other than 1", component.name)
    return component.number(key, 0.0)


def _piecewise_costs(folder: PypsaFolder) -> dict[str, list[CurveBlock]]:
    """Each generator's cost blocks, whose ends are fractions of its p_nom.

    The file has two header rows: the generator's name, and ``p_pu`` or ``marginal_cost``. The
    first entry only says where the curve begins.
    """
    file = folder.place(PIECEWISE_COSTS_FILE)
    rows = folder.rows(PIECEWISE_COSTS_FILE)
    columns = list(zip(*rows, strict=True))[1:]  # the first numbers the rows
    cells = {column[:2]: column[2:] for column in columns}
    blocks = {}
    for name in dict.fromkeys(column[0] for column in columns):
        if (name, "p_pu") not in cells or (name, "marginal_cost") not in cells:
            raise refusal(file, f"{name[:MAX_QUOTED]} needs the columns p_pu and marginal_cost")
        blocks[unescape_formula(name)] = sorted(
            CurveBlock(
                end=parse_cell(end, None, file, name),
                incremental_cost=parse_cell(cost, None, file, name),
            )
            for end, cost in zip(cells[name, "p_pu"], cells[name, "marginal_cost"], strict=True)
            if end or cost
        )
    return blocks


def _add_generator(row: PypsaRow, blocks: list[CurveBlock], max_consumption: float) -> None:
    """Add a generator as a thermal unit or as a renewable plant.

    It is a renewable plant if it is not committable, and either has hourly limits, or has neither
    a cost nor a ramp limit.
    """
    p_nom = _fixed_capacity(row, "p_nom")
    committable = bool(row.number("committable", 0.0))
    row.mark_file_read("marginal_cost-pw")
    min_output = [_in_mw(share, p_nom) for share in row.series("p_min_pu", 0.0)]
    max_output = [_in_mw(share, p_nom) for share in row.series("p_max_pu", 1.0)]
    if p_nom >= MAX_VALUE:
        row.remarks.note("an unlimited p_nom became the most that can be consumed", row.name)
        max_output = [min(mw, max_consumption) for mw in max_output]
    marginal_cost = row.constant("marginal_cost", 0.0)
    quadratic_cost = row.constant("marginal_cost_quadratic", 0.0)

    has_hourly_limits = row.is_hourly("p_max_pu") or len(set(min_output)) > 1
    has_cost = marginal_cost > 0 or blocks or quadratic_cost
    highest_output = max(*max_output, limit_or_none(row.number("p_init", NOT_SET)) or 0.0)
    has_ramp_limit = any(ramp < highest_output for ramp in _ramp_limits(row).values())
    is_renewable = not committable and (has_hourly_limits or not (has_cost or has_ramp_limit))
    if not is_renewable:
        _add_thermal_unit(row, min_output, max_output, blocks)
        return

    if has_ramp_limit or blocks:
        feature = "ramp limits and piecewise costs of generators with hourly limits"
        row.remarks.omit(feature, row.name)
    if quadratic_cost:
        feature = "marginal_cost_quadratic of generators with hourly limits"
        row.remarks.omit_costs(feature, row.name, [quadratic_cost], "/MW²h")
    plant = RenewablePlant(
        name=row.name,
        bus=row.bus("bus"),
        fuel=row.text("carrier", ""),
        p_max=p_nom if p_nom < MAX_VALUE else max_consumption,
        cost_linear=marginal_cost,
    )
    row.builder.add_renewable_plant(plant, min_output, max_output)


def _in_mw(share: float, p_nom: float) -> float:
    """As in PyPSA, a share of 0 is 0 MW even if ``p_nom`` is infinite."""
    return without_float_noise(p_nom * share) if share else 0.0


def _ramp_limits(row: PypsaRow) -> dict[str, float]:
    """The limits that PyPSA applies, in MW, by the field of ``Unit``.

    The ramp-up limit and the start-up limit form one constraint: if either is given, the other
    defaults to the whole p_nom. So do the ramp-down limit and the shutdown limit. A generator that
    is not committable never starts or stops, so only its ramps apply.
    """
    p_nom = row.number("p_nom", 0.0)
    shares = {field: row.constant(key, NOT_SET) for field, key in RAMP_ATTRIBUTES.items()}
    limits = {}
    for ramp, switching in (("ramp_up", "startup_limit"), ("ramp_down", "shutdown_limit")):
        if shares[ramp] == shares[switching] == NOT_SET:
            continue
        for field in (ramp, switching) if row.number("committable", 0.0) else (ramp,):
            limits[field] = _in_mw(1.0 if shares[field] == NOT_SET else shares[field], p_nom)
    return limits


def _add_thermal_unit(
    row: PypsaRow, min_output: list[float], max_output: list[float], blocks: list[CurveBlock]
) -> None:
    """Add a thermal unit. If it is not committable, it must run."""
    p_nom = row.number("p_nom", 0.0)
    committable = bool(row.number("committable", 0.0))
    # A committable unit must be off in any hour in which its minimum is above its maximum.
    outages = [committable and low > high for low, high in zip(min_output, max_output, strict=True)]
    p_min, p_max = _output_limits(row, min_output, max_output, outages)
    no_load = row.constant("stand_by_cost", 0.0) if committable else 0.0
    fields = _running_cost(row, p_min, p_max, no_load, blocks)
    ramp_limits = _ramp_limits(row)
    fields |= {field: limit_or_none(mw, p_max) for field, mw in ramp_limits.items()}
    unit = Unit(
        name=row.name,
        bus=row.bus("bus"),
        fuel=row.text("carrier", ""),
        p_min=p_min,
        p_max=p_max,
        initial_hours=1,
        must_run=not committable,
        **fields,
    )
    if committable:
        unit = _with_commitment_data(row, unit)
        # A limit above p_max cannot cap the output, but it still counts in this side effect.
        uncapped: UnitFields = dict(ramp_limits)
        if ramps_imply_higher_minimum(replace(unit, **uncapped), p_nom, row.builder.hours):
            row.remarks.omit(f"a side effect of PyPSA's ramp limits: {IMPLIED_MINIMUM}", row.name)
    if unit.history > 0:
        unit = replace(unit, initial_power=limit_or_none(row.number("p_init", NOT_SET)))
    row.builder.add_unit(unit, [False if outage else None for outage in outages])


def _output_limits(
    row: PypsaRow, min_output: list[float], max_output: list[float], outages: list[bool]
) -> tuple[float, float]:
    """A unit's p_min and p_max in MW, from the hours in which it is available."""
    if all(outages):  # it never runs, but its initial output and its costs must fit its limits
        p_nom = row.number("p_nom", 0.0)
        p_min = without_float_noise(p_nom * row.number("p_min_pu", 0.0))
        return min(max(p_min, 0.0), p_nom), p_nom
    available_hours = [hour for hour, outage in enumerate(outages) if not outage]
    p_min = row.builder.constant([min_output[t] for t in available_hours], "p_min_pu", row.name)
    p_max = row.builder.constant([max_output[t] for t in available_hours], "p_max_pu", row.name)
    if p_min < 0:
        row.builder.omit_negative_output(row.name, -p_min)
    return max(p_min, 0.0), p_max


def _running_cost(
    row: PypsaRow, p_min: float, p_max: float, no_load: float, blocks: list[CurveBlock]
) -> UnitFields:
    if not blocks:
        linear = row.constant("marginal_cost", 0.0)
        quadratic = row.constant("marginal_cost_quadratic", 0.0)
        return costs.polynomial(p_min, p_max, no_load=no_load, linear=linear, quadratic=quadratic)
    if quadratic := row.constant("marginal_cost_quadratic", 0.0):
        feature = "marginal_cost_quadratic of generators with piecewise costs"
        row.remarks.omit_costs(feature, row.name, [quadratic], "/MW²h")
    p_nom = row.number("p_nom", 0.0)
    if blocks[0].end != 0 or _in_mw(blocks[-1].end, p_nom) < p_max:
        row.remarks.omit("the limit on output at the ends of a piecewise cost curve", row.name)
    cost = no_load
    points = [(0.0, cost)]
    for previous, block in pairwise(blocks):
        cost += block.incremental_cost * (block.end - previous.end) * p_nom
        points.append((block.end * p_nom, cost))
    return costs.piecewise(p_min, p_max, points)


def _with_commitment_data(row: PypsaRow, unit: Unit) -> Unit:
    """The unit with its start-up and shutdown costs, minimum times and initial state."""
    hours_up = row.whole("up_time_before", 1)
    hours_down = row.whole("down_time_before", 0)
    initial_hours = -hours_down if hours_down > 0 else hours_up
    return replace(
        unit,
        hot_start_cost=row.constant("start_up_cost", 0.0),
        shutdown_cost=row.constant("shut_down_cost", 0.0),
        min_up=row.whole("min_up_time", 0),
        min_down=row.whole("min_down_time", 0),
        initial_hours=initial_hours or None,
    )


def _recognise_load_shedding(builder: CaseBuilder) -> None:
    """Replace the generators that stand in for load shedding by a shedding cost.

    That is exact only if they all have one price, and each bus has one that is as large as its
    load in every hour. Otherwise they remain renewable plants.
    """
    plants = builder.rows["renewables"]
    stand_ins = [p for p in plants if p.fuel == SHEDDING_CARRIER and not p.must_take]
    by_bus = {plant.bus: plant for plant in stand_ins}
    if len({plant.cost_linear for plant in stand_ins}) != 1 or len(by_bus) != len(stand_ins):
        return
    if all(_matches_load(by_bus.get(bus), load) for bus, load in builder.bus_loads.items()):
        builder.shedding_cost = stand_ins[0].cost_linear
        builder.rows["renewables"] = [plant for plant in plants if plant not in stand_ins]


def _matches_load(plant: RenewablePlant | None, load: list[float]) -> bool:
    if plant is None:
        available = [0.0] * len(load)
    else:
        available = [plant.p_max * share for share in plant.profile or [1.0] * len(load)]
    return all(
        math.isclose(offered, max(mw, 0.0), rel_tol=1e-9)
        for offered, mw in zip(available, load, strict=True)
    )


def _storage_unit(row: PypsaRow) -> StorageUnit:
    p_nom = _fixed_capacity(row, "p_nom")
    energy_max = without_float_noise(p_nom * row.number("max_hours", 1.0))
    initial_energy, final_energy = _initial_and_final_energy(row, energy_max)
    return StorageUnit(
        name=row.name,
        bus=row.bus("bus"),
        p_max=p_nom * row.constant("p_max_pu", 1.0),
        charge_max=-p_nom * row.constant("p_min_pu", -1.0) + 0.0,  # adding 0.0 turns -0.0 into 0.0
        energy_max=energy_max,
        charge_efficiency=row.constant("efficiency_store", 1.0),
        discharge_efficiency=row.constant("efficiency_dispatch", 1.0),
        initial_energy=initial_energy,
        final_energy=final_energy,
        cost_linear=row.constant("marginal_cost", 0.0),
    )


def _initial_and_final_energy(row: PypsaRow, energy_max: float) -> tuple[float, float]:
    """The state of charge before hour 1, and its minimum after the last hour, in MWh."""
    *set_before_end, set_at_end = row.series("state_of_charge_set", NOT_SET)
    initial = row.number("state_of_charge_initial", 0.0)
    cyclic = row.number("cyclic_state_of_charge", 0.0)
    if any(energy != NOT_SET for energy in set_before_end):
        row.remarks.omit("state_of_charge_set before the last hour", row.name)
    if set_at_end != NOT_SET:
        if cyclic:
            initial = set_at_end
        return initial, set_at_end
    if cyclic:
        feature = "the free choice of a cyclic state of charge, which starts half full instead"
        row.remarks.omit(feature, row.name)
        return energy_max / 2, energy_max / 2
    return initial, 0.0


def _report_exact_final_energy(
    remarks: Remarks, case: Case, storage_units: list[StorageUnit]
) -> None:
    """In PyPSA these must end at exactly their final energy, which for sfuc is a minimum.

    That differs only if a unit would rather end above it: because it starts above it and may not
    want to discharge so much, or because it pays to store a surplus.
    """
    if not storage_units:
        return
    stores_a_surplus = model_differences.surplus_has_a_use(case)
    for unit in storage_units:
        starts_above = unit.initial_state_of_charge > unit.final_state_of_charge
        if unit.final_state_of_charge < unit.energy_max and (starts_above or stores_a_surplus):
            feature = "ending at exactly the last state_of_charge_set, which becomes a minimum"
            remarks.omit(feature, unit.name)
        else:
            text = "the last state_of_charge_set was read as a minimum final state of charge"
            remarks.note(text, unit.name)


def _add_branches(folder: PypsaFolder, builder: CaseBuilder, buses: dict[str, PypsaRow]) -> None:
    """Add lines and transformers. All reactances become ohms at the network's highest voltage."""
    highest_kv = max(bus.number("v_nom", 1.0) for bus in buses.values())
    impedance = _impedance_that_divides_flows(folder, buses)
    for line in folder.components("lines", MAX_LINES, builder):
        bus = buses[line.bus("bus0")]
        kv = bus.number("v_nom", 1.0)
        flow_limit = _flow_limit(line)
        angle_limit = _flow_at_max_angle(line, _per_unit(line.number("x", 0.0), kv * kv))
        if (line.text("carrier", "") or _carrier(bus)) == "AC":
            flow_limit = min(flow_limit, angle_limit)
        ohms = _per_unit(line.number(impedance, 0.0), kv * kv) * highest_kv * highest_kv
        _add_branch(line, line.name, ohms, flow_limit)

    for transformer in folder.components("transformers", MAX_LINES, builder):
        s_nom = transformer.number("s_nom", 0.0)
        tap_ratio = transformer.number("tap_ratio", 1.0)
        reactance_pu = _per_unit(transformer.number("x", 0.0) * tap_ratio, s_nom)
        flow_limit = min(_flow_limit(transformer), _flow_at_max_angle(transformer, reactance_pu))
        impedance_pu = _per_unit(transformer.number(impedance, 0.0) * tap_ratio, s_nom)
        name = transformer.name
        if any(other.name == name for other in builder.rows["lines"]):
            name += " (transformer)"
        _add_branch(transformer, name, impedance_pu * highest_kv * highest_kv, flow_limit)

    # In a radial network the flows do not depend on the reactances, so PyPSA allows 0.
    lines = builder.rows["lines"]
    if len(lines) < len({bus for each in lines for bus in (each.from_bus, each.to_bus)}):
        builder.rows["lines"] = [replace(each, reactance=each.reactance or 1.0) for each in lines]


def _carrier(bus: PypsaRow) -> str:
    return bus.text("carrier", "") or "AC"


def _impedance_that_divides_flows(folder: PypsaFolder, buses: dict[str, PypsaRow]) -> str:
    """``x`` if the carrier of the network's first bus is AC. For any other, PyPSA takes ``r``."""
    connected = {
        unescape_formula(name)
        for file in ("lines.csv", "transformers.csv")
        for end in ("bus0", "bus1")
        for name in folder.columns(file).get(end, [])
    }
    first = next((bus for name, bus in buses.items() if name in connected), None)
    return "x" if first is None or _carrier(first) == "AC" else "r"


def _flow_limit(row: PypsaRow) -> float:
    s_nom = _fixed_capacity(row, "s_nom")
    if row.text("type", "") and not row.number("x_pu_eff", 0.0):
        feature = "standard types of branch; call calculate_dependent_values() before exporting"
        row.remarks.refuse(feature, row.name)
    return _in_mw(row.constant("s_max_pu", 1.0), s_nom)


def _flow_at_max_angle(row: PypsaRow, reactance_pu: float) -> float:
    """MW at an angle difference of ``v_ang_max``. In a DC power flow, flow = angle / reactance."""
    max_angle = math.radians(row.number("v_ang_max", math.inf))
    return max_angle / abs(reactance_pu) if reactance_pu else math.inf


def _per_unit(reactance: float, base: float) -> float:
    """The reactance per unit on 1 MVA. The base is kV² for a line, and MVA for a transformer."""
    return reactance / base if base else math.inf


def _add_branch(row: PypsaRow, name: str, reactance: float, flow_limit: float) -> None:
    line = Line(
        name=name,
        from_bus=row.bus("bus0"),
        to_bus=row.bus("bus1"),
        reactance=without_float_noise(reactance),
        limit=limit_or_none(flow_limit),
    )
    row.builder.rows["lines"].append(line)
