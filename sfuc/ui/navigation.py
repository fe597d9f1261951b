"""The dashboard's pages and its menu. A page's route is the name of its file in ``pages/``."""

from typing import NoReturn

import streamlit as st

from sfuc.common.paths import ROOT

# The title of each page by its route, in the order of the menu.
PAGES = {
    "start": "Start",
    "edit": "Edit",
    "import_case": "Import",
    "steps": "Step through SF",
    "results": "Results",
    "what_if": "What if",
    "compare": "Compare",
    "lessons": "Lessons",
}
# Keys of the session state.
_MENU_DRAWN = "menu_drawn"
_VISIT = "visit"
_DESTINATION = "destination_page"


class Halt(Exception):
    """The page has nothing more to show. ``sfuc.ui.frame.page`` catches it."""


def halt() -> NoReturn:
    """End the page's body here. ``st.stop`` would also skip the Solver and Share menus."""
    raise Halt


def route() -> None:
    """Show the menu and run the page that the address names."""
    chosen = _menu()
    st.session_state[_MENU_DRAWN] = True
    chosen.run()


def ensure_menu() -> None:
    """Show the menu if ``route`` has not.

    If a server's first visitor follows a link to a page, Streamlit runs it without ``app.py``.
    """
    if not st.session_state.pop(_MENU_DRAWN, False):
        _menu()


def note_visit(title: str) -> None:
    """Record that the page with that ``title`` is being drawn, and finish a pending ``go``."""
    last_title, number = st.session_state.get(_VISIT, (None, 0))
    destination = st.session_state.pop(_DESTINATION, None)
    if destination and title == last_title:  # another request for a run has displaced ``go``'s
        st.switch_page(_page(destination))
    if title != last_title:
        st.session_state[_VISIT] = (title, number + 1)


def visit_number() -> int:
    """A number that rises whenever the user changes the page."""
    return int(st.session_state.get(_VISIT, (None, 0))[1])


def link(name: str, label: str, icon: str | None = None) -> None:
    """Draw a link with that ``label`` and ``icon`` to the page ``name``, a key of ``PAGES``."""
    st.page_link(_page(name), label=label, icon=icon)


def go(name: str) -> None:
    """Switch to the page ``name``. Call this from a page's body, not from a callback."""
    st.session_state[_DESTINATION] = name
    st.switch_page(_page(name))


def _page(name: str) -> st.Page:
    script = ROOT / "pages" / f"{name}.py"
    if name == "start":
        return st.Page(script, title=PAGES[name], url_path="home", default=True)
    return st.Page(script, title=PAGES[name])


def _menu() -> st.Page:
    """Draw the menu, and return the page that the address names."""
    # Streamlit serves the default page only at "/", so "/start" needs an entry of its own.
    start_by_route = st.Page(ROOT / "pages" / "start.py", visibility="hidden")
    return st.navigation([*map(_page, PAGES), start_by_route], position="top")
