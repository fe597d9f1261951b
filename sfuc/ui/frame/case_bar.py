"""The line at the top of every page: its title, the current case, undo, settings and sharing."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.common.phrases import count
from sfuc.ui import state
from sfuc.ui.widgets import elements
from sfuc.whatif import FAMILIES
from sfuc.workspace import Workspace, remarks
from sfuc.workspace.attempts import Attempt

History = Workspace | Attempt

_ALSO_COUNTED = {"renewables": "plant", "storage": "store", "lines": "line"}


def draw(title: str, history: History) -> tuple[DeltaGenerator, DeltaGenerator]:
    """Draw the bar, and return the places under Solver and Share."""
    with st.container(horizontal=True, vertical_alignment="center", key="case_bar"):
        st.title(title, anchor=False, width="content")
        with st.container(key="case_name"):
            st.markdown(_summary())
        for label, icon, action, possible in (
            ("Undo", "undo", history.undo, history.can_undo),
            ("Redo", "redo", history.redo, history.can_redo),
            ("Reset", "restart_alt", history.reset, history.can_reset),
        ):
            st.button(
                label,
                icon=f":material/{icon}:",
                type="tertiary",
                key=f"bar_{label.lower()}",
                on_click=action,
                disabled=not possible,
            )
        solver = st.popover("Solver", icon=":material/tune:", key="bar_solver")
        share = st.popover("Share", icon=":material/share:", key="bar_share")
    return solver, share.container(width=440)


def _summary() -> str:
    draft = state.draft()
    name = draft.name if len(draft.name) <= 60 else draft.name[:59] + "…"
    rows = {table: len(held) for table, held in draft.tables.items()}
    sizes = [count(rows["units"], "unit")]
    sizes += [count(rows[table], noun) for table, noun in _ALSO_COUNTED.items() if rows.get(table)]
    size = ", ".join([*sizes, f"{rows['load']} h"])
    parts = [f"**{elements.escape(name)}**", f":gray[{size}]"]
    if remarks.mistakes(draft):
        parts.append(":red-badge[:material/error: has faults]")
    elif draft.faults:
        parts.append(":gray-badge[unfinished]")
    elif state.workspace().edited:
        parts.append(":blue-badge[edited]")
    parts += [f":orange-badge[{FAMILIES[name].title} off]" for name in draft.rules_off]
    return " &nbsp;".join(parts)
