"""Turn a unit's fuel use into costs: heat rates, efficiencies and formulas, times a fuel price."""

import operator
import re
import statistics
from collections.abc import Iterable
from functools import cached_property

from sfuc.case.schema import MAX_VALUE
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import MMBTU_PER_MWH, measure_of
from sfuc.importer.cells.numbers import parse_polynomial
from sfuc.importer.sheets.raw_table import RawColumn
from sfuc.importer.tables.values import NumberReader, Value, combine

COST_TERMS = ("cost_fixed", "cost_linear", "cost_quadratic")  # by the power of the output

# Heat rates are about 10 in MMBtu/MWh, and about 10,000 in Btu/kWh.
_MAX_MMBTU_PER_MWH = 200


class FuelCosts:
    """Converts the fuel columns of the table of units that ``numbers`` reads.

    Every list has a value for each unit.
    """

    def __init__(self, numbers: NumberReader) -> None:
        self.numbers = numbers
        self.table = numbers.table

    def cost_terms(self) -> list[tuple[str, list[Value]]]:
        """What each column of heat rates, efficiencies or formulas adds to the cost.

        Returns:
            Pairs of a field in ``COST_TERMS`` and the amounts to add to it, in that field's unit.
        """
        terms = [
            ("cost_linear", self.cost_of_fuel(column, self.heat_rates(column)))
            for column in self.table.columns_with_role("heat_rate", "efficiency")
        ]
        for column in self.table.columns_with_role("cost_formula", "heat_formula"):
            terms += self._formula_terms(column)
        return terms

    def cost_of_fuel(self, column: RawColumn, fuel_use: list[Value]) -> list[Value]:
        """The ``fuel_use`` read from ``column``, with its MMBtu turned into $."""
        self.numbers.notify(f"{column.label!r} was multiplied by the fuel price")
        prices: list[Value] = []
        for mmbtu, price in zip(fuel_use, self._prices, strict=True):
            if not mmbtu:
                prices.append(0.0)
            elif price is None:
                prices.append("a missing fuel price")  # for validation to report: it is not free
            else:
                prices.append(price)
        return combine(operator.mul, fuel_use, prices)

    def emissions_per_mwh(self, column: RawColumn, tonnes_per_mmbtu: list[Value]) -> list[Value]:
        """The ``tonnes_per_mmbtu`` of fuel read from ``column``, as tonnes per MWh generated."""
        rates = self.table.columns_with_role("heat_rate", "efficiency")
        if not rates:
            message = f"{column.label!r} is per unit of fuel, so it needs a heat rate"
            raise refusal(self.table.place, message)
        self.numbers.notify(f"{column.label!r} was multiplied by the heat rate")
        return combine(operator.mul, tonnes_per_mmbtu, self.heat_rates(rates[0]))

    def heat_rates(self, column: RawColumn) -> list[Value]:
        """A ``column`` of heat rates or efficiencies in MMBtu/MWh.

        If it states no unit, the size of its numbers decides, and sets the column's unit.
        """
        if column.role == "efficiency":
            return self._heat_rates_from_efficiency(column)
        default_unit = f"{self._heat_unit}/MWh"
        if not column.measure:
            if _median_nonzero(self.numbers.read(column)) > _MAX_MMBTU_PER_MWH:
                column.measure = "Btu/kWh"
            unit = column.measure or default_unit
            self.numbers.notify(f"{column.label!r} was taken to be in {unit}")
        return self.numbers.read(column, default_unit)

    def _heat_rates_from_efficiency(self, column: RawColumn) -> list[Value]:
        if not column.measure:
            column.measure = "%" if _median_nonzero(column.numbers) > 1 else "pu"
        # The text takes the place of a number, so that validation reports it in its row.
        efficiencies = [
            "an efficiency of 0" if value == 0 else value for value in self.numbers.read(column)
        ]
        return combine(lambda efficiency: MMBTU_PER_MWH / efficiency, efficiencies)

    def _formula_terms(self, column: RawColumn) -> list[tuple[str, list[Value]]]:
        measure = measure_of(column.measure)
        scale = measure.scale if measure else 1.0
        formulas = [parse_polynomial(cell) for cell in column.cells]
        for cell, formula, line in zip(column.cells, formulas, self.table.lines, strict=True):
            if cell != "" and formula is None:
                message = f"{line}: {cell!r} is not a formula such as 200+9.5P+0.01P^2"
                raise refusal(self.table.place, message)
        terms = []
        for power, field in enumerate(COST_TERMS):
            amounts: list[Value] = [
                None if formula is None else formula[power] * scale for formula in formulas
            ]
            if column.role == "heat_formula":
                amounts = self.cost_of_fuel(column, amounts)
            terms.append((field, amounts))
        return terms

    @cached_property
    def _heat_unit(self) -> str:
        """The unit of heat for columns that state none: the one that the other columns state."""
        written = " ".join(column.measure for column in self.table.columns if column.role).lower()
        if re.search("[gmk]j", written):
            return "GJ"
        return "Gcal" if "cal" in written else "MMBtu"

    @cached_property
    def _prices(self) -> list[Value]:
        """Each unit's fuel price in $/MMBtu. Without a column of them, the user gives one price."""
        unit = f"$/{self._heat_unit}"
        columns = self.table.columns_with_role("fuel_price")
        if columns:
            prices = self.numbers.read(columns[0], unit)
            measure = measure_of(columns[0].measure)
            if measure and measure.power:  # per MWh of fuel
                return combine(lambda price: price / MMBTU_PER_MWH, prices)
            return prices
        dialog, place = self.numbers.dialog, self.table.place
        dialog.ask("fuel-price", place, f"Costs are given as fuel. What is its price in {unit}?")
        measure = measure_of(unit)
        scale = measure.scale if measure else 1
        price = dialog.numeric_answer("fuel-price", place, 0, MAX_VALUE) * scale
        return [price] * len(self.table.lines)


def _median_nonzero(values: Iterable[Value]) -> float:
    return statistics.median(
        [value for value in values if isinstance(value, float) and value] or [0]
    )
