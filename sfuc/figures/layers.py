"""The layers of a stacked output chart, with their names, colours and hatching.

Thermal units and renewable plants are grouped by fuel. Every other result table that injects or
draws power, such as discharging or shed load, is one layer.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.case.fields import TABLES
from sfuc.case.schema import ResultTable
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats
from sfuc.common.phrases import count, listing
from sfuc.figures import theme
from sfuc.figures.supply import has_non_thermal_supply, injection_tables, non_thermal_supply
from sfuc.records import Resources

MAX_LAYERS = 12  # beyond this many running units, or fuels, they are grouped
_MAX_NAMED_PLANTS = 3  # with more renewable plants, those without a fuel share one layer

STORAGE_COLOUR = "#8E6BD6"
SHED_COLOUR = "#E0242F"
_TEAL = "#2AA9B0"

# The colour and hatching of result tables that have their own. Any other gets the default.
_TABLE_STYLES = {
    "renewable_power": (theme.GREEN, "."),
    "charge": (STORAGE_COLOUR, "-"),
    "discharge": (STORAGE_COLOUR, ""),
    "shed": (SHED_COLOUR, "x"),
}
_DEFAULT_TABLE_STYLE = (_TEAL, "|")

# Green and grey are kept for renewables and for the demand.
_UNIT_COLOURS = tuple(colour for colour in theme.PALETTE if colour not in (theme.GREEN, theme.GREY))
# Layers of the same colour are told apart by these hatchings, in Plotly's notation.
_THERMAL_HATCHES = ("", "/", "|", "-")
_RENEWABLE_HATCHES = (".", "+", "|", "-")

# The customary colour of each fuel, by a regular expression. The first match wins, so "biogas" is
# drawn as biomass and "brown coal" as lignite.
_FUEL_COLOURS = {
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
_UNKNOWN_FUEL_COLOURS = (theme.GREEN, _TEAL, "#B8B42D", theme.GREY)


class Layer(NamedTuple):
    """One band of a stacked bar chart."""

    name: str  # already escaped by ``theme.literal``
    power: Floats  # MW, negative if drawn from the grid, (hours,)
    colour: str
    hatch: str = ""  # one of Plotly's pattern shapes

    @property
    def is_visible(self) -> bool:
        """Whether it is more than rounding in any hour."""
        return bool(np.abs(self.power).max() > TOLERANCE_MW)


def output_layers(case: Case, power: Floats, resources: Resources | None) -> list[Layer]:
    """Divide a schedule into the layers of the output chart.

    Args:
        case: The system and its load.
        power: The thermal units' output in MW, (units, hours).
        resources: The other components' schedule. Without one, they are a single layer.

    Returns:
        The layers from the bottom up: power drawn from the grid (negative), thermal output,
        all other supply, and curtailment. All but curtailment add up to the demand.
    """
    supply = non_thermal_supply(case, power, resources)
    layers = _thermal_layers(case, power)
    if any(case.renewable_max):
        layers.append(Layer("Renewables", supply.load_table_renewables, theme.GREEN, "."))
    if not has_non_thermal_supply(case):
        return layers
    if resources is None:
        return [*layers, Layer(_name_of_all_components(case), supply.components, theme.GREY, ".")]

    for table in injection_tables(case):
        values = resources.table(table.name)
        if table.name == "renewable_power":
            layers += _renewable_layers(case, values)
        elif table.injection > 0:
            layers.append(table_layer(table, values))
        else:
            layers.insert(0, table_layer(table, values))

    plants_curtailed = (case.renewable_availability() - resources.renewable_power).sum(axis=0)
    curtailed = plants_curtailed + case.renewable_max - supply.load_table_renewables
    layers.append(curtailment_layer(curtailed))
    return [layer for layer in layers if layer.is_visible]


def table_layer(table: ResultTable, values: Floats) -> Layer:
    """One layer for the sum of ``values``, which are rows of ``table`` in MW, (rows, hours)."""
    colour, hatch = _TABLE_STYLES.get(table.name, _DEFAULT_TABLE_STYLE)
    injection = table.injection * values.sum(axis=0) + 0.0  # adding 0.0 turns -0.0 into 0.0
    return Layer(name=theme.literal(table.title), power=injection, colour=colour, hatch=hatch)


def curtailment_layer(curtailed: Floats) -> Layer:
    """A hatched layer with no fill for ``curtailed``, which is MW in each hour."""
    return Layer(name="Curtailed", power=curtailed, colour=theme.CLEAR, hatch="\\")


def layer_bars(layer: Layer) -> theme.Trace:
    """The bar trace that draws ``layer``."""
    if layer.colour == theme.CLEAR:
        pattern = {"shape": layer.hatch, "size": 6, "fgcolor": theme.GREY, "fgopacity": 1}
    else:
        pattern = {"shape": layer.hatch, "size": 6, "fillmode": "overlay"}
    return {
        "type": "bar",
        "name": layer.name,
        "x": theme.hour_numbers(len(layer.power)),
        "y": layer.power.tolist(),
        "marker": {"color": layer.colour, "line": {"width": 0}, "pattern": pattern},
        "hovertemplate": "%{fullData.name}, hour %{x}: %{y:,.1f} MW<extra></extra>",
    }


def _name_of_all_components(case: Case) -> str:
    """Such as ``Renewable plants, storage and shed load``."""
    titles = []
    for table in injection_tables(case):
        has_input_table = table.needs in TABLES  # load shedding has only a price
        titles.append(TABLES[table.needs].title if has_input_table else table.title)
    return theme.literal(listing(list(dict.fromkeys(titles))).capitalize())


def _thermal_layers(case: Case, power: Floats) -> list[Layer]:
    """A layer for each fuel, and then the units that have no fuel label."""
    fuels = [unit.fuel for unit in case.units]
    has_no_fuel = np.array([not fuel for fuel in fuels])
    unlabelled_power = np.where(has_no_fuel[:, None], power, 0.0)
    return _fuel_layers(fuels, power, _THERMAL_HATCHES) + _unit_layers(case, unlabelled_power)


def _renewable_layers(case: Case, power: Floats) -> list[Layer]:
    """A layer for each fuel of the renewable plants. ``power`` is MW, (plants, hours)."""
    if len(case.renewables) <= _MAX_NAMED_PLANTS:
        labels = [plant.fuel or plant.name for plant in case.renewables]
    else:
        labels = [plant.fuel or "Renewable plants" for plant in case.renewables]
    return _fuel_layers(labels, power, _RENEWABLE_HATCHES)


def _fuel_layers(fuels: Sequence[str], power: Floats, hatches: Sequence[str]) -> list[Layer]:
    """A layer for each fuel, the steadiest first. ``fuels`` labels the rows of ``power``."""
    output = _merge_smallest_fuels(_output_by_fuel(fuels, power))
    load_factor = {fuel: hourly.mean() / hourly.max() for fuel, hourly in output.items()}
    fallback_colours = cycle(_UNKNOWN_FUEL_COLOURS)
    times_used = Counter[str]()
    layers = []
    for fuel in sorted(output, key=lambda fuel: -load_factor[fuel]):
        colour = _customary_colour(fuel) or next(fallback_colours)
        hatch = hatches[times_used[colour] % len(hatches)]
        times_used[colour] += 1
        layers.append(Layer(theme.literal(fuel), output[fuel], colour, hatch))
    return layers


def _output_by_fuel(fuels: Sequence[str], power: Floats) -> dict[str, Floats]:
    """The hourly MW of each fuel in use. Labels that differ only in capitals are one fuel."""
    first_spelling: dict[str, str] = {}
    output: dict[str, Floats] = {}
    for fuel, hourly in zip(fuels, power, strict=True):
        if fuel and hourly.max() > 0:
            label = first_spelling.setdefault(fuel.casefold(), fuel[0].upper() + fuel[1:])
            output[label] = output.get(label, 0.0) + hourly
    return output


def _merge_smallest_fuels(output: dict[str, Floats]) -> dict[str, Floats]:
    """Merge the fuels with the least energy into one, so that at most ``MAX_LAYERS`` remain."""
    if len(output) <= MAX_LAYERS:
        return output
    smallest = sorted(output, key=lambda fuel: -output[fuel].sum())[MAX_LAYERS - 1 :]
    merged = {fuel: hourly for fuel, hourly in output.items() if fuel not in smallest}
    merged[count(len(smallest), "other fuel")] = np.sum([output[fuel] for fuel in smallest], axis=0)
    return merged


def _customary_colour(fuel: str) -> str | None:
    for pattern, colour in _FUEL_COLOURS.items():
        if re.search(pattern, fuel, re.IGNORECASE):
            return colour
    return None


def _unit_layers(case: Case, power: Floats) -> list[Layer]:
    """A layer for each unit that produces, base load first; or three groups if there are many."""
    share_of_hours = (power > 0).mean(axis=1)
    if np.count_nonzero(share_of_hours) <= MAX_LAYERS:
        order = np.lexsort((-power.sum(axis=1), -share_of_hours))  # by hours, then by energy
        output = {theme.literal(case.unit_names[j]): power[j] for j in order if share_of_hours[j]}
    else:
        output = _output_by_duty(power, share_of_hours)
    layers = []
    for number, (name, hourly) in enumerate(output.items()):
        lap, place = divmod(number, len(_UNIT_COLOURS))
        layers.append(Layer(name, hourly, _UNIT_COLOURS[place], _THERMAL_HATCHES[lap]))
    return layers


def _output_by_duty(power: Floats, share_of_hours: Floats) -> dict[str, Floats]:
    """The hourly MW of three groups of units, by the share of the hours in which they produce."""
    groups = {
        "Always running": share_of_hours == 1,
        "Mostly running": (share_of_hours >= 0.5) & (share_of_hours < 1),
        "Mostly idle": (share_of_hours > 0) & (share_of_hours < 0.5),
    }
    return {
        f"{name}<br>{count(int(members.sum()), 'unit')}": power[members].sum(axis=0)
        for name, members in groups.items()
        if members.any()
    }
