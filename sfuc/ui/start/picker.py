"""Choose the case to work on: a sample, a new or uploaded case, or this browser's last work."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from sfuc.case.samples import Sample, samples
from sfuc.ui import navigation, state
from sfuc.ui.widgets import buttons, elements, new_case
from sfuc.ui.widgets.binding import bound

_BROWSING = "sample_browsing"  # a key of the session state


class _Browsing(NamedTuple):
    """A group of samples that the user has selected, without yet opening one of them."""

    group: str
    open_sample: str | None  # the sample that was open at the time


def draw() -> None:
    """Draw the menus of samples and the links to other cases, with the open sample's source."""
    by_name = {sample.name: sample for sample in samples()}
    draft = state.draft()
    current = by_name[draft.sample] if draft.sample and draft.is_sample else None
    menus, description = st.columns([5, 3], vertical_alignment="center")
    with menus.container(horizontal=True, vertical_alignment="center"):
        _sample_menus(by_name, current)
        new_case.button()
        navigation.link("import_case", "Upload a case", ":material/upload:")
    with description:
        if current is None:
            st.caption("This is your own case. If you open a sample, Undo brings it back.")
        else:
            elements.text(f"{current.description} Source: {current.source}.", "caption")


def resume_button() -> None:
    """In a new browser tab, draw a button that restores the work last done in this browser."""
    previous = state.earlier_work()
    if previous is None:
        return
    buttons.button(
        elements.escape(f"Continue with {previous.draft.title}"),
        icon=":material/history:",
        type="tertiary",
        key="resume",
        on_click=partial(state.use_workspace, previous),
    )


def _sample_menus(by_name: dict[str, Sample], current: Sample | None) -> None:
    """One menu for the group, and one for the samples in it."""
    groups = list(dict.fromkeys(sample.group for sample in by_name.values()))
    group = _group_to_list(by_name) or groups[0]
    st.selectbox(
        "Group of samples",
        groups,
        label_visibility="collapsed",
        width=205,
        **bound("sample_group", group, _browse),
    )
    selected = current.name if current is not None and current.group == group else None
    st.selectbox(
        "Sample case",
        [name for name, sample in by_name.items() if sample.group == group],
        format_func=lambda name: by_name[name].title,
        placeholder="Open a sample",
        label_visibility="collapsed",
        **bound("sample", selected, _open_sample),
    )


def _group_to_list(by_name: dict[str, Sample]) -> str | None:
    """The group that the user selected, until another case is opened; then that case's group."""
    open_sample = state.draft().sample
    browsing = st.session_state.get(_BROWSING)
    if browsing is not None and browsing.open_sample == open_sample:
        return browsing.group
    return by_name[open_sample].group if open_sample in by_name else None


def _browse(group: str) -> None:
    st.session_state[_BROWSING] = _Browsing(group, open_sample=state.draft().sample)


def _open_sample(name: str | None) -> None:
    if name is not None:
        st.session_state.pop(_BROWSING, None)
        state.open_sample(name)
