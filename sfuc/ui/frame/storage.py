"""Nothing lost: the workspace is kept in the browser, and links are opened into it.

The server stores nothing, so work outlives a restart and cannot reach another browser.
"""

from contextlib import suppress

import streamlit as st

from sfuc.ui import state
from sfuc.ui.widgets import components
from sfuc.workspace import links, saving
from sfuc.workspace.packing import UnreadableError

_KEY = "browser_storage"


def synchronise() -> bool:
    """Restore, open the address's link, and save. False until the browser has answered."""
    session = st.session_state
    # Without an address there is no browser to wait for, as under Streamlit's AppTest.
    ready = session.get("restored", False) or not st.context.url
    if ready:
        _open_link()
    workspace, refused = state.workspace(), session.get("storage_refused", False)
    # A tab that is only looked at must not replace the work that other tabs are offered.
    session["touched"] = session.get("touched") or not workspace.untouched
    text = saving.save(workspace) if session["touched"] else None
    with st.container(key="storage"):
        components.mount(
            "storage",
            "<p></p>",
            key=_KEY,
            data={"ask": not ready, "save": text, "refused": refused},
            on_found_change=_restore,
            on_refused_change=_refused,
        )
    return ready


def _restore() -> None:
    session, found = st.session_state, st.session_state[_KEY].get("found")
    if not found or session.get("restored"):
        return
    session["restored"] = True
    if found.get("tab"):
        try:
            state.use_workspace(saving.restore(found["tab"]))
        except UnreadableError as error:
            state.notify(f"The work saved in this tab {error}, so it was not restored.")
    elif found.get("last"):
        with suppress(UnreadableError):  # it would only have been offered
            session["earlier_work"] = saving.restore(found["last"])


def _refused() -> None:
    st.session_state["storage_refused"] = True
    state.notify(
        "This browser has no room to keep your work, or does not allow it, so a reload would lose "
        "it. Download the case under Share to be safe."
    )


def _open_link() -> None:
    if (text := st.query_params.get(links.PARAMETER)) is None:
        return
    # The Back button returns to the link's address, which must not replace the edits made since.
    if text != st.session_state.get("opened_link"):
        st.session_state["opened_link"] = text
        try:
            links.open_link(state.workspace(), text)
        except UnreadableError as error:
            state.notify(f"The link {error}, so its case was not opened. Ask for it again.")
    del st.query_params[links.PARAMETER]  # nor must a reload
