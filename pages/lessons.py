"""Lessons: predict, see the answer computed, step through it; and an exercise to do by hand."""

from functools import partial

import streamlit as st

from sfuc.lessons.reading import lessons
from sfuc.ui import frame, navigation, state
from sfuc.ui.lessons import exercise, lesson
from sfuc.ui.widgets import address, binding, components, elements

EXERCISE = "exercise"

found, faults = lessons()
titles = {name: f"{n} · {each.title}" for n, (name, each) in enumerate(found.items(), 1)}
titles.setdefault(EXERCISE, "Exercise")
name = address.asked("lesson", titles) or st.session_state.get("lesson", "")
first = next(iter(titles))
name = st.session_state["lesson"] = name if name in titles else first
undoes = state.workspace if name in found else partial(exercise.attempt, found.values())

with frame.page("Lessons", undoes):
    st.html(f"<style>{components.asset('lessons.css')}</style>")
    address.keep("lesson", name, first)
    if name in found and address.in_a_walk():
        lesson.steps(found[name])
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
