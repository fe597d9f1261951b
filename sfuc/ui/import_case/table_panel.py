"""One table of an import: the questions about it, how each column was read, and a preview."""

from collections.abc import Callable
from functools import partial
from typing import Any
from zlib import crc32

import pandas as pd
import streamlit as st

from sfuc.case.fields import OPTIONAL, TABLES
from sfuc.common.phrases import count
from sfuc.importer.cells.roles import IGNORE, ROLES
from sfuc.importer.pending import PendingImport
from sfuc.importer.questions import Question
from sfuc.importer.reader import Reading
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.table_groups import with_dependants
from sfuc.importer.tables.mapping import column_key
from sfuc.ui.import_case.previews import notices, preview
from sfuc.ui.widgets import elements

_NOT_USED = "not used"
_MOST_ROWS = 30  # of widgets; the next unclear columns appear as these are settled
_NOUNS = {
    "units": "unit",
    "pins": "pin",
    "renewables": "plant",
    "storage": "store",
    "lines": "line",
}


def size(kind: str, rows: int) -> str:
    """What a table of so many rows brings."""
    if kind in _NOUNS:
        return count(rows, _NOUNS[kind])
    if kind == "buses":
        return f"{rows:,} bus{'es' * (rows > 1)}"
    words = {"load": f"{count(rows, 'hour')} of load", "system": "prices of carbon or shedding"}
    return words.get(kind, TABLES[kind].title.lower())


def skipping(pending: PendingImport, reading: Reading) -> None:
    """A tick for each optional table, which shows only where there is one."""
    skipped = set(filter(None, pending.answers.get("skip", "").split(",")))
    kinds = [kind for kind in OPTIONAL if kind in {*reading.optional, *skipped}]

    def store(kind: str, take: bool) -> None:
        rest = skipped - {kind} if take else skipped | {kind}
        pending.answer("skip", pending.sources[-1].name, ",".join(sorted(rest)))

    if not kinds:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="import_skip"):
        st.caption("Take with it:", width="content")
        for kind in kinds:
            tied = kind in with_dependants(skipped) - skipped
            take = kind not in skipped and not tied
            binding = _bind(("skip", kind, take), partial(store, kind))
            st.checkbox(TABLES[kind].title, take, disabled=tied, **binding)


def further_panels(pending: PendingImport, reading: Reading, *, pressing: bool) -> None:
    """The optional tables that need an answer, or have had one; or else all the others."""
    for kind in OPTIONAL:
        table, made = reading.found.get(kind), reading.frames.get(kind)
        if kind in reading.carried or not (table or (made is not None and len(made))):
            continue
        asked = [q for q in reading.questions if table and q.place == table.place]
        chosen = any(key.startswith(f"{kind}:") for key in pending.answers)
        if pressing != bool(asked or chosen or reading.unclear(kind)):
            continue
        told = any(table and notice.place == table.place for notice in reading.notices)
        with st.expander(TABLES[kind].title, expanded=pressing or told):
            _body(pending, reading, kind, asked)


def panel(pending: PendingImport, reading: Reading, kind: str) -> None:
    """Everything about the units, or about the load."""
    table = reading.found.get(kind)
    questions = [q for q in reading.questions if q.place in (kind, table and table.place)]
    made = reading.frames.get(kind)
    if not (table or questions or made is not None):
        return
    st.subheader(kind.capitalize(), anchor=False)
    _body(pending, reading, kind, questions)


def _body(pending: PendingImport, reading: Reading, kind: str, questions: list[Question]) -> None:
    table, made = reading.found.get(kind), reading.frames.get(kind)
    # `kept` is only filled once the other table has been read.
    if kind in reading.kept or (not table and made is None and all(q.answer for q in questions)):
        st.caption(f"The current case's {kind} will be kept.")
    elif table:
        elements.text(f"From {table.place}", "caption")
    pressing = [q for q in questions if q.answer is None or q.key in {*pending.answers, "hours"}]
    for question in pressing:
        ask(pending, question)
    if table:
        _settle_columns(pending, reading, table, kind)
        _open_column(pending, table, kind)
    if made is not None and kind not in reading.kept:
        if kind == "load":
            _reserve(pending)
        notices(reading, kind)
        preview(made, kind)
    if table:
        st.markdown("**How each column was read**")
        _column_table(table, kind)
    for question in questions:
        if question not in pressing:
            ask(pending, question)


def ask(pending: PendingImport, question: Question) -> None:
    """A question as a select box, or as a text box where it has no options."""
    text, *points = question.text.splitlines()
    if points:  # a lead, a list, and the question itself
        items = [point.removeprefix("- ") for point in points[:-1]]
        elements.bullets(items, "warning", lead=f"{question.place}: {text}", most=30)
    label = elements.escape(points[-1] if points else text)
    label = f":orange[:material/help:] **{label}**" if question.answer is None else label
    binding = _bind(question, lambda answer: pending.answer(question.key, question.place, answer))
    with st.container(key=f"ask_{question.key}"):
        if not question.options:
            st.text_input(label, question.answer or "", **binding)
            return
        options = list(question.options)
        index = options.index(question.answer) if question.answer else None
        st.selectbox(label, options, index, question.options.__getitem__, **binding)


