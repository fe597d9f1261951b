"""Which tables hold the plants, the storage, the prices, the network and their hourly series."""

import re
from collections.abc import Collection, Sequence

from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import heading, squash
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.titles import Names, table_named
from sfuc.importer.sheets.sheet import is_value
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.choosing import is_headed_as, is_timed
from sfuc.importer.tables.load_columns import TIME_ROLES

LISTED = ("storage", "renewables", "system", "lines", "buses")  # on a tie, the first
GREEN = re.compile(r"(?i)wind|solar|(?<![a-z])pv|photovolt|hydro")

_STORED = {"charge_efficiency", "discharge_efficiency", "round_trip", "storage_hours"}
_STORED |= {"energy_max", "initial_energy"}
_THERMAL = {
    "min_up",
    "min_down",
    "start_cost",
    "hot_start_cost",
    "cost_quadratic",
    "b",
    "heat_rate",
}


def has_own_name(table: Table, kind: str) -> bool:
    """Whether its file or sheet is named as in the case format."""
    return table.sheet.name.lower() == kind


def titled(table: Table) -> str | None:
    """The table that its title, or else its file or sheet, is named after."""
    return table_named(table.title) or table_named(table.sheet.name)


def sort_lists(tables: Sequence[Table], answered: Collection[str]) -> dict[str, list[Table]]:
    """The likeliest tables of each kind: by their own name, a usual name, or their headings.

    Failing those, a table is of the kind for which one of its columns is ``answered``.
    """
    networked = any(_rank(table, "lines", tables, networked=False) for table in tables)
    ranked: dict[str, dict[Table, int]] = {kind: {} for kind in LISTED}
    for table in tables:
        ranks = {kind: _rank(table, kind, tables, networked=networked) for kind in LISTED}
        ranks = {
            kind: rank or any(f"{kind}:{column.label}" in answered for column in table.columns)
            for kind, rank in ranks.items()
        }
        if ranks[kind := max(ranks, key=ranks.__getitem__)]:
            ranked[kind][table] = ranks[kind]
    return {
        kind: [table for table, rank in rivals.items() if rank == max(rivals.values())]
        for kind, rivals in ranked.items()
        if rivals
    }


def only(kind: str, tables: Sequence[Table]) -> Table:
    """A copy of the one table of a kind."""
    if len(tables) > 1:
        places = listing([table.place for table in tables], 4, "or")
        raise refusal(kind, f"this table could be {places}; name just one of them {kind}")
    return tables[0].unread()


def _rank(table: Table, kind: str, others: Sequence[Table], *, networked: bool) -> int:
    if not table.lines:
        return 0
    fits, plainly = _fit(table, kind, others)
    if has_own_name(table, kind) and not table_named(table.title):
        # Under its own name even a broken table is that table, unless it is plainly another.
        units = table.named("units")
        other = is_headed_as(table, "load") or ("p_max" in units and bool(units & _THERMAL))
        other = other or (kind in ("renewables", "system") and is_timed(table))
        alone = sum(each.sheet is table.sheet for each in others) == 1
        if fits or (alone and not other and (kind != "system" or len(table.lines) == 1)):
            return 3
    if not fits or (kind == "buses" and not networked):
        return 0
    return 2 if titled(table) == kind else int(plainly)


def _fit(table: Table, kind: str, others: Sequence[Table]) -> tuple[bool, bool]:
    """Whether the headings could be that kind's, and whether they could be no other's."""
    named, units = table.named(kind), table.named("units")
    thermal, sized = bool(units & _THERMAL), "p_max" in units
    if kind == "lines":
        joins = named >= {"from_bus", "to_bus"}
        reactive = bool(named & {"reactance", "susceptance"})
        return joins and reactive, True
    if kind == "storage":  # its hours are its size
        fits = not thermal and bool(named - {"name"}) and ("p_max" in named or not is_timed(table))
        return fits, bool(named & _STORED) and not units & {"p_min", "cost_fixed"}
    if is_timed(table):
        return False, False
    if kind == "system":
        prices = system_table(table)
        return bool(prices.named(kind)) and not sized, len(prices.lines) == 1
    if kind == "buses":
        keyed = any(re.match("bus|node", squash(column.header)) for column in table.columns[:2])
        return "name" in named and not sized, keyed and "load_share" in named
    rival = any(other is not table and is_headed_as(other, "units") for other in others)
    return "p_max" in named, not thermal and rival and _is_all_green(table)


def _is_all_green(table: Table) -> bool:
    labels = (column.cells for column in table.columns if not column.numeric)
    return any(all(GREEN.search(text_of(cell)) for cell in cells) for cells in labels)


def system_table(table: Table) -> Table:
    """Prices are as often listed down the page, with a name and a value in each row."""
    columns = []
    mine = [text_of(cell) for c in table.columns[:40] for cell in (c.header, *c.cells[:40])]
    for row in table.sheet.rows[:2000]:
        label, *rest = [cell for cell in row[:8] if cell != ""] or [""]
        values = [cell for cell in rest if is_value(cell)]
        known = isinstance(label, str) and heading(label, "system").role
        if known and len(values) == 1 and any(text.startswith(str(label)) for text in mine):
            unit = next((f" [{cell}]" for cell in rest if re.search("[$€£/]", str(cell))), "")
            columns.append(Column(str(label) + unit * (not is_value(unit[2:-1])), values))
    if not columns:
        return table
    notes = [f"only {listing([repr(c.header) for c in columns])} was read from this list"]
    turned = Table(table.sheet, table.place, table.title, columns, ["the list"])
    turned.notes = notes * (max(len(table.lines), len(table.columns) - 1) > len(columns))
    turned.label_columns()
    return turned


def owners_of(table: Table, names: Names) -> list[str | None]:
    """For each column, the plant or the bus that it is named after. The first tells the time."""
    found = [names.find(column.header) for column in table.columns]
    for k, column in enumerate(table.columns):
        role = heading(column.header, "load").role
        if column.header == "hour" or (role in TIME_ROLES and not k):
            found[k] = None
    return found


def is_series_of(table: Table, names: Names) -> bool:
    """Whether every column of numbers, but for the time, is named after one of these."""
    owners = owners_of(table, names)
    return any(owners) and all(
        owner or not c.numeric or c.counts or heading(c.header, "load").role in TIME_ROLES
        for owner, c in zip(owners, table.columns, strict=True)
    )
