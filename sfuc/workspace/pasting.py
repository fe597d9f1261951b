"""Paste text from the clipboard into one table of a draft.

The importer reads the text (``sfuc.importer.pasted``), and this module writes the values into the
table. Either every cell goes in, or none does: because the user must first answer a question, or
because of a ``ValueError``, whose message finishes the sentence "Nothing was pasted, because ...".
"""

from collections.abc import Mapping
from typing import NamedTuple

from sfuc.case.fields import SERIES, TABLES, fields_of
from sfuc.case.headings import field_label
from sfuc.case.schema import Field
from sfuc.common.phrases import count, hours_text, listing
from sfuc.importer.pasted import PLACE, PastedCells, PasteTarget, read_pasted
from sfuc.importer.questions import ImportDialog, Question, UnansweredError
from sfuc.workspace import editing
from sfuc.workspace.draft import Draft, typed_table
from sfuc.workspace.naming import NAMED_TABLES

# The key of the question whether a paste replaces the whole table, and its two answers.
EXTENT, REPLACE, OVERWRITE = "extent", "replace", "overwrite"

_COLUMNS_NAMED = 4


class PasteOutcome(NamedTuple):
    """What became of a paste.

    Attributes:
        draft: The edited draft. It is unchanged while there is a question.
        summary: What was pasted where; empty while there is a question.
        notes: A sentence on each thing that had to be interpreted.
        question: What the user must answer before anything is pasted, if anything.
        cells: The values as they were read, unless the question is how to read them.
    """

    draft: Draft
    summary: str
    notes: list[str]
    question: Question | None
    cells: PastedCells | None


def paste(
    draft: Draft,
    table: str,
    row: int,
    columns: list[str],
    text: str,
    answers: Mapping[str, str] | None = None,
) -> PasteOutcome:
    """Paste text into a table, adding rows to the table if necessary.

    Args:
        draft: The draft to edit.
        table: The table's name, such as ``units``.
        row: The row of the selected cell, counted from 0.
        columns: The names of the selected cell's column and of those to its right on the screen.
            Headings in the pasted text take precedence over them.
        text: The clipboard's text.
        answers: The user's answers to the questions of earlier calls, by the question's key.

    Raises:
        ValueError: With the place and the cause, if anything cannot be pasted.
    """
    frame = editing.grid(draft, table)
    labels = {field.name: label(table, field) for field in fields_of(table, frame)}
    if row > len(frame) or not columns or not labels.keys() >= set(columns):
        raise ValueError("the selected cell is no longer in the table")
    target = PasteTarget(table=table, frame=frame, labels=labels, row=row, columns=columns)
    dialog = ImportDialog(answers or {})
    cells = question = None
    summary = ""
    try:
        cells = read_pasted(text, target, dialog)
        _check_length(target, cells.first_row + cells.row_count)
        if _replaces_table(draft, target, cells, dialog):
            draft, summary = _replace(draft, target, cells)
        else:
            draft, summary = _overwrite(draft, target, cells)
    except UnansweredError:
        question = next(each for each in dialog.questions.values() if each.answer is None)
    notes = [notice.text for notice in dialog.notices]
    return PasteOutcome(draft=draft, summary=summary, notes=notes, question=question, cells=cells)


def label(table: str, field: Field) -> str:
    """The editor's heading for ``field`` of ``table``. A series is headed by its owner's name."""
    return field.name if table in SERIES and field.name != "hour" else field_label(field)


def _check_length(target: PasteTarget, rows_needed: int) -> None:
    hours = len(target.frame)
    if target.table in SERIES and rows_needed > hours:  # only the load table sets the horizon
        raise ValueError(
            f"it would reach hour {rows_needed:,}, and the load has {count(hours, 'hour')}"
        )
    max_rows = TABLES[target.table].max_rows
    if rows_needed > max_rows:
        raise ValueError(f"the table would have more than the limit of {count(max_rows, 'row')}")


