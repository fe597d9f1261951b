"""Tie a Streamlit widget to a value that is kept elsewhere, and that Undo may change.

Each function returns the widget's ``key`` and ``on_change`` arguments, as in
``st.toggle("Hide idle units", **remembered("hide_idle", False))``.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sfuc.ui.widgets import events, script_runs


def bound(key: str, value: Any, store: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show ``value``.

    Args:
        key: Identifies the widget.
        value: The value to show.
        store: Is called with the new value when the user changes it.
    """
    session = st.session_state
    version = session.get(f"{key}_version", 0)
    # A widget in a closed popover is not told of a new value, and later sends its old one back
    # as if the user had chosen it. Under a new key the old one is ignored.
    if session.get(_versioned_key(key, version), value) != value:
        version += 1
        session[f"{key}_version"] = version
    widget_key = _versioned_key(key, version)
    # Setting a value that the browser has already would overwrite a change that is on its way here.
    # A restarted server does not know the widget yet, though it is on screen and may be in use.
    was_on_screen = widget_key in session or not events.has_drawn_a_page()
    if not (was_on_screen and script_runs.browser_has_value_of(widget_key)):
        session[widget_key] = value
    events.on(f"typed_{key}", lambda event: _store_typed(event["value"], value, store))
    last_value = value

    def changed() -> None:
        nonlocal last_value
        # Streamlit also calls this when a slow browser reports a widget that has left the page.
        if (new_value := session.get(widget_key, last_value)) != last_value:
            last_value = new_value
            store(new_value)

    return {"key": widget_key, "on_change": changed}


def remembered(key: str, default: Any) -> dict[str, Any]:
    """Arguments that make a widget keep the user's choice, even across a change of page.

    Args:
        key: Identifies the widget.
        default: The value to show until the user chooses one.
    """
    choices = st.session_state.setdefault("remembered", {})
    return bound(key, choices.get(key, default), lambda value: choices.update({key: value}))


def _store_typed(typed: Any, shown: Any, store: Callable[[Any], object]) -> None:
    """Store what was typed while the server was restarting, unless the callback has done so."""
    if typed is None or typed == shown:
        return
    store(typed if shown is None else type(shown)(typed))


def _versioned_key(key: str, version: int) -> str:
    return f"{key}--{version}" if version else key
