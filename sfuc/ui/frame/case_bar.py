"""The bar at the top of every page: its title, the current case, Undo, Solver and Share."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.case.fields import TABLES
from sfuc.ui import state
from sfuc.ui.widgets import buttons, elements, events
from sfuc.whatif import FAMILIES
from sfuc.workspace import Draft, remarks
from sfuc.workspace.changes import reserve_text

_MAX_NAME_CHARACTERS = 60
_SHARE_MENU_PX = 440


class Undoable(Protocol):
    """What Undo, Redo and Reset act on: the workspace, a lesson, or an attempt at the exercise."""

    @property
    def can_undo(self) -> bool:
        """Whether there is a change to undo."""

    @property
    def can_redo(self) -> bool:
        """Whether there is a change to redo."""

    @property
    def can_reset(self) -> bool:
        """Whether anything differs from the starting point."""

    def undo(self) -> None:
        """Undo the last change."""

    def redo(self) -> None:
        """Redo the last change that was undone."""

    def reset(self) -> None:
        """Return to the starting point."""


class BarMenus(NamedTuple):
    """The bar's two menus, still empty."""

    solver: DeltaGenerator
    share: DeltaGenerator


def draw(title: str, history: Undoable) -> BarMenus:
    """Draw the bar for the page called ``title``, and return its menus for the caller to fill."""
    events.on("case_bar", partial(_apply_shortcut, history))
    with st.container(horizontal=True, vertical_alignment="center", key="case_bar"):
        st.title(title, anchor=False, width="content")
        with st.container(key="case_name"):
            st.markdown(_case_summary())
        _history_button("Undo", ":material/undo:", history.undo, enabled=history.can_undo)
        _history_button("Redo", ":material/redo:", history.redo, enabled=history.can_redo)
        _history_button("Reset", ":material/restart_alt:", history.reset, enabled=history.can_reset)
        solver = st.popover("Solver", icon=":material/tune:", key="bar_solver")
        share = st.popover("Share", icon=":material/share:", key="bar_share")
    return BarMenus(solver=solver, share=share.container(width=_SHARE_MENU_PX))


def _history_button(label: str, icon: str, action: Callable[[], None], *, enabled: bool) -> None:
    buttons.button(
        label,
        action,
        key=f"bar_{label.lower()}",
        repeatable=True,
        icon=icon,
        type="tertiary",
        disabled=not enabled,
    )


def _apply_shortcut(history: Undoable, event: events.Event) -> None:
    if event.get("command") == "undo" and history.can_undo:
        history.undo()
    elif event.get("command") == "redo" and history.can_redo:
        history.redo()


def _case_summary() -> str:
    """The current case's name, size and badges, as Markdown."""
    draft = state.draft()
    name = draft.name
    if len(name) > _MAX_NAME_CHARACTERS:
        name = name[: _MAX_NAME_CHARACTERS - 1] + "…"
    parts = [f"**{elements.escape(name)}**", f":gray[{_size_text(draft)}]"]
    if remarks.mistakes(draft):
        parts.append(":red-badge[:material/error: has errors]")
    elif draft.faults:
        parts.append(":gray-badge[incomplete]")
    elif state.workspace().edited:
        parts.append(":blue-badge[edited]")
    parts += [f":orange-badge[{FAMILIES[family].title} off]" for family in draft.rules_off]
    if rule := state.workspace().ended_reserve_rule:
        parts.append(f":orange-badge[Reserve no longer {reserve_text(rule)}]")
    return " &nbsp;".join(parts)


def _size_text(draft: Draft) -> str:
    """Such as ``3 units, 1 storage unit, 3 lines, 12 h``."""
    sizes = []
    for table, spec in TABLES.items():
        rows = len(draft.tables[table])
        is_component = bool(spec.row and spec.results)
        if table == "units" or (is_component and rows):
            sizes.append(spec.count_text(rows))
    return ", ".join([*sizes, f"{len(draft.tables['load'])} h"])
