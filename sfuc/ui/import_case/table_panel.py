"""The two parts of the page for each imported table: its questions, and its folded details.

Throughout, ``kind`` is a key of ``sfuc.case.fields.TABLES``. Every table there is shown alike.
"""

import streamlit as st

from sfuc.case.fields import TABLES
from sfuc.importer.pending import PendingImport
from sfuc.importer.questions import Question
from sfuc.importer.reading import Reading
from sfuc.ui.import_case import previews, questions
from sfuc.ui.import_case.columns import ColumnChoices
from sfuc.ui.widgets import elements


def ask_all(pending: PendingImport, reading: Reading) -> None:
    """Draw every question that is open, or that the user has answered, so that it stays in place.

    Args:
        pending: The import, which records the answers.
        reading: What the importer has made of the files.
    """
    about_tables = [question for kind in TABLES for question in _questions_about(reading, kind)]
    about_files = [question for question in reading.questions if question not in about_tables]
    kinds = [kind for kind in TABLES if _needs_attention(pending, reading, kind)]
    general = [
        question
        for question in about_files
        if _is_prominent(pending, question) and not _is_consent_given(question)
    ]
    if not kinds and not general:
        return
    st.subheader("Questions" if reading.waiting else "Your choices", anchor=False)
    asked: list[Question] = []  # one table may hold both the units and the load
    for kind in kinds:
        with st.container(border=True):
            _draw_source(reading, kind)
            for question in _questions_about(reading, kind):
                if _is_prominent(pending, question) and question not in asked:
                    questions.ask(pending, question)
                    asked.append(question)
            if kind in reading.found:
                columns = ColumnChoices(pending=pending, table=reading.found[kind], kind=kind)
                columns.ask_about(reading.unclear(kind))
    for question in general:
        questions.ask(pending, question)


def details(pending: PendingImport, reading: Reading) -> None:
    """Fold away each table's preview and columns, and the choices that were made by default.

    Args:
        pending: The import, which records the answers.
        reading: What the importer has made of the files.
    """
    for kind in TABLES:
        is_imported = kind in reading.found or len(reading.frames.get(kind, ()))
        if is_imported and kind not in reading.kept and kind not in reading.carried:
            with st.expander(TABLES[kind].title, key=f"import_details_{kind}"):
                _draw_details(pending, reading, kind)
    by_default = [
        question for question in reading.questions if not _is_prominent(pending, question)
    ]
    if by_default:
        with st.expander("Choices made by default", key="import_defaults"):
            for question in by_default:
                questions.ask(pending, question)


def _draw_details(pending: PendingImport, reading: Reading, kind: str) -> None:
    table = reading.found.get(kind)
    if table:
        elements.text(f"From {table.place}", "caption")
    if kind in reading.frames:
        previews.preview(reading.frames[kind], kind)
    if table:
        columns = ColumnChoices(pending=pending, table=table, kind=kind)
        st.markdown("**How each column was read**")
        columns.show_roles()
        columns.offer_other_columns()


def _draw_source(reading: Reading, kind: str) -> None:
    title = f"**{elements.escape(TABLES[kind].title)}**"
    if kind in reading.found:
        title += f" &nbsp;:gray[{elements.escape(reading.found[kind].place)}]"
    st.markdown(title)


def _questions_about(reading: Reading, kind: str) -> list[Question]:
    places = {kind, reading.found[kind].place} if kind in reading.found else {kind}
    return [question for question in reading.questions if question.place in places]


def _needs_attention(pending: PendingImport, reading: Reading, kind: str) -> bool:
    columns = reading.found[kind].columns if kind in reading.found else []
    if any(column.doubt or column.by_hand for column in columns):
        return True
    return any(_is_prominent(pending, question) for question in _questions_about(reading, kind))


def _is_consent_given(question: Question) -> bool:
    """Once the user has agreed to leave something out, it is listed as left out instead."""
    return question.asks_to_leave_out and question.answer is not None


def _is_prominent(pending: PendingImport, question: Question) -> bool:
    """A question that a default answers is folded away, but for the hours of a chosen start."""
    if question.key == "hours" and "start" in pending.answers:
        return True
    return question.answer is None or question.key in pending.answers
