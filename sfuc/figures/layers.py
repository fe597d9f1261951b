"""The layers of the output chart: units by fuel or by name, then what stands beside them."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats
from sfuc.common.phrases import count, listing
from sfuc.explain.plan import taken_off
from sfuc.figures import theme
from sfuc.records import Resources

MOST_LAYERS = 12  # beyond this many running units, or fuels, they are grouped
STORAGE, SHED = "#8E6BD6", "#E0242F"
_COLOURS = tuple(colour for colour in theme.PALETTE if colour not in (theme.GREEN, theme.GREY))
_SHAPES = ("", "/")
# The first match wins, so that biogas is not gas, nor brown coal coal.
_FUELS = {
    r"bio|wood|waste|landfill": "#4E9A3A",
    r"lignite|brown|peat": "#96663A",
    r"coal|anthracite": "#5F5A58",
    r"nuclear|uranium": theme.PURPLE,
    r"oil|diesel|distillate|petrol": "#9C3D2E",
    r"gas|[co]cgt|\bl?ng\b": "#E8833A",
    r"solar|\bpv\b|sun": "#F5CE2E",
    r"wind": theme.SKY,
    r"hydro(?!gen)|water|river|\bror\b": theme.BLUE,
    r"geo": "#B59A6A",
}
_OTHER_FUELS = (theme.GREEN, "#2AA9B0", "#B8B42D", theme.GREY)


class Layer(NamedTuple):
    """MW in each hour, with a name that is safe in a plot, a colour and a hatching."""

    name: str
    values: Floats
    colour: str
    shape: str = ""


def has_supplies(case: Case) -> bool:
    """Whether plants, stores or shedding help the units to meet the load."""
    return bool(case.renewables or case.storage) or case.shedding_cost is not None


def supplied(case: Case, made: Floats, used: Resources | None) -> tuple[Floats, Floats]:
    """The MW from plants, stores and shedding together, and from the load table's renewables.

    Where ``used`` does not say, they make up the demand as far as their limits of power allow.
    """
    left = np.array(case.demand) - made.sum(axis=0)
    if used is None:
        offered = case.renewable_availability()
        least = np.array([plant.must_take for plant in case.renewables]) @ offered
        least -= sum(store.max_charge for store in case.storage)
        most = offered.sum(axis=0) + sum(store.p_max for store in case.storage)
        most += np.array(case.demand) * (case.shedding_cost is not None)
        others = np.clip(left - np.clip(left, case.renewable_min, case.renewable_max), least, most)
    else:
        others = taken_off(used)
    return others, np.clip(left - others, case.renewable_min, case.renewable_max)


def layers(case: Case, made: Floats, used: Resources | None) -> list[Layer]:
    """From the bottom up. Charging is negative, and curtailment lies on top of what was used."""
    fuels = [unit.fuel for unit in case.units]
    unlabelled = made * np.array([[not fuel] for fuel in fuels])
    found = _by_fuel(fuels, made, _SHAPES) + _by_name(case, unlabelled)
    others, free = supplied(case, made, used)
    if any(case.renewable_max):
        found.append(Layer("Renewables", free, theme.GREEN, "."))
    if not has_supplies(case):
        return found
    if used is None:
        kinds = ["plants"] * bool(case.renewables) + ["storage"] * bool(case.storage)
        name = listing(kinds + ["shed load"] * (case.shedding_cost is not None)).capitalize()
        return [*found, Layer(name, others, theme.GREY, ".")]
    few = len(case.renewables) <= 3
    labels = [plant.fuel or (plant.name if few else "Plants") for plant in case.renewables]
    found += _by_fuel(labels, used.renewable_power, (".", "+"))
    unused = (
        (case.renewable_availability() - used.renewable_power).sum(axis=0)
        + case.renewable_max
        - free
    )
    rest = [
        Layer("Discharging", used.discharge.sum(axis=0), STORAGE),
        Layer("Shed load", used.shed.sum(axis=0), SHED, "x"),
        Layer("Curtailed", unused, theme.CLEAR, "\\"),
    ]
    charging = Layer("Charging", 0.0 - used.charge.sum(axis=0), STORAGE, "-")
    return [layer for layer in (charging, *found, *rest) if abs(layer.values).max() > TOLERANCE_MW]


def _by_fuel(fuels: Sequence[str], made: Floats, shapes: Sequence[str]) -> list[Layer]:
    """The steadiest first. Labels that differ only in case are one fuel."""
    spelling: dict[str, str] = {}
    sums: dict[str, Floats] = {}
    for fuel, row in zip(fuels, made, strict=True):
        if fuel and row.max() > 0:
            label = spelling.setdefault(fuel.casefold(), fuel[0].upper() + fuel[1:])
            sums[label] = sums.get(label, 0.0) + row
    if len(sums) > MOST_LAYERS:
        small = sorted(sums, key=lambda label: -sums[label].sum())[MOST_LAYERS - 1 :]
        sums[count(len(small), "other fuel")] = np.sum([sums.pop(s) for s in small], axis=0)
    found, spare, dealt = [], cycle(_OTHER_FUELS), Counter[str]()
    for label in sorted(sums, key=lambda label: -sums[label].mean() / sums[label].max()):
        customary = (c for words, c in _FUELS.items() if re.search(words, label, re.IGNORECASE))
        colour = next(customary, None) or next(spare)
        shape = (*shapes, "|", "-")[dealt[colour] % 4]
        dealt[colour] += 1
        found.append(Layer(theme.literal(label), sums[label], colour, shape))
    return found


def _by_name(case: Case, made: Floats) -> list[Layer]:
    """A large fleet makes three groups, by the share of the hours in which units produce."""
    share, energy = (made > 0).mean(axis=1), made.sum(axis=1)
    groups = {
        "Always running": share == 1,
        "Mostly running": (share >= 0.5) & (share < 1),
        "Mostly idle": (share > 0) & (share < 0.5),
    }
    rows = [
        (f"{name}<br>{count(int(units.sum()), 'unit')}", made[units].sum(axis=0))
        for name, units in groups.items()
        if units.any()
    ]
    if np.count_nonzero(share) <= MOST_LAYERS:
        order = [j for j in np.lexsort((-energy, -share)) if share[j]]
        rows = [(theme.literal(case.unit_names[j]), made[j]) for j in order]
    return [
        Layer(*row, _COLOURS[i % len(_COLOURS)], _SHAPES[i // len(_COLOURS)])
        for i, row in enumerate(rows)
    ]
