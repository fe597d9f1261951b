"""Give roles to the columns of the load's table: the time, the demand, the reserve and the rest."""

import math
import re
import statistics

from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import closest_role, parse_heading, words_of
from sfuc.importer.cells.measures import is_convertible, measure_of
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.roles import IGNORE
from sfuc.importer.cells.timestamps import parse_period_label, parse_timestamp
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.harmless import harmless_subject
from sfuc.importer.tables.mapping import (
    assign_roles,
    find_column,
    is_row_index,
    resolve_duplicate_roles,
)

TIME_ROLES = ("hour", "time", "year", "month", "day", "minute", "duration")

# Answers to "Which column is the demand?", other than a column's label.
SUM = "sum"
_EVERY_CELL = "all"

# These are searched for in the words of a heading.
_DEMAND_WORDS = re.compile(r"load|demand|consum|\bp ?[dl]\b")
_TIME_WORDS = re.compile(r"\b(time|date|timestamp|datetime|hours?|period|interval)\b")
_NOT_POWER_WORDS = re.compile(
    r"price|cost|temp|\b(id|zone code)\b|\b(bus|node)( no| number)? *$|[$€£°]"
)
# These mark one version of the whole demand, as opposed to a part of it.
_ALTERNATIVE_WORDS = re.compile(
    r"total|system|forecast|actual|scenario|\b(19|20)\d\d\b|day|summer|winter"
)
_ROLE_WORDS = {"reserve": r"reserv|spin", "renewable_max": r"wind|solar|\bpv\b|renew"}

_BUS_HEADING = re.compile(r"(bus|node)( ?(i|id|no|number|name))?")
# A first value such as "#REF!", "n/a" or "about 700", which would pass as a heading.
_UNREADABLE_VALUE = re.compile(
    r"(?i)#.+[!?]|#?n/?a|nan|null|none|inf|[-–—?]+|(?!.*(load|demand|day))\D*\d[\d.,]+\D*"
)
# A scale in brackets that is not converted, such as "x1000 MW" or "TWh".
_UNKNOWN_SCALE = re.compile(r"10\^|00\b.*W|^T?Wh?$|thousand")
_ROWS_TO_COMPARE = 200  # enough to tell whether a column is the sum of the others
# Headings that show a table to be a schedule: on the Results page, and in a result's hours.csv.
_SCHEDULE_HEADINGS = ({"Headroom", "Running ($)"}, {"thermal", "available", "running_cost"})


def map_load_columns(table: RawTable, dialog: ImportDialog, plants: NameMatcher) -> None:
    """Set every column's role, or mark it as unclear.

    Args:
        table: The table found. A column that is named after a plant or a bus has its ``owner``.
        dialog: Holds the roles that the user chose, and takes the question about the demand.
        plants: The names of the renewable plants, whose columns are their profiles.
    """
    assign_roles(table, "load", dialog)
    map_time_columns(table)
    automatic = [column for column in table.columns if not column.by_hand]
    for column in automatic:
        if column.owner in plants.names:
            column.role = "plant_profile"
    _choose_demand(table, dialog)
    _mark_parts_and_totals(table)
    _question_scheduled_renewables(table)
    resolve_duplicate_roles(table)
    for column in automatic:
        if column.role == "reserve":
            _question_reserve_as_shares(table, column)
        elif not (column.role or column.doubt or column.owner):
            _question_unknown_column(table, column)


def _question_scheduled_renewables(table: RawTable) -> None:
    """A schedule from sfuc gives the renewable output that was used, not what was available."""
    headers = {column.header for column in table.columns}
    if not any(headers >= headings for headings in _SCHEDULE_HEADINGS):
        return
    for column in table.columns_with_role("renewable_max"):
        if any(column.numbers) and not column.by_hand and not column.has_exact_name:
            doubt = "In a schedule this is the output that was used, not what was available."
            column.mark_unclear(doubt, IGNORE)


def map_time_columns(table: RawTable) -> None:
    """Find the time columns of ``table`` that their headings alone do not identify."""
    automatic = [column for column in table.columns if not column.by_hand and not column.owner]
    for column in automatic:
        if _holds_timestamps(column):
            column.role, column.doubt = "time", ""
        elif column.role == "duration" and not column.numeric:  # ranges such as 0-4
            column.role = "hour"
    for column in automatic:
        if (
            not column.role
            and not table.columns_with_role("hour")
            and _heading_mentions_time(column)
        ):
            column.role = "time"

    first = table.columns[0]
    is_unknown = first in automatic and not first.role and len(table.columns) > 1
    if _numbers_the_rows(first) and is_unknown and not table.columns_with_role("hour", "time"):
        first.role = None if first in _bus_columns(table) else "hour"
    for column in table.columns_with_role("hour")[1:]:
        if not column.by_hand and not column.has_exact_name:
            column.leave_unread("the time is read from other columns")


def _words(column: RawColumn) -> str:
    return " ".join(words_of(column.header))


def _holds_timestamps(column: RawColumn) -> bool:
    texts = [text_of(cell) for cell in column.filled_cells[:20]]
    return 2 * sum(parse_timestamp(text) is not None for text in texts) > len(texts)


