"""Cut a sheet, top to bottom, into its tables, their headings, and the notes around them."""

from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import NamedTuple

from sfuc.case.fields import FIELDS
from sfuc.importer.cells.headers import definite_role
from sfuc.importer.cells.numbers import Cell, is_placeholder, text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.cells.timestamps import parse_period_label, parse_timestamp
from sfuc.importer.sheets.sheet import extent, filled, is_value, roles_named

_OWN_HEADINGS = [[column.name for column in fields] for fields in FIELDS.values()]


class Row(NamedTuple):
    """A row's cells and its number in the file, from 1."""

    number: int
    cells: list[Cell]

    @property
    def label(self) -> Cell:
        """The first cell that is not blank."""
        return next(cell for cell in self.cells if cell != "")

    @property
    def words(self) -> str:
        """The whole row as one line of text."""
        return " ".join(" ".join(map(text_of, self.cells)).split())


@dataclass
class Segment:
    """``head`` is the text above the values. ``across`` tables have their headings at the left."""

    head: list[Row]
    body: list[Row]
    across: bool
    width: int
    notes: list[Row] = field(default_factory=list)
    plain: bool = False  # the last row of ``head`` is known to be the headings


def segments(cells: list[list[Cell]]) -> list[Segment]:
    """The tables of a sheet. Blank rows end a table only if something else follows them."""
    rows = [Row(number, row) for number, row in enumerate(cells, 1) if extent(row)]
    # In a table that sfuc wrote, a unit named "hour" or "Total" must not start another.
    if (
        rows
        and rows[0].cells in _OWN_HEADINGS
        and all(any(map(is_value, r.cells)) for r in rows[1:])
    ):
        return [Segment(rows[:1], rows[1:], False, len(rows[0].cells))]
    found: list[Segment] = []
    waiting: list[Row] = []
    for k, row in enumerate(rows):
        current = found[-1] if found else None
        apart = current is None or bool(waiting) or row.number > current.body[-1].number + 1
        if _is_text(rows, k):
            if current and not apart and _is_member(current, row):
                current.body.append(row)
            else:
                waiting.append(row)
            continue
        if current and _continues(current, rows, k, waiting, apart=apart):
            current.body.append(row)
            current.notes += waiting
            current.width = max(current.width, extent(row.cells))
        else:
            width = max(extent(line.cells) for line in (row, *waiting[-1:]))
            found.append(Segment(waiting, [row], _runs_across(rows, k, waiting), width))
        waiting = []
    if any(len(roles_named(row.cells)) > 1 for row in waiting) or (waiting and not found):
        found.append(Segment(waiting, [], False, 0))
    elif found:
        found[-1].notes += waiting
    return found


def axis_start(cells: list[Cell]) -> int | None:
    """Where a run of hours begins that fills the rest of the row, as in ``Hour 1 2 3``."""
    texts = [text_of(cell) for cell in cells[: extent(cells)]]
    start = next(
        (k for k, t in enumerate(texts[:8]) if parse_period_label(t) or parse_timestamp(t)),
        len(texts),
    )
    run = texts[start:]
    labelled = start > 0 and definite_role(texts[start - 1]) in ("hour", "time")
    if len(run) < (2 if labelled else 4):
        return None
    if all(map(parse_timestamp, run)):
        return start
    counts = [count[0] for text in run if (count := parse_period_label(text))]
    counting = len(counts) == len(run) and all(b == a + 1 for a, b in pairwise(counts))
    return start if counting and (labelled or counts[0] <= 1) else None


def _is_text(rows: list[Row], k: int) -> bool:
    cells = rows[k].cells
    if is_value(rows[k].label):
        # pandas heads a series that has no name with a blank and a 0.
        return k == 0 and cells == ["", "0"] and len(rows) > 1 and rows[1].cells[0] != ""
    values = sum(map(is_value, cells))
    if not values:
        return axis_start(cells) is None
    if len(cells) > 2 * values and len(roles_named(cells)) > max(values, 1):
        return True
    # Headings can be numbers, as in "Hour, 2023, 2024" above a column of hours.
    below = [row.label for row in rows[k + 1 : k + 3]]
    times_below = len(below) == 2 and all(map(is_value, below))
    return (
        times_below
        and definite_role(rows[k].label) in ("hour", "time")
        and not _named_above(rows, k)
    )


def _named_above(rows: list[Row], k: int) -> bool:
    return k > 0 and len(roles_named(rows[k - 1].cells) - {"time"}) > 1


def _is_member(table: Segment, row: Row) -> bool:
    """Whether a row without numbers is still the table's: a broken row is a fault, not a note."""
    cells = filled(row.cells)
    if len(roles_named(cells) - ({"name"} if table.across else set())) > 1:
        return False
    if table.across:
        repeated = any(row.label == other.label for other in table.head + table.body)
        return extent(row.cells) >= table.width and len(cells) > 1 and not repeated
    if len(cells) > 1:
        return not roles_named(cells)
    label, above = text_of(row.label), text_of(table.body[-1].label)
    alike = label.rstrip("0123456789") == above.rstrip("0123456789")
    return alike or is_placeholder(label) or (table.width == 1 and " " not in label)


def _continues(table: Segment, rows: list[Row], k: int, text: list[Row], *, apart: bool) -> bool:
    row = rows[k]
    if any(len(filled(line.cells)) > 1 for line in text):
        return False
    if table.across:
        labels = [other.label for other in table.body[:60]]
        if row.label in labels and not is_value(row.label):
            return False
        kinds = {role in ROLES["load"] for role in roles_named([*labels[1:], row.label])}
        fits = extent(row.cells) == table.width and (not text or bool(definite_role(row.label)))
        return len(kinds) < 2 and (fits or not apart)
    if not apart:
        return not (definite_role(row.label) == "hour" and axis_start(row.cells))
    last = table.body[-1]
    alike = extent(row.cells) == extent(last.cells) and is_value(row.label) == is_value(last.label)
    if text and table.width == 1:
        return False
    if not is_value(row.label) and _labelled_beside(rows, k) > 1:
        return False
    if (not alike or definite_role(row.label) == "hour") and _runs_across(rows, k, []):
        return False
    width = max(extent(line.cells) for line in rows[k : k + 5])
    narrowest = min(extent(line.cells) for line in table.body[-5:])
    return width >= narrowest and extent(row.cells) <= table.width + (table.width > 2)


def _labelled_beside(rows: list[Row], k: int) -> float:
    """How many fields are named at the left of this row and those after it."""
    block = takewhile(lambda row: len(roles_named(row.cells[1:])) < 2, rows[k + 1 : k + 40])
    block = takewhile(lambda row: extent(row.cells) in (1, extent(rows[k].cells)), block)
    named = roles_named(
        [row.label for row in (rows[k], *block) if any(map(is_value, row.cells))]
    ) - {"name"}
    return len(named) + 0.5 * ("demand" in named)  # a row of demand is a table by itself


def _runs_across(rows: list[Row], k: int, head: list[Row]) -> bool:
    above = max((len(roles_named(row.cells) - {"name"}) for row in head[-3:]), default=0)
    beside = _labelled_beside(rows, k)
    if int(beside) > above and beside > 1:
        return len(filled(rows[k].cells)) > 1
    if above > (len(filled(head[-1].cells)) == 1 if head else 0):
        return False
    numbers = [cell for cell in rows[k].cells if is_value(cell)]
    alone = k + 1 == len(rows) or not any(map(is_value, rows[k + 1].cells))
    return axis_start(rows[k].cells) is not None or (alone and len(numbers) > 2)
