"""What surrounds every page: the menu, the bar with the current case, and saving."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import streamlit as st

from sfuc import kernels
from sfuc.case import Case
from sfuc.ui import case_bar, components, navigation, show, state, storage
from sfuc.workspace.jobs import Solver


class _Halt(Exception):
    """The page has nothing more to show."""


@contextmanager
def page(title: str) -> Iterator[None]:
    """Wrap a page's whole body: ``with frame.page("Results"): ...``. It draws the title."""
    st.set_page_config(page_title=f"{title} · sfuc", page_icon="⚡", layout="wide")
    navigation.ensure_menu()
    st.html(f"<style>{components.asset('page.css')}</style>")
    if not storage.synchronise():
        st.stop()  # or the default case would show for a moment in place of the user's
    case_bar.draw(title)
    with st.container(key="notices"):  # always there, so that a notice does not remount the rest
        if notice := state.notice(title):
            show.text(notice, "warning")
    before = _snapshot()
    with suppress(_Halt):
        yield
    if _snapshot() != before:
        st.rerun()
    solver().tidy(state.current_case())
    kernels.warm_up()


def halt() -> NoReturn:
    """End the page here. Use it in place of ``st.stop``, which would skip the frame's tidying."""
    raise _Halt


def require_case() -> Case:
    """The current case. If it has faults, list them and end the page."""
    if (case := state.current_case()) is None:
        lead = "There is no result until the case is corrected, or the last edit undone."
        show.bullets(state.draft().faults, "error", lead=lead)
        navigation.link("edit", "Correct the case", ":material/edit:")
        halt()
    return case


def solver() -> Solver:
    """This tab's background solves. Pages use ``sfuc.ui.solving``."""
    return st.session_state.setdefault("solver", Solver())


def _snapshot() -> object:
    workspace = state.workspace()
    return workspace.step, workspace.options, dict(workspace.scenarios)
