"""Lessons: predict, see the answer computed, step through it; and an exercise to do by hand."""

from functools import partial

import streamlit as st

from sfuc.lessons.reading import lessons
from sfuc.ui import frame, navigation, state
from sfuc.ui.lessons import contents, exercise, lesson
from sfuc.ui.widgets import address, components, elements

EXERCISE = "exercise"

found, faults = lessons()
titles = {name: f"{n} · {each.title}" for n, (name, each) in enumerate(found.items(), 1)}
titles.setdefault(EXERCISE, "Exercise")
topics = {name: found[name].topic if name in found else titles[name] for name in titles}
name = address.read_choice("lesson", titles) or st.session_state.get("lesson", "")
first = next(iter(titles))
name = st.session_state["lesson"] = name if name in titles else first
undoes = state.workspace if name in found else partial(exercise.attempt, found.values())

with frame.page("Lessons", undoes):
    st.html(f"<style>{components.asset('lessons.css')}</style>")
    address.write_choice("lesson", name, first)
    if name in found and address.has_stage():
        lesson.steps(found[name])
        navigation.halt()

    contents.draw(topics, titles, name)
    if faults:
        elements.bullets(faults, "warning", lead="Some lessons could not be read.")
    if name in found:
        lesson.question(found[name])
    else:
        exercise.draw(found.values())
