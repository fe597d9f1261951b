"""Named scenarios, kept and shown side by side."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sfuc.common.phrases import money
from sfuc.explain.prices import exact_prices
from sfuc.explain.result_summary import quality_text
from sfuc.figures.commitment import commitment_figure, unit_rows
from sfuc.formats.csv_files import frame_csv
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.what_if import answers
from sfuc.ui.widgets import ask_why, elements, heatmap, outcome, solving
from sfuc.whatif import Difference, difference
from sfuc.whatif.differences import tallies
from sfuc.workspace import Draft

_ACROSS = 3
_MOST_ROWS = 12
_STATUS = {"infeasible": "Infeasible", "unknown": "No schedule found"}
_FORMATS = {"Total cost": "dollar", "Change": "dollar", "Start costs": "dollar"}
_TALLIES = ("CO2 (t)", "Curtailed (MWh)", "Load shed (MWh)")
_FORMATS |= {"Peak price ($/MWh)": "%.2f"} | dict.fromkeys(_TALLIES, "%.1f")


def keep_form(key: str) -> None:
    """A name, and a button that keeps the current case under it."""
    with st.form(key, clear_on_submit=True, border=False):
        row = st.container(horizontal=True)
        row.text_input(
            "Scenario name",
            placeholder="Name the current case",
            label_visibility="collapsed",
            max_chars=60,
            key=f"{key}_name",
            width=280,
        )
        row.form_submit_button("Keep as a scenario", on_click=_keep, args=(f"{key}_name",))


def side_by_side() -> None:
    """The baseline and every scenario: a card for each, and a table of them all."""
    workspace = state.workspace()
    if not workspace.scenarios:
        st.info(
            "Change the case, then keep it under a name. Kept scenarios stand side by side here."
        )
        return
    entries = [(None, workspace.step.baseline), *workspace.scenarios.items()]
    first: Result | None = None
    rows, waiting = [], False
    for place, (name, draft) in enumerate(entries):
        if place % _ACROSS == 0:
            columns = st.columns(_ACROSS)
        with columns[place % _ACROSS].container(border=True, key=f"scenario_{place}"):
            _heading(name, draft, place)
            # One solve at a time, or eight MILPs would share the processors.
            if draft.case is None or waiting:
                st.caption("Waiting for its turn." if draft.case else "This case has faults.")
                continue
            key = f"scenario_{place}"
            first = first or solving.result(draft.case, key=key, **asdict(answers.options()))
            if not (answer := first and answers.settled(first, draft.case, key=f"{key}_settle")):
                waiting = True
                continue
            compared = name is not None and all(each.total_cost is not None for each in answer)
            found = difference(*answer) if compared else None
            _card(answer.result, found, place)
            if first and found and (note := answers.certainty(found, first, answer)):
                elements.text(note, "caption")
            rows.append(_row(name or "Baseline", answer.result, found))
    st.caption("▲ is on and ▼ is off where the baseline has the opposite.")
    if rows:
        table = pd.DataFrame(rows)
        elements.table(table, key="scenario_table", formats=_FORMATS)
        elements.download(
            "Table as CSV", lambda: frame_csv(table), "scenarios.csv", key="scenario_csv"
        )


def _keep(key: str) -> None:
    try:
        state.workspace().keep_scenario(st.session_state[key])
    except ValueError as error:
        state.notify(str(error))


def _heading(name: str | None, draft: Draft, place: int) -> None:
    workspace = state.workspace()
    title = f"**{elements.escape(name or 'Baseline')}**"
    if name is None or draft.name != workspace.step.baseline.name:
        title += f" :gray[{elements.escape(draft.name)}]"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(title, width="stretch")
        st.button(
            "Open",
            key=f"open_scenario_{place}",
            type="tertiary",
            disabled=draft.same_as(workspace.draft),
            on_click=workspace.edit,
            args=(draft,),
        )
        if name is not None:
            st.button(
                "Delete",
                key=f"delete_scenario_{name}",
                type="tertiary",
                on_click=workspace.delete_scenario,
                args=(name,),
            )


def _card(result: Result, found: Difference | None, place: int) -> None:
    if result.total_cost is None:
        solving.no_schedule(result, most=1)
        return
    outcome.shed_load(result)
    note = outcome.signed(found.cost_change) if found else quality_text(result)
    elements.metric("Total cost", money(result.total_cost), note)
    on = np.asarray(result.commitment, dtype=bool)
    before = found.before if found else on
    rows = sorted(unit_rows(result.case, on, marked=on != before, order="marked")[:_MOST_ROWS])
    key = f"scenario_cells_{place}"
    look: dict[str, Any] = {"before": before, "rows": rows, "selected": ask_why.asked(result, key)}
    chart = commitment_figure(result.case, on, **look, height=250)
    heatmap.clickable(chart, result.case, key, ask_why.asker(key))
    chart.layout.showlegend = False
    chart.layout.margin.t = 0
    elements.figure(chart, key=key, alt="Commitment against the baseline's")
    ask_why.answer(result, key, steps=result.lower_bound is None)
    if len(rows) < len(on):
        st.caption(f"{len(rows)} of {len(on):,} units, those that changed most among them.")


def _row(name: str, result: Result, found: Difference | None) -> dict[str, Any]:
    row: dict[str, Any] = {"Scenario": name, "Case": result.case.name}
    row["Status"] = _STATUS.get(result.status, result.status.capitalize())
    if result.verdict is None or result.total_cost is None:
        return row
    exact = exact_prices(result.case, result.stages[-1])
    amounts = zip(_TALLIES, tallies(result), strict=True)
    return row | {
        "Total cost": result.total_cost,
        "Change": found and found.cost_change,
        **{label: amount for label, amount in amounts if amount is not None},
        "Cells changed": found and found.switched_on + found.switched_off,
        "Start costs": float(result.verdict.start_cost.sum()),
        "Unit-hours on": int(np.asarray(result.commitment).sum()),
        "Peak price ($/MWh)": float(np.asarray(result.price if exact is None else exact).max()),
    }
