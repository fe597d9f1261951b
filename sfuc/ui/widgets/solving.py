"""Results for pages: remembered, solved in the background, with progress and a stop button."""

import time
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from sfuc.case import Case
from sfuc.common.phrases import money
from sfuc.explain.words import where_text
from sfuc.methods.table import METHODS
from sfuc.result import Result
from sfuc.ui import navigation, state
from sfuc.ui.widgets import elements
from sfuc.workspace import Options, remarks
from sfuc.workspace.jobs import Job

PATIENCE = 1.0  # seconds for which a page waits before it shows progress instead
REFRESH = 0.4
_AWAITED = "awaited_job"

T = TypeVar("T")


def result(
    case: Case, *, key: str = "result", label: str = "", wait: bool = True, **changes: Any
) -> Result | None:
    """The result for any case, by the user's options with ``changes`` such as ``method="sf"``.

    A question is solved only once. If that takes long, this draws the progress and a stop button
    and returns ``None``; the page runs again when the result is in. Without ``wait`` the page goes
    on at once. Calls on one page need different keys. ``label`` names the work.
    """
    options = replace(state.options(), **changes)
    found = outcome_of(state.solver().ask(case, options), options, key, label, wait=wait)
    return found and replace(found, case=case)


def outcome_of(job: Job[T], options: Options, key: str, label: str, *, wait: bool) -> T | None:
    """The same for any job."""
    label = label or f"Solving by {METHODS[options.method].title}"
    with st.container(key=f"status_{key}"):
        if not job.wait(_patience(job) * wait):
            if _patience(job):
                st.session_state[_AWAITED] = job
                st.container(key=f"busy_{key}").caption(elements.escape(f"{label}…"))
            else:
                _progress(job, options, key, label)
            return None
        if job.stop.is_set():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption("Stopped early, with the best that was found so far.", width="content")
                again = state.solver().forget
                st.button("Solve again", key=f"again_{key}", on_click=again, args=(job,))
    return job.value()


def linger() -> None:
    """Once the page is drawn, run it again as soon as the job that it did not wait for ends."""
    if (job := st.session_state.pop(_AWAITED, None)) is not None:
        while _patience(job) and not job.wait(0.05):
            st.session_state.get(_AWAITED)  # a look at the state lets a new click end this run
        st.rerun()


def _patience(job: Job[Any]) -> float:
    # On a busy server, drawing progress for everyone would only slow it further.
    return max(PATIENCE * min(1 + job.rivals / 2, 4) - (time.monotonic() - job.started), 0.0)


def require_case() -> Case:
    """The current case. If it has faults, list them and end the page."""
    if (case := state.current_case()) is None:
        if mistakes := remarks.mistakes(state.draft()):
            lead = "There is no result until the case is corrected, or the last edit undone."
            elements.bullets(mistakes, "error", lead=lead)
        if to_do := remarks.to_do(state.draft()):
            elements.text(to_do, "info")
        navigation.link("edit", "Edit the case", ":material/edit:")
        navigation.halt()
    return case


def require_result(*, schedule: bool = True, **changes: Any) -> Result:
    """The current case's result. The page ends here while the case has faults or is being solved.

    With ``schedule``, it also ends, saying why, where there is no schedule.
    """
    found = result(require_case(), **changes)
    if found is None:
        navigation.halt()
    if schedule and found.total_cost is None:
        no_schedule(found)
        navigation.halt()
    return found


def no_schedule(found: Result, *, most: int = 3) -> None:
    """Say why a result has no schedule, calling it infeasible only where that is proved.

    Past ``most``, causes are only counted and placed. The remedy is always given.
    """
    proved, diagnosis = found.status == "infeasible", found.diagnosis
    problems = diagnosis.problems if diagnosis else ()
    causes = [problem.message for problem in problems[:most]]
    if rest := problems[most:]:
        causes.append(f"and {len(rest):,} more{where_text(rest)}")
    elements.bullets(
        causes,
        "error" if proved else "warning",
        lead="This case is infeasible."
        if proved
        else "No schedule was found, though one may exist.",
        closing=diagnosis.remedy.message if diagnosis and diagnosis.remedy else "",
    )


@st.fragment(run_every=REFRESH)
def _progress(job: Job[Any], options: Options, key: str, label: str) -> None:
    if job.wait():
        st.rerun()
    seconds, now = time.monotonic() - job.started, job.progress
    parts = [f"{label}: {now.step.replace('_', ' ')}"]
    parts += [f"{seconds:.0f} s of at most {options.time_limit:g}"]
    parts += [] if now.cost is None else [f"best so far {money(now.cost)}"]
    parts += [] if now.lower_bound is None else [f"bound {money(now.lower_bound)}"]
    with st.container(horizontal=True, vertical_alignment="center", key=f"busy_{key}"):
        st.progress(min(seconds / options.time_limit, 1.0), elements.escape(" · ".join(parts)))
        st.button(
            "Stopping" if job.stop.is_set() else "Stop",
            icon=":material/stop_circle:",
            key=f"stop_{key}",
            on_click=job.stop.set,
            disabled=job.stop.is_set(),
        )
