"""Read a JSON instance of UnitCommitment.jl, in the formats of its versions 0.2 to 0.5.

The file has a section for each kind of component, and most values may be given once or for each
hour. The defaults given here for absent keys are those of the package's ``read.jl``. A key that is
not read here is named, unless an allow-list below has it. The model is that of the package's
manual, and the units for which its default formulation gives something else are named too.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from sfuc.case import Case, Line, RenewablePlant, StorageUnit, Unit
from sfuc.case.fields import MAX_BUSES, MAX_LINES, MAX_STORAGE_UNITS, MAX_UNITS
from sfuc.formats import costs, model_differences
from sfuc.formats.allow_list import AllowList
from sfuc.formats.case_builder import CaseBuilder, limit_or_none
from sfuc.formats.costs import UnitFields
from sfuc.formats.json_row import JsonRow
from sfuc.formats.json_tree import JsonNode, parse_json
from sfuc.formats.limits import MAX_QUOTED, refusal
from sfuc.formats.remarks import Remarks

_CURVE_OUTPUTS = "Production cost curve (MW)"
_CURVE_COSTS = "Production cost curve ($)"
_INVESTMENT_COST = "Investment cost ($)"
_RAMP_KEYS = {  # by the field of ``Unit``
    "ramp_up": "Ramp up limit (MW)",
    "ramp_down": "Ramp down limit (MW)",
    "startup_limit": "Startup limit (MW)",
    "shutdown_limit": "Shutdown limit (MW)",
}
_UNNAMED_RESERVE = "Spinning (MW)"  # the only reserve product before version 0.3

_MAX_RESERVE_PRODUCTS = 100
_DEFAULT_BALANCE_PENALTY = 1000.0  # $/MWh
_DEFAULT_FLOW_PENALTY = 5000.0  # $/MWh
_NO_SHORTFALL_ALLOWED = -1.0  # a negative penalty makes the reserve a hard constraint
_NO_FLOW_LIMIT_MW = 1e8

_AC_ONLY = ("*(MVA)", "*(MVAr)", "*(p.u.)")  # known by their units of measure
_INVESTMENT = {_INVESTMENT_COST: f"the choice of whether to build, at an {_INVESTMENT_COST}"}
_PARAMETERS = AllowList(
    "the parameters",
    harmless=(
        *("Time (h)", "Time horizon (h)", "Time horizon (min)", "Time step (min)"),  # read first
        *("Version", "Scenario name", "Scenario weight", "Base MVA"),
        *("Investment cost weight", "Flexiramp penalty ($/MW)"),  # for features that are named
    ),
)
_BUSES = AllowList("buses", harmless=_AC_ONLY)
_RESERVES = AllowList("reserves", neutral={"Up-flexiramp (MW)": 0, "Down-flexiramp (MW)": 0})
_GENERATORS = AllowList(
    "generators",
    harmless=(*_AC_ONLY, "Non-spinning reserve capacity (MW)", "Provides flexible capacity?"),
    neutral={_INVESTMENT_COST: 0},
    features=_INVESTMENT,
)
_STORAGE_UNITS = AllowList(
    "storage units",
    harmless=(*_AC_ONLY, "Allow simultaneous charging and discharging"),  # see model_differences
    neutral={
        "Charge cost ($/MW)": 0,
        "Loss factor": 0,
        "Minimum charge rate (MW)": 0,
        "Minimum discharge rate (MW)": 0,
        _INVESTMENT_COST: 0,
    },
    features={"Loss factor": "a storage unit's Loss factor", **_INVESTMENT},
)
_LINES = AllowList(
    "lines",
    harmless=(
        *_AC_ONLY,
        *("Reactance (ohms)", "Emergency flow limit (MW)", "Max number of parallel circuits"),
    ),
    neutral={_INVESTMENT_COST: 0},
    features=_INVESTMENT,
)
_CREDITS = ("SOURCE", "LICENSE")


class _Reserve(NamedTuple):
    products: set[str]  # the names of the spinning reserves that require any MW
    given_by_default: bool  # whether a unit that does not say gives the unnamed reserve


def read_ucjl(text: str, remarks: Remarks) -> Case:
    """The case in the ``text`` of one scenario. What it leaves out is added to ``remarks``."""
    data = parse_json(remarks.place, text)
    builder = CaseBuilder(remarks, _horizon(data["Parameters"], remarks))
    instance = JsonRow("", data, builder)
    parameters = JsonRow("Parameters", instance["Parameters"], builder)
    shedding_cost = parameters.constant("Power balance penalty ($/MW)", _DEFAULT_BALANCE_PENALTY)
    builder.shedding_cost = shedding_cost

    for bus in instance.children("Buses", MAX_BUSES):
        builder.bus_loads[bus.name] = bus.series("Load (MW)")
        bus.check_unread(_BUSES)
    reserve_products, shortfall_penalties = _read_reserves(instance, parameters)
    # Version 0.2 has no "Version", and its units give reserve unless they say otherwise.
    reserve = _Reserve(reserve_products, given_by_default=not parameters.has("Version"))
    for generator in instance.children("Generators", MAX_UNITS):
        _add_generator(generator, reserve)
    for storage_unit in instance.children("Storage units", MAX_STORAGE_UNITS):
        _add_storage_unit(storage_unit)
    flow_penalties: dict[str, float] = {}
    for line in instance.children("Transmission lines", MAX_LINES):
        _add_line(line, flow_penalties)

    for title in instance.unread_keys():
        section = instance[title]
        if title == "Price-sensitive loads":
            for load in instance.children(title, MAX_UNITS):
                remarks.omit_capacity(title, load.name, load.peak("Demand (MW)"))
        elif title not in _CREDITS:
            names = list(section.members()) if isinstance(section.value, dict) else []
            remarks.omit(title[:MAX_QUOTED], *names)
    parameters.check_unread(_PARAMETERS)
    remarks.note(f"load may be shed at the power balance penalty, ${shedding_cost:,.10g}/MWh")

    case = builder.build(copper_plate_without_lines=True)
    if shortfall_penalties:
        model_differences.report_soft_reserve(remarks, case, min(shortfall_penalties))
    model_differences.report_soft_flow_limits(remarks, case, flow_penalties)
    model_differences.report_storage_losses(remarks, case)
    return case


def _horizon(parameters: JsonNode, remarks: Remarks) -> int:
    """The number of hours, which each version gives under a different key."""
    step = parameters.get("Time step (min)")
    if step and step.number() != 60:
        remarks.refuse(f"time steps of {step.number():g} minutes, not of an hour")
    if minutes := parameters.get("Time horizon (min)"):
        if minutes.number() % 60:
            remarks.refuse("a horizon that is not a whole number of hours")
        hours = minutes.whole() // 60
    else:
        hours = (parameters.get("Time (h)") or parameters["Time horizon (h)"]).whole()
    remarks.check()
    return hours


def _read_reserves(instance: JsonRow, parameters: JsonRow) -> tuple[set[str], list[float]]:
    """Set the reserve requirement to the sum of the spinning reserve products.

    Returns:
        The names of the products that require any MW, and the penalties in $/MWh at which the
        file allows a shortfall.
    """
    builder = instance.builder
    section = instance.get("Reserves")
    amounts: dict[str, list[float]] = {}
    penalties = [parameters.constant("Reserve shortfall penalty ($/MW)", _NO_SHORTFALL_ALLOWED)]
    if section and any(key.endswith("(MW)") for key in section.members()):  # before version 0.3
        reserves = JsonRow("Reserves", section, builder)
        amounts[_UNNAMED_RESERVE] = reserves.series(_UNNAMED_RESERVE, 0.0)
        reserves.check_unread(_RESERVES)
    else:
        for product in instance.children("Reserves", _MAX_RESERVE_PRODUCTS):
            kind = product.text("Type").lower()
            if kind != "spinning":
                feature = f"{kind[:MAX_QUOTED]} reserve"
                builder.remarks.omit_capacity(feature, product.name, product.peak("Amount (MW)"))
                continue
            amounts[product.name] = product.series("Amount (MW)")
            penalties.append(product.constant("Shortfall penalty ($/MW)", _NO_SHORTFALL_ALLOWED))
            product.check_unread(_RESERVES)

    builder.reserve = [sum(in_hour) for in_hour in zip(*amounts.values(), strict=True)]
    required = {name for name, amount in amounts.items() if any(amount)}
    if not required:
        return required, []
    return required, [penalty for penalty in penalties if penalty >= 0]


def _add_generator(generator: JsonRow, reserve: _Reserve) -> None:
    kind = generator.text("Type", "Thermal").lower()
    if kind == "profiled":
        cost = generator.constant("Cost ($/MW)")
        bus = generator.bus("Bus")
        generator.builder.add_renewable_plant(
            RenewablePlant(name=generator.name, bus=bus, p_max=0.0, cost_linear=cost),
            min_output=generator.series("Minimum power (MW)", 0.0),
            max_output=generator.series("Maximum power (MW)"),
        )
    elif kind == "thermal":
        _add_thermal_generator(generator, reserve)
    else:
        raise refusal(generator.place, f"{generator['Type'].path} must be Thermal or Profiled")
    generator.check_unread(_GENERATORS)


def _add_thermal_generator(generator: JsonRow, reserve: _Reserve) -> None:
    """Add a thermal unit, or the renewable plant that an older file describes as one."""
    builder, name = generator.builder, generator.name
    outputs, running_costs = _cost_curve(generator)
    fixed_states = _fixed_states(generator)
    eligible_products = _eligible_products(generator, reserve)
    fields = _commitment_fields(generator, p_max=max(outputs[-1]))
    bus = generator.bus("Bus")
    unit = Unit(name=name, bus=bus, p_min=outputs[0][0], p_max=outputs[-1][0], **fields)

    # Before version 0.4, wind and solar were written as thermal units that cost nothing.
    has_hourly_limits = any(len(set(point)) > 1 for point in outputs)
    gives_reserve = bool(eligible_products & reserve.products)
    if (
        has_hourly_limits
        and not gives_reserve
        and _costs_nothing(unit, running_costs)
        and _needs_no_commitment(unit, outputs[0], fixed_states)
    ):
        _add_as_renewable_plant(generator, bus, outputs, fixed_states)
        return

    points = [
        (builder.constant(mw, _CURVE_OUTPUTS, name), builder.constant(cost, _CURVE_COSTS, name))
        for mw, cost in zip(outputs, running_costs, strict=True)
    ]
    builder.add_unit(replace(unit, cost_points=tuple(points)), fixed_states)
    if reserve.products - eligible_products and unit.p_max > unit.p_min:
        generator.remarks.omit("the restriction that some units give no reserve", name)
    if unit.initial_hours is None:
        feature = "an initial state that is left to be generated; the unit is initially off instead"
        generator.remarks.omit(feature, name)
    model_differences.check_start_up_costs(generator.remarks, name, unit.start_tiers, unit.min_down)
    _omit_other_ramp_rules(builder, unit, fixed_states, gives_reserve=gives_reserve)


def _cost_curve(generator: JsonRow) -> tuple[list[list[float]], list[list[float]]]:
    """The curve's MW and its $/h. Each has, for each point, one value or one for each hour."""

    def hourly_values(point: JsonNode) -> list[float]:
        return [entry.number() for entry in generator.hourly_entries(point)]

    output_points = generator[_CURVE_OUTPUTS].items()
    if not output_points:
        raise refusal(generator.place, f"{generator[_CURVE_OUTPUTS].path} is empty")
    cost_points = generator[_CURVE_COSTS].items(len(output_points))
    return list(map(hourly_values, output_points)), list(map(hourly_values, cost_points))


