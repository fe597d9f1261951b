"""Receive the events that Streamlit does not report: clicks on figures, and edits in tables.

``assets/page.js`` numbers each event and sends it, with the keys of the containers around its
target, until the server confirms that number. Each event is handled once.

A component sends one by dispatching ``new CustomEvent("sfuc-event", {bubbles: true, composed: true,
detail})``. The handler is given ``detail``, in which the names ``id`` and ``keys`` are reserved.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sfuc.ui.widgets import components

_KEY = "page_events"


def listen() -> None:
    """Run the page's script, and start a new set of handlers. Call this once in each run."""
    session = st.session_state
    session["previous_handlers"] = session.get("handlers", {})
    session["handlers"] = {}
    # When a server's first visitor follows a link to a page, the component's id changes, and the
    # script may go on sending to the old id. It learns the new one only if its data changes.
    session["runs"] = session.get("runs", 0) + 1
    data = {"handled": session.get("last_event_handled"), "run": session["runs"]}
    components.mount("page", "<p></p>", key=_KEY, data=data, on_events_change=_handle_events)


def on(key: str, handler: Callable[[dict[str, Any]], None]) -> None:
    """Call ``handler`` with each event in the container ``key``, before the page runs again."""
    st.session_state["handlers"][key] = handler


def _handle_events() -> None:
    session = st.session_state
    # A run that was interrupted has registered only some of its handlers.
    handlers = session.get("previous_handlers", {}) | session.get("handlers", {})
    for event in session[_KEY].get("events") or ():
        if event["id"] <= session.get("last_event_handled", 0):
            continue
        session["last_event_handled"] = event["id"]
        innermost_key = next((key for key in event["keys"] if key in handlers), None)
        if innermost_key is not None:
            handlers[innermost_key](event)
