"""The Edit page's parts that show what the edits lead to."""

import streamlit as st

from sfuc import whatif
from sfuc.common.phrases import money
from sfuc.explain.result_summary import quality_text, shed_text
from sfuc.explain.words import where_text
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import elements, heatmap, outcome, solving
from sfuc.workspace import remarks


def status() -> Result | None:
    """One line on the case as it now stands, and its result if it has one yet."""
    draft = state.draft()
    if mistakes := remarks.mistakes(draft):
        more = f" (and {len(mistakes) - 1:,} more, listed below)" if mistakes[1:] else ""
        st.markdown(f":red[:material/error: **{elements.escape(f'{mistakes[0]}{more}')}**]")
        return None
    if draft.case is None:
        st.markdown(f":blue[:material/edit_note:] {elements.escape(remarks.to_do(draft))}")
        return None
    result = solving.result(draft.case)
    if result is None:
        return None
    if result.total_cost is not None:
        cost = f"Total cost **{elements.escape(money(result.total_cost))}**"
        cost += f" {elements.escape(quality_text(result))}"
        if shed := shed_text(result):
            st.markdown(f":red[:material/error: **{elements.escape(shed)}**] {cost}")
        else:
            st.markdown(f":green[:material/check_circle:] {cost}")
    elif result.status == "infeasible":
        where = where_text(result.diagnosis.problems if result.diagnosis else ())
        st.markdown(f":red[:material/error: **Infeasible**]{where}: the reasons are below")
    else:
        st.markdown(":orange[:material/help: **No schedule found**]: see below")
    return result


def details(result: Result | None) -> None:
    """Every fault where there are several, or why there is no schedule."""
    if len(faults := remarks.mistakes(state.draft())) > 1:
        elements.bullets(faults, "error", lead="Correct these to get a result.", most=20)
    elif result is not None and result.total_cost is None:
        outcome.failure(result)


def pin_board(result: Result | None) -> None:
    """The schedule, where a click pins a cell to the opposite state or frees it again."""
    if result is None or result.commitment is None:
        return
    running = result.commitment.to_numpy(dtype=bool)

    def toggle(unit: str, hour: int) -> None:
        written = state.draft().written or result.case
        pinned = any((pin.unit, pin.hour) == (unit, hour) for pin in written.pins)
        on = None if pinned else not running[result.case.unit_names.index(unit), hour - 1]
        state.edit(lambda case: whatif.pin_unit(case, unit, [hour], on=on))

    st.caption("Click a cell to pin it to the opposite state, and again to free it.")
    heatmap.draw(
        result.case, running, key="pin_board", power=result.power, on_click=toggle, paged=True
    )
