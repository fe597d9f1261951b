"""Lessons: predict, see the answer computed, step through it; and an exercise to do by hand."""

import streamlit as st

from sfuc.lessons.reading import lessons
from sfuc.ui import frame, navigation
from sfuc.ui.lessons import exercise, lesson
from sfuc.ui.widgets import address, binding, components, elements

EXERCISE = "exercise"

with frame.page("Lessons"):
    st.html(f"<style>{components.asset('lessons.css')}</style>")
    found, faults = lessons()
    titles = {name: f"{n} · {each.title}" for n, (name, each) in enumerate(found.items(), 1)}
    titles.setdefault(EXERCISE, "Exercise")
    name = address.asked("lesson", titles) or st.session_state.get("lesson", "")
    first = next(iter(titles))
    name = st.session_state["lesson"] = name if name in titles else first
    address.keep("lesson", name, first)
    if name in found and (position := lesson.attempt_at(found[name]).position):
        lesson.steps(found[name], position)
        navigation.halt()

    st.pills(
        "Lesson",
        list(titles),
        format_func=lambda name: elements.escape(titles[name]),
        required=True,
        label_visibility="collapsed",
        **binding.bound("lesson_list", name, lambda name: st.session_state.update(lesson=name)),
    )
    if faults:
        elements.bullets(faults, "warning", lead="Some lessons could not be read.")
    if name in found:
        lesson.question(found[name])
    else:
        exercise.draw(found.values())
