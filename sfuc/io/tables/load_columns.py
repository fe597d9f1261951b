"""Which columns of a load table hold the time, the demand and the rest."""

import re

from sfuc.io.cells.headers import heading, lookalike, words_of
from sfuc.io.cells.measures import converts, measure_of
from sfuc.io.cells.numbers import text_of
from sfuc.io.cells.stamps import count_in, stamp_in
from sfuc.io.interview import Interview
from sfuc.io.limits import refusal
from sfuc.io.sheets.table import Column, Table
from sfuc.io.tables.mapping import assign_roles, find_column, settle_duplicates

TIME_ROLES = ("hour", "time", "year", "month", "day", "minute")

_DEMAND = re.compile(r"load|demand|consum|\bp ?[dl]\b")
_TIME = re.compile(r"\b(time|date|timestamp|datetime|hours?|period|interval)\b")
_NOT_POWER = re.compile(r"price|cost|temp|\b(id|bus|node|zone code)\b|[$€£°]")
_BROKEN_VALUE = re.compile(
    r"(?i)#.+[!?]|#?n/?a|nan|null|none|inf|[-–—?]+|(?!.*(load|demand|day))\D*\d[\d.,]+\D*"
)
_HINTS = ((r"reserv|spin", "reserve"), (r"wind|solar|\bpv\b|renew", "renewable_max"))


def map_load_columns(table: Table, interview: Interview) -> None:
    """Set every column's role, or its doubt."""
    assign_roles(table, "load", interview)
    free = [column for column in table.columns if not column.by_hand]
    for column in free:
        if _holds_stamps(column):
            column.role, column.doubt = "time", ""
    for column in free:
        if not column.role and not table.having("hour") and _is_time_by_name(column):
            column.role = "time"
    first = table.columns[0]
    counter = first.counts or (not first.numeric and all(count_in(text_of(c)) for c in first.cells))
    if counter and first in free and not first.role and len(table.columns) > 1:
        first.role = None if table.having("hour", "time") else "hour"
    _choose_demand(table, interview)
    for column in table.having("hour")[1:]:
        column.role = column.role if column.by_hand or column.exact else None
    settle_duplicates(table)
    for column in free:
        _question(table, column)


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
    settled = any(column.by_hand or column.exact for column in table.having("demand"))
    if settled and "load-column" not in interview.answers:
        return
    candidates = [
        column
        for column in table.columns
        if (column.role or column.guess) in (None, "demand")
        and (column.numeric or column.role == "demand")
        and not (column.by_hand and column.role is None)
        and not (column.counts and column is table.columns[0] and len(table.columns) > 1)
    ]
    likely = [c for c in candidates if not _NOT_POWER.search(f"{_words(c)} {c.measure}")]
    named = [c for c in likely if c.role == "demand" or _DEMAND.search(_words(c))]
    if named and not named[0].measure and len(set(named[0].cells)) == 1 < len(named[0].cells):
        named = likely  # a constant may be the load's number rather than its size
    leaders = named or likely
    if given := interview.answers.get("load-column"):
        if found := find_column(table, given):
            interview.answers = {**interview.answers, "load-column": found.label}
            candidates += [] if found in candidates else [found]
    elif not candidates:
        raise refusal(table.place, "no column of numbers is here to be the demand")
    for column in candidates:
        column.role, column.doubt = None, ""
    if len(leaders) == len(candidates) == 1 and not given:
        chosen = leaders[0]
    else:
        options = {column.label: f"{column.label}: {column.sample}" for column in candidates}
        default = leaders[0].label if len(leaders) == 1 else None
        label = interview.ask(
            "load-column", table.place, "Which column is the demand?", options, default
        )
        chosen = next(column for column in candidates if column.label == label)
    chosen.role = "demand"
    measure = measure_of(chosen.measure)
    remark = heading(chosen.header, "load").remark
    if (measure and (measure.share or not converts(measure, "MW"))) or re.search(
        r"(10|00)\b.*W|\b[TW]W?h?$", remark
    ):
        chosen.question(
            f"Demand must be in MW, kW or GW, but this says {remark or chosen.measure}."
        )
    elif _BROKEN_VALUE.fullmatch(chosen.header) and len(table.columns) == 1 and not given:
        chosen.question("Is this a heading, or a first value that is not a number?")
    elif heading(chosen.header, "load").role != "demand" and not given:
        table.notes = [*table.notes, f"{chosen.label!r} was read as the demand"]


def _question(table: Table, column: Column) -> None:
    if column.role == "reserve" and not column.exact and not column.measure:
        if 0 < max(column.numbers, default=0) < 1:
            column.question(
                "No number here reaches 1. If they are shares of demand, the unit is pu."
            )
    elif not column.role and not column.doubt and column.numeric and any(column.numbers):
        words = _words(column)
        guess = next((role for pattern, role in _HINTS if re.search(pattern, words)), None)
        guess = guess or lookalike(column.header, "load")
        if guess and guess not in (*TIME_ROLES, "demand") and not _NOT_POWER.search(words):
            if not any(other.exact for other in table.having(guess)):
                column.question("Should this be part of the case?", guess)
        elif not column.header and column is not table.columns[0] and "" in column.cells:
            column.question("Only some rows have this column, so a number may have been split.")