def _fixed_states(generator: JsonRow) -> list[bool | None]:
    """On, off or free in each hour. "Must run?" takes precedence over "Commitment status"."""
    status = generator.commitment("Commitment status")
    must_run = generator.commitment("Must run?")
    return [must or state for must, state in zip(must_run, status, strict=True)]


def _eligible_products(generator: JsonRow, reserve: _Reserve) -> set[str]:
    """The names of the reserve products that the unit may provide."""
    products: set[str] = set()
    if generator.has("Reserve eligibility"):
        products = {entry.text() for entry in generator["Reserve eligibility"].items()}
    if all(generator.values("Provides spinning reserves?", float(reserve.given_by_default))):
        products.add(_UNNAMED_RESERVE)
    return products


def _commitment_fields(generator: JsonRow, p_max: float) -> UnitFields:
    """Start-up and shutdown costs, ramp limits, minimum times and the initial state."""
    fields = _start_up_cost(generator)
    for field, key in _RAMP_KEYS.items():
        fields[field] = limit_or_none(generator.number(key, math.inf), p_max)
    fields["shutdown_cost"] = generator.number("Shutdown cost ($)", 0.0)
    keys_in_hours = {
        "min_up": "Minimum uptime (h)",
        "min_down": "Minimum downtime (h)",
        "initial_hours": "Initial status (h)",
    }
    for field, key in keys_in_hours.items():
        if generator.has(key):
            fields[field] = generator[key].whole()
    if generator.has("Initial power (MW)"):
        fields["initial_power"] = generator.number("Initial power (MW)")
    return fields


