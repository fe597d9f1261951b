"""The "Scenarios" tab: cases that the user has kept by name, each compared with its baseline."""

from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.case import Case
from sfuc.common.phrases import money
from sfuc.explain.prices import exact_prices
from sfuc.explain.result_summary import quality_text
from sfuc.figures.commitment import commitment_figure, unit_rows
from sfuc.formats.csv_files import frame_csv
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.what_if import comparison, method_choice
from sfuc.ui.widgets import ask_why, buttons, elements, heatmap, outcome, solving
from sfuc.whatif import Difference, difference
from sfuc.whatif.differences import schedule_totals
from sfuc.whatif.paired_solve import ResultPair
from sfuc.workspace import Draft
from sfuc.workspace.history import Scenario

_CARDS_PER_ROW = 3
_MAX_UNITS_ON_CARD = 12
_MAX_NAME_LENGTH = 60  # characters
_COLUMN_FORMATS = {
    "Total cost": "dollar",
    "Change": "dollar",
    "CO2 (t)": "%.1f",
    "Curtailed (MWh)": "%.1f",
    "Load shed (MWh)": "%.1f",
    "Start-up costs": "dollar",
    "Peak price ($/MWh)": "%.2f",
}
# The CSV file has the headings of release 0.2.0, which users' scripts may read.
_CSV_HEADINGS = {"Unit-hours changed": "Cells changed", "Start-up costs": "Start costs"}


class _ScenarioCard(NamedTuple):
    """A baseline or one scenario."""

    position: int  # among the cards, counted from 0
    name: str
    scenario: Scenario
    baseline_name: str = ""  # of the card with which it is compared; empty for a baseline

    @property
    def draft(self) -> Draft:
        return self.scenario.draft

    @property
    def is_baseline(self) -> bool:
        return not self.baseline_name

    @property
    def key(self) -> str:
        return f"scenario_{self.position}"


def keep_form(key: str) -> None:
    """Draw the form, with that ``key``, that keeps the current case as a named scenario."""
    name_key = f"{key}_name"
    with st.form(key, clear_on_submit=True, border=False), st.container(horizontal=True):
        st.text_input(
            "Scenario name",
            placeholder="Name the current case",
            label_visibility="collapsed",
            max_chars=_MAX_NAME_LENGTH,
            key=name_key,
            width=280,
        )
        st.form_submit_button("Keep as a scenario", on_click=_keep_scenario, args=(name_key,))


def draw() -> None:
    """Draw a card for each baseline and each scenario, and a table that compares them."""
    workspace = state.workspace()
    if deleted := workspace.step.deleted:
        elements.text(f"{deleted.name} was deleted. Undo, at the top, brings it back.", "caption")
    if not workspace.scenarios:
        st.info(
            "Change the case, then keep it under a name. "
            "The scenarios that you keep are compared side by side here."
        )
        return
    cards = _cards(workspace.scenarios)
    rows = _draw_cards(cards)
    st.caption("▲ marks a unit that is on where its baseline has it off, and ▼ the reverse.")
    if rows:
        table = pd.DataFrame(rows.values())
        if sum(card.is_baseline for card in cards) > 1:
            table["Compared with"] = [cards[position].baseline_name for position in rows]
        elements.table(table, key="scenario_table", formats=_COLUMN_FORMATS)
        for_file = table.rename(columns=_CSV_HEADINGS)
        elements.download(
            "Table as CSV", lambda: frame_csv(for_file), "scenarios.csv", key="scenario_csv"
        )


def _cards(scenarios: dict[str, Scenario]) -> list[_ScenarioCard]:
    """Each baseline, followed by the scenarios that were kept against it."""
    baselines: list[Draft] = []
    for scenario in scenarios.values():
        if not any(map(scenario.baseline.same_as, baselines)):
            baselines.append(scenario.baseline)
    cards: list[_ScenarioCard] = []
    for number, baseline in enumerate(baselines, 1):
        title = f"Baseline {number}" if len(baselines) > 1 else "Baseline"
        cards.append(_ScenarioCard(len(cards), title, Scenario(draft=baseline, baseline=baseline)))
        for name, scenario in scenarios.items():
            if scenario.baseline.same_as(baseline):
                cards.append(_ScenarioCard(len(cards), name, scenario, baseline_name=title))
    return cards


