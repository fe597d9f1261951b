"""Read a JSON case of pglib-uc, the IEEE PES library of unit commitment benchmarks."""

from sfuc.case import Case, Unit
from sfuc.case.value_rules import NOISE
from sfuc.formats.json_tree import JsonNode, parse_json
from sfuc.formats.limits import refusal
from sfuc.formats.remarks import Remarks

_RESERVE_BEFORE_SHUTDOWN = (
    "reserve above p_min plus ramp_down_limit in the hour before a shutdown, which pglib-uc "
    "allows up to ramp_shutdown_limit"
)


def read_pglib(text: str, remarks: Remarks) -> Case:
    """The case in the ``text`` of a pglib-uc file. What it leaves out is added to ``remarks``.

    These cases have one bus and free renewable output, so only the plants' sum is kept.
    """
    data = parse_json(remarks.place, text)
    if not data.get("thermal_generators"):
        what = "a result, not a case" if data.get("commitment") else "not a pglib-uc case"
        raise refusal(remarks.place, f"this JSON is {what}: it has no thermal_generators")
    hours = data["time_periods"].whole()
    demand = data["demand"].numbers(hours)
    reserves = data.get("reserves")
    renewables = data.get("renewable_generators")
    plants = list(renewables.members().values()) if renewables else []
    generators = data["thermal_generators"].members()
    case = Case(
        units=tuple(_thermal_unit(name, generator) for name, generator in generators.items()),
        demand=tuple(demand),
        reserve=tuple(reserves.numbers(hours)) if reserves else (),
        renewable_min=_hourly_total(plants, "power_output_minimum", hours),
        renewable_max=_hourly_total(plants, "power_output_maximum", hours),
    )
    if any(case.reserve[:-1]):  # no shutdown follows the last hour
        for unit, generator in zip(case.units, generators.values(), strict=True):
            allowed_by_pglib = min(generator["ramp_shutdown_limit"].number(), unit.p_max)
            if not unit.must_run and allowed_by_pglib > (unit.shutdown_limit or 0) + NOISE:
                remarks.omit(_RESERVE_BEFORE_SHUTDOWN, unit.name)
    return case


def _hourly_total(plants: list[JsonNode], key: str, hours: int) -> tuple[float, ...]:
    series = [plant[key].numbers(hours) for plant in plants]
    return tuple(sum(outputs) for outputs in zip(*series, strict=True))


def _thermal_unit(name: str, generator: JsonNode) -> Unit:
    p_min = generator["power_output_minimum"].number()
    ramp_up = generator["ramp_up_limit"].number()
    ramp_down = generator["ramp_down_limit"].number()
    points = generator["piecewise_production"].items()
    starts = generator["startup"].items()
    if generator["unit_on_t0"].whole():
        initial_hours = generator["time_up_t0"].whole()
    else:
        initial_hours = -generator["time_down_t0"].whole()
    return Unit(
        name=name.strip(),
        p_min=p_min,
        p_max=generator["power_output_maximum"].number(),
        cost_points=tuple((point["mw"].number(), point["cost"].number()) for point in points),
        min_up=generator["time_up_minimum"].whole(),
        min_down=generator["time_down_minimum"].whole(),
        start_tiers=tuple((start["lag"].whole(), start["cost"].number()) for start in starts),
        initial_hours=initial_hours,
        initial_power=generator["power_output_t0"].number(),
        ramp_up=ramp_up,
        ramp_down=ramp_down,
        # In pglib-uc, ramp limits apply to the output above p_min, even in a run's first and
        # last hours. So they also cap the output in those hours.
        startup_limit=min(generator["ramp_startup_limit"].number(), p_min + ramp_up),
        shutdown_limit=min(generator["ramp_shutdown_limit"].number(), p_min + ramp_down),
        must_run=bool(generator["must_run"].whole()),
    )
