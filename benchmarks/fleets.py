"""Seeded fleets of any size. ``python -m benchmarks.fleets`` rewrites the synthetic sample."""

import math
import random
from dataclasses import replace
from typing import NamedTuple

import sfuc
from sfuc import Case, Unit
from sfuc.common.paths import SAMPLES


def repeated(units: int, hours: int) -> Case:
    """Copies of the ten-unit system, with its day repeated."""
    base = sfuc.load_case("ten_unit")
    fleet = [replace(u, name=f"{u.name}-{i + 1}") for i in range(units // 10) for u in base.units]
    return _under_the_papers_load(fleet, hours)


def varied(units: int, hours: int) -> Case:
    """The same with every unit's size, costs and start costs drawn anew, so that all differ."""
    rng, fleet = random.Random(1), []
    for unit in repeated(units, hours).units:
        size, start = rng.uniform(0.85, 1.15), rng.uniform(0.8, 1.2)
        fleet.append(
            replace(
                unit,
                p_min=round(unit.p_min * size, 1),
                p_max=round(unit.p_max * size, 1),
                cost_fixed=unit.cost_fixed * size * rng.uniform(0.9, 1.1),
                cost_linear=unit.cost_linear * rng.uniform(0.95, 1.05),
                cost_quadratic=unit.cost_quadratic * rng.uniform(0.8, 1.2),
                hot_start_cost=unit.hot_start_cost * start,
                cold_start_cost=unit.starts[-1][1] * start,
            )
        )
    return _under_the_papers_load(fleet, hours)


def few_with_ramps(seed: int) -> Case:
    """Four to seven of the ten units, with drawn ramps, under twelve hours of the paper's load."""
    rng, base, fleet = random.Random(seed), sfuc.load_case("ten_unit"), []
    for unit in rng.sample(base.units, rng.randint(4, 7)):
        ramp = round(unit.p_max * rng.uniform(0.3, 0.8))
        limits = dict.fromkeys(("startup_limit", "shutdown_limit"), max(ramp, unit.p_min))
        fleet.append(replace(unit, ramp_up=ramp, ramp_down=ramp, **limits))  # type: ignore[arg-type]
    scale = 0.85 * sum(u.p_max for u in fleet) / sum(u.p_max for u in base.units)
    first = rng.randrange(12)
    demand = tuple(round(scale * load) for load in base.demand[first : first + 12])
    return Case(tuple(fleet), demand, tuple(0.05 * load for load in demand))


def _under_the_papers_load(fleet: list[Unit], hours: int) -> Case:
    base = sfuc.load_case("ten_unit")
    scale = sum(u.p_max for u in fleet) / sum(u.p_max for u in base.units)
    demand = tuple(round(scale * base.demand[k % 24], 1) for k in range(hours))
    return Case(tuple(fleet), demand, tuple(d / 10 for d in demand))


class _Kind(NamedTuple):
    """A technology. Pairs are ranges to draw from."""

    share: float  # of the number of units
    size: tuple[float, float]  # MW
    floor: tuple[float, float]  # p_min over p_max
    full_load_cost: tuple[float, float]  # $/MWh
    no_load: float  # share of the full-load cost that is fixed
    hours: tuple[int, int]  # minimum times
    ramp: tuple[float, float]  # of p_max in an hour
    start: tuple[float, float]  # a hot start, $ for each MW of size
    running: float  # the chance of being on before hour 1


_KINDS = {
    "steam": _Kind(
        0.2, (120, 440), (0.35, 0.5), (22, 32), 0.1, (6, 10), (0.2, 0.35), (35, 60), 0.9
    ),
    "combined": _Kind(
        0.17, (160, 480), (0.35, 0.5), (19, 28), 0.18, (3, 6), (0.4, 0.6), (18, 35), 0.9
    ),
    "gas": _Kind(0.63, (20, 160), (0.2, 0.35), (33, 55), 0.25, (1, 2), (0.7, 1.0), (4, 12), 0.0),
}


def synthetic(units: int, hours: int) -> Case:
    """An invented system of steam, combined-cycle and gas units with ramps, and 8% reserve."""
    rng = random.Random(2007)
    fleet: list[Unit] = []
    for name, kind in _KINDS.items():
        count = units - len(fleet) if name == "gas" else round(kind.share * units)
        fleet += [_draw(rng, f"{name}-{i + 1}", kind) for i in range(count)]
    peak = 0.8 * sum(unit.p_max for unit in fleet)
    demand = tuple(round(peak * _summer_day(k % 24 + 1)) for k in range(hours))
    return Case(tuple(fleet), demand, tuple(round(0.08 * d) for d in demand))


def _draw(rng: random.Random, name: str, kind: _Kind) -> Unit:
    p_max = round(rng.uniform(*kind.size))
    p_min = round(p_max * rng.uniform(*kind.floor))
    full = rng.uniform(*kind.full_load_cost) * p_max
    fixed, bend = full * kind.no_load * rng.uniform(0.8, 1.2), full * rng.uniform(0.04, 0.1)
    ramp, start = round(p_max * rng.uniform(*kind.ramp)), round(p_max * rng.uniform(*kind.start))
    min_up, min_down = rng.randint(*kind.hours), rng.randint(*kind.hours)
    running = rng.random() < kind.running
    return Unit(
        name=name,
        p_min=p_min,
        p_max=p_max,
        cost_fixed=round(fixed, 1),
        cost_linear=round((full - fixed - bend) / p_max, 3),
        cost_quadratic=round(bend / p_max**2, 6),
        min_up=min_up,
        min_down=min_down,
        hot_start_cost=start,
        cold_start_cost=2 * start,
        cold_start_hours=min_down // 2 + 1,
        initial_hours=rng.randint(10, 48) * (1 if running else -1),
        ramp_up=ramp,
        ramp_down=ramp,
        startup_limit=max(p_min, ramp),
        shutdown_limit=max(p_min, ramp),
    )


def _summer_day(hour: int) -> float:
    """The share of the peak: a night valley, an afternoon hump and an evening peak."""

    def hump(centre: float, width: float) -> float:
        return math.exp(-((min((hour - centre) % 24, (centre - hour) % 24) / width) ** 2))

    return 0.62 + 0.32 * hump(14, 4.5) + 0.34 * hump(21, 2.6)


if __name__ == "__main__":
    sfuc.save_case(synthetic(358, 24), SAMPLES / "synthetic_358")
