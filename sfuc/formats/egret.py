"""Read a case in Egret's ModelData JSON, as Egret's unit commitment model interprets it.

The file has a ``system`` object of settings, and an ``elements`` object with the components by
kind. The defaults given here for absent keys are Egret's own, from its ``params.py``. A key that
is not read here is named, unless ``egret_allowed`` lists it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sfuc.case import Case, Line, RenewablePlant, StorageUnit, Unit
from sfuc.case.fields import MAX_BUSES, MAX_LINES, MAX_STORAGE_UNITS, MAX_UNITS
from sfuc.formats import costs, model_differences
from sfuc.formats.case_builder import CaseBuilder, limit_or_none
from sfuc.formats.costs import UnitFields
from sfuc.formats.egret_allowed import ALLOWED
from sfuc.formats.json_row import JsonRow
from sfuc.formats.json_tree import JsonNode, parse_json
from sfuc.formats.limits import MAX_QUOTED, check_count, refusal
from sfuc.formats.remarks import Remarks

_MAX_LOAD_SHARES = 20_000  # pairs of a load and a bus
_MAX_OTHER_ELEMENTS = 20 * MAX_UNITS  # of a kind that is only reported
_DEFAULT_MISMATCH_COST = 1e6  # $/MWh
_DEFAULT_RESERVE_PENALTY_SHARE = 0.1  # of the mismatch cost
_SIZES_OF_OTHER_ELEMENTS = ("rating_long_term", "maximum_limit")  # of a DC line, of an interface
_OUT_OF_SERVICE = "components that are out of service were dropped"


def read_egret(text: str, remarks: Remarks) -> Case:
    """The case in the ``text`` of an Egret file. What it leaves out is added to ``remarks``."""
    data = parse_json(remarks.place, text)
    builder = CaseBuilder(remarks, _horizon(data["system"], remarks))
    system = JsonRow("system", data["system"], builder)
    elements = JsonRow("elements", data["elements"], builder)

    builder.add_buses(bus.name for bus in _in_service(elements, "bus", MAX_BUSES))
    load_shares = 0
    for load in _in_service(elements, "load", MAX_UNITS):
        load_shares += _add_load(load)
        check_count(remarks.place, load_shares, _MAX_LOAD_SHARES, "shares of loads at buses")
    for generator in _in_service(elements, "generator", MAX_UNITS):
        _add_generator(generator)
    for storage_unit in _in_service(elements, "storage", MAX_STORAGE_UNITS):
        _add_storage_unit(storage_unit)
    flow_penalties: dict[str, float] = {}
    for branch in _in_service(elements, "branch", MAX_LINES):
        _add_branch(branch, flow_penalties)
    _omit_other_elements(elements)
    mismatch_cost = system.number("load_mismatch_cost", _DEFAULT_MISMATCH_COST)
    default_penalty = _DEFAULT_RESERVE_PENALTY_SHARE * mismatch_cost
    reserve_penalty = system.number("reserve_shortfall_cost", default_penalty)
    builder.reserve = system.series("reserve_requirement", 0.0)
    builder.shedding_cost = mismatch_cost
    remarks.note(f"load may be shed at the mismatch cost, ${mismatch_cost:,.10g}/MWh")
    system.check_unread(ALLOWED["system"])

    case = builder.build()
    model_differences.report_soft_balance(remarks, case, mismatch_cost)
    model_differences.report_soft_reserve(remarks, case, reserve_penalty)
    model_differences.report_soft_flow_limits(remarks, case, flow_penalties)
    model_differences.report_storage_losses(remarks, case)
    return case


def _horizon(system: JsonNode, remarks: Remarks) -> int:
    step = system.get("time_period_length_minutes")
    if step and step.number() != 60:
        remarks.refuse(f"time steps of {step.number():g} minutes, not of an hour")
        remarks.check()
    return len(system["time_keys"].items())


def _in_service(elements: JsonRow, kind: str, max_count: int) -> Iterator[JsonRow]:
    """The elements of one kind. Once the caller has read each, its unread keys are reported."""
    for element in elements.children(kind, max_count):
        if not element.constant("in_service", 1.0):
            elements.remarks.note(_OUT_OF_SERVICE, element.name)
            continue
        yield element
        if kind in ALLOWED:
            element.check_unread(ALLOWED[kind])


def _omit_other_elements(elements: JsonRow) -> None:
    """Name the elements of each kind that sfuc lacks, or their fields if the kind has a list."""
    for kind in elements.unread_keys():
        for element in _in_service(elements, kind, _MAX_OTHER_ELEMENTS):
            if kind not in ALLOWED:
                megawatts = max(map(element.peak, _SIZES_OF_OTHER_ELEMENTS))
                feature = f"elements of the kind {kind[:MAX_QUOTED]}"
                elements.remarks.omit_capacity(feature, element.name, megawatts)


def _add_load(load: JsonRow) -> int:
    """Add a load, and return the number of buses that share it."""
    builder = load.builder
    demand = load.series("p_load")
    if load.has("p_price"):
        load.remarks.omit_capacity("price-sensitive loads", load.name, max(demand))
        load.skip()
        return 0
    if not isinstance(load["bus"].value, dict):
        builder.add_load(load.bus("bus"), demand)
        return 1
    shares = load["bus"]["values"].members()
    for bus, node in shares.items():
        share = node.number()
        builder.add_load(builder.known_bus(bus, node.path), [share * mw for mw in demand])
    return len(shares)


def _add_generator(generator: JsonRow) -> None:
    name = generator.name
    kind = generator.text("generator_type")
    if isinstance(generator["bus"].value, dict):
        feature = "generators that are spread over several buses"
        generator.remarks.omit_capacity(feature, name, generator.peak("p_max"))
        generator.skip()
        return
    bus = generator.bus("bus")
    fuel = generator.text("fuel", "")
    if kind == "thermal":
        _add_thermal_unit(generator, bus, fuel)
    elif kind in ("renewable", "virtual"):
        cost = generator.constant("p_cost", 0.0)
        generator.builder.add_renewable_plant(
            RenewablePlant(name=name, bus=bus, fuel=fuel, p_max=0.0, cost_linear=cost),
            min_output=generator.series("p_min", 0.0),
            max_output=generator.series("p_max", 0.0),
        )
    else:
        feature = f"generators of the type {kind[:MAX_QUOTED]!r}"
        generator.remarks.omit_capacity(feature, name, generator.peak("p_max"))
        generator.skip()


def _add_thermal_unit(generator: JsonRow, bus: str, fuel: str) -> None:
    p_min = generator.constant("p_min", 0.0)
    p_max = generator.constant("p_max")
    ramp_up = generator.number("ramp_up_60min")
    ramp_down = generator.number("ramp_down_60min")
    min_up = generator.number("min_up_time", 0.0)
    min_down = generator.number("min_down_time", 0.0)
    start_up_costs = _start_up_costs(generator, min_down)
    cost_fields = _running_cost(generator, p_min, p_max) | costs.start_up(start_up_costs)
    startup_limit = generator.constant("startup_capacity", p_min + ramp_up / 2)
    shutdown_limit = generator.constant("shutdown_capacity", p_min + ramp_down / 2)
    initial_status = generator.number("initial_status")
    is_on = initial_status > 0
    initial = _initial_state(initial_status, min_up if is_on else min_down)
    if "start_tiers" in cost_fields and not is_on and initial.hours != round(initial_status):
        feature = "Egret's rounding of a fractional initial_status for the first start-up cost"
        generator.remarks.omit(feature, generator.name)
    unit = Unit(
        name=generator.name,
        bus=bus,
        fuel=fuel,
        p_min=p_min,
        p_max=p_max,
        shutdown_cost=generator.number("shutdown_cost", 0.0),
        min_up=math.ceil(min_up),
        min_down=math.ceil(min_down),
        initial_hours=initial.hours,
        initial_power=generator.number("initial_p_output") if is_on else 0.0,
        ramp_up=limit_or_none(ramp_up, p_max),
        ramp_down=limit_or_none(ramp_down, p_max),
        startup_limit=limit_or_none(startup_limit, p_max),
        shutdown_limit=limit_or_none(shutdown_limit, p_max),
        **cost_fields,
    )
    fixed_states = generator.commitment("fixed_commitment")
    for hour, state in enumerate(fixed_states[: initial.pinned_hours]):
        if state not in (None, is_on):
            problem = "this conflicts with initial_status and the minimum up or down time"
            raise generator.fault("fixed_commitment", problem)
        fixed_states[hour] = is_on
    generator.builder.add_unit(unit, fixed_states)


class _InitialState(NamedTuple):
    hours: int  # on (positive) or off (negative) before hour 1
    pinned_hours: int  # at the start, in which pins must hold that state; usually none


def _initial_state(initial_status: float, min_time: float) -> _InitialState:
    """Whole hours that hold a unit as long as Egret does: for ceil(min_time - hours so far).

    Args:
        initial_status: Hours on (positive) or off before hour 1, which may have a fraction.
        min_time: The minimum up time if the unit is on, and otherwise the minimum down time.
    """
    if initial_status == 0:
        return _InitialState(hours=0, pinned_hours=0)  # the case's validation refuses this
    elapsed = abs(initial_status)
    held = math.ceil(max(min_time - elapsed, 0))
    hours = max(round(elapsed), math.ceil(min_time) - held, 1)
    needs_pins = math.ceil(min_time) - hours < held
    return _InitialState(
        hours=hours if initial_status > 0 else -hours, pinned_hours=held if needs_pins else 0
    )


def _running_cost(generator: JsonRow, p_min: float, p_max: float) -> UnitFields:
    """The cost curve. If both are given, the fuel curve takes precedence over the cost curve."""
    no_load = generator.constant("non_fuel_no_load_cost", 0.0)
    if generator.has("p_fuel"):
        key, type_key, price = "p_fuel", "fuel_curve_type", generator.constant("fuel_cost")
    elif generator.has("p_cost"):
        key, type_key, price = "p_cost", "cost_curve_type", 1.0
    else:
        return costs.polynomial(p_min, p_max, no_load=no_load)

    curve, *later_curves = generator.hourly_entries(generator[key])
    if any(later.value != curve.value for later in later_curves):
        generator.builder.omit_hourly_changes(key, generator.name)
    curve_type = curve[type_key].text() if curve.get(type_key) else "piecewise"
    if curve_type == "piecewise":
        given = [point.numbers(2) for point in curve["values"].items()]
        points = [(mw, no_load + price * amount) for mw, amount in given]
        return costs.piecewise(p_min, p_max, points or [(p_min, no_load), (p_max, no_load)])

    by_power = {power: node.number() for power, node in curve["values"].members().items()}
    if curve_type != "polynomial" or not by_power.keys() <= {"0", "1", "2"}:
        message = f"{curve.path} must be piecewise, or a polynomial of degree 2 at most"
        raise refusal(generator.place, message)
    constant, linear, quadratic = (price * by_power.get(power, 0.0) for power in ("0", "1", "2"))
    if quadratic:
        text = "quadratic costs are kept as curves, whereas Egret approximates them by two blocks"
        generator.remarks.note(text)
    return costs.polynomial(
        p_min, p_max, no_load=no_load + constant, linear=linear, quadratic=quadratic
    )


def _start_up_costs(generator: JsonRow, min_down: float) -> list[tuple[float, float]]:
    """Pairs of (hours offline, $). ``startup_cost`` takes precedence over ``startup_fuel``."""
    non_fuel_cost = generator.number("non_fuel_startup_cost", 0.0)
    given = generator.get("startup_cost")
    price = 1.0
    if given is None and generator.has("startup_fuel"):
        given = generator["startup_fuel"]
        price = generator.constant("fuel_cost")

    if given is None:
        pairs = [[1, 0.0]]
    elif isinstance(given.value, list):
        pairs = [pair.numbers(2) for pair in given.items()]
    else:
        pairs = [[1, given.number()]]
    # Where two times offline round to the same hour, the later, more expensive start is kept.
    by_hours_offline = {
        max(round(hours), 1): non_fuel_cost + price * amount for hours, amount in pairs
    }
    if len(by_hours_offline) < len(pairs):
        generator.remarks.omit("start-up costs that are less than an hour apart", generator.name)
    tiers: list[tuple[float, float]] = list(by_hours_offline.items())
    model_differences.check_start_up_costs(
        generator.remarks, generator.name, tiers, math.ceil(min_down)
    )
    return tiers


def _add_storage_unit(row: JsonRow) -> None:
    """Egret gives each state of charge as a fraction of the energy capacity."""
    capacity = row.number("energy_capacity")
    initial_fraction = row.number("initial_state_of_charge", 0.5)
    storage_unit = StorageUnit(
        name=row.name,
        discharge_efficiency=_discharge_efficiency(row),
        bus=row.bus("bus"),
        p_max=row.number("max_discharge_rate", 0.0),
        charge_max=row.number("max_charge_rate", 0.0),
        energy_min=capacity * row.number("minimum_state_of_charge", 0.0),
        energy_max=capacity,
        charge_efficiency=row.number("charge_efficiency", 1.0),
        initial_energy=capacity * initial_fraction,
        final_energy=capacity * row.number("end_state_of_charge", initial_fraction),
        cost_linear=row.number("discharge_cost", 0.0),
    )
    row.builder.rows["storage"].append(storage_unit)
    for side, max_power in (("output", storage_unit.p_max), ("input", storage_unit.max_charge)):
        ramp_up = row.number(f"ramp_up_{side}_60min", max_power)
        ramp_down = row.number(f"ramp_down_{side}_60min", max_power)
        if min(ramp_up, ramp_down) < max_power:
            row.remarks.omit("a storage unit's ramp limits", row.name)


def _discharge_efficiency(row: JsonRow) -> float:
    """Egret's code misspells this key. A file that spells it correctly is taken at its word."""
    seen_by_egret = row.number("discharge_efficienty", 1.0)
    efficiency = row.number("discharge_efficiency", seen_by_egret)
    if efficiency != seen_by_egret:
        feature = "Egret's ignoring of discharge_efficiency; it reads only discharge_efficienty"
        row.remarks.omit(feature, row.name)
    return efficiency


def _add_branch(branch: JsonRow, penalties: dict[str, float]) -> None:
    """Add a line. If its limit is soft, add its penalty in $/MWh to ``penalties``."""
    outage = branch.series("planned_outage", 0.0)
    if all(outage):
        branch.remarks.note(_OUT_OF_SERVICE, branch.name)
        branch.skip()
        return
    if any(outage):
        branch.remarks.omit("a line's planned_outage", branch.name)
    tap_ratio = 1.0
    if branch.text("branch_type", "line") == "transformer":
        tap_ratio = branch.number("transformer_tap_ratio", 1.0)
        if not branch.always_equals("transformer_phase_shift", 0.0):
            branch.remarks.omit("the transformer_phase_shift", branch.name)
    line = Line(
        name=branch.name,
        from_bus=branch.bus("from_bus"),
        to_bus=branch.bus("to_bus"),
        reactance=branch.number("reactance") * tap_ratio,
        limit=limit_or_none(branch.constant("rating_long_term", math.inf)),
    )
    branch.builder.rows["lines"].append(line)
    if branch.has("violation_penalty") and line.limit is not None:
        penalties[line.name] = branch.number("violation_penalty")