def _start_up_cost(generator: JsonRow) -> UnitFields:
    delays = generator.get("Startup delays (h)")
    hours_offline = [delay.whole() for delay in delays.items()] if delays else []
    hours_offline = hours_offline or [1]
    if not generator.has("Startup costs ($)"):
        return costs.start_up([])
    start_costs = generator["Startup costs ($)"].numbers(len(hours_offline))
    return costs.start_up(list(zip(hours_offline, start_costs, strict=True)))


def _costs_nothing(unit: Unit, running_costs: list[list[float]]) -> bool:
    has_running_cost = any(any(point) for point in running_costs)
    has_start_up_cost = any(cost for _, cost in unit.starts)
    return not (has_running_cost or has_start_up_cost or unit.shutdown_cost)


def _needs_no_commitment(unit: Unit, p_min: list[float], fixed_states: list[bool | None]) -> bool:
    """Whether, in each hour, the unit can give any output in one range, whatever it did before."""
    has_ramp_limit = any(getattr(unit, field) is not None for field in _RAMP_KEYS)
    if has_ramp_limit or unit.min_down > 1 or False in fixed_states:
        return False
    return all(fixed_states) or not any(p_min)


def _add_as_renewable_plant(
    generator: JsonRow, bus: str, outputs: list[list[float]], fixed_states: list[bool | None]
) -> None:
    text = "units with no cost and with hourly limits were read as renewable plants"
    generator.remarks.note(text, generator.name)
    p_min = generator.for_each_hour(outputs[0])
    generator.builder.add_renewable_plant(
        RenewablePlant(name=generator.name, bus=bus, p_max=0.0),
        min_output=[mw if on else 0.0 for mw, on in zip(p_min, fixed_states, strict=True)],
        max_output=generator.for_each_hour(outputs[-1]),
    )


