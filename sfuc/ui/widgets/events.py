"""What Streamlit does not report: a click on a grid, and a paste into a table. See page.js."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sfuc.ui.widgets import components

_KEY = "page_events"


def listen() -> None:
    """Run the page's script, and forget the handlers of the last run."""
    session = st.session_state
    session["handlers_before"], session["handlers"] = session.get("handlers", {}), {}
    # A deep link to a fresh server changes the component's id, and the script may keep the old
    # one's trigger. It runs again, and takes the live one, only when its data changes.
    session["runs"] = session.get("runs", 0) + 1
    data = {"handled": session.get("events_handled"), "run": session["runs"]}
    components.mount(
        "page", "<p></p>", uses="tables", key=_KEY, data=data, on_events_change=_handle
    )


def on(key: str, handler: Callable[[dict[str, Any]], None]) -> None:
    """Have ``handler`` called, before the page runs again, for an event in that container."""
    st.session_state["handlers"][key] = handler


def _handle() -> None:
    session = st.session_state
    # A run that was cut short has named only some of its handlers.
    handlers = session.get("handlers_before", {}) | session.get("handlers", {})
    for event in session[_KEY].get("events") or ():
        if event["id"] > (session.get("events_handled") or 0):  # each is sent until it is confirmed
            session["events_handled"] = event["id"]
            if handler := next((handlers[key] for key in event["keys"] if key in handlers), None):
                handler(event)
