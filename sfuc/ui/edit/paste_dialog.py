"""Take a paste into one of the Edit page's tables, and ask about it where it is in doubt.

A paste with an open question waits in the session, and later pastes wait behind it. Each answer
makes ``sfuc.workspace.pasting`` read the text again, until it has no further question.
"""

from dataclasses import dataclass, field
from functools import partial

import pandas as pd
import streamlit as st

from sfuc.case.fields import fields_of
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.questions import Question
from sfuc.ui import state
from sfuc.ui.edit.rows import apply_within_limits
from sfuc.ui.widgets import elements
from sfuc.workspace import pasting
from sfuc.workspace.pasting import PasteOutcome

_WAITING = "waiting_pastes"  # a key of the session state
_PREVIEW_LINES = 6
_PREVIEW_LINE_LENGTH = 200  # characters
_MAX_BUTTONS = 4  # more options than this go into a list
_MAX_ANSWER_LENGTH = 40  # characters


@dataclass(eq=False)
class _WaitingPaste:
    """The arguments of ``paste``, the user's answers so far, and what the latest reading gave."""

    table: str
    row: int
    columns: list[str]
    text: str
    answers: dict[str, str] = field(default_factory=dict)
    outcome: PasteOutcome | None = None


def paste(table: str, row: int, columns: list[str], text: str) -> None:
    """Handle a paste. This is all that a grid has to call.

    Args:
        table: The table's name, such as ``units``.
        row: The row of the selected cell, counted from 0.
        columns: The names of the selected cell's column and of those to its right on the screen.
        text: The clipboard's text, untouched.
    """
    _waiting().append(_WaitingPaste(table=table, row=row, columns=columns, text=text))
    _paste_until_question()


def draw() -> None:
    """Open the dialog if a paste is waiting for an answer. Call this once in each run."""
    if _waiting():
        _dialog()


def _waiting() -> list[_WaitingPaste]:
    return st.session_state.setdefault(_WAITING, [])


def _paste_until_question() -> None:
    waiting = _waiting()
    while waiting:
        first = waiting[0]
        try:
            first.outcome = pasting.paste(
                state.draft(), first.table, first.row, first.columns, first.text, first.answers
            )
        except ValueError as error:
            del waiting[0]
            state.notify(f"Nothing was pasted, because {error}.")
            continue
        if first.outcome.question:
            return
        del waiting[0]
        _apply(first.outcome)


def _apply(outcome: PasteOutcome) -> None:
    if not apply_within_limits(outcome.draft):
        return
    if outcome.notes:  # a toast would be gone before the user has checked the reading
        state.notify(" ".join([outcome.summary, *outcome.notes]))
    else:
        st.toast(elements.escape(outcome.summary), duration="long")


def _answer(waiting: _WaitingPaste, key: str, answer: str | None) -> None:
    if waiting in _waiting() and answer:  # the second click of a double click finds it gone
        waiting.answers.setdefault(key, answer)
        _paste_until_question()


def _answer_from_input(waiting: _WaitingPaste, key: str, input_key: str) -> None:
    _answer(waiting, key, st.session_state.get(input_key))


def _cancel() -> None:
    del _waiting()[:1]
    _paste_until_question()


@st.dialog("Before this is pasted", width="medium", on_dismiss=_cancel)
def _dialog() -> None:
    waiting = next(iter(_waiting()), None)
    if waiting is None or waiting.outcome is None or waiting.outcome.question is None:
        st.rerun()  # an answer redraws only the dialog, but the table has changed
    outcome, question = waiting.outcome, waiting.outcome.question
    with st.container(key="paste_dialog"):
        _preview(waiting, outcome)
        if outcome.notes:
            elements.text(" ".join(outcome.notes), "caption")
        elements.text(question.text)
        _answer_inputs(waiting, question)


def _preview(waiting: _WaitingPaste, outcome: PasteOutcome) -> None:
    """The first rows as they were read, or the text itself if the question is how to read it."""
    if outcome.cells is None:
        all_lines = waiting.text.splitlines()
        lines = [line[:_PREVIEW_LINE_LENGTH] for line in all_lines[:_PREVIEW_LINES]]
        st.code("\n".join(lines), language=None)
        line_count = len(all_lines)
    else:
        fields = {each.name: each for each in fields_of(waiting.table, outcome.cells.columns)}
        shown = {
            pasting.label(waiting.table, fields[name]): [
                "" if value is None else text_of(value) for value in values[:_PREVIEW_LINES]
            ]
            for name, values in outcome.cells.columns.items()
        }
        elements.table(pd.DataFrame(shown), key="paste_preview", row_height=28)
        line_count = outcome.cells.row_count
    if line_count > _PREVIEW_LINES:
        st.caption(f"These are the first {_PREVIEW_LINES} of {line_count:,} lines.")


def _answer_inputs(waiting: _WaitingPaste, question: Question) -> None:
    key = f"paste_answer_{id(waiting)}_{len(waiting.answers)}"
    if question.options and len(question.options) <= _MAX_BUTTONS:
        with st.container(horizontal=True):
            for number, (answer, wording) in enumerate(question.options.items()):
                choose = partial(_answer, waiting, question.key, answer)
                st.button(elements.escape(wording), key=f"{key}_{number}", on_click=choose)
            st.button("Cancel", key=f"{key}_cancel", type="tertiary", on_click=_cancel)
        return
    with st.form(f"{key}_form", border=False):
        if question.options:
            wording_of = question.options.__getitem__
            st.selectbox("Answer", question.options, format_func=wording_of, key=key)
        else:
            st.text_input("Answer", max_chars=_MAX_ANSWER_LENGTH, key=key)
        with st.container(horizontal=True):
            st.form_submit_button(
                "Continue",
                type="primary",
                on_click=_answer_from_input,
                args=(waiting, question.key, key),
            )
            st.form_submit_button("Cancel", type="tertiary", on_click=_cancel)
