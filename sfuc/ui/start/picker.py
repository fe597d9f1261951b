"""Choose what to work on: a sample, or what this browser worked on last."""

import streamlit as st

from sfuc.case.samples import samples
from sfuc.ui import state
from sfuc.ui.widgets import elements
from sfuc.ui.widgets.binding import bound


def sample() -> None:
    """The list of samples, beside the current one's description and source."""
    known = {sample.name: sample for sample in samples()}
    name = state.draft().sample
    choice, about = st.columns([1, 3], vertical_alignment="center")
    choice.selectbox(
        "Sample case",
        list(known),
        format_func=lambda name: known[name].title,
        placeholder="Open a sample",
        label_visibility="collapsed",
        **bound("sample", name, _open),
    )
    with about.container(horizontal=True, vertical_alignment="center"):
        if name is None:
            st.caption(
                "You are working on a case of your own. Undo leads back to it from a sample."
            )
            return
        elements.text(f"{known[name].description} Source: {known[name].source}.", "caption")
        if state.workspace().edited:
            st.button("Open it unedited", type="tertiary", on_click=state.open_sample, args=(name,))


def resume() -> None:
    """In a new tab, offer the work that was last done in this browser."""
    if (earlier := state.earlier_work()) is not None:
        edited = " (edited)" if earlier.edited else ""
        st.button(
            elements.escape(f"Continue with {earlier.draft.name}{edited}"),
            icon=":material/history:",
            type="tertiary",
            key="resume",
            on_click=state.use_workspace,
            args=(earlier,),
        )


def _open(name: str | None) -> None:
    if name is not None:
        state.open_sample(name)