def _bind(identity: object, store: Callable[[Any], None]) -> dict[str, Any]:
    """A widget's key follows what it shows, so that it never displays an answer that is gone."""
    key = f"import_widget_{crc32(repr(identity).encode(errors='replace'))}"
    return {"key": key, "on_change": lambda: store(st.session_state[key])}


def _set(
    pending: PendingImport, table: RawTable, kind: str, column: RawColumn, answer: str | None
) -> None:
    pending.answer(column_key(kind, column.label), table.place, answer)


def _settle_columns(pending: PendingImport, reading: Reading, table: RawTable, kind: str) -> None:
    """A row of widgets for each column that is unclear or was set by hand."""
    unclear = reading.unclear(kind)
    if unclear:
        lead = "What do these columns hold?" if table.has_headings else "There is no header row."
        st.markdown(f":orange[:material/help:] **{lead}** Name each column, or leave it out.")
    shown = [c for c in table.columns if c.by_hand or c in unclear[:_MOST_ROWS]]
    for column in shown:
        _column_row(pending, table, kind, column)

    def settle(*, guessed: bool) -> None:
        for column in unclear:
            if column.guess or not guessed:
                _set(pending, table, kind, column, column.guess if guessed else IGNORE)

    if unclear:
        with st.container(horizontal=True):
            if any(column.guess for column in unclear):
                label, key = "Accept the suggestions", f"import_accept_{kind}"
                st.button(label, key=key, on_click=lambda: settle(guessed=True))
            label, key = "Leave the rest out", f"import_ignore_{kind}"
            st.button(label, key=key, on_click=lambda: settle(guessed=False))


def _column_row(pending: PendingImport, table: RawTable, kind: str, column: RawColumn) -> None:
    roles, number = ROLES[kind], table.columns.index(column) + 1
    role, _, unit = pending.answers.get(column_key(kind, column.label), "").partition(":")
    identity = (table.place, kind, column.label, role, unit)

    def describe(name: str) -> str:
        return _NOT_USED if name == IGNORE else f"{name} — {roles[name].help}"

    def store(role: str | None, unit: str) -> None:
        _set(pending, table, kind, column, role and f"{role}:{unit.strip()}")

    about, choice, measure = st.columns([5, 5, 2], gap="small", vertical_alignment="center")
    with about:
        st.markdown(
            f"**{elements.escape(column.label)}** &nbsp;:gray[{elements.escape(column.sample)}]"
        )
    options = [IGNORE, *roles]
    choice.container(key=f"import_{kind}_{number}").selectbox(
        f"Column {number} holds",
        options,
        options.index(role) if role else None,
        describe,
        placeholder=f"{column.guess}?" if column.guess else "Choose…",
        label_visibility="collapsed",
        filter_mode="contains",
        **_bind((identity, "role"), lambda chosen: store(chosen, "")),
    )
    # An efficiency has no unit, but may be in percent.
    measured = role in roles and (roles[role].unit or kind == "storage")
    if measured and roles[role].kind in ("number", "whole"):
        measure.container(key=f"import_{kind}_{number}_unit").text_input(
            f"Unit of column {number}",
            unit,
            placeholder=column.measure or roles[role].unit,
            label_visibility="collapsed",
            **_bind((identity, "unit"), lambda typed: store(role, typed)),
        )
    if column.doubt and not column.doubt.startswith(("The heading is not known", "The column has")):
        elements.text(column.doubt, "caption")


def _open_column(pending: PendingImport, table: RawTable, kind: str) -> None:
    """Take any column into the user's hands, starting from how it is read now."""
    others = {c.label: c for c in table.columns if not c.by_hand and not c.doubt}

    def take(label: str | None) -> None:
        if label:
            _set(pending, table, kind, others[label], others[label].role or IGNORE)

    if others:
        st.container(key=f"import_open_{kind}").selectbox(
            "Read a column differently",
            others,
            None,
            placeholder="Read a column differently…",
            label_visibility="collapsed",
            **_bind((table.place, kind, list(others)), take),
        )


def _column_table(table: RawTable, kind: str) -> None:
    def unit(column: RawColumn) -> str:
        return (column.measure or ROLES[kind][column.role].unit) if column.role else ""

    rows = [
        (c.label, c.role or ("unclear" if c.doubt else _NOT_USED), unit(c), c.sample)
        for c in table.columns
    ]
    frame = pd.DataFrame(rows, columns=["Column", "Read as", "Unit", "First values"])
    elements.table(frame, key=f"import_columns_{kind}", height=min(35 * len(rows) + 38, 528))


def _reserve(pending: PendingImport) -> None:
    given = pending.answers.get("reserve-percent")

    def store(percent: float | None) -> None:
        place = pending.sources[-1].name
        pending.answer("reserve-percent", place, None if percent is None else str(percent))

    st.container(key="import_reserve").number_input(
        "Reserve, % of demand",
        0.0,
        100.0,
        None if given is None else float(given),
        1.0,
        "%g",
        placeholder="As in the file",
        **_bind(("reserve", given), store),
    )
