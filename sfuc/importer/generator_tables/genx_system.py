"""Read what a GenX case says about the system as a whole.

``genx_settings.yml`` says whether units are committed, and turns policies and reserves on. The
first columns of the table of demand give the cost of lost load and the representative periods.
"""

import math
import re

from sfuc.formats.source_row import SourceRow
from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.generator_tables import genx_allowed
from sfuc.importer.generator_tables.builder import TableBuilder
from sfuc.importer.generator_tables.rows import RawTableRow, has_columns, rows_of
from sfuc.importer.sources import Source
from sfuc.importer.state import tables_in

_SETTING = re.compile(r"""(?m)^(\w+)[ \t]*:[ \t"']*([^#"'\r\n]*)""")
_DEMAND_SETTINGS = (
    "Voll",
    "Demand_Segment",
    "Cost_of_Demand_Curtailment_per_MW",
    "Max_Demand_Curtailment",
    "$/MWh",  # each segment's cost, for the reader's eye only
    "Rep_Periods",
    "Timesteps_per_Rep_Period",
    "Sub_Weights",
)


class _Settings(SourceRow):
    """The lines of ``genx_settings.yml``, each of which is "name: value"."""

    def __init__(self, source: Source) -> None:
        super().__init__(source.name)
        text = source.data.decode("utf-8-sig", "replace")
        self.values = {name: value.strip() for name, value in _SETTING.findall(text)}

    def has(self, key: str) -> bool:
        return key in self.values

    def locate(self, key: str) -> str:
        return key

    def parse_text(self, key: str) -> str | None:
        return self.values.get(key)

    def parse_number(self, key: str) -> float | str:
        try:
            return float(self.values[key])
        except ValueError:
            return self.values[key]


def read_settings(builder: TableBuilder) -> bool:
    """Report to ``builder`` the settings that sfuc lacks; return whether units are committed."""
    remarks, source = builder.remarks, builder.state.genx_settings
    if source is None:
        remarks.note(
            "genx_settings.yml was not given, so whole units are committed, "
            "and there are no policies or reserve products"
        )
        return True
    settings = _Settings(source)
    unread = [key for key in settings.values if key != "UCommit"]
    genx_allowed.SETTINGS.check(settings, unread, remarks, source.name)
    commitment = settings.number("UCommit", 0)
    if commitment == 0:
        remarks.note("UCommit is 0, so each thermal resource runs in every hour, as in GenX")
    elif commitment != 1:
        remarks.omit("committing fractions of units, as UCommit 2 does; sfuc commits whole ones")
    return commitment != 0


def read_demand_settings(builder: TableBuilder) -> None:
    """Give ``builder`` the cost of lost load, and report how the demand's hours are weighted.

    The columns that say so are taken out of their table, which leaves only the hourly demand.
    """
    for table in tables_in(builder.state.files):
        has_settings = has_columns(table, "Voll") or has_columns(table, "Rep_Periods")
        if not (has_settings and table.lines and has_columns(table, "Time_Index")):
            continue
        rows = rows_of(table, builder.state.dialog)
        if rows[0].has("Voll"):
            _add_shedding_cost(builder, rows)
        _report_periods(builder, rows)
        settings = set(map(normalize_name, _DEMAND_SETTINGS))
        table.columns = [
            column for column in table.columns if normalize_name(column.header) not in settings
        ]


def _add_shedding_cost(builder: TableBuilder, rows: list[RawTableRow]) -> None:
    """A case has one cost of shedding, which is that of the cheapest segment with no limit.

    cost of a segment = Voll * Cost_of_Demand_Curtailment_per_MW
    limit of a segment = Max_Demand_Curtailment * demand
    """
    voll = rows[0].number("Voll")
    segments = [row for row in rows if row.has("Demand_Segment")] or rows[:1]
    costs = [voll * row.number("Cost_of_Demand_Curtailment_per_MW", 1) for row in segments]
    limits = [row.number("Max_Demand_Curtailment", 1) for row in segments]
    unlimited = [cost for cost, limit in zip(costs, limits, strict=True) if limit >= 1]
    shedding_cost = min(unlimited, default=math.inf)
    for cost, limit in zip(costs, limits, strict=True):
        if cost < shedding_cost and limit > 0:
            feature = "shedding a limited share of the demand at a fraction of Voll"
            builder.remarks.omit(feature, f"{100 * limit:g}% at ${cost:,.10g}/MWh")
    if unlimited and builder.offer("system"):
        builder.rows["system"] = [{"shedding_cost": shedding_cost}]
        builder.remarks.note(f"load may be shed at ${shedding_cost:,.10g}/MWh, from Voll")


def _report_periods(builder: TableBuilder, rows: list[RawTableRow]) -> None:
    period_count = max(rows[0].number("Rep_Periods", 1), 1)
    period_hours = max(rows[0].number("Timesteps_per_Rep_Period", len(rows) / period_count), 1)
    hours = builder.hours_wanted(len(rows))
    if period_count > 1 and hours[0] // period_hours != hours[-1] // period_hours:
        builder.remarks.omit(
            f"representative periods of {period_hours:g} hours, each with its own weight; "
            "here they follow one another"
        )
    if any(row.number("Sub_Weights", period_hours) != period_hours for row in rows):
        builder.remarks.note("each hour counts once; GenX scales its cost by Sub_Weights")
