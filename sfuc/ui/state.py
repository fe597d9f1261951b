"""This browser tab's current case and settings, shared by all pages.

Change them in a widget's callback where possible. After a change in a page's body, the frame runs
the page again. Every change of case can be undone and survives a reload.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from sfuc.case import Case, CaseError
from sfuc.common.phrases import listing
from sfuc.whatif import FAMILIES
from sfuc.workspace import Draft, Options, Workspace
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.jobs import Solver


def workspace() -> Workspace:
    """Everything that the user is working on: history, baseline, scenarios, options."""
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace()
    return st.session_state["workspace"]


def use_workspace(restored: Workspace) -> None:
    """Replace everything that the user is working on."""
    st.session_state["workspace"] = restored


def earlier_work() -> Workspace | None:
    """What this browser last worked on in another tab, while nothing has been done in this one."""
    return st.session_state.get("earlier_work") if workspace().untouched else None


def draft() -> Draft:
    """The current case's tables, name and faults."""
    return workspace().draft


def current_case() -> Case | None:
    """The case to solve, or ``None`` while its tables have faults. See ``solving.require_case``."""
    return draft().case


def open_case(case: Case) -> None:
    """Make ``case`` the current one, shown under ``case.name``. Reset then returns to it."""
    workspace().open(Draft.of(case))


def open_sample(name: str) -> None:
    """Make a sample the current case."""
    workspace().open(sample_draft(name))


def apply(edited: Draft) -> None:
    """Take an edit, and say so if it can make no difference."""
    before = draft()
    workspace().edit(edited)
    if edited.same_as(before):
        st.toast("That changes nothing: the case was already so.")
    elif edited.case and edited.case == before.case and edited.written != before.written:
        off = listing([FAMILIES[name].title for name in edited.rules_off])
        notify(f"The edit is kept, but does nothing while this is switched off: {off}.")


def edit(change: Callable[[Case], Case]) -> None:
    """Change the current case, as in ``edit(lambda case: pin_unit(case, "U3", [5], on=False))``.

    If the change raises ``CaseError``, the case stays as it is and the page says why.
    """
    if (case := draft().written) is None:
        return
    try:
        apply(draft().with_case(change(case)))
    except CaseError as error:
        more = f" (and {len(error.faults) - 1} more)" if error.faults[1:] else ""
        notify(f"Nothing was changed, because it would give: {error.faults[0]}{more}")


def options() -> Options:
    """The solver's settings. ``sfuc.ui.widgets.settings`` has a widget for each."""
    return workspace().options


def set_options(**changes: Any) -> None:
    """Change some of the solver's settings."""
    workspace().options = replace(options(), **changes)


def solver() -> Solver:
    """This tab's background solves. Pages use ``sfuc.ui.widgets.solving``."""
    return st.session_state.setdefault("solver", Solver())


def notify(message: str) -> None:
    """Show plain text as a warning at the top of the page, until the case or the page changes."""
    st.session_state["notice"] = (message, None)


def notice(page: str) -> str | None:
    """The message to show on that page. It outlasts the runs that a finished solve sets off."""
    now = (page, workspace().step, tuple(workspace().scenarios))
    message, first_shown = st.session_state.get("notice", (None, None))
    if first_shown not in (None, now):
        message = None
    st.session_state["notice"] = (message, now)
    return message
