"""The list of lessons: the topics, and under them the lessons of one."""

import streamlit as st

from sfuc.ui.widgets import binding, elements


def draw(topics: dict[str, str], titles: dict[str, str], chosen: str) -> None:
    """Both are by the lessons' names. A topic opens at its first lesson."""
    by_topic = {t: [name for name in topics if topics[name] == t] for t in topics.values()}

    def choose(name: str) -> None:
        st.session_state["lesson"] = name

    with st.container(gap="xsmall"):
        st.segmented_control(
            "Topic",
            list(by_topic),
            format_func=elements.escape,
            required=True,
            label_visibility="collapsed",
            **binding.bound("lesson_topic", topics[chosen], lambda t: choose(by_topic[t][0])),
        )
        if [titles[name] for name in by_topic[topics[chosen]]] != [topics[chosen]]:
            st.pills(
                "Lesson",
                by_topic[topics[chosen]],
                format_func=lambda name: elements.escape(titles[name]),
                required=True,
                label_visibility="collapsed",
                **binding.bound("lesson_list", chosen, choose),
            )
