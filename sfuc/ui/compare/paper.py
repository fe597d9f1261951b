"""Results computed now, beside the paper's Tables I to IV."""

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
from sfuc.ui.widgets import ask_why, elements, solving

_ENTRIES = methods.READINGS | {
    name: e for name, e in methods.every_method().items() if name != "sf"
}


def draw(current: Case | None) -> None:
    """One of the paper's systems: at first the current case, if that is one."""
    systems, about = paper_systems(), {sample.name: sample for sample in samples()}
    same = paper_system(current) if current else None
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.selectbox(
            "The paper's system",
            list(systems),
            index=list(systems).index(same.name) if same else 0,
            format_func=lambda name: about[name].title,
            label_visibility="collapsed",
            key=f"system_{same and same.name}",
            width=260,
        )
        system = systems[name]
        bound = f"No schedule costs less than {money(system.lower_bound)}."
        elements.text(f"{about[name].description} {bound}", "caption")
    results = methods.cards(system.case, "paper", _ENTRIES)
    costs(system, results)
    if system.printed is not None and results:
        _printed(system, system.printed, results)
    _readings({about[name].title: each for name, each in systems.items()})


def costs(system: PaperSystem, results: dict[str, Result]) -> None:
    """The published costs and times, among those of the results."""
    titles = {name: entry.title for name, entry in (methods.every_method() | _ENTRIES).items()}
    published = system.published.replace({"method": {"SF": "SF (paper)"}})
    ours = pd.DataFrame(
        [(f"sfuc {titles[m]}", r.total_cost, r.seconds) for m, r in results.items()],
        columns=["method", "total_cost", "seconds"],
    )
    chart, table = st.columns([11, 10], gap="medium")
    with chart:
        found = dict(zip(ours["method"], ours["total_cost"], strict=True))
        figure = published_figure(published, found, system.lower_bound, height=290)
        elements.figure(figure, key="published", alt="Published costs beside those computed now")
    notes = np.select(
        [published["below_optimum"], published["total_cost"] < system.lower_bound],
        ["✕ below the optimum", "optimal, within rounding"],
        "reported",
    )
    rows = [*ours.assign(note="computed now").itertuples(index=False)]
    rows += published.drop(columns="below_optimum").assign(note=notes).itertuples(index=False)
    frame = pd.DataFrame(rows, columns=["Method", "Cost", "Seconds", "Note"])
    with table:
        formats = {"Cost": "$%,.0f", "Seconds": "%,.2f"}
        # Our cents are cut off, as most authors' are, so that equal costs read as equal.
        frame = frame.sort_values("Cost", kind="stable").assign(Cost=np.floor(frame["Cost"]))
        elements.table(frame, key="tables", formats=formats, height=35 * len(rows[:7]) + 38)
    where = "Section IV-B" if len(published) == 1 else "Tables I and II"
    text = f"Published costs and times are from the paper's {where}, on computers of their day."
    if below := published["method"][published["below_optimum"]].tolist():
        text += f" No legal schedule of this case costs as little as reported for {listing(below)}."
    with st.container(key="published_note"):
        elements.text(text, "caption")


def _printed(system: PaperSystem, power: Floats, results: dict[str, Result]) -> None:
    on = power > 0
    verdict = check(system.case, on, power)
    name = f"Table {system.table}"
    st.subheader(f"The schedule printed as {name}", anchor=False)
    chart, words = st.columns([2, 1], gap="medium")
    with words.container(key="printed"):
        found = "passes" if verdict.passed else "refuses"
        elements.text(
            f"The checker {found} it, and prices it at {money(verdict.total_cost)}. "
            f"The paper reports {money(system.claim, 0)}."
        )
        method = st.selectbox("Set against", list(results), format_func=lambda m: _ENTRIES[m].title)
        ours, title = np.asarray(results[method].commitment, dtype=bool), _ENTRIES[method].title
        change = (results[method].total_cost or 0.0) - verdict.total_cost
        elements.text(
            methods.difference_text(system.case, on, ours, change, f"Our {title} schedule")
        )
    with chart:
        labels = ("On only in ours", f"On only in {name}")
        ask_why.grid(
            results[method], key="printed_cells", before=on, change_labels=labels, only_marked=True
        )


def _readings(systems: dict[str, PaperSystem]) -> None:
    st.subheader("Both readings on every system", anchor=False)
    rows = []
    for title, system in systems.items():
        row: dict[str, object] = {"System": title, "The paper's SF": system.claim}
        for name, entry in methods.READINGS.items():
            found = solving.result(system.case, key=f"{system.name}_{name}", **entry.options)
            if found is None:
                return
            cost = found.total_cost
            row[f"{name.capitalize()} reading"] = cost
            row[f"{name.capitalize()} against it"] = cost and 100 * (cost / system.claim - 1)
        rows.append(row)
    table = pd.DataFrame(rows)
    formats = {c: "%+.3f%%" if c.endswith(" it") else "$%,.0f" for c in table.columns[1:]}
    elements.table(table, key="readings", formats=formats)
    st.caption(
        "The published reading was found by trying readings against Table III. Nobody knows "
        "whether the authors ran it, and it does not give the cells of Table IV."
    )
