"""Save the workspace in the browser and restore it after a reload, and open a shared link's case.

The server stores nothing, so work outlives a restart of the server and cannot reach another
browser. ``assets/browser_storage.js`` does the reading and writing.
"""

import time
from contextlib import suppress
from typing import NoReturn

import streamlit as st

from sfuc.ui import state
from sfuc.ui.widgets import components, events, script_runs
from sfuc.workspace import links, saving
from sfuc.workspace.packing import UnreadableError

_KEY = "browser_storage"
_ANSWER_WAIT_SECONDS = 10.0
_POLL_SECONDS = 0.01


def synchronise() -> bool:
    """Ask the browser for its saved work or, once it has answered, send it the work to save.

    Returns:
        Whether the browser has answered. Until then the workspace is not the user's.
    """
    session = st.session_state
    answered = session.get("restored", False) or not script_runs.has_browser()
    if answered:
        _open_shared_link()
    data = {
        "ask": not answered,
        "save": _text_to_save(),
        "offerToNewTabs": session.get("touched", False),
        "lastEvent": events.last_applied(),
        "refused": session.get("browser_refused", False),
    }
    with st.container(key="hidden_browser_storage"):
        components.mount(
            "browser_storage",
            "<p></p>",
            key=_KEY,
            data=data,
            on_found_change=_restore,
            on_refused_change=_warn_of_refusal,
        )
    return answered


def wait_for_answer() -> NoReturn:
    """End this run, when the browser's answer starts the next one.

    Ending it sooner would blank the page, which after a restart of the server is still in use.
    """
    deadline = time.monotonic() + _ANSWER_WAIT_SECONDS
    while time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS)
        script_runs.allow_interruption()
    st.stop()


def _text_to_save() -> str | None:
    """``None`` until the first change, so that merely opening a tab overwrites no saved work.

    A prediction is saved for this tab, but does not displace the work that new tabs are offered.
    """
    session, workspace = st.session_state, state.workspace()
    if not workspace.untouched:
        session["touched"] = True
    if session.get("touched") or session.get("tab_has_saved") or workspace.has_choices:
        session["tab_has_saved"] = True
        return saving.save(workspace)
    return None


def _restore() -> None:
    """Restore this tab's own work. If it has none, offer the work last saved by any tab."""
    session = st.session_state
    found = session[_KEY].get("found")
    if not found or session.get("restored"):
        return
    session["restored"] = True
    if found.get("tab"):
        try:
            state.use_workspace(saving.restore(found["tab"]))
            session["tab_has_saved"] = True
        except UnreadableError as error:
            state.notify(f"The work saved in this tab {error}, so it was not restored.")
    elif found.get("last"):
        with suppress(UnreadableError):  # the user has not asked for it, so no warning is due
            session["earlier_work"] = saving.restore(found["last"])


def _warn_of_refusal() -> None:
    st.session_state["browser_refused"] = True
    state.notify(
        "This browser cannot save your work, because its storage is full or switched off. A reload "
        "would lose it. To keep the case, download it from the Share menu."
    )


def _open_shared_link() -> None:
    packed_case = st.query_params.get(links.PARAMETER)
    if packed_case is None:
        return
    # The Back button returns to the link's address, which must not replace the edits made since.
    if packed_case != st.session_state.get("opened_link"):
        st.session_state["opened_link"] = packed_case
        try:
            links.open_link(state.workspace(), packed_case)
        except UnreadableError as error:
            state.notify(f"The link {error}, so its case was not opened. Ask for it again.")
    # Or a reload would open the link again.
    del st.query_params[links.PARAMETER]
