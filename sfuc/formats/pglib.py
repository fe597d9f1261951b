"""Read a case of the IEEE PES pglib-uc benchmark."""

from sfuc.case import Case, Unit
from sfuc.case.value_rules import NOISE
from sfuc.formats.json_tree import Node, parse_json
from sfuc.formats.limits import refusal
from sfuc.formats.remarks import Remarks

_LAST_HOUR = (
    "reserve above p_min plus ramp_down_limit in the hour before a stop, which pglib-uc allows "
    "up to ramp_shutdown_limit"
)


def read_pglib(text: str, remarks: Remarks) -> Case:
    """The case in a pglib-uc file. With one bus, renewable plants count only as their sum."""
    place = remarks.place
    data = Node(parse_json(place, text), place)
    if not data.get("thermal_generators"):
        what = "a result, not a case" if data.get("commitment") else "not a pglib-uc case"
        raise refusal(place, f"this JSON is {what}: it has no thermal_generators")
    hours = data["time_periods"].whole()
    demand = data["demand"].numbers(hours)
    reserves, renewables = data.get("reserves"), data.get("renewable_generators")
    plants = renewables.members().values() if renewables else ()

    def summed(key: str) -> tuple[float, ...]:
        return tuple(map(sum, zip(*(plant[key].numbers(hours) for plant in plants), strict=True)))

    case = Case(
        units=tuple(_unit(*item) for item in data["thermal_generators"].members().items()),
        demand=tuple(demand),
        reserve=tuple(reserves.numbers(hours)) if reserves else (),
        renewable_min=summed("power_output_minimum"),
        renewable_max=summed("power_output_maximum"),
    )
    if any(case.reserve[:-1]):
        for unit, record in zip(
            case.units, data["thermal_generators"].members().values(), strict=True
        ):
            allowed = min(record["ramp_shutdown_limit"].number(), unit.p_max)
            if not unit.must_run and allowed > (unit.shutdown_limit or 0) + NOISE:
                remarks.omit(_LAST_HOUR, unit.name)
    return case


def _unit(name: str, record: Node) -> Unit:
    floor = record["power_output_minimum"].number()
    rise, fall = record["ramp_up_limit"].number(), record["ramp_down_limit"].number()
    points, tiers = record["piecewise_production"].items(), record["startup"].items()
    on = record["unit_on_t0"].whole()
    return Unit(
        name=name.strip(),
        p_min=floor,
        p_max=record["power_output_maximum"].number(),
        cost_points=tuple((point["mw"].number(), point["cost"].number()) for point in points),
        min_up=record["time_up_minimum"].whole(),
        min_down=record["time_down_minimum"].whole(),
        start_tiers=tuple((tier["lag"].whole(), tier["cost"].number()) for tier in tiers),
        initial_hours=record["time_up_t0"].whole() if on else -record["time_down_t0"].whole(),
        initial_power=record["power_output_t0"].number(),
        ramp_up=rise,
        ramp_down=fall,
        # The benchmark's ramps act on output above the minimum, in first and last hours too.
        startup_limit=min(record["ramp_startup_limit"].number(), floor + rise),
        shutdown_limit=min(record["ramp_shutdown_limit"].number(), floor + fall),
        must_run=bool(record["must_run"].whole()),
    )
