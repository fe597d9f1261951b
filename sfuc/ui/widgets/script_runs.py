"""Keep new input from stopping a run of the page halfway through a change.

When input arrives, Streamlit abandons the current run at its next call, which may be a mere look
at the session state. It does so even inside a widget's callback, and never calls that again. There
is no setting for this, so this module is the one that uses Streamlit's internals. It needs
``runner.fastReruns = false`` in the configuration, or the next run would not wait for this one.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import SafeSessionState

# Keys of the session state.
_WIDGETS_IN_BROWSER = "widgets_in_browser"
_LAST_VALUES = "last_widget_values"
_HISTORY_MOVES = "history_moves"


def has_browser() -> bool:
    """Whether a browser shows the page. Under Streamlit's ``AppTest`` none does."""
    return bool(st.context.url)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Make new input wait until the block has ended."""
    context = get_script_run_ctx()
    if context is None or context.script_requests is None:
        yield
        return
    overrides = vars(context.script_requests)
    if "on_scriptrunner_yield" in overrides:  # inside another such block
        yield
        return
    overrides["on_scriptrunner_yield"] = lambda: None
    try:
        yield
    finally:
        del overrides["on_scriptrunner_yield"]


def allow_interruption() -> None:
    """Abandon this run here if there is new input. Call it repeatedly during a wait."""
    st.session_state.get(_WIDGETS_IN_BROWSER)


def browser_has_value_of(key: str) -> bool:
    """Whether the browser's last message held a value for the widget with that ``key``."""
    return key in st.session_state.get(_WIDGETS_IN_BROWSER, ())


def replace_input(key: str, value: object) -> None:
    """Take ``value`` for what the browser sent for the widget with that ``key``."""
    if context := get_script_run_ctx():
        state = context.session_state._state
        state._new_widget_state.set_from_value(state._get_widget_id(key), value)


def history_moves() -> int:
    """How often the user has pressed the browser's Back or Forward."""
    return int(st.session_state.get(_HISTORY_MOVES, 0))


def _drop_echoes(session: SafeSessionState, widgets: Any) -> None:
    """Remove the unchanged values of widgets that have left the page from a browser's message.

    A slow browser still shows such widgets, and Streamlit would take their values for new input.
    """
    before = st.session_state.get(_LAST_VALUES, {})
    values = {}
    for index, widget in reversed(list(enumerate(widgets))):
        value = widget.SerializeToString()
        if widget.id in session:
            values[widget.id] = value
        elif before.get(widget.id) == value:
            values[widget.id] = value
            del widgets[index]
    session[_LAST_VALUES] = values


def _protect_callbacks() -> None:
    """Run the callbacks of all widgets uninterrupted, and note what the browser has sent."""
    take_input = SafeSessionState.on_script_will_rerun

    @wraps(take_input)
    def take_whole_input(session: SafeSessionState, states: Any, **options: Any) -> None:
        with uninterrupted():
            if states is not None:
                _drop_echoes(session, states.widgets)
                # A widget's id is "$$ID-hash-key".
                keys = {widget.id.split("-", 2)[-1] for widget in states.widgets}
                session[_WIDGETS_IN_BROWSER] = keys
            if options.get("is_history_navigation"):
                session[_HISTORY_MOVES] = history_moves() + 1
            take_input(session, states, **options)

    SafeSessionState.on_script_will_rerun = take_whole_input  # type: ignore[method-assign,assignment]


_protect_callbacks()
