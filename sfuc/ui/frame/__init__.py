"""What surrounds every page: the menu, the bar with the current case, and the saving of work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import streamlit as st

from sfuc.ui import navigation, state
from sfuc.ui.frame import browser_storage, case_bar
from sfuc.ui.widgets import buttons, components, elements, events, settings, sharing, solving
from sfuc.workspace import warm_up


@contextmanager
def page(title: str, history: Callable[[], case_bar.Undoable] = state.workspace) -> Iterator[None]:
    """Wrap a page's whole body: ``with frame.page("Results"): ...``.

    Args:
        title: The page's heading, and the title of its browser tab.
        history: Returns what Undo, Redo and Reset act on. It is called after saved work has been
            restored.
    """
    st.set_page_config(page_title=f"{title} · sfuc", page_icon="⚡", layout="wide")
    navigation.ensure_menu()
    navigation.note_visit(title)
    components.style_sheet("page.css")
    with st.container(key="hidden_events"):
        events.listen()
        components.mount("page", "<p></p>", key="page_script")
    if not browser_storage.synchronise():
        browser_storage.wait_for_answer()  # or the default case would show in place of the user's
    buttons.use_values_at_click()
    menus = case_bar.draw(title, history())
    # The container is always there, so that the browser need not rebuild the page for a notice.
    with st.container(key="notices"):
        if notice := state.notice(title):
            elements.text(notice, "warning")

    before = _workspace_snapshot()
    with suppress(navigation.Halt):
        yield
    if _workspace_snapshot() != before:
        st.rerun()  # the bar, and the work saved in the browser, are out of date

    with menus.solver:
        settings.menu("bar")
    with menus.share:  # after the body, which may have changed the address that the link copies
        sharing.link()
        sharing.downloads("share")
    state.solver().drop_unused(state.current_case())
    warm_up.warm_up()
    events.finish()
    solving.rerun_when_ready()


def _workspace_snapshot() -> object:
    workspace = state.workspace()
    lessons = {key: each.step for key, each in workspace.lessons.items() if each.begun}
    running_sweeps = [sweep.number for sweep in workspace.sweeps if sweep.run]
    choices = (workspace.options, workspace.heuristic_only, lessons)
    return workspace.step, dict(workspace.scenarios), running_sweeps, choices
