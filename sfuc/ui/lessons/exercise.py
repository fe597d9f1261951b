"""The exercise: a student sets a commitment by clicking, and tries to beat SF.

After each click the commitment is dispatched and checked. Its violated constraints are listed, and
once it is feasible its cost is compared with SF's and with the optimum.
"""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from sfuc.case import Case
from sfuc.checker import Verdict
from sfuc.common.arrays import Bools
from sfuc.common.phrases import CENT, count, money
from sfuc.explain.violations import violation_text
from sfuc.explain.wording import more_or_less
from sfuc.lessons.marking import Marking, first_attempt, mark
from sfuc.lessons.model import Lesson
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.lessons import case_tables
from sfuc.ui.widgets import buttons, elements, heatmap, outcome, solving
from sfuc.ui.widgets.binding import bound
from sfuc.workspace.attempts import MAX_UNIT_HOURS, ExerciseAttempt
from sfuc.workspace.draft import sample_draft

_OPTIMUM = "The optimum"


def attempt(lessons: Iterable[Lesson]) -> ExerciseAttempt:
    """The student's attempt at the selected case, which may be that of one of the ``lessons``."""
    cases = _offered_cases(lessons)
    return state.workspace().exercise.attempt_at(cases[_selected_title(cases)])


def draw(lessons: Iterable[Lesson]) -> None:
    """Draw the exercise on a warm-up case, the case of one of the ``lessons``, or the user's."""
    case = _choose_case(_offered_cases(lessons))
    current = state.workspace().exercise.attempt_at(case)
    commitment = _commitment(case, current)
    marking = mark(case, commitment)

    left, right = st.columns([13, 10], gap="medium")
    with left:
        _draw_schedule(case, current, commitment, marking)
    with right:
        sf = solving.result(case, key="exercise_sf", method="sf")
        best = solving.result(case, key="exercise_best", method="milp", gap=None)
        _draw_buttons(case, current, sf)
        _draw_score(case, marking.verdict, sf, best)
    case_tables.draw(case)


def _offered_cases(lessons: Iterable[Lesson]) -> dict[str, Case]:
    """The cases that are small enough to commit by hand, by title."""
    cases = {"Warm-up: four units": sample_draft("four_unit").case}
    for number, lesson in enumerate(lessons, 1):
        cases[f"Lesson {number}: {lesson.title}"] = lesson.case
    cases["Your case"] = state.current_case()
    return {
        title: case
        for title, case in cases.items()
        if case is not None and len(case.units) * case.hours <= MAX_UNIT_HOURS
    }


def _selected_title(cases: dict[str, Case]) -> str:
    title = state.workspace().exercise.chosen
    return title if title in cases else next(iter(cases))


def _choose_case(cases: dict[str, Case]) -> Case:
    title = _selected_title(cases)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.selectbox(
            "Case",
            list(cases),
            label_visibility="collapsed",
            width=260,
            **bound("exercise_case", title, partial(setattr, state.workspace().exercise, "chosen")),
        )
        st.markdown(
            "**Click cells to switch units on and off.** Meet every constraint, then beat SF."
        )
    return cases[title]


def _commitment(case: Case, current: ExerciseAttempt) -> Bools:
    """An attempt stores the unit-hours that differ from the starting commitment."""
    start = first_attempt(case)
    return start ^ current.switched(start.shape)


def _set_commitment(case: Case, current: ExerciseAttempt, commitment: Bools) -> None:
    current.set_switched(commitment ^ first_attempt(case))


def _switch(case: Case, current: ExerciseAttempt, unit: str, hour: int) -> None:
    commitment = _commitment(case, current)
    commitment[case.unit_names.index(unit), hour - 1] ^= True
    _set_commitment(case, current, commitment)


def _draw_schedule(
    case: Case, current: ExerciseAttempt, commitment: Bools, marking: Marking
) -> None:
    verdict = marking.verdict
    heatmap.draw(
        case,
        commitment,
        key="attempt",
        order="case",
        violations=verdict.violations,
        power=marking.power,
        on_click=partial(_switch, case, current),
        click_switches=True,
    )
    if verdict.violations:
        elements.phone_text(" ".join(violation_text(case, each) for each in verdict.violations[:2]))
    else:
        elements.phone_text(f"The schedule is feasible, and costs {money(verdict.total_cost)}.")
    outcome.capacity(case, commitment, marking.power, resources=marking.resources, height=220)


def _draw_buttons(case: Case, current: ExerciseAttempt, sf: Result | None) -> None:
    starting_points = {"Start again": first_attempt(case)}
    if sf is not None and sf.stages:
        starting_points["Start from SF's first stage"] = sf.stages[0].commitment
    with st.container(horizontal=True):
        for label, commitment in starting_points.items():
            buttons.button(label, on_click=partial(_set_commitment, case, current, commitment))
        with st.popover("By keyboard", icon=":material/keyboard:"):
            unit = st.selectbox("Unit", case.unit_names, key="switch_unit")
            hour = st.selectbox("Hour", range(1, case.hours + 1), key="switch_hour")
            buttons.submit("Switch it on or off", partial(_switch, case, current, unit, hour))


def _costs_to_beat(sf: Result | None, best: Result | None) -> dict[str, float]:
    """The costs in $ that are known so far, by their labels."""
    costs = {}
    if sf is not None and sf.total_cost is not None:
        costs["SF"] = sf.total_cost
    if best is not None and best.total_cost is not None:
        costs[_OPTIMUM if best.status == "optimal" else "The best found"] = best.total_cost
    return costs


def _draw_score(case: Case, verdict: Verdict, sf: Result | None, best: Result | None) -> None:
    costs = _costs_to_beat(sf, best)
    with st.container(horizontal=True, gap="medium"):
        elements.metric("Your schedule", money(verdict.total_cost) if verdict.passed else "–")
        for label, cost in costs.items():
            elements.metric(label, money(cost))
    with st.container(key="marking"):
        if sf is not None and sf.total_cost is None:
            solving.no_schedule(sf)
        if not verdict.passed:
            lead = f"Not feasible yet: {count(len(verdict.violations), 'violation')}"
            texts = (violation_text(case, violation) for violation in verdict.violations)
            elements.bullets(texts, "error", lead=lead, most=100)
        elif _OPTIMUM in costs and verdict.total_cost < costs[_OPTIMUM] + CENT:
            st.success("The schedule is feasible and optimal. No schedule is cheaper.")
        else:
            text = "The schedule is feasible."
            for label, cost in costs.items():
                difference = more_or_less(verdict.total_cost - cost)
                text += f" Compared with {label.replace('The', 'the')}, it costs {difference}."
            elements.text(text, "info")