def _omit_other_ramp_rules(
    builder: CaseBuilder, unit: Unit, fixed_states: list[bool | None], *, gives_reserve: bool
) -> None:
    """Name a unit for which the package's default constraints differ from sfuc's.

    With q as the output above p_min, which is 0 while the unit is off, and r as its reserve:

        q[t] + r[t] - q[t-1] <= ramp_up          also across a start-up, except in hour 1
        q[t-1] + r[t-1] - q[t] <= ramp_down      also across a shutdown
        output[t] <= shutdown_limit              before a shutdown; sfuc limits output plus reserve
    """
    remarks = builder.remarks
    may_switch = not all(fixed_states)

    def ramp_is_tighter(ramp: float | None, limit: float | None) -> bool:
        return ramp is not None and unit.p_min + ramp < (unit.p_max if limit is None else limit)

    caps_start_up = builder.hours > 1 and ramp_is_tighter(unit.ramp_up, unit.startup_limit)
    if may_switch and (caps_start_up or ramp_is_tighter(unit.ramp_down, unit.shutdown_limit)):
        remarks.omit(
            "the default formulation's limit of one ramp above the minimum output in the hours of "
            "start-up and shutdown, which is tighter than the file's own limits",
            unit.name,
        )
    if not gives_reserve or not any(builder.reserve[:-1]):  # no ramp follows the last hour
        return
    if ramp_is_tighter(unit.ramp_down, None):
        remarks.omit("reserve that counts against the Ramp down limit (MW)", unit.name)
    if may_switch and unit.shutdown_limit is not None:
        remarks.omit("reserve above the Shutdown limit (MW) before a shutdown", unit.name)


def _add_storage_unit(row: JsonRow) -> None:
    energy_min = row.constant("Minimum level (MWh)", 0.0)
    energy_max = row.constant("Maximum level (MWh)")
    initial_energy = row.number("Initial level (MWh)", 0.0)
    if initial_energy < energy_min:
        row.remarks.omit("an initial state of charge below the minimum level", row.name)
    storage_unit = StorageUnit(
        name=row.name,
        bus=row.bus("Bus"),
        p_max=row.constant("Maximum discharge rate (MW)"),
        charge_max=row.constant("Maximum charge rate (MW)"),
        energy_min=energy_min,
        energy_max=energy_max,
        charge_efficiency=row.constant("Charge efficiency", 1.0),
        discharge_efficiency=row.constant("Discharge efficiency", 1.0),
        initial_energy=max(initial_energy, energy_min),
        final_energy=row.number("Last period minimum level (MWh)", energy_min),
        cost_linear=row.constant("Discharge cost ($/MW)"),
    )
    row.builder.rows["storage"].append(storage_unit)
    if row.number("Last period maximum level (MWh)", energy_max) < energy_max:
        row.remarks.omit("a storage unit's Last period maximum level (MWh)", row.name)
    row.check_unread(_STORAGE_UNITS)


def _add_line(row: JsonRow, penalties: dict[str, float]) -> None:
    """Add a line. If it has a limit, add its penalty in $/MWh to ``penalties``."""
    # UnitCommitment.jl computes flows from the susceptance, and ignores the reactance.
    susceptance = row.number("Susceptance (S)")
    line = Line(
        name=row.name,
        from_bus=row.bus("Source bus"),
        to_bus=row.bus("Target bus"),
        reactance=1 / susceptance if susceptance else math.inf,
        limit=limit_or_none(row.constant("Normal flow limit (MW)", math.inf), _NO_FLOW_LIMIT_MW),
    )
    row.builder.rows["lines"].append(line)
    penalty = min(row.values("Flow limit penalty ($/MW)", _DEFAULT_FLOW_PENALTY))
    if line.limit is not None:
        penalties[line.name] = penalty
    row.check_unread(_LINES)
