"""Seeded cases of thermal units, for any number of ``units`` and ``hours``.

``python -m benchmarks.fleets`` rewrites the sample ``synthetic_358``.
"""

import math
import random
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import sfuc
from sfuc import Case, Unit
from sfuc.common.paths import SAMPLES


def repeated(units: int, hours: int) -> Case:
    """Copies of the ten-unit system, with its day repeated. ``units`` rounds down to tens."""
    base = sfuc.load_case("ten_unit")
    fleet = [replace(u, name=f"{u.name}-{i + 1}") for i in range(units // 10) for u in base.units]
    return _under_the_papers_load(fleet, hours)


def varied(units: int, hours: int) -> Case:
    """Like ``repeated``, with each unit's size and costs perturbed so that no two are identical."""
    rng, fleet = random.Random(1), []
    for unit in repeated(units, hours).units:
        size_factor, start_factor = rng.uniform(0.85, 1.15), rng.uniform(0.8, 1.2)
        fleet.append(
            replace(
                unit,
                p_min=round(unit.p_min * size_factor, 1),
                p_max=round(unit.p_max * size_factor, 1),
                cost_fixed=unit.cost_fixed * size_factor * rng.uniform(0.9, 1.1),
                cost_linear=unit.cost_linear * rng.uniform(0.95, 1.05),
                cost_quadratic=unit.cost_quadratic * rng.uniform(0.8, 1.2),
                hot_start_cost=unit.hot_start_cost * start_factor,
                cold_start_cost=unit.starts[-1][1] * start_factor,
            )
        )
    return _under_the_papers_load(fleet, hours)


def few_with_ramps(seed: int) -> Case:
    """Four to seven of the ten units, with random ramp limits, for 12 hours of the paper's load."""
    rng, base, fleet = random.Random(seed), sfuc.load_case("ten_unit"), []
    for unit in rng.sample(base.units, rng.randint(4, 7)):
        ramp = round(unit.p_max * rng.uniform(0.3, 0.8))
        limit = max(ramp, unit.p_min)
        fleet.append(
            replace(unit, ramp_up=ramp, ramp_down=ramp, startup_limit=limit, shutdown_limit=limit)
        )
    scale = 0.85 * _capacity(fleet) / _capacity(base.units)  # leaves room for the ramp limits
    first = rng.randrange(12)
    demand = tuple(round(scale * load) for load in base.demand[first : first + 12])
    return Case(units=tuple(fleet), demand=demand, reserve=tuple(0.05 * load for load in demand))


def _under_the_papers_load(fleet: list[Unit], hours: int) -> Case:
    """The ten-unit system's daily load and 10% reserve, scaled to the capacity of ``fleet``."""
    base = sfuc.load_case("ten_unit")
    scale = _capacity(fleet) / _capacity(base.units)
    demand = tuple(round(scale * base.demand[k % 24], 1) for k in range(hours))
    return Case(units=tuple(fleet), demand=demand, reserve=tuple(load / 10 for load in demand))


def _capacity(units: Iterable[Unit]) -> float:
    return sum(unit.p_max for unit in units)


class _Technology(NamedTuple):
    """What the synthetic units of one technology are like. A pair is a range to draw from."""

    share_of_units: float
    p_max: tuple[float, float]  # MW
    p_min_fraction: tuple[float, float]  # of p_max
    full_load_cost: tuple[float, float]  # $/MWh at p_max
    no_load_fraction: float  # of the hourly cost at p_max
    minimum_times: tuple[int, int]  # hours up, and hours down
    ramp_fraction: tuple[float, float]  # of p_max in an hour
    hot_start_cost: tuple[float, float]  # $ for each MW of p_max
    probability_initially_on: float


# Invented figures of a plausible size. They describe no real system.
_TECHNOLOGIES = {
    "steam": _Technology(
        share_of_units=0.2,
        p_max=(120, 440),
        p_min_fraction=(0.35, 0.5),
        full_load_cost=(22, 32),
        no_load_fraction=0.1,
        minimum_times=(6, 10),
        ramp_fraction=(0.2, 0.35),
        hot_start_cost=(35, 60),
        probability_initially_on=0.9,
    ),
    "combined": _Technology(
        share_of_units=0.17,
        p_max=(160, 480),
        p_min_fraction=(0.35, 0.5),
        full_load_cost=(19, 28),
        no_load_fraction=0.18,
        minimum_times=(3, 6),
        ramp_fraction=(0.4, 0.6),
        hot_start_cost=(18, 35),
        probability_initially_on=0.9,
    ),
    "gas": _Technology(
        share_of_units=0.63,
        p_max=(20, 160),
        p_min_fraction=(0.2, 0.35),
        full_load_cost=(33, 55),
        no_load_fraction=0.25,
        minimum_times=(1, 2),
        ramp_fraction=(0.7, 1.0),
        hot_start_cost=(4, 12),
        probability_initially_on=0.0,
    ),
}


def synthetic(units: int, hours: int) -> Case:
    """An invented system of steam, combined-cycle and gas units, with ramp limits.

    The peak load is about 80% of the capacity, and the reserve is 8% of the load.
    """
    rng = random.Random(2007)
    fleet: list[Unit] = []
    for name, technology in _TECHNOLOGIES.items():
        # Gas comes last, and takes up the rounding.
        count = units - len(fleet) if name == "gas" else round(technology.share_of_units * units)
        fleet += [_random_unit(rng, f"{name}-{i + 1}", technology) for i in range(count)]
    peak = 0.8 * _capacity(fleet)
    demand = tuple(round(peak * _summer_load_shape(k % 24 + 1)) for k in range(hours))
    return Case(units=tuple(fleet), demand=demand, reserve=tuple(round(0.08 * d) for d in demand))


def _random_unit(rng: random.Random, name: str, technology: _Technology) -> Unit:
    p_max = round(rng.uniform(*technology.p_max))
    p_min = round(p_max * rng.uniform(*technology.p_min_fraction))
    # The hourly cost at p_max is split among the no-load, quadratic and linear terms.
    full_load_cost = rng.uniform(*technology.full_load_cost) * p_max
    no_load_cost = full_load_cost * technology.no_load_fraction * rng.uniform(0.8, 1.2)
    quadratic_part = full_load_cost * rng.uniform(0.04, 0.1)
    ramp = round(p_max * rng.uniform(*technology.ramp_fraction))
    hot_start_cost = round(p_max * rng.uniform(*technology.hot_start_cost))
    min_up = rng.randint(*technology.minimum_times)
    min_down = rng.randint(*technology.minimum_times)
    initially_on = rng.random() < technology.probability_initially_on
    hours_in_state = rng.randint(10, 48)
    return Unit(
        name=name,
        p_min=p_min,
        p_max=p_max,
        cost_fixed=round(no_load_cost, 1),
        cost_linear=round((full_load_cost - no_load_cost - quadratic_part) / p_max, 3),
        cost_quadratic=round(quadratic_part / p_max**2, 6),
        min_up=min_up,
        min_down=min_down,
        hot_start_cost=hot_start_cost,
        cold_start_cost=2 * hot_start_cost,
        cold_start_hours=min_down // 2 + 1,
        initial_hours=hours_in_state if initially_on else -hours_in_state,
        ramp_up=ramp,
        ramp_down=ramp,
        startup_limit=max(p_min, ramp),
        shutdown_limit=max(p_min, ramp),
    )


def _summer_load_shape(hour: int) -> float:
    """The load as a fraction of the peak: a night valley, an afternoon hump and an evening peak."""

    def hump(centre: float, width: float) -> float:
        distance = min((hour - centre) % 24, (centre - hour) % 24)
        return math.exp(-((distance / width) ** 2))

    return 0.62 + 0.32 * hump(centre=14, width=4.5) + 0.34 * hump(centre=21, width=2.6)


if __name__ == "__main__":
    sfuc.save_case(synthetic(358, 24), SAMPLES / "synthetic_358")
