"""Find the price and CO2 content of each fuel that GenX's resources burn.

``Fuels_data.csv`` has one of two layouts: a row for each fuel, or a column of hourly prices for
each fuel. If the file is missing and there is only one fuel, the user is asked for its price.
"""

import statistics
from collections.abc import Collection
from typing import NamedTuple

from sfuc.case.schema import MAX_VALUE
from sfuc.importer.generator_tables.builder import TableBuilder
from sfuc.importer.generator_tables.rows import RawTableRow
from sfuc.importer.sheets.raw_table import RawTable

HEAT_RATE = "Heat_Rate_MMBTU_per_MWh"


class Fuel(NamedTuple):
    """One fuel's price and emissions."""

    price: float  # $/MMBtu
    co2_content: float  # t/MMBtu


def read_fuels(builder: TableBuilder, resources: list[RawTableRow]) -> dict[str, Fuel]:
    """Look up the fuels. Raises ``CaseError`` if a fuel that is burnt has no price.

    Args:
        builder: Gives access to the other files, and to the user's answers.
        resources: The rows of the resources that exist.

    Returns:
        The fuels by name. The empty name is the fuel of resources that name none.
    """
    # GenX writes "None" for no fuel, which counts as a blank.
    resource_by_fuel = {row.text("Fuel"): row for row in resources if row.has("Fuel")}
    names = list(resource_by_fuel)
    if table := builder.find_table("Fuel", "Cost_per_MMBtu"):
        fuels = _fuels_from_rows(builder, table)
    elif table := _table_of_hourly_prices(builder, names):
        fuels = _fuels_from_columns(builder, table, names)
    elif len(names) == 1:
        fuels = {names[0]: _ask_for_fuel(builder, names[0])}
    elif not names and any(map(_burns_unnamed_fuel, resources)):
        fuels = {"": _ask_for_fuel(builder, "fuel")}
    else:
        fuels = {}
    for name, row in resource_by_fuel.items():
        if name not in fuels:
            raise row.fault("Fuel", f"no price is given for {name}; add Fuels_data.csv")
    return fuels


def _table_of_hourly_prices(builder: TableBuilder, names: list[str]) -> RawTable | None:
    """Where no resource burns a fuel, the table is known by its name or its column for no fuel."""
    if names:
        return builder.find_table("Time_Index", names[0])
    tables = builder.state.unclaimed_tables(builder.state.files)
    named = (table for table in tables if table.lines and table.sheet.name.lower() == "fuels_data")
    return next(named, None) or builder.find_table("Time_Index", "None")


def _fuels_from_rows(builder: TableBuilder, table: RawTable) -> dict[str, Fuel]:
    return {
        row.text("Fuel"): Fuel(
            price=row.number("Cost_per_MMBtu"),
            co2_content=row.number("CO2_content_tons_per_MMBtu", 0),
        )
        for row in builder.take_rows(table)
    }


def _fuels_from_columns(
    builder: TableBuilder, table: RawTable, names: Collection[str]
) -> dict[str, Fuel]:
    """The first row holds each fuel's CO2 content, and the others hold its price in each hour."""
    co2_row, *price_rows = builder.take_rows(table)
    price_rows = [price_rows[hour] for hour in builder.hours_wanted(len(price_rows))] or [co2_row]
    return {
        name: Fuel(price=_mean_price(builder, name, price_rows), co2_content=co2_row.number(name))
        for name in names
        if co2_row.has(name)
    }


def _mean_price(builder: TableBuilder, name: str, price_rows: list[RawTableRow]) -> float:
    prices = [row.number(name) for row in price_rows]
    if len(set(prices)) == 1:
        return prices[0]
    feature = "hourly changes in a fuel's price, whose mean is used instead"
    builder.remarks.omit_costs(feature, name, prices, "/MMBtu")
    return statistics.fmean(prices)


def _burns_unnamed_fuel(row: RawTableRow) -> bool:
    return not row.text("Fuel", "") and row.number(HEAT_RATE, 0) > 0


def _ask_for_fuel(builder: TableBuilder, name: str) -> Fuel:
    dialog, place = builder.state.dialog, builder.remarks.place
    question = f"Fuels_data.csv was not given. What is the price of {name} in $/MMBtu?"
    dialog.ask("fuel-price", place, question)
    return Fuel(price=dialog.numeric_answer("fuel-price", place, 0, MAX_VALUE), co2_content=0)
