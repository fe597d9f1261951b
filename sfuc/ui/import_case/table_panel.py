"""The panel for one table of an import: the questions about it, a preview, and its columns.

Throughout, ``kind`` is a key of ``sfuc.case.fields.TABLES``. Every table there gets the same panel.
"""

import streamlit as st

from sfuc.case.fields import OPTIONAL, TABLES
from sfuc.importer.pending import PendingImport
from sfuc.importer.questions import Question
from sfuc.importer.reading import Reading
from sfuc.ui.import_case import previews, questions
from sfuc.ui.import_case.columns import ColumnChoices
from sfuc.ui.widgets import elements


def required_panel(pending: PendingImport, reading: Reading, kind: str) -> None:
    """Draw the panel for ``kind``, the units or the load, if there is anything to show."""
    table = reading.found.get(kind)
    places = {kind, table.place} if table else {kind}
    asked = [question for question in reading.questions if question.place in places]
    if reading.has(kind) or asked:
        st.subheader(kind.capitalize(), anchor=False)
        _draw_content(pending, reading, kind, asked)


def optional_panels(pending: PendingImport, reading: Reading, *, with_questions: bool) -> None:
    """Draw an expander for each optional table in the files.

    Args:
        pending: The import, which records the answers.
        reading: What the importer has made of the files.
        with_questions: Whether to draw the tables about which there are questions or answers, or
            else all the others. A table thus stays in its place once it is answered.
    """
    for kind in OPTIONAL:
        table = reading.found.get(kind)
        if kind in reading.carried or not (table or len(reading.frames.get(kind, ()))):
            continue
        place = table.place if table else None
        asked = [question for question in reading.questions if question.place == place]
        has_answers = any(key.startswith(f"{kind}:") for key in pending.answers)
        if bool(asked or has_answers or reading.unclear(kind)) != with_questions:
            continue
        has_notices = any(notice.place == place for notice in reading.notices)
        with st.expander(TABLES[kind].title, expanded=with_questions or has_notices):
            _draw_content(pending, reading, kind, asked)


def _draw_content(
    pending: PendingImport, reading: Reading, kind: str, asked: list[Question]
) -> None:
    table = reading.found.get(kind)
    if _will_be_kept(reading, kind, asked):
        st.caption(f"The current case's {kind} will be kept.")
    elif table:
        elements.text(f"From {table.place}", "caption")

    prominent = [question for question in asked if _is_prominent(pending, question)]
    for question in prominent:
        questions.ask(pending, question)
    columns = ColumnChoices(pending=pending, table=table, kind=kind) if table else None
    if columns:
        columns.ask_about(reading.unclear(kind))
        columns.offer_other_columns()

    if kind in reading.frames and kind not in reading.kept:
        if kind == "load":
            questions.ask_for_reserve(pending)
        previews.notices(reading, kind)
        previews.preview(reading.frames[kind], kind)
    if columns:
        st.markdown("**How each column was read**")
        columns.show_roles()
    for question in asked:
        if question not in prominent:
            questions.ask(pending, question)


def _will_be_kept(reading: Reading, kind: str, asked: list[Question]) -> bool:
    if kind in reading.kept:
        return True
    # ``kept`` is filled in only once the other required table has been read.
    return not reading.has(kind) and all(question.answer for question in asked)


def _is_prominent(pending: PendingImport, question: Question) -> bool:
    """Whether it goes above the preview. One that a default answers well enough goes below."""
    return question.answer is None or question.key in pending.answers or question.key == "hours"