def _heading_mentions_time(column: RawColumn) -> bool:
    words, measure = _words(column), measure_of(column.measure)
    if not _TIME_WORDS.search(words) or _DEMAND_WORDS.search(words):
        return False
    return column.numeric and not (measure and measure.power)


def _numbers_the_rows(column: RawColumn) -> bool:
    """Whether it holds 1, 2, 3 and so on, or labels such as t01."""
    if column.is_row_counter:
        return True
    return not column.numeric and all(parse_period_label(text_of(cell)) for cell in column.cells)


def _bus_columns(table: RawTable) -> list[RawColumn]:
    """Columns that give each row a bus of its own, as in the load of a power flow."""
    return [
        column
        for column in table.columns
        if _BUS_HEADING.fullmatch(_words(column))
        and len(set(column.cells)) == len(column.cells) > 1
    ]


def _role_from_words(column: RawColumn) -> str | None:
    """The role other than the demand that a word in its heading suggests."""
    words = _words(column)
    return next((role for role, pattern in _ROLE_WORDS.items() if re.search(pattern, words)), None)


def _choose_demand(table: RawTable, dialog: ImportDialog) -> None:
    """Give the role of the demand to one column, or to several that add up to it."""
    answer = dialog.answers.get("load-column")
    if not answer and any(
        column.by_hand or column.has_exact_name for column in table.columns_with_role("demand")
    ):
        return
    candidates = [column for column in table.columns if _may_be_demand(table, column)]
    likeliest = _likeliest_demands(candidates)
    parts = []
    if table.has_headings and all(column.label != SUM for column in candidates):
        parts = _parts_of_demand(likeliest)

    named = find_column(table, answer) if answer and not (answer == SUM and parts) else None
    if named:  # the user may name any column, also by its number or a part of its heading
        dialog.answers = {**dialog.answers, "load-column": named.label}
        if named not in candidates:
            candidates.append(named)
    if not candidates:
        raise refusal(table.place, "there is no column of numbers that could be the demand")
    for column in candidates:
        column.role, column.doubt = None, ""

    label = _ask_for_demand(table, dialog, candidates, likeliest, parts)
    if answer:
        for column in candidates:
            if column in likeliest or _DEMAND_WORDS.search(_words(column)):
                column.why_unread = "you chose another column as the demand"
    if label == SUM and parts:
        for column in parts:
            column.role, column.summed = "demand", True
            _check_demand(table, column, confirmed=True)
        table.notes = [*table.notes, f"the demand is the sum of {_labels(parts)}"]
        return
    chosen = next((column for column in candidates if column.label == label), None)
    if chosen is None:
        chosen = _merge_into_one_column(table)
    chosen.role = "demand"
    _check_demand(table, chosen, confirmed=bool(answer))


def _mark_parts_and_totals(table: RawTable) -> None:
    """The load of each zone is not needed if the demand is their total, nor the reverse."""
    demands = table.columns_with_role("demand")
    others = [
        column
        for column in table.columns
        if not column.role
        and column.numeric
        and not is_row_index(table, column)
        and not harmless_subject(column.header, "load")
    ]
    if any(column.by_hand for column in demands):
        for column in others:
            if _DEMAND_WORDS.search(_words(column)):
                column.why_unread = "you chose another column as the demand"
    total = _total_column(demands + others)
    if total is not None and (demands == [total] or others == [total]):
        for column in others:
            column.why_unread = "the demand includes it"


def _ask_for_demand(
    table: RawTable,
    dialog: ImportDialog,
    candidates: list[RawColumn],
    likeliest: list[RawColumn],
    parts: list[RawColumn],
) -> str:
    """A candidate's label, ``SUM`` for the sum of the parts, or ``_EVERY_CELL``."""
    options = {column.label: f"{column.label}: {column.sample}" for column in candidates}
    default = likeliest[0].label if len(likeliest) == 1 else None
    if not table.has_headings and len(candidates) == len(table.columns) > 1:
        options = {_EVERY_CELL: "All the numbers, row by row", **options}
    if _EVERY_CELL in options and len(table.lines) == 1:
        default = _EVERY_CELL
    if parts:
        options[SUM] = f"The sum of {_labels(parts)}"
        if all(column.owner for column in parts):
            default = SUM
    if default and len(options) == 1 and not dialog.answers.get("load-column"):
        return default
    return dialog.ask("load-column", table.place, "Which column is the demand?", options, default)


def _labels(columns: list[RawColumn]) -> str:
    return listing([column.label for column in columns], 4)


def _may_be_demand(table: RawTable, column: RawColumn) -> bool:
    role = column.role or column.guess
    if role or column.by_hand:
        return role == "demand"
    return column.numeric and not is_row_index(table, column)


