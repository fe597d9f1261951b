"""Read a JSON case of pglib-uc, the IEEE PES library of unit commitment benchmarks.

The rules are those of the library's ``uc_model.py``. A key that it does not have is named.
"""

from sfuc.case import Case, Unit
from sfuc.case.value_rules import NOISE
from sfuc.formats import model_differences
from sfuc.formats.allow_list import AllowList
from sfuc.formats.case_builder import CaseBuilder
from sfuc.formats.json_row import JsonRow
from sfuc.formats.json_tree import parse_json
from sfuc.formats.limits import refusal
from sfuc.formats.remarks import Remarks

_CASE = AllowList("pglib-uc", harmless=("time_periods", "demand"))  # which are read first
_PLANTS = AllowList("renewable_generators", harmless=("name",))
_UNITS = AllowList(
    "thermal_generators",
    harmless=("name", "time_up_t0"),  # which is read only for a unit that is on
    neutral={"time_down_t0": 0},
    features={"time_down_t0": "time_down_t0 of a unit that is on, which bars its hot start-ups"},
)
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
    instance = JsonRow("the case", data, CaseBuilder(remarks, hours))
    reserves = instance.get("reserves")
    plants = _components(instance, "renewable_generators")
    generators = _components(instance, "thermal_generators")
    case = Case(
        units=tuple(_thermal_unit(generator) for generator in generators),
        demand=tuple(demand),
        reserve=tuple(reserves.numbers(hours)) if reserves else (),
        renewable_min=_hourly_total(plants, "power_output_minimum", hours),
        renewable_max=_hourly_total(plants, "power_output_maximum", hours),
    )
    if any(case.reserve[:-1]):  # no shutdown follows the last hour
        for unit, generator in zip(case.units, generators, strict=True):
            allowed_by_pglib = min(generator["ramp_shutdown_limit"].number(), unit.p_max)
            if not unit.must_run and allowed_by_pglib > (unit.shutdown_limit or 0) + NOISE:
                remarks.omit(_RESERVE_BEFORE_SHUTDOWN, unit.name)
    for plant in plants:
        plant.check_unread(_PLANTS)
    instance.check_unread(_CASE)
    return case


def _components(instance: JsonRow, key: str) -> list[JsonRow]:
    members = instance[key].members() if instance.has(key) else {}
    return [JsonRow(name, member, instance.builder) for name, member in members.items()]


def _hourly_total(plants: list[JsonRow], key: str, hours: int) -> tuple[float, ...]:
    series = [plant[key].numbers(hours) for plant in plants]
    return tuple(sum(outputs) for outputs in zip(*series, strict=True))


def _thermal_unit(generator: JsonRow) -> Unit:
    p_min = generator["power_output_minimum"].number()
    ramp_up = generator["ramp_up_limit"].number()
    ramp_down = generator["ramp_down_limit"].number()
    points = generator["piecewise_production"].items()
    starts = generator["startup"].items()
    initial_power = generator["power_output_t0"].number()
    is_on = generator["unit_on_t0"].whole()
    if is_on not in (0, 1):
        raise generator.fault("unit_on_t0", "this must be 0 or 1")
    hours_so_far = generator["time_up_t0" if is_on else "time_down_t0"].whole()
    unit = Unit(
        name=generator.name,
        p_min=p_min,
        p_max=generator["power_output_maximum"].number(),
        cost_points=tuple((point["mw"].number(), point["cost"].number()) for point in points),
        min_up=generator["time_up_minimum"].whole(),
        min_down=generator["time_down_minimum"].whole(),
        start_tiers=tuple((start["lag"].whole(), start["cost"].number()) for start in starts),
        initial_hours=hours_so_far if is_on else -hours_so_far,
        initial_power=initial_power if is_on else 0.0,
        ramp_up=ramp_up,
        ramp_down=ramp_down,
        # In pglib-uc, ramp limits apply to the output above p_min, even in a run's first and
        # last hours. So they also cap the output in those hours.
        startup_limit=min(generator["ramp_startup_limit"].number(), p_min + ramp_up),
        shutdown_limit=min(generator["ramp_shutdown_limit"].number(), p_min + ramp_down),
        must_run=bool(generator["must_run"].whole()),
    )
    model_differences.check_start_up_costs(
        generator.remarks, unit.name, unit.start_tiers, unit.min_down
    )
    generator.check_unread(_UNITS)
    return unit
