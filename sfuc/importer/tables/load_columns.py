"""Which columns of a load table hold the time, the demand and the rest."""

import math
import re
import statistics

from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import heading, lookalike, words_of
from sfuc.importer.cells.measures import converts, measure_of
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.stamps import count_in, stamp_in
from sfuc.importer.cells.titles import Names
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.mapping import assign_roles, find_column, settle_duplicates

TIME_ROLES = ("hour", "time", "year", "month", "day", "minute", "duration")

_DEMAND = re.compile(r"load|demand|consum|\bp ?[dl]\b")
_TIME = re.compile(r"\b(time|date|timestamp|datetime|hours?|period|interval)\b")
_NOT_POWER = re.compile(r"price|cost|temp|\b(id|zone code)\b|\b(bus|node)( no| number)? *$|[$€£°]")
_RIVAL = re.compile(r"total|system|forecast|actual|scenario|\b(19|20)\d\d\b|day|summer|winter")
_BROKEN_VALUE = re.compile(
    r"(?i)#.+[!?]|#?n/?a|nan|null|none|inf|[-–—?]+|(?!.*(load|demand|day))\D*\d[\d.,]+\D*"
)
_SCALED = re.compile(r"10\^|00\b.*W|^T?Wh?$|thousand")
_PLACE = re.compile(r"(bus|node)( ?(i|id|no|number|name))?")
_ALL, SUM = "all", "sum"
_HINTS = ((r"reserv|spin", "reserve"), (r"wind|solar|\bpv\b|renew", "renewable_max"))


def map_load_columns(table: Table, interview: Interview, plants: Names) -> None:
    """Set every column's role, or its doubt. Those named after a plant or a bus have its owner."""
    assign_roles(table, "load", interview)
    map_time_columns(table)
    free = [column for column in table.columns if not column.by_hand]
    for column in free:
        column.role = "plant_profile" if column.owner in plants.all else column.role
    _choose_demand(table, interview)
    settle_duplicates(table)
    for column in free:
        _question(table, column)


def map_time_columns(table: Table) -> None:
    """Find the columns that tell the time by their cells and their words too."""
    free = [column for column in table.columns if not column.by_hand and not column.owner]
    for column in free:
        if _holds_stamps(column):
            column.role, column.doubt = "time", ""
        elif column.role == "duration" and not column.numeric:  # ranges such as 0-4
            column.role = "hour"
    for column in free:
        if not column.role and not table.having("hour") and _is_time_by_name(column):
            column.role = "time"
    first = table.columns[0]
    counter = first.counts or (not first.numeric and all(count_in(text_of(c)) for c in first.cells))
    if counter and first in free and not first.role and len(table.columns) > 1:
        first.role = None if table.having("hour", "time") or first in _places(table) else "hour"
    for column in table.having("hour")[1:]:
        column.role = column.role if column.by_hand or column.exact else None


def _holds_stamps(column: Column) -> bool:
    first = [text_of(cell) for cell in column.present[:20]]
    return 2 * sum(stamp_in(text) is not None for text in first) > len(first)


def _words(column: Column) -> str:
    return " ".join(words_of(column.header))


def _is_time_by_name(column: Column) -> bool:
    measure = measure_of(column.measure)
    named = _TIME.search(_words(column)) and not _DEMAND.search(_words(column))
    return bool(named) and column.numeric and not (measure and measure.power)


def _choose_demand(table: Table, interview: Interview) -> None:
    given = interview.answers.get("load-column")
    if not given and any(column.by_hand or column.exact for column in table.having("demand")):
        return
    candidates = [column for column in table.columns if _may_be_demand(table, column)]
    leaders = _likeliest(candidates)
    parts = _parts(leaders) if table.headed and SUM not in (c.label for c in candidates) else []
    if given and not (given == SUM and parts) and (found := find_column(table, given)):
        interview.answers = {**interview.answers, "load-column": found.label}
        candidates += [] if found in candidates else [found]
    if not candidates:
        raise refusal(table.place, "no column of numbers is here to be the demand")
    for column in candidates:
        column.role, column.doubt = None, ""
    options = {column.label: f"{column.label}: {column.sample}" for column in candidates}
    if not table.headed and len(candidates) == len(table.columns) > 1:
        options = {_ALL: "All the numbers, row by row", **options}
    label = leaders[0].label if len(leaders) == 1 else None
    label = _ALL if _ALL in options and len(table.lines) == 1 else label
    if parts:
        options[SUM] = f"The sum of {listing([column.label for column in parts], 4)}"
        label = SUM if all(column.owner for column in parts) else label
    if given or len(options) > 1 or not label:
        question = "Which column is the demand?"
        label = interview.ask("load-column", table.place, question, options, label)
    if label == SUM and parts:
        for column in parts:
            column.role, column.summed = "demand", True
            _check_demand(table, column, picked=True)
        table.notes = [*table.notes, f"the demand is {options[SUM].replace('The', 'the', 1)}"]
        return
    chosen = next((column for column in candidates if column.label == label), None)
    chosen = chosen or _unwrapped(table)
    chosen.role = "demand"
    _check_demand(table, chosen, picked=bool(given))