def _likeliest_demands(candidates: list[RawColumn]) -> list[RawColumn]:
    """The candidates among which the headings and the numbers cannot decide."""
    likely = [
        column
        for column in candidates
        if column.owner or not _NOT_POWER_WORDS.search(f"{_words(column)} {column.measure}")
    ]
    if any(column.owner for column in candidates):  # some are the load at a bus
        headed_as_demand = [column for column in likely if column.role == "demand"]
        if headed_as_demand:
            return headed_as_demand
        total = _total_column(likely)
        return [total] if total else likely

    # A column with few values and no unit is a list of settings next to the table.
    longest = max((len(column.filled_cells) for column in likely), default=0)
    likely = [
        column
        for column in likely
        if column.measure or len(column.filled_cells) > min(longest / 2, 20)
    ]
    named = [
        column
        for column in likely
        if column.role == "demand" or _DEMAND_WORDS.search(_words(column))
    ]
    # A constant with no unit may be the load's number rather than its size.
    if not named or any(_is_constant_without_unit(column) for column in named):
        return likely
    if named[0].role:
        return named
    # A heading that only mentions demand is no surer than an unknown one of about its size.
    size = _median(named[0])
    unknown = [column for column in likely if column not in named and not _role_from_words(column)]
    return named + [column for column in unknown if size / 2 < _median(column) < size * 2]


def _is_constant_without_unit(column: RawColumn) -> bool:
    return not column.measure and len(column.cells) > 1 and len(set(column.cells)) == 1


def _median(column: RawColumn) -> float:
    return statistics.median(column.numbers or [0])


def _parts_of_demand(likeliest: list[RawColumn]) -> list[RawColumn]:
    """The columns that could add up to the demand, as those of buses or zones do."""
    parts = [column for column in likeliest if column.owner or not _role_from_words(column)]
    are_alternatives = any(
        _ALTERNATIVE_WORDS.search(_words(column)) for column in parts if not column.owner
    )
    if len(parts) < 2 or are_alternatives or _total_column(parts):
        return []
    return parts


def _total_column(columns: list[RawColumn]) -> RawColumn | None:
    """The column that is the sum of two or more others: within 0.1% overall, and 2% in each row.

    Such a column is half of the sum of all the columns.
    """
    if len(columns) < 3:
        return None
    numbers = {column: column.numbers[:_ROWS_TO_COMPARE] for column in columns}
    grand_total = sum(sum(values) for values in numbers.values())
    for column, values in numbers.items():
        total = sum(values)
        if total and not column.owner and math.isclose(2 * total, grand_total, rel_tol=1e-3):
            rows = zip(*numbers.values(), strict=False)
            agrees = all(
                math.isclose(2 * value, sum(row), rel_tol=0.02)
                for value, row in zip(values, rows, strict=False)
            )
            return column if agrees else None
    return None


def _merge_into_one_column(table: RawTable) -> RawColumn:
    """Make one column of a list of numbers that was wrapped over several lines."""
    rows = zip(*(column.cells for column in table.columns), strict=True)
    merged = RawColumn(header="", cells=[cell for row in rows for cell in row], label="every cell")
    table.lines = [line for line in table.lines for _ in table.columns]
    table.columns = [merged]
    return merged


def _check_demand(table: RawTable, column: RawColumn, *, confirmed: bool) -> None:
    """Question the demand's unit and, unless the user ``confirmed`` the column, the choice."""
    parsed, measure = parse_heading(column.header, "load"), measure_of(column.measure)
    if (measure and not is_convertible(measure, "MW")) or _UNKNOWN_SCALE.search(parsed.remark):
        written = parsed.remark or column.measure
        column.mark_unclear(f"Demand must be in MW, kW or GW, but the heading says {written!r}.")
        return
    if confirmed:
        return
    bus_columns = [] if table.columns_with_role(*TIME_ROLES) else _bus_columns(table)
    if _UNREADABLE_VALUE.fullmatch(column.header) and len(table.columns) == 1:
        column.mark_unclear("Is this a heading, or a first value that is not a number?")
    elif bus_columns:
        column.mark_unclear(
            f"There is a row for each {bus_columns[0].label!r}. Are the rows hours?"
        )
    elif parsed.role != "demand":
        table.notes = [*table.notes, f"{column.label!r} was read as the demand"]


def _question_reserve_as_shares(table: RawTable, column: RawColumn) -> None:
    if not table.has_exact_names and not column.measure and 0 < max(column.numbers, default=0) < 1:
        doubt = "No number here reaches 1. If they are shares of demand, the unit is pu."
        column.mark_unclear(doubt, "reserve:pu")


def _question_unknown_column(table: RawTable, column: RawColumn) -> None:
    """Ask about numbers that may be the reserve or renewable output, or a part of a split cell."""
    if not column.numeric or not any(column.numbers):
        return
    guess = _role_from_words(column) or closest_role(column.header, "load")
    may_be_power = not _NOT_POWER_WORDS.search(_words(column))
    if guess and guess not in (*TIME_ROLES, "demand") and may_be_power:
        if not any(other.has_exact_name for other in table.columns_with_role(guess)):
            column.mark_unclear("Should this be part of the case?", guess)
    elif not column.header and column is not table.columns[0] and "" in column.cells:
        column.mark_unclear("Only some rows have this column, so a number may have been split.")
