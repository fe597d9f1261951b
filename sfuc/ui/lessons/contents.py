"""The Lessons page's table of contents: a row of topics, and under it the lessons of one topic."""

from typing import NamedTuple

import streamlit as st

from sfuc.lessons.model import Lesson
from sfuc.ui.widgets import address, binding, elements

_EXERCISE = "exercise"  # its name in the page's address


class ContentsEntry(NamedTuple):
    """How a lesson, or the exercise, is listed."""

    title: str
    topic: str


def entries(lessons: dict[str, Lesson]) -> dict[str, ContentsEntry]:
    """The numbered ``lessons`` and then the exercise, by the names that the address uses."""
    listed = {
        name: ContentsEntry(title=f"{number} · {lesson.title}", topic=lesson.topic)
        for number, (name, lesson) in enumerate(lessons.items(), 1)
    }
    listed.setdefault(_EXERCISE, ContentsEntry(title="Exercise", topic="Exercise"))
    return listed


def selected(listed: dict[str, ContentsEntry]) -> str:
    """Which of the ``listed`` names to show: the address's, the last one chosen, or the first."""
    name = address.read_choice("lesson", listed) or st.session_state.get("lesson", "")
    if name not in listed:
        name = next(iter(listed))
    _select(name)
    return name


def draw(listed: dict[str, ContentsEntry], name: str) -> None:
    """Draw the ``listed`` entries, with the one of that ``name`` selected."""
    names_by_topic: dict[str, list[str]] = {}
    for each, entry in listed.items():
        names_by_topic.setdefault(entry.topic, []).append(each)
    topic = listed[name].topic

    def open_topic(topic: str) -> None:
        _select(names_by_topic[topic][0])

    with st.container(gap="xsmall"):
        st.segmented_control(
            "Topic",
            list(names_by_topic),
            format_func=elements.escape,
            required=True,
            label_visibility="collapsed",
            **binding.bound("lesson_topic", topic, open_topic),
        )
        titles = [listed[each].title for each in names_by_topic[topic]]
        if titles != [topic]:  # the exercise is its own topic, and needs no second row
            st.pills(
                "Lesson",
                names_by_topic[topic],
                format_func=lambda each: elements.escape(listed[each].title),
                required=True,
                label_visibility="collapsed",
                **binding.bound("lesson_list", name, _select),
            )


def _select(name: str) -> None:
    st.session_state["lesson"] = name
