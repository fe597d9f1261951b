"""What surrounds every page: the menu, the bar with the current case, and saving."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import streamlit as st

from sfuc.ui import navigation, state
from sfuc.ui.frame import case_bar, storage
from sfuc.ui.widgets import components, elements, events, settings, sharing, solving
from sfuc.workspace import warm_up


@contextmanager
def page(title: str, undoes: Callable[[], case_bar.History] = state.workspace) -> Iterator[None]:
    """Wrap a page's whole body: ``with frame.page("Results"): ...``. It draws the title.

    ``undoes`` gives what Undo, Redo and Reset act on.
    """
    st.set_page_config(page_title=f"{title} · sfuc", page_icon="⚡", layout="wide")
    navigation.ensure_menu()
    st.html(f"<style>{components.asset('page.css')}</style>")
    with st.container(key="storage_events"):
        events.listen()
    if not storage.synchronise():
        st.stop()  # or the default case would show for a moment in place of the user's
    solver, share = case_bar.draw(title, undoes())
    with st.container(key="notices"):  # always there, so that a notice does not remount the rest
        if notice := state.notice(title):
            elements.text(notice, "warning")
    before = _snapshot()
    with suppress(navigation.Halt):
        yield
    if _snapshot() != before:
        st.rerun()
    with solver:
        settings.menu("bar")
    with share:  # last, since the page may have put its place into the address
        sharing.link()
        sharing.downloads("share")
    state.solver().tidy(state.current_case())
    warm_up.warm_up()
    solving.linger()


def _snapshot() -> object:
    workspace = state.workspace()
    return workspace.step, workspace.options, dict(workspace.scenarios)
