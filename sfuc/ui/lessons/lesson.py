"""One lesson: the reader sees a case, makes a prediction, gets the answer, and steps through it."""

import re
from dataclasses import asdict, dataclass, replace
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
from sfuc.workspace import Draft
from sfuc.workspace.predictions import LessonProgress, lesson_key


@dataclass(frozen=True)
class LessonHistory:
    """What Undo, Redo and Reset act on while a lesson is shown: that lesson alone."""

    lesson: Lesson

    @property
    def can_undo(self) -> bool:
        """Whether there is a prediction or a look at the answer to undo."""
        return _progress(self.lesson).can_undo

    @property
    def can_redo(self) -> bool:
        """Whether there is one to redo."""
        return _progress(self.lesson).can_redo

    @property
    def can_reset(self) -> bool:
        """Whether the lesson has been begun."""
        return _progress(self.lesson).can_reset

    def undo(self) -> None:
        """Undo the last step, and leave the walk-through."""
        _progress(self.lesson).undo()
        address.write_position(None)

    def redo(self) -> None:
        """Redo the last step that was undone, and leave the walk-through."""
        _progress(self.lesson).redo()
        address.write_position(None)

    def reset(self) -> None:
        """Return to the lesson's question."""
        _progress(self.lesson).reset()
        address.write_position(None)


def draw(lesson: Lesson) -> None:
    """Draw the question of ``lesson`` next to its case, and the answer once it is asked for."""
    prediction, revealed = _progress(lesson).step
    if prediction not in range(len(lesson.choices)):
        prediction = None
    left, right = st.columns([10, 11], gap="large")
    with left:
        if not revealed:
            _draw_paragraphs(lesson.story)
        st.markdown(f"**{elements.escape(lesson.question)}**")
        if revealed:
            _draw_answer(lesson, prediction)
        else:
            _ask_for_prediction(lesson, prediction)
    with right:
        case_tables.draw(lesson.case)
        elements.figure(load_figure(lesson.case, height=230), key="load", alt="Demand in each hour")


def draw_steps(lesson: Lesson) -> None:
    """Draw the walk-through of the case of ``lesson``. The user's own case is not touched."""
    run = lesson.runs[lesson.opening.run]
    _progress(lesson).reveal()  # a link may lead straight here, and Back then shows the answer
    position = _positions().setdefault(lesson, Position())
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
            "the case and the settings that you have now.",
        )
    layout.draw(Walk(run.case, position, key="lesson", options=asdict(run.options)))
    address.write_position(position)


def _progress(lesson: Lesson) -> LessonProgress:
    key = lesson_key(lesson.file, lesson.question, [choice.text for choice in lesson.choices])
    return state.workspace().lessons.setdefault(key, LessonProgress())


def _positions() -> dict[Lesson, Position]:
    """Where the reader is in each lesson's walk-through. After a reload, the address says so."""
    return st.session_state.setdefault("lesson_positions", {})


def _ask_for_prediction(lesson: Lesson, prediction: int | None) -> None:
    progress = _progress(lesson)
    st.radio(
        "Your prediction",
        range(len(lesson.choices)),
        index=None,
        format_func=lambda index: elements.escape(lesson.choices[index].text),
        **binding.bound(f"prediction_{lesson.file}", prediction, progress.predict),
    )
    buttons.button("Show the answer", type="primary", on_click=progress.reveal)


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
        buttons.button("Try again", on_click=_progress(lesson).reset)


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
    _positions()[lesson] = position
    address.write_position(position)


def _open_as_own_case(run: Run, position: Position) -> None:
    """Give the user the run's case and settings, and continue on the stepping page."""
    options = replace(state.options(), **{name: getattr(run.options, name) for name in SETTINGS})
    method = base_method(run.options.method)
    if base_method(options.method) != method:
        options = replace(options, method=method)
    state.workspace().open(Draft.of(run.case), options=options)
    own_walk(run.case).position.go(position.stage, position.moment)
    navigation.go("steps")


def _draw_paragraphs(text: str) -> None:
    for paragraph in re.split(r"\n\s*\n", text):
        elements.text(paragraph)
