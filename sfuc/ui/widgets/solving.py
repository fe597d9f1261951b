"""Get a result for a page, showing progress and a Stop button while a long solve runs.

Solves run in the background and are cached, so a page asks for its results every time it is drawn.
A function here returns ``None`` until the result is ready, and the page then runs again by itself.
"""

import time
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from sfuc.case import Case
from sfuc.common.phrases import money
from sfuc.explain.wording import where_text
from sfuc.methods.table import METHODS
from sfuc.result import Result
from sfuc.ui import navigation, state
from sfuc.ui.widgets import buttons, elements, events, script_runs
from sfuc.workspace import Options, remarks
from sfuc.workspace.jobs import Job

PATIENCE = 1.0  # seconds for which a page waits for a job before it shows a progress bar
REFRESH = 0.4  # seconds between updates of the progress bar

# Progress bars slow a busy server further, so the wait grows with the number of other jobs.
_EXTRA_PATIENCE_PER_JOB = 0.5  # as a share of PATIENCE
_MAX_PATIENCE_FACTOR = 4
_POLL_SECONDS = 0.05
_PENDING_JOB = "pending_job"  # a key of the session state

T = TypeVar("T")


def result(
    case: Case, *, key: str = "result", label: str = "", wait: bool = True, **changes: Any
) -> Result | None:
    """Solve a case with the user's solver options.

    Args:
        case: Any case.
        key: Names the progress display. It must be unique on the page.
        label: What the progress display calls the work; by default "Solving by" the method.
        wait: Whether to wait up to ``PATIENCE`` seconds before the page goes on.
        **changes: Options that replace the user's, such as ``method="sf"``.

    Returns:
        The result, or ``None`` while the solve is running.
    """
    options = replace(state.options(), **changes)
    job = state.solver().solve(case, options)
    solved = job_value(job, options, key=key, label=label, wait=wait)
    if solved is None:
        return None
    return replace(solved, case=case)  # the cached result may be of an equal case, named otherwise


def job_value(job: Job[T], options: Options, *, key: str, label: str, wait: bool) -> T | None:
    """Get the value of any background job, or show its progress.

    Args:
        job: The job.
        options: The solver options that it runs with, for its method and its time limit.
        key: Names the progress display. It must be unique on the page.
        label: What the progress display calls the work; if empty, "Solving by" the method.
        wait: Whether to wait up to ``PATIENCE`` seconds before the page goes on.

    Returns:
        The job's value, or ``None`` while it is running.
    """
    label = label or f"Solving by {METHODS[options.method].title}"
    with st.container(key=f"status_{key}"):
        if wait:
            _wait_patiently(job)
        if job.wait(0.0):
            if job.stop.is_set():
                _stopped_note(job, key)
            return job.value()
        events.expect_more_handlers()
        if _patience_left(job) > 0:
            st.session_state[_PENDING_JOB] = job
            st.container(key=f"busy_{key}").caption(elements.escape(f"{label}…"))
        else:
            _progress_bar(job, options, key, label)
        return None


def rerun_when_ready() -> None:
    """Call this once a page is drawn. If it did not wait for a job, wait now and run it again.

    The page runs again when the job ends, or when it is time to show the job's progress bar.
    """
    job = st.session_state.pop(_PENDING_JOB, None)
    if job is None:
        return
    _wait_patiently(job)
    st.rerun()


def require_case() -> Case:
    """The current case. If its data is invalid or incomplete, say why and end the page."""
    case = state.current_case()
    if case is None:
        if mistakes := remarks.mistakes(state.draft()):
            lead = "There is no result until the case is corrected or the last edit is undone."
            elements.bullets(mistakes, "error", lead=lead)
        if missing := remarks.missing_values_text(state.draft()):
            elements.text(missing, "info")
        navigation.link("edit", "Edit the case", ":material/edit:")
        navigation.halt()
    return case


def require_result(*, schedule: bool = True, **changes: Any) -> Result:
    """The current case's result. The page ends here while the case is invalid or being solved.

    Args:
        schedule: Whether to end the page too, with the reason, if the result has no schedule.
        **changes: Keyword arguments of ``result``.
    """
    solved = result(require_case(), **changes)
    if solved is None:
        navigation.halt()
    if schedule and solved.total_cost is None:
        no_schedule(solved)
        navigation.halt()
    return solved


def no_schedule(failed: Result, *, most: int = 3) -> None:
    """Say why a result has no schedule. The case is called infeasible only if that is proved.

    Args:
        failed: A result without a schedule.
        most: How many causes are spelled out. The rest are counted. Any remedy is always given.
    """
    diagnosis = failed.diagnosis
    problems = diagnosis.problems if diagnosis else ()
    causes = [problem.message for problem in problems[:most]]
    if others := problems[most:]:
        causes.append(f"and {len(others):,} more{where_text(others)}")
    remedy = diagnosis.remedy.message if diagnosis and diagnosis.remedy else ""
    if failed.status == "infeasible":
        elements.bullets(causes, "error", lead="This case is infeasible.", closing=remedy)
    else:
        lead = "No schedule was found, though one may exist."
        elements.bullets(causes, "warning", lead=lead, closing=remedy)


def _wait_patiently(job: Job[Any]) -> None:
    """Wait until the job ends, its progress bar is due, or the user does something else."""
    while _patience_left(job) > 0 and not job.wait(_POLL_SECONDS):
        script_runs.allow_interruption()


def _patience_left(job: Job[Any]) -> float:
    """Seconds until the job gets a progress bar."""
    factor = min(1 + _EXTRA_PATIENCE_PER_JOB * job.concurrent_jobs, _MAX_PATIENCE_FACTOR)
    elapsed = time.monotonic() - job.started
    return max(PATIENCE * factor - elapsed, 0.0)


def _stopped_note(job: Job[Any], key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Stopped early. This is the best that was found so far.", width="content")
        # Once the job is cancelled, the page's next request starts it afresh.
        buttons.button("Solve again", lambda: state.solver().cancel(job), key=f"again_{key}")


@st.fragment(run_every=REFRESH)
def _progress_bar(job: Job[Any], options: Options, key: str, label: str) -> None:
    if job.wait():
        st.rerun()
    elapsed, progress = time.monotonic() - job.started, job.progress
    parts = [
        f"{label}: {progress.step.replace('_', ' ')}",
        f"{elapsed:.0f} s of at most {options.time_limit:g}",
    ]
    if progress.cost is not None:
        parts.append(f"best so far {money(progress.cost)}")
    if progress.lower_bound is not None:
        parts.append(f"lower bound {money(progress.lower_bound)}")
    with st.container(horizontal=True, vertical_alignment="center", key=f"busy_{key}"):
        st.progress(min(elapsed / options.time_limit, 1.0), elements.escape(" · ".join(parts)))
        st.button(
            "Stopping" if job.stop.is_set() else "Stop",
            icon=":material/stop_circle:",
            key=f"stop_{key}",
            on_click=job.stop.set,
            disabled=job.stop.is_set(),
        )