def _parts(likely: list[Column]) -> list[Column]:
    """The columns that could add up to the demand, as those of buses or zones do."""
    parts = [column for column in likely if column.owner or not _hinted(column)]
    rivals = any(_RIVAL.search(_words(column)) for column in parts if not column.owner)
    return parts if len(parts) > 1 and not rivals and not _total(parts) else []


def _total(columns: list[Column]) -> Column | None:
    """The column that is the sum of the others, if there are at least two."""
    sums = [sum(column.numbers[:200]) for column in columns]
    whole = (
        c
        for c, s in zip(columns, sums, strict=True)
        if math.isclose(2 * s, sum(sums), rel_tol=1e-3) and s
    )
    found = [column for column in whole if not column.owner] if len(columns) > 2 else []
    rows = zip(*(column.numbers[:200] for column in columns), strict=False)
    agrees = found and all(
        math.isclose(2 * n, sum(row), rel_tol=0.02)
        for n, row in zip(found[0].numbers, rows, strict=False)
    )
    return found[0] if agrees else None


def _may_be_demand(table: Table, column: Column) -> bool:
    if column.by_hand or (column.role or column.guess):
        return (column.role or column.guess) == "demand"
    index = column.counts and column is table.columns[0] and len(table.columns) > 1
    return column.numeric and not index


def _likeliest(candidates: list[Column]) -> list[Column]:
    placed = [column for column in candidates if column.owner]
    likely = [c for c in candidates if c.owner or not _NOT_POWER.search(f"{_words(c)} {c.measure}")]
    if placed:
        whole = [c for c in likely if c.role == "demand"]
        return whole or ([total] if (total := _total(likely)) else likely)
    full = max((len(column.present) for column in likely), default=0)
    likely = [
        c for c in likely if c.measure or len(c.present) > min(full / 2, 20)
    ]  # the rest are settings
    named = [c for c in likely if c.role == "demand" or _DEMAND.search(_words(c))]
    # A constant with no unit may be the load's number rather than its size.
    constant = any(not c.measure and len(set(c.cells)) == 1 < len(c.cells) for c in named)
    if constant or not named:
        return likely
    # A heading that only mentions demand is no surer than an unknown one of about its size.
    size = 0 if named[0].role else statistics.median(named[0].numbers or [0])
    unknown = (c for c in likely if c not in named and not _hinted(c))
    return named + [c for c in unknown if size / 2 < statistics.median(c.numbers or [0]) < size * 2]


def _hinted(column: Column) -> str | None:
    return next((role for pattern, role in _HINTS if re.search(pattern, _words(column))), None)


def _unwrapped(table: Table) -> Column:
    """Make one column of a list of numbers that was broken over several lines."""
    cells = [cell for row in zip(*(c.cells for c in table.columns), strict=True) for cell in row]
    table.lines = [line for line in table.lines for _ in table.columns]
    table.columns = [Column("", cells, "every cell")]
    return table.columns[0]


def _check_demand(table: Table, column: Column, *, picked: bool) -> None:
    named, measure = heading(column.header, "load"), measure_of(column.measure)
    if (measure and not converts(measure, "MW")) or _SCALED.search(named.remark):
        said = named.remark or column.measure
        column.question(f"Demand must be in MW, kW or GW, but the heading says {said!r}.")
    elif not picked and _BROKEN_VALUE.fullmatch(column.header) and len(table.columns) == 1:
        column.question("Is this a heading, or a first value that is not a number?")
    elif not picked and not table.having(*TIME_ROLES) and (places := _places(table)):
        column.question(f"There is a row for each {places[0].label!r}. Are the rows hours?")
    elif not picked and named.role != "demand":
        table.notes = [*table.notes, f"{column.label!r} was read as the demand"]


def _places(table: Table) -> list[Column]:
    """Columns that give each row a bus of its own, as in the load of a power flow."""
    named = (c for c in table.columns if _PLACE.fullmatch(_words(c)))
    return [column for column in named if len(set(column.cells)) == len(column.cells) > 1]


def _question(table: Table, column: Column) -> None:
    if column.role == "reserve" and not table.own_names and not column.measure:
        if 0 < max(column.numbers, default=0) < 1:
            doubt = "No number here reaches 1. If they are shares of demand, the unit is pu."
            column.question(doubt, "reserve:pu")
    elif (
        not (column.role or column.doubt or column.owner) and column.numeric and any(column.numbers)
    ):
        words, guess = _words(column), _hinted(column) or lookalike(column.header, "load")
        if guess and guess not in (*TIME_ROLES, "demand") and not _NOT_POWER.search(words):
            if not any(other.exact for other in table.having(guess)):
                column.question("Should this be part of the case?", guess)
        elif not column.header and column is not table.columns[0] and "" in column.cells:
            column.question("Only some rows have this column, so a number may have been split.")
