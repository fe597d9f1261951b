"""Show the importer's questions as widgets, and record the user's answers."""

from collections.abc import Callable
from functools import partial
from typing import Any
from zlib import crc32

import streamlit as st

from sfuc.importer.pending import PendingImport
from sfuc.importer.questions import LEAVE_OUT, Question
from sfuc.ui.widgets import elements

_MAX_DETAILS_LISTED = 30
_RESERVE_KEY = "reserve-percent"


def ask(pending: PendingImport, question: Question) -> None:
    """Show ``question`` as a select box or a text box. The answer is recorded in ``pending``."""
    lines = question.text.splitlines()
    if len(lines) > 1:  # an introduction, a list of details, and then the question itself
        details = [line.removeprefix("- ") for line in lines[1:-1]]
        lead = lines[0] if question.key == LEAVE_OUT else f"{question.place}: {lines[0]}"
        if question.answer is None:  # once it is answered, they are listed as left out
            elements.bullets(details, "warning", lead=lead, most=_MAX_DETAILS_LISTED)
    label = elements.escape(lines[-1])
    if question.answer is None:
        label = f":orange[:material/help:] **{label}**"

    binding = bind(question, partial(pending.answer, question.key, question.place))
    with st.container(key=f"ask_{question.key}"):
        if question.options:
            options = list(question.options)
            st.selectbox(
                label,
                options,
                index=options.index(question.answer) if question.answer else None,
                format_func=question.options.__getitem__,
                **binding,
            )
        else:
            st.text_input(label, question.answer or "", **binding)


def ask_for_reserve(pending: PendingImport) -> None:
    """Offer to set the imported load's reserve as a percentage of demand."""
    answer = pending.answers.get(_RESERVE_KEY)

    def store(percent: float | None) -> None:
        place = pending.sources[-1].name
        pending.answer(_RESERVE_KEY, place, None if percent is None else str(percent))

    st.container(key="import_reserve", width=180).number_input(
        "Reserve, % of demand",
        min_value=0.0,
        max_value=100.0,
        value=None if answer is None else float(answer),
        step=1.0,
        format="%g",
        placeholder="As in the file",
        **bind(("reserve", answer), store),
    )


def bind(content: object, store: Callable[[Any], None]) -> dict[str, Any]:
    """The ``key`` and ``on_change`` arguments for a widget that shows an answer.

    Args:
        content: Whatever the widget shows. The key is computed from it, so the widget starts
            afresh when an answer is changed or forgotten elsewhere.
        store: Is called with the new value when the user changes it.
    """
    key = f"import_widget_{crc32(repr(content).encode(errors='replace'))}"
    return {"key": key, "on_change": lambda: store(st.session_state[key])}
