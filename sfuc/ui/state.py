"""The current case, the solver's options and the running solves of this browser tab.

All pages share them through Streamlit's session state. Every change of the case can be undone and
survives a reload. Make changes in a widget's callback where possible: after a change in a page's
body, ``sfuc.ui.frame`` has to run the page a second time.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from sfuc.case import Case, CaseError
from sfuc.common.phrases import listing
from sfuc.whatif import FAMILIES
from sfuc.workspace import Draft, Options, Workspace
from sfuc.workspace.changes import reserve_text
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.jobs import UserJobs


def workspace() -> Workspace:
    """Everything that the user is working on: undo history, baseline, scenarios and options."""
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace()
    return st.session_state["workspace"]


def use_workspace(restored: Workspace) -> None:
    """Replace everything that the user is working on by a ``restored`` workspace.

    Only the predictions that were made in this tab are kept.
    """
    restored.lessons |= {key: each for key, each in workspace().lessons.items() if each.begun}
    st.session_state["workspace"] = restored


def earlier_work() -> Workspace | None:
    """The work that another tab of this browser saved last, until the user edits in this tab."""
    return st.session_state.get("earlier_work") if workspace().untouched else None


def draft() -> Draft:
    """The current case as the user has edited it, which need not be valid."""
    return workspace().draft


def current_case() -> Case | None:
    """The case to solve, or ``None`` while its tables have errors."""
    return draft().case


def open_case(case: Case) -> None:
    """Make ``case`` the current one, shown under ``case.name``. Reset then returns to it."""
    workspace().open(Draft.of(case))


def open_sample(name: str) -> None:
    """Make the sample called ``name``, such as ``ten_unit``, the current case."""
    workspace().open(sample_draft(name))


def apply(edited: Draft, *, typed: bool = False) -> None:
    """Make ``edited`` the current draft, and tell the user of any unexpected effect.

    If the edit was ``typed``, that is done by a toast, which does not move the table on the page.
    """
    before = draft()
    workspace().edit(edited)
    if edited.same_as(before):
        st.toast("Nothing changed: the case already has these values.")
    elif edited.reserve != before.reserve and typed:
        st.toast(_reserve_rule_text(before, edited), duration="long")
    elif edited.reserve != before.reserve:
        notify(_reserve_rule_text(before, edited))
    elif _changes_only_ignored_data(before, edited):
        off = listing([FAMILIES[name].title for name in edited.rules_off])
        notify(f"The edit is kept, but has no effect while this is switched off: {off}.")


def _reserve_rule_text(before: Draft, edited: Draft) -> str:
    if edited.reserve.kind != "hourly":
        return f"Reserve is now {reserve_text(edited.reserve)}."
    return (
        f"Reserve is now fixed in MW for each hour, and no longer {reserve_text(before.reserve)}. "
        "It will not follow later edits, until you choose a rule under Reserve."
    )


def _changes_only_ignored_data(before: Draft, edited: Draft) -> bool:
    """Whether the two differ only in the data of constraints that are switched off."""
    if edited.case is None or edited.case != before.case:
        return False
    return edited.case_as_entered != before.case_as_entered


def edit(change: Callable[[Case], Case]) -> None:
    """Change the current case, as in ``edit(lambda case: pin_unit(case, "U3", [5], on=False))``.

    If ``change`` raises ``CaseError``, the case stays as it is and the page says why. If the
    current tables have errors, there is no case to change and nothing happens.
    """
    case = draft().case_as_entered
    if case is None:
        return
    try:
        apply(draft().with_case(change(case)))
    except CaseError as error:
        message = f"Nothing was changed, because the case would be invalid: {error.faults[0]}"
        if len(error.faults) > 1:
            message += f" (and {len(error.faults) - 1} more)"
        notify(message)


def options() -> Options:
    """The solution method and its settings. ``sfuc.ui.widgets.settings`` has a widget for each."""
    return workspace().options


def set_options(**changes: Any) -> None:
    """Change some of the options. The keywords are attributes of ``Options``."""
    workspace().options = replace(options(), **changes)


def solver() -> UserJobs:
    """This tab's background solves. Pages reach them through ``sfuc.ui.widgets.solving``."""
    return st.session_state.setdefault("solver", UserJobs())


def notify(message: str) -> None:
    """Show plain text as a warning at the top of the page, until the case or the page changes."""
    st.session_state["notice"] = (message, None)


def notice(page: str) -> str | None:
    """The warning from ``notify`` to show on the page with the title ``page``, if any.

    It is not simply shown once, because a solve that finishes runs the page again.
    """
    context = (page, workspace().step, tuple(workspace().scenarios))
    message, context_when_shown = st.session_state.get("notice", (None, None))
    if context_when_shown not in (None, context):
        message = None
    st.session_state["notice"] = (message, context)
    return message
