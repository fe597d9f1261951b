"""The parts of the Edit page that show the result of the edits: errors, cost and schedule."""

import streamlit as st

from sfuc import whatif
from sfuc.common.phrases import money
from sfuc.explain.result_summary import quality_text, shed_text
from sfuc.explain.wording import where_text
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import elements, heatmap, outcome, solving
from sfuc.workspace import Draft, remarks

_MAX_ERRORS_LISTED = 20


def status_line() -> Result | None:
    """Show one line with the first error, or the values still missing, or the total cost.

    Returns:
        The case's result; ``None`` while the case is invalid or is being solved.
    """
    # Every run draws two elements, the solve's progress and the text. Otherwise an old one would
    # stay until the run ends, and push the table down under the user's pointer.
    draft = state.draft()
    if draft.case is None:
        st.empty()
        st.markdown(_faults_markdown(draft))
        return None
    result = solving.result(draft.case)
    if result is None:
        st.empty()
    else:
        st.markdown(_result_markdown(result))
    return result


def _faults_markdown(draft: Draft) -> str:
    if errors := remarks.mistakes(draft):
        message = str(errors[0])
        if len(errors) > 1:
            message += f" (and {len(errors) - 1:,} more, listed below)"
        return _error_markdown(message)
    return f":blue[:material/edit_note:] {elements.escape(remarks.missing_values_text(draft))}"


def _result_markdown(result: Result) -> str:
    if result.total_cost is not None:
        cost = elements.escape(money(result.total_cost))
        summary = f"Total cost **{cost}** {elements.escape(quality_text(result))}"
        if shedding := shed_text(result):
            return f"{_error_markdown(shedding)} {summary}"
        return f":green[:material/check_circle:] {summary}"
    if result.status == "infeasible":
        hours = where_text(result.diagnosis.problems if result.diagnosis else ())
        return f"{_error_markdown('Infeasible')}{hours}: the reasons are below"
    return ":orange[:material/help: **No schedule found**]: see below"


def _error_markdown(message: str) -> str:
    return f":red[:material/error: **{elements.escape(message)}**]"


def details(result: Result | None) -> None:
    """List the errors if there are several, or else say why ``result`` has no schedule."""
    errors = remarks.mistakes(state.draft())
    if len(errors) > 1:
        lead = "Correct these errors to get a result."
        elements.bullets(errors, "error", lead=lead, most=_MAX_ERRORS_LISTED)
    elif result is not None and result.total_cost is None:
        outcome.failure(result)


def unused_input_warnings() -> None:
    """Warn of inputs that have no effect. Draw this last, so that nothing moves when it appears."""
    with st.container(key="status_unused_inputs"):
        if warnings := remarks.unused_input_warnings(state.draft()):
            elements.bullets(warnings, "warning")


def pin_board(result: Result | None) -> None:
    """Show the commitment of ``result``. A click pins a unit-hour to the opposite state."""
    if result is None or result.commitment is None:
        return
    is_on = result.commitment.to_numpy(dtype=bool)

    def toggle_pin(unit: str, hour: int) -> None:
        pins = (state.draft().case_as_entered or result.case).pins
        is_pinned = any(pin.unit == unit and pin.hour == hour for pin in pins)
        on = None if is_pinned else not is_on[result.case.unit_names.index(unit), hour - 1]
        state.edit(lambda case: whatif.pin_unit(case, unit, [hour], on=on))

    st.caption(
        "Click a unit-hour to pin it to the opposite state: off if it is on, and on if it is off. "
        "Click it again to remove the pin."
    )
    heatmap.draw(
        result.case, is_on, key="pin_board", power=result.power, on_click=toggle_pin, paged=True
    )
