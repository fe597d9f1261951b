"""One lesson: the case and a prediction, then the answer, then the solve that led to it."""

import re
from dataclasses import asdict, dataclass, field
from functools import partial

import streamlit as st

from sfuc.common.phrases import money
from sfuc.figures.output import load_figure
from sfuc.lessons.facts import work_out
from sfuc.lessons.model import Lesson, LessonError
from sfuc.methods.settings import SETTINGS
from sfuc.methods.table import quick_and_firm
from sfuc.ui import navigation, state
from sfuc.ui.lessons import fleet
from sfuc.ui.steps import layout
from sfuc.ui.widgets import address, binding, elements, solving
from sfuc.ui.widgets.walk import Position, Walk, own_walk


@dataclass
class Attempt:
    """How far a reader has come in one lesson."""

    prediction: int | None = None
    revealed: bool = False
    position: Position = field(default_factory=Position)


def attempt_at(lesson: Lesson) -> Attempt:
    """This tab's attempt. A lesson whose file has changed is a new lesson."""
    return st.session_state.setdefault("attempts", {}).setdefault(lesson, Attempt())


def question(lesson: Lesson) -> None:
    """The story and the question beside the case, and once asked for, the answer."""
    attempt, key = attempt_at(lesson), f"prediction_{lesson.file}"
    text, data = st.columns([10, 11], gap="large")
    with text:
        if not attempt.revealed:
            _paragraphs(lesson.story)
        st.markdown(f"**{elements.escape(lesson.question)}**")
        if attempt.revealed:
            _answer(lesson, attempt)
        else:
            st.radio(
                "Your prediction",
                range(len(lesson.choices)),
                index=None,
                format_func=lambda i: elements.escape(lesson.choices[i].text),
                **binding.bound(key, attempt.prediction, partial(setattr, attempt, "prediction")),
            )
            reveal = (attempt, "revealed", True)
            st.button("Show the answer", type="primary", on_click=setattr, args=reveal)
    with data:
        fleet.table(lesson.case)
        elements.figure(load_figure(lesson.case, height=230), key="load", alt="Demand in each hour")


def steps(lesson: Lesson) -> None:
    """Step through the lesson's own case, which leaves the user's alone."""
    run, attempt = lesson.runs[lesson.opening.run], attempt_at(lesson)
    position, attempt.revealed = attempt.position, True
    address.go_to_position(position)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.button(
            elements.escape(f"Back to the lesson: {lesson.title}"),
            icon=":material/arrow_back:",
            type="tertiary",
            key="leave_steps",
            on_click=address.write_position,
            args=(None,),
        )
        adopt = st.button(
            "Make this my case",
            icon=":material/edit:",
            type="tertiary",
            help="Edit it and try what-ifs, with the lesson's solver settings. Undo brings back "
            "the case that you have now.",
        )
    if adopt:
        state.open_case(run.case)
        state.set_options(**{name: getattr(run.options, name) for name in SETTINGS})
        if own_walk(run.case).method != (method := quick_and_firm(run.options.method)[0]):
            state.set_options(method=method)
        own_walk(run.case).position.go(position.stage, position.moment)
        navigation.go("steps")
    layout.draw(Walk(run.case, position, "lesson", asdict(run.options)))
    address.write_position(position)


def _answer(lesson: Lesson, attempt: Attempt) -> None:
    results = {}
    for number, (name, run) in enumerate(lesson.runs.items()):
        found = solving.result(run.case, key=f"run_{number}", **asdict(run.options))
        if found is None:
            return
        results[name] = found
    try:
        right, text = work_out(lesson, results)
    except LessonError as error:
        elements.text(str(error), "error")
        return
    with st.container(key="answer"):
        _verdict(lesson, attempt.prediction, right)
        _paragraphs(text)
        with st.container(horizontal=True, gap="medium"):
            for name, run in lesson.runs.items():
                elements.metric(run.label, money(results[name].total_cost or 0.0))
    with st.container(horizontal=True):
        icon = ":material/play_arrow:"
        st.button("See it happen", type="primary", icon=icon, on_click=_open, args=(lesson,))
        st.button("Try again", on_click=st.session_state["attempts"].pop, args=(lesson, None))


def _verdict(lesson: Lesson, prediction: int | None, right: int) -> None:
    mark = f":green-badge[:material/check: {elements.escape(lesson.choices[right].text)}]"
    if prediction == right:
        mark += " You predicted it."
    elif prediction is not None:
        mark += f" You predicted: {elements.escape(lesson.choices[prediction].text)}."
    st.markdown(mark)


def _open(lesson: Lesson) -> None:
    position = attempt_at(lesson).position = Position(lesson.opening.stage, lesson.opening.decision)
    if lesson.opening.cell and lesson.opening.kind:
        position.ask_beside(lesson.opening.kind, *lesson.opening.cell)
    elif lesson.opening.cell:
        position.ask(*lesson.opening.cell)
    address.write_position(position)


def _paragraphs(text: str) -> None:
    for paragraph in re.split(r"\n\s*\n", text):
        elements.text(paragraph)
