"""The pages and their routes. A page's route is its file's name."""

from typing import NoReturn

import streamlit as st

from sfuc.common.paths import ROOT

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
_ROUTED = "_routed"


class Halt(Exception):
    """The page has nothing more to show."""


def halt() -> NoReturn:
    """End the page here. ``st.stop`` would skip the frame's tidying."""
    raise Halt


def route() -> None:
    """Show the menu and run the page that the address names."""
    chosen = _menu()
    st.session_state[_ROUTED] = True
    chosen.run()


def ensure_menu() -> None:
    """Show the menu if ``route`` has not: a deep link to a fresh server skips app.py."""
    if not st.session_state.pop(_ROUTED, False):
        _menu()


def link(name: str, label: str, icon: str | None = None) -> None:
    """A link to the page of that name in ``PAGES``."""
    st.page_link(_page(name), label=label, icon=icon)


def go(name: str) -> None:
    """Leave for the page of that name. Call it from a page's body, not from a callback."""
    st.switch_page(_page(name))


def _page(name: str) -> st.Page:
    script = ROOT / "pages" / f"{name}.py"
    if name == "start":
        return st.Page(script, title=PAGES[name], url_path="home", default=True)
    return st.Page(script, title=PAGES[name])


def _menu() -> st.Page:
    # The default page answers only to "/", so "/start" needs an entry of its own.
    alias = st.Page(ROOT / "pages" / "start.py", visibility="hidden")
    return st.navigation([*map(_page, PAGES), alias], position="top")
