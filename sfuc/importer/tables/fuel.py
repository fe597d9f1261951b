"""Running costs that are given as fuel: heat rates, efficiencies and formulas, times a price."""

import operator
import re
import statistics
from functools import cached_property

from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import MMBTU_PER_MWH, measure_of
from sfuc.importer.cells.numbers import polynomial_in
from sfuc.importer.sheets.table import Column
from sfuc.importer.tables.values import Value, Values, combine

_TERMS = ("cost_fixed", "cost_linear", "cost_quadratic")


class Fuel:
    """Turns one table's fuel columns into money."""

    def __init__(self, values: Values) -> None:
        self.values, self.table = values, values.table

    def priced(self, column: Column, heat: list[Value]) -> list[Value]:
        """MMBtu as $. Fuel that is burnt at no stated price is a fault, not free."""
        self.values.tell(f"{column.label!r} was multiplied by the fuel price")
        prices = [
            0.0 if not burnt else "a missing fuel price" if price is None else price
            for burnt, price in zip(heat, self._prices, strict=True)
        ]
        return combine(operator.mul, heat, prices)

    def terms(self) -> list[tuple[str, list[Value]]]:
        """What the heat rate, efficiency and formula columns add to each cost field."""
        rates = self.table.having("heat_rate", "efficiency")
        found = [("cost_linear", self.priced(column, self.rate(column))) for column in rates]
        for column in self.table.having("cost_formula", "heat_formula"):
            scale = measure.scale if (measure := measure_of(column.measure)) else 1.0
            formulas = [polynomial_in(cell) for cell in column.cells]
            for cell, formula, line in zip(column.cells, formulas, self.table.lines, strict=True):
                if cell != "" and formula is None:
                    message = f"{line}: {cell!r} is not a formula such as 200+9.5P+0.01P^2"
                    raise refusal(self.table.place, message)
            for k, field in enumerate(_TERMS):
                term: list[Value] = [None if f is None else f[k] * scale for f in formulas]
                found.append(
                    (field, self.priced(column, term) if column.role == "heat_formula" else term)
                )
        return found

    def burnt(self, column: Column, content: list[Value]) -> list[Value]:
        """Tonnes for each MMBtu of fuel, as tonnes for each MWh made."""
        if not (rates := self.table.having("heat_rate", "efficiency")):
            raise refusal(self.table.place, f"{column.label!r} is by fuel, so it needs a heat rate")
        self.values.tell(f"{column.label!r} was multiplied by the heat rate")
        return combine(operator.mul, content, self.rate(rates[0]))

    def rate(self, column: Column) -> list[Value]:
        """A heat rate or an efficiency in MMBtu/MWh."""
        typical = statistics.median([number for number in column.numbers if number] or [0])
        if column.role == "efficiency":
            column.measure = column.measure or ("%" if typical > 1 else "pu")
            shares = [
                share if share != 0 else "an efficiency of 0" for share in self.values.read(column)
            ]
            return combine(lambda share: MMBTU_PER_MWH / share, shares)
        if not column.measure:
            rate = self.values.read(column)
            typical = statistics.median([v for v in rate if isinstance(v, float) and v] or [0])
            column.measure = "Btu/kWh" if typical > 200 else ""
            self.values.tell(
                f"{column.label!r} was taken to be in {column.measure or self._heat_unit + '/MWh'}"
            )
        return self.values.read(column, f"{self._heat_unit}/MWh")

    @cached_property
    def _heat_unit(self) -> str:
        """A column that names no unit of heat shares the one that the others name."""
        written = " ".join(column.measure for column in self.table.columns if column.role).lower()
        return "GJ" if re.search("[gmk]j", written) else "Gcal" if "cal" in written else "MMBtu"

    @cached_property
    def _prices(self) -> list[Value]:
        """$/MMBtu for each unit."""
        unit = f"$/{self._heat_unit}"
        if columns := self.table.having("fuel_price"):
            prices, measure = self.values.read(columns[0], unit), measure_of(columns[0].measure)
            return (
                combine(lambda p: p / MMBTU_PER_MWH, prices)
                if measure and measure.power
                else prices
            )
        interview, place = self.values.interview, self.table.place
        interview.ask("fuel-price", place, f"Costs are given as fuel. What is its price in {unit}?")
        measure = measure_of(unit)
        price = interview.number("fuel-price", place, 0, 1e9) * (measure.scale if measure else 1)
        return [price] * len(self.table.lines)