def _draw_cards(cards: list[_ScenarioCard]) -> dict[int, dict[str, Any]]:
    """Solve and draw the cards, and return a row of the table for each solved one, by position.

    They are solved one at a time, so that several MILPs do not compete for the processors.
    """
    rows = {}
    baseline: Result | None = None
    a_solve_is_running = False
    for card in cards:
        if card.is_baseline:  # which begins a new row of cards
            columns, baseline = _grid_columns(), None
        with next(columns).container(border=True, key=card.key):
            _card_heading(card)
            case = card.draft.case
            if case is None:
                st.caption("This case has invalid data.")
                continue
            if a_solve_is_running:
                st.caption("Waiting to be solved.")
                continue
            if baseline is None:
                baseline = _solve_baseline(case, card.key)
            pair = None
            if baseline is not None:
                pair = comparison.solve_pair(baseline, case, key=f"{card.key}_pair")
            if baseline is None or pair is None:
                a_solve_is_running = True
                continue
            change = _change_from_baseline(card, pair)
            _card_body(card, pair.result, change)
            if change is not None and (text := comparison.reliability_text(change, pair, baseline)):
                elements.text(text, "caption")
            rows[card.position] = _table_row(card.name, pair.result, change)
    return rows


def _grid_columns() -> Iterator[DeltaGenerator]:
    """Columns without end. A new row of them is added to the page when the last is used up."""
    while True:
        yield from st.columns(_CARDS_PER_ROW)


def _solve_baseline(case: Case, key: str) -> Result | None:
    return solving.result(case, key=key, **asdict(method_choice.final_options()))


def _change_from_baseline(card: _ScenarioCard, pair: ResultPair) -> Difference | None:
    if card.is_baseline or pair.baseline.total_cost is None or pair.result.total_cost is None:
        return None
    return difference(pair.baseline, pair.result)


def _keep_scenario(name_key: str) -> None:
    try:
        state.workspace().keep_scenario(st.session_state[name_key])
    except ValueError as error:
        state.notify(str(error))


def _card_heading(card: _ScenarioCard) -> None:
    workspace = state.workspace()
    title = f"**{elements.escape(card.name)}**"
    if card.is_baseline or card.draft.name != card.scenario.baseline.name:
        title += f" :gray[{elements.escape(card.draft.name)}]"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(title, width="stretch")
        buttons.button(
            "Open",
            key=f"open_scenario_{card.position}",
            type="tertiary",
            disabled=card.draft.same_as(workspace.draft),
            on_click=partial(workspace.open_scenario, card.scenario),
        )
        if not card.is_baseline:
            buttons.button(
                "Delete",
                key=f"delete_scenario_{card.name}",
                type="tertiary",
                on_click=partial(workspace.delete_scenario, card.name),
            )


def _card_body(card: _ScenarioCard, result: Result, change: Difference | None) -> None:
    if result.total_cost is None:
        solving.no_schedule(result, most=1)
        return
    outcome.shed_load(result)
    note = quality_text(result) if change is None else outcome.signed_money(change.cost_change)
    elements.metric("Total cost", money(result.total_cost), note)
    _commitment(result, change, key=f"scenario_cells_{card.position}")


def _commitment(result: Result, change: Difference | None, *, key: str) -> None:
    """A small heatmap. Of a large fleet, it shows the units that changed the most."""
    case = result.case
    on = np.asarray(result.commitment, dtype=bool)
    before = on if change is None else change.before
    most_changed_first = unit_rows(case, on, marked=on != before, order="marked")
    rows = sorted(most_changed_first[:_MAX_UNITS_ON_CARD])
    chart = commitment_figure(
        case, on, before=before, rows=rows, selected=ask_why.asked(result, key), height=250
    )
    heatmap.clickable(chart, case, key, ask_why.asker(key))
    chart.layout.showlegend = False
    chart.layout.margin.t = 0
    elements.figure(chart, key=key, alt="Commitment compared with the baseline's")
    ask_why.answer(result, key, steps=result.lower_bound is None)
    if len(rows) < len(on):
        st.caption(f"{len(rows)} of {len(on):,} units are shown. Those that changed have priority.")


def _table_row(name: str, result: Result, change: Difference | None) -> dict[str, Any]:
    status = "No schedule found" if result.status == "unknown" else result.status.capitalize()
    row: dict[str, Any] = {"Scenario": name, "Case": result.case.name, "Status": status}
    if result.verdict is None or result.total_cost is None:
        return row

    row["Total cost"] = result.total_cost
    row["Change"] = None if change is None else change.cost_change
    totals = schedule_totals(result)
    amounts = {
        "CO2 (t)": totals.emissions,
        "Curtailed (MWh)": totals.curtailed,
        "Load shed (MWh)": totals.shed,
    }
    row |= {heading: amount for heading, amount in amounts.items() if amount is not None}
    row["Unit-hours changed"] = None if change is None else change.switched_on + change.switched_off
    row["Start-up costs"] = float(result.verdict.start_cost.sum())
    row["Unit-hours on"] = int(np.asarray(result.commitment).sum())
    exact = exact_prices(result.case, result.stages[-1])
    row["Peak price ($/MWh)"] = float(np.asarray(result.price if exact is None else exact).max())
    return row
