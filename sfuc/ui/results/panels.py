"""The Results page's parts: the headline, table, charts, costs, checks and downloads."""

from functools import partial
from typing import Any

import streamlit as st

from sfuc.common.phrases import CENT, money
from sfuc.explain import congestion, result_summary
from sfuc.explain.prices import exact_prices
from sfuc.explain.words import decimals_for
from sfuc.figures.costs import stage_cost_figure, unit_cost_figure
from sfuc.figures.layers import has_supplies
from sfuc.figures.output import dispatch_figure, result_price_figure
from sfuc.formats.csv_files import frame_csv, result_csv
from sfuc.formats.frames import result_tables, table_title
from sfuc.formats.result_json import result_json
from sfuc.formats.workbook import result_workbook
from sfuc.methods.table import METHODS, quick_and_firm
from sfuc.report import html_report
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import components, elements, network, outcome, solving

_MOST_COPIED = 100_000  # cells; they travel to the browser with every drawing of the page
_MOST_COLUMNS = 400
_MOST_UNASKED = 200_000  # cells; beyond this a refinement holds a core for its whole time limit


def headline(result: Result) -> None:
    """The cost with what is proved about it, and the checker's verdict."""
    cost = result_summary.verdict_of(result).total_cost
    elements.metric("Total cost", money(cost), result_summary.quality_text(result))
    elements.metric(
        "Checker", "Passed", "every rule is kept", help=result_summary.verdict_text(result)
    )
    for total in result_summary.totals(result):
        elements.metric(*total)
    elements.metric("Solved in", f"{result.seconds:.2f} s", help=result_summary.FIRST_TIMES)


def cheaper(result: Result) -> None:
    """What refinement would save, once that is known. The page does not wait for it."""
    case, firm = result.case, quick_and_firm(result.method)[1]
    if firm == result.method:
        return
    title, use = METHODS[firm].title, partial(state.set_options, method=firm)
    if len(case.units) * case.hours > _MOST_UNASKED:
        st.button(f"{title} may be cheaper: try it", type="tertiary", on_click=use)
        return
    label = "Looking for a cheaper schedule"
    better = solving.result(case, key="cheaper", label=label, wait=False, method=firm)
    if better is None or better.total_cost is None or result.total_cost is None:
        return
    if (saving := result.total_cost - better.total_cost) < CENT:
        st.caption(f"{title} finds nothing cheaper.")
        return
    share = f" ({saving / abs(result.total_cost):.2%})" if result.total_cost else ""
    text = elements.escape(f"{title} is {money(saving)} cheaper{share}: show it")
    st.button(text, icon=":material/savings:", key="use_cheaper", on_click=use)


def by_hour(result: Result) -> None:
    """The textbook's table, with a button that copies it for a spreadsheet."""
    table = result_summary.by_hour(result)
    with st.container(horizontal=True, vertical_alignment="center"):
        note = result_summary.table_key(result)
        if exact_prices(result.case, result.stages[-1]) is not None:
            note += (
                " The dispatch is on straight blocks; the exact price is that of the true curves."
            )
        elements.text(note, "caption")
        if table.size <= _MOST_COPIED:
            data = {"label": "Copy for a spreadsheet", "text": frame_csv(table, "\t").decode()}
            components.mount(
                "copy", "<button></button>", styled=True, key="copy", data=data, width="content"
            )
        name = f"{result.case.name} schedule.csv"
        elements.download("CSV", lambda: frame_csv(table), name, key="get_schedule")
    shown = table.iloc[:, :_MOST_COLUMNS]
    columns: dict[str, Any] = {"Hour": st.column_config.TextColumn(pinned=True, width=52)}
    for name in shown.columns[1:]:
        decimals = decimals_for(name, shown[name])
        width = 20 + max(map(elements.text_width, (name, f"{shown[name].max():,.{decimals}f}")))
        columns[name] = st.column_config.NumberColumn(
            format=f"%,.{decimals}f", width=min(width, 200)
        )
    height = 38 + 26 * min(len(table), 15)
    elements.table(shown, key="by_hour", column_config=columns, row_height=26, height=height)
    if hidden := table.shape[1] - shown.shape[1]:
        st.caption(f"The last {hidden:,} units are not shown here. The CSV file has them all.")


