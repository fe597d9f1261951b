"""Choose what to work on: a sample, or what this browser worked on last."""

import streamlit as st

from sfuc.case.samples import samples
from sfuc.ui import navigation, state
from sfuc.ui.widgets import elements, new_case
from sfuc.ui.widgets.binding import bound


def sample() -> None:
    """The samples, a group at a time, beside the current one's description and source."""
    known = {sample.name: sample for sample in samples()}
    draft = state.draft()
    name = draft.sample if draft.is_sample else None
    groups = list(dict.fromkeys(sample.group for sample in known.values()))
    # A group that is being browsed gives way to that of the next case to be opened.
    group, beside = st.session_state.get("browsed", (None, None))
    if group is None or beside != draft.sample:
        group = known[draft.sample].group if draft.sample in known else groups[0]
    listed = [each for each in known if known[each].group == group]
    choice, about = st.columns([5, 3], vertical_alignment="center")
    with choice.container(horizontal=True, vertical_alignment="center"):
        st.selectbox(
            "Kind of sample",
            groups,
            label_visibility="collapsed",
            width=205,
            **bound("sample_group", group, _browse),
        )
        st.selectbox(
            "Sample case",
            listed,
            format_func=lambda name: known[name].title,
            placeholder="Open a sample",
            label_visibility="collapsed",
            **bound("sample", name if name in listed else None, _open),
        )
        new_case.button()
        navigation.link("import_case", "Upload yours", ":material/upload:")
    with about:
        if name is None:
            st.caption("This case is your own. If you open a sample, Undo leads back to it.")
        else:
            elements.text(f"{known[name].description} Source: {known[name].source}.", "caption")


def resume() -> None:
    """In a new tab, offer the work that was last done in this browser."""
    if (earlier := state.earlier_work()) is not None:
        st.button(
            elements.escape(f"Continue with {earlier.draft.title}"),
            icon=":material/history:",
            type="tertiary",
            key="resume",
            on_click=state.use_workspace,
            args=(earlier,),
        )


def _browse(group: str) -> None:
    st.session_state["browsed"] = group, state.draft().sample


def _open(name: str | None) -> None:
    if name is not None:
        st.session_state.pop("browsed", None)
        state.open_sample(name)
