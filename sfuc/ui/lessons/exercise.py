"""The exercise: set a commitment by clicking, see each broken rule, and try to beat SF."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import streamlit as st

from sfuc.case import Case
from sfuc.checker import Verdict
from sfuc.common.phrases import CENT, count, money
from sfuc.explain.rules import violation_text
from sfuc.explain.words import more_or_less
from sfuc.lessons.marking import first_attempt, mark
from sfuc.lessons.model import Lesson
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.lessons import fleet
from sfuc.ui.widgets import elements, heatmap, outcome, solving
from sfuc.ui.widgets.binding import bound
from sfuc.workspace.attempts import MOST_CELLS, Attempt
from sfuc.workspace.draft import sample_draft


def attempt(lessons: Iterable[Lesson]) -> Attempt:
    """The attempt on show."""
    cases = _cases(lessons)
    return state.workspace().exercise.attempt_at(cases[_chosen(cases)])


def _cases(lessons: Iterable[Lesson]) -> dict[str, Case]:
    offered = {"Warm-up: four units": sample_draft("four_unit").case}
    offered |= {f"Lesson {n}: {lesson.title}": lesson.case for n, lesson in enumerate(lessons, 1)}
    offered["Your case"] = state.current_case()
    return {name: c for name, c in offered.items() if c and len(c.units) * c.hours <= MOST_CELLS}


def _chosen(cases: dict[str, Case]) -> str:
    title = state.workspace().exercise.chosen
    return title if title in cases else next(iter(cases))


def draw(lessons: Iterable[Lesson]) -> None:
    """The exercise, on a warm-up, on a lesson's case or on the user's own."""
    cases, exercise = _cases(lessons), state.workspace().exercise
    with st.container(horizontal=True, vertical_alignment="center"):
        choice = bound("exercise_case", _chosen(cases), partial(setattr, exercise, "chosen"))
        st.selectbox("Case", list(cases), label_visibility="collapsed", width=260, **choice)
        st.markdown("**Click cells to switch units on and off.** Keep every rule, then beat SF.")
    case = cases[_chosen(cases)]
    mine, first = exercise.attempt_at(case), first_attempt(case)
    on = first ^ mine.switched(first.shape)
    power, verdict, resources = mark(case, on)

    def toggle(unit: str, hour: int) -> None:
        switched = mine.switched(first.shape)
        switched[case.unit_names.index(unit), hour - 1] ^= True
        mine.take(switched)

    grid, marks = st.columns([13, 10], gap="medium")
    with grid:
        heatmap.draw(
            case,
            on,
            key="attempt",
            order="case",
            violations=verdict.violations,
            power=power,
            on_click=toggle,
        )
        told = [violation_text(case, violation) for violation in verdict.violations[:2]]
        elements.phone_text(
            " ".join(told) or f"Every rule is kept, for {money(verdict.total_cost)}."
        )
        outcome.capacity(case, on, power, resources=resources, height=220)
    with marks:
        sf = solving.result(case, key="exercise_sf", method="sf")
        best = solving.result(case, key="exercise_best", method="milp", gap=None)
        _tools(case, mine, sf, toggle)
        _score(case, verdict, sf, best)
    fleet.table(case)


def _score(case: Case, verdict: Verdict, sf: Result | None, best: Result | None) -> None:
    proved = best is None or best.status == "optimal"
    rivals = {"SF": sf, "The optimum" if proved else "The best found": best}
    costs = {name: r.total_cost for name, r in rivals.items() if r and r.total_cost is not None}
    with st.container(horizontal=True, gap="medium"):
        elements.metric("Your schedule", money(verdict.total_cost) if verdict.passed else "–")
        for name, cost in costs.items():
            elements.metric(name, money(cost))
    with st.container(key="marking"):
        if sf is not None and sf.total_cost is None:
            solving.no_schedule(sf)
        if not verdict.passed:
            lead = f"{count(len(verdict.violations), 'broken rule')}, so it has no cost yet"
            told = (violation_text(case, violation) for violation in verdict.violations)
            elements.bullets(told, "error", lead=lead, most=100)
        elif verdict.total_cost < costs.get("The optimum", -np.inf) + CENT:
            st.success("Every rule is kept, and this is the optimum. Nothing is cheaper.")
        else:
            against = [
                f"Against {name.replace('The', 'the')}, it costs "
                f"{more_or_less(verdict.total_cost - cost)}."
                for name, cost in costs.items()
            ]
            elements.text(" ".join(["Every rule is kept.", *against]), "info")


def _tools(
    case: Case, mine: Attempt, sf: Result | None, toggle: Callable[[str, int], None]
) -> None:
    with st.container(horizontal=True):
        starts = {"Start again": first_attempt(case)}
        if sf is not None and sf.stages:
            starts["Start from SF's draft"] = sf.stages[0].commitment
        for label, start in starts.items():
            st.button(label, on_click=mine.take, args=(start ^ first_attempt(case),))
        with st.popover("By keyboard", icon=":material/keyboard:"):
            unit = st.selectbox("Unit", case.unit_names, key="switch_unit")
            hour = st.selectbox("Hour", range(1, case.hours + 1), key="switch_hour")
            st.button("Switch this cell", on_click=toggle, args=(unit, hour))