def output(result: Result) -> None:
    """The stacked output, beside Fig. 3 and the price."""
    case, last = result.case, result.stages[-1]
    by_unit = not has_supplies(case) and not any(unit.fuel for unit in case.units)
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**What each unit makes**" if by_unit else "**What meets the load**")
        height = 385 if case.units_only else 435
        chart = dispatch_figure(case, last.power, resources=last.resources, height=height)
        elements.figure(chart, key="dispatch", alt="Output, stacked by hour")
    with right, st.container(gap="xsmall"):
        who = "they" if by_unit else "the units"
        st.markdown(f"**How closely {who} cover the need** (the paper's Fig. 3)")
        outcome.final_capacity(result, height=215)
        st.markdown(f"**The marginal price{', and stored energy' * bool(case.storage)}**")
        chart = result_price_figure(result, height=height - 220)
        elements.figure(chart, key="price", alt="Price by hour")


def lines(result: Result) -> None:
    """The network, and the lines that are ever full."""
    case, last = result.case, result.stages[-1]
    network.draw(case, last, "network")
    if exact_prices(case, last) is not None:
        st.caption("These prices are those of the straight blocks. Refined uses the true curves.")
    if len(full := congestion.full_lines(case, last)):
        st.markdown("**Full lines**, with the units held on or off as they are")
        elements.table(full, key="full_lines", formats={congestion.WORTH: "%,.2f"})


def report(result: Result) -> None:
    """The button for the report."""
    name = f"{result.case.name or 'result'}.html"
    elements.download("Report", lambda: html_report(result), name, key="get_report")


def downloads(result: Result) -> None:
    """Every other file that a result can become."""
    name = result.case.name or "result"
    files = {"Workbook": ("xlsx", result_workbook), "JSON": ("json", result_json)}
    for label, (ending, write) in files.items():
        elements.download(
            label, partial(write, result), f"{name} result.{ending}", key=f"get_{ending}"
        )
    for table in result_tables(result):
        make = partial(result_csv, result, table)
        label = f"{table_title(table)} (CSV)"
        elements.download(label, make, f"{name} {table}.csv", key=f"get_{table}")


def costs(result: Result) -> None:
    """Cost by stage, by kind and by unit."""
    stages, units = st.columns(2, gap="medium")
    with stages:
        st.markdown("**After each stage**")
        elements.figure(
            stage_cost_figure(result, height=230), key="stage_costs", alt="Cost by stage"
        )
        formats = {"Cost": "dollar", "Change": "dollar"}
        elements.table(result_summary.cost_by_stage(result), key="by_stage", formats=formats)
        if not result.case.units_only:
            st.caption(result_summary.SEES_KEY)
    with units:
        st.markdown("**By unit and by kind**")
        elements.figure(unit_cost_figure(result, height=230), key="unit_costs", alt="Cost by unit")
        formats = {"Cost": "dollar", "Share": "%.2f%%"}
        elements.table(result_summary.cost_by_kind(result), key="by_kind", formats=formats)
    if len(table := result_summary.cost_beside_units(result)):
        formats = dict.fromkeys(table.columns[2:], "%,.1f") | {"Cost": "dollar"}
        elements.table(table, key="beside_units", formats=formats)
    table = result_summary.cost_by_unit(result)
    formats = dict.fromkeys(table.columns[3:], "dollar") | {"MWh": "%,.0f", "CO2 (t)": "%,.1f"}
    elements.table(table, key="by_unit", formats=formats)


def checks(result: Result) -> None:
    """The checker's verdict, the solver's notices, and the hours owed past the horizon."""
    elements.text(result_summary.verdict_text(result), "success")
    for notice in result.notices:
        elements.text(notice, "info")
    st.markdown("**Hours still owed after the last hour**")
    owed = result_summary.hours_owed(result)
    if owed.empty:
        st.markdown("None: every unit has served its minimum up or down time.")
        return
    st.markdown("The horizon cuts these minimum times short, so the next schedule inherits them.")
    elements.table(owed, key="owed", width=480)