def _replaces_table(
    draft: Draft, target: PasteTarget, cells: PastedCells, dialog: ImportDialog
) -> bool:
    """Ask, if the paste could be meant as a whole new table and would leave some of the old one."""
    if cells.first_row > 0 or not _could_be_whole_table(target, cells):
        return False
    old_rows, new_rows = len(target.frame), cells.row_count
    unpasted = _filled_columns_not_pasted(draft, target, cells)
    old_names = editing.names_in(draft, target.table) if "name" in cells.columns else []
    renames_rows = any(
        old != new for old, new in zip(old_names, cells.columns.get("name", []), strict=False)
    )
    keeps_values_under_new_names = renames_rows and unpasted and len(cells.columns) > 1
    if new_rows >= old_rows and not keeps_values_under_new_names:
        return False

    left_over = []
    if new_rows < old_rows:
        left_over.append(f"the other {_rows_text(target, old_rows - new_rows)}")
    if unpasted:
        names = listing([target.labels[name] for name in unpasted], _COLUMNS_NAMED)
        left_over.append(f"the present values of {names}")
    question = (
        f"You pasted {_rows_text(target, new_rows)} over {old_rows:,}. Overwriting keeps "
        f"{', and '.join(left_over)}. Replacing keeps only what you pasted."
    )
    options = {REPLACE: "Replace the table", OVERWRITE: "Overwrite these cells"}
    return dialog.ask(EXTENT, PLACE, question, options) == REPLACE


def _could_be_whole_table(target: PasteTarget, cells: PastedCells) -> bool:
    """Whether it has names or a required column, and is more than a correction within one row."""
    if target.table in SERIES:  # its length is the load's
        return False
    if cells.row_count == 1:
        return "name" in cells.columns and len(cells.columns) > 1
    return any(name == "name" or target.fields[name].required for name in cells.columns)


def _filled_columns_not_pasted(draft: Draft, target: PasteTarget, cells: PastedCells) -> list[str]:
    """The columns that replacing the table would clear."""
    kept = {"name", *cells.columns}
    if target.is_hourly:
        kept.add("hour")
        if draft.reserve.kind != "hourly":  # the rule goes on computing it
            kept.add("reserve")
    others = (name for name in target.fields if name not in kept)
    return [name for name in others if target.frame[name].dropna().astype(bool).any()]


def _overwrite(draft: Draft, target: PasteTarget, cells: PastedCells) -> tuple[Draft, str]:
    rows = range(cells.first_row, cells.first_row + cells.row_count)
    grows = rows.stop > len(target.frame)
    if grows:
        draft = editing.with_rows(draft, target.table, rows.stop)
    draft = editing.set_cells(draft, target.table, _by_row(cells))
    if not target.is_hourly:
        return draft, f"Pasted {count(len(rows), 'row')}."

    sentences = [f"Pasted {hours_text(row + 1 for row in rows)}."]
    untouched = [row + 1 for row in range(len(draft.tables["load"])) if row not in rows]
    if untouched:
        sentences.append(f"The case keeps its values in {hours_text(untouched)}.")
    for table in SERIES:
        if grows and len(draft.tables[table]):
            sentences.append(f"The table {TABLES[table].title} now repeats its last 24 hours.")
    return draft, " ".join(sentences)


def _replace(draft: Draft, target: PasteTarget, cells: PastedCells) -> tuple[Draft, str]:
    """What refers to a row by name, as a pin does, stays only if the new table has that name."""
    table, row_count = target.table, cells.row_count
    summary = f"The table was replaced, and has {_rows_text(target, row_count)}."
    if table in NAMED_TABLES:
        old_names = editing.names_in(draft, table)
        names = cells.columns.get("name", old_names[:row_count])
        gone = [row for row, name in enumerate(old_names) if name not in names]
        rows = _by_row(cells._replace(columns={**cells.columns, "name": names}))
        draft = editing.delete_rows(draft, table, gone)
        return draft.with_tables(**{table: typed_table(table, [*rows.values()])}), summary

    cleared = {
        name: [None] * row_count for name in _filled_columns_not_pasted(draft, target, cells)
    }
    new_cells = _by_row(cells._replace(columns=cleared | cells.columns))
    return editing.set_cells(editing.with_rows(draft, table, row_count), table, new_cells), summary


def _by_row(cells: PastedCells) -> dict[int, dict[str, object]]:
    lines = zip(*cells.columns.values(), strict=True)
    return {
        row: dict(zip(cells.columns, line, strict=True))
        for row, line in enumerate(lines, cells.first_row)
    }


def _rows_text(target: PasteTarget, rows: int) -> str:
    spec = TABLES[target.table]
    return spec.count_text(rows) if spec.noun else count(rows, "hour")
