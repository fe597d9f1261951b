"""Compare sfuc's results with the paper's: costs in Tables I and II, schedules in III and IV."""

import numpy as np
import pandas as pd
import streamlit as st

from sfuc.case import Case
from sfuc.case.samples import samples
from sfuc.checker import check
from sfuc.common.arrays import Floats
from sfuc.common.phrases import listing, money
from sfuc.figures.costs import published_figure
from sfuc.paper import PaperSystem, paper_system, paper_systems
from sfuc.result import Result
from sfuc.ui.compare import methods
from sfuc.ui.compare.methods import MethodCard
from sfuc.ui.widgets import ask_why, compact_table, elements, solving

_READINGS = {
    reading: MethodCard(
        title=f"SF {reading}",
        subtitle=subtitle,
        options={"method": "sf", "reading": reading, "start_charge": None},
    )
    for reading, subtitle in {"published": "hourly LP", "exact": "hourly MILP"}.items()
}
# The two readings take the place of SF's one card.
_CARDS = _READINGS | {name: card for name, card in methods.every_method().items() if name != "sf"}


def draw(current: Case | None) -> None:
    """Draw the comparison for one of the paper's systems: at first ``current``, if it is one."""
    system = _choose_system(current)
    results = methods.draw_cards(system.case, "paper", _CARDS)
    draw_costs(system, results)
    if system.printed is not None and results:
        _draw_printed_schedule(system, system.printed, results)
    _draw_readings()


def draw_costs(system: PaperSystem, results: dict[str, Result]) -> None:
    """Draw the published costs and times together with those computed here.

    Args:
        system: One of the paper's test systems.
        results: Results for it, by the name of a method or of a reading of the paper.
    """
    cards = methods.every_method() | _CARDS
    published = system.published.replace({"method": {"SF": "SF (paper)"}})
    computed = pd.DataFrame(
        [
            (f"sfuc {cards[name].title}", result.total_cost, result.seconds)
            for name, result in results.items()
        ],
        columns=["method", "total_cost", "seconds"],
    )
    left, right = st.columns([11, 10], gap="medium")
    with left:
        costs = dict(zip(computed["method"], computed["total_cost"], strict=True))
        chart = published_figure(published, costs, system.lower_bound, height=290)
        elements.figure(chart, key="published", alt="Published costs, and those computed now")
    with right:
        compact_table.draw(
            _costs_table(computed, published, system.lower_bound),
            key="tables",
            formats={"Cost": "$%,.0f", "Seconds": "%,.2f"},
            rows_in_view=7,
            row_height=compact_table.STANDARD_ROW,
        )
    with st.container(key="published_note"):
        elements.text(_source_note(published), "caption")


def _choose_system(current: Case | None) -> PaperSystem:
    systems = paper_systems()
    sample_of = {sample.name: sample for sample in samples()}
    current_system = paper_system(current) if current else None
    current_name = current_system.name if current_system else None
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.selectbox(
            "The paper's system",
            list(systems),
            index=list(systems).index(current_name) if current_name else 0,
            format_func=lambda name: sample_of[name].title,
            label_visibility="collapsed",
            key=f"system_{current_name}",  # so that opening another system resets the choice
            width=260,
        )
        bound = f"No schedule costs less than {money(systems[name].lower_bound)}."
        elements.text(f"{sample_of[name].description} {bound}", "caption")
    return systems[name]


def _costs_table(
    computed: pd.DataFrame, published: pd.DataFrame, lower_bound: float
) -> pd.DataFrame:
    notes = np.select(
        [published["below_optimum"], published["total_cost"] < lower_bound],
        ["✕ below the optimum", "optimal, within rounding"],
        default="reported",
    )
    rows = [
        *computed.assign(note="computed now").itertuples(index=False),
        *published.drop(columns="below_optimum").assign(note=notes).itertuples(index=False),
    ]
    table = pd.DataFrame(rows, columns=["Method", "Cost", "Seconds", "Note"])
    table = table.sort_values("Cost", kind="stable")
    # Most authors drop the cents. Doing the same makes equal costs look equal.
    return table.assign(Cost=np.floor(table["Cost"]))


def _source_note(published: pd.DataFrame) -> str:
    source = "Section IV-B" if len(published) == 1 else "Tables I and II"
    note = (
        f"Published costs and times are from the paper's {source}. "
        "Those times were measured on older computers."
    )
    if too_low := published["method"][published["below_optimum"]].tolist():
        note += f" No feasible schedule costs as little as is reported for {listing(too_low)}."
    return note


def _draw_printed_schedule(system: PaperSystem, power: Floats, results: dict[str, Result]) -> None:
    """Check the dispatch that the paper prints, and compare one of the results with it."""
    commitment = power > 0
    verdict = check(system.case, commitment, power)
    table = f"Table {system.table}"
    st.subheader(f"The schedule printed as {table}", anchor=False)
    left, right = st.columns([2, 1], gap="medium")
    with right.container(key="printed"):
        finding = "feasible" if verdict.passed else "infeasible"
        elements.text(
            f"The checker finds it {finding}, with a cost of {money(verdict.total_cost)}. "
            f"The paper reports {money(system.reported_cost, 0)}."
        )
        name = st.selectbox(
            "Compare it with", list(results), format_func=lambda name: _CARDS[name].title
        )
        title = f"Our {_CARDS[name].title} schedule"
        elements.text(
            methods.difference_text(
                results[name], title, commitment=commitment, cost=verdict.total_cost
            )
        )
    with left:
        ask_why.grid(
            results[name],
            key="printed_cells",
            before=commitment,
            change_labels=("On only in ours", f"On only in {table}"),
            only_marked=True,
        )


def _draw_readings() -> None:
    """Solve all of the paper's systems in both readings, and compare with its costs for SF."""
    st.subheader("Both readings on every system", anchor=False)
    titles = {sample.name: sample.title for sample in samples()}
    rows = []
    formats = {"The paper's SF": "$%,.0f"}
    for name, system in paper_systems().items():
        row: dict[str, object] = {"System": titles[name], "The paper's SF": system.reported_cost}
        for reading, card in _READINGS.items():
            result = solving.result(system.case, key=f"{name}_{reading}", **card.options)
            if result is None:
                return
            cost_column = f"{reading.capitalize()} reading"
            percent_column = f"{reading.capitalize()} vs. the paper"
            row[cost_column] = result.total_cost
            row[percent_column] = _percent_above(result.total_cost, system.reported_cost)
            formats |= {cost_column: "$%,.0f", percent_column: "%+.3f%%"}
        rows.append(row)
    elements.table(pd.DataFrame(rows), key="readings", formats=formats)
    st.caption(
        "The published reading was found by testing interpretations of the paper against its "
        "Table III. Nobody knows whether the authors ran it, and it does not reproduce Table IV "
        "exactly."
    )


def _percent_above(cost: float | None, reference: float) -> float | None:
    return None if cost is None else 100 * (cost / reference - 1)
