"""One lesson: the reader sees a case, makes a prediction, gets the answer, and steps through it."""

import re
from dataclasses import asdict, dataclass, field
from functools import partial

import streamlit as st

from sfuc.common.phrases import money
from sfuc.figures.output import load_figure
from sfuc.lessons.model import Lesson, LessonError, Run
from sfuc.lessons.placeholders import compute_answer
from sfuc.methods.settings import SETTINGS
from sfuc.methods.table import base_method
from sfuc.result import Result
from sfuc.ui import navigation, state
from sfuc.ui.lessons import case_tables
from sfuc.ui.steps import layout
from sfuc.ui.widgets import address, binding, buttons, elements, solving
from sfuc.ui.widgets.walk import Position, Walk, own_walk


@dataclass
class LessonProgress:
    """How far a reader has come in one lesson.

    Attributes:
        prediction: The index of the choice that the reader has picked, if any.
        revealed: Whether the answer is shown.
        position: Where the reader is in the lesson's walk-through.
    """

    prediction: int | None = None
    revealed: bool = False
    position: Position = field(default_factory=Position)


def draw(lesson: Lesson) -> None:
    """Draw the question of ``lesson`` next to its case, and the answer once it is asked for."""
    progress = _progress(lesson)
    left, right = st.columns([10, 11], gap="large")
    with left:
        if not progress.revealed:
            _draw_paragraphs(lesson.story)
        st.markdown(f"**{elements.escape(lesson.question)}**")
        if progress.revealed:
            _draw_answer(lesson, progress.prediction)
        else:
            _ask_for_prediction(lesson, progress)
    with right:
        case_tables.draw(lesson.case)
        elements.figure(load_figure(lesson.case, height=230), key="load", alt="Demand in each hour")


def draw_steps(lesson: Lesson) -> None:
    """Draw the walk-through of the case of ``lesson``. The user's own case is not touched."""
    run, progress = lesson.runs[lesson.opening.run], _progress(lesson)
    progress.revealed = True  # a link may lead straight here, and Back then shows the answer
    position = progress.position
    address.go_to_position(position)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        buttons.button(
            elements.escape(f"Back to the lesson: {lesson.title}"),
            icon=":material/arrow_back:",
            type="tertiary",
            key="leave_steps",
            on_click=partial(address.write_position, None),
        )
        buttons.submit(
            "Make this my case",
            partial(_open_as_own_case, run, position),
            icon=":material/edit:",
            type="tertiary",
            help="Edit it and try what-ifs, with the lesson's solver settings. Undo brings back "
            "the case that you have now.",
        )
    layout.draw(Walk(run.case, position, key="lesson", options=asdict(run.options)))
    address.write_position(position)


def _progress(lesson: Lesson) -> LessonProgress:
    """The progress in this browser tab. A lesson whose file has changed starts afresh."""
    return st.session_state.setdefault("lesson_progress", {}).setdefault(lesson, LessonProgress())


def _start_again(lesson: Lesson) -> None:
    st.session_state["lesson_progress"].pop(lesson, None)


def _ask_for_prediction(lesson: Lesson, progress: LessonProgress) -> None:
    predict = partial(setattr, progress, "prediction")
    st.radio(
        "Your prediction",
        range(len(lesson.choices)),
        index=None,
        format_func=lambda index: elements.escape(lesson.choices[index].text),
        **binding.bound(f"prediction_{lesson.file}", progress.prediction, predict),
    )
    reveal = partial(setattr, progress, "revealed", True)
    buttons.button("Show the answer", type="primary", on_click=reveal)


def _solve_runs(lesson: Lesson) -> dict[str, Result] | None:
    """The result of each run by its name, or ``None`` while one is still being solved."""
    results = {}
    for number, (name, run) in enumerate(lesson.runs.items()):
        result = solving.result(run.case, key=f"run_{number}", **asdict(run.options))
        if result is None:
            return None
        results[name] = result
    return results


def _draw_answer(lesson: Lesson, prediction: int | None) -> None:
    results = _solve_runs(lesson)
    if results is None:
        return
    try:
        answer = compute_answer(lesson, results)
    except LessonError as error:
        elements.text(str(error), "error")
        return
    with st.container(key="answer"):
        _draw_right_choice(lesson, right=answer.right, prediction=prediction)
        _draw_paragraphs(answer.text)
        with st.container(horizontal=True, gap="medium"):
            for name, run in lesson.runs.items():
                elements.metric(run.label, money(results[name].total_cost or 0.0))
    with st.container(horizontal=True):
        buttons.button(
            "See it happen",
            type="primary",
            icon=":material/play_arrow:",
            on_click=partial(_open_steps, lesson),
        )
        buttons.button("Try again", on_click=partial(_start_again, lesson))


def _draw_right_choice(lesson: Lesson, *, right: int, prediction: int | None) -> None:
    text = f":green-badge[:material/check: {elements.escape(lesson.choices[right].text)}]"
    if prediction == right:
        text += " You predicted it."
    elif prediction is not None:
        text += f" You predicted: {elements.escape(lesson.choices[prediction].text)}."
    st.markdown(text)


def _open_steps(lesson: Lesson) -> None:
    """Put the lesson's opening position into the address, which makes the page show the steps."""
    opening = lesson.opening
    position = Position(stage=opening.stage, moment=opening.decision)
    if opening.subject and opening.kind:
        position.ask_component(opening.kind, *opening.subject)
    elif opening.subject:
        position.ask(*opening.subject)
    _progress(lesson).position = position
    address.write_position(position)


def _open_as_own_case(run: Run, position: Position) -> None:
    """Give the user the run's case and settings, and continue on the stepping page."""
    state.open_case(run.case)
    state.set_options(**{name: getattr(run.options, name) for name in SETTINGS})
    walk, method = own_walk(run.case), base_method(run.options.method)
    if walk.method != method:
        state.set_options(method=method)
    walk.position.go(position.stage, position.moment)
    navigation.go("steps")


def _draw_paragraphs(text: str) -> None:
    for paragraph in re.split(r"\n\s*\n", text):
        elements.text(paragraph)
