"""The Results page's parts: the headline, costs, checks and downloads."""

from functools import partial

import streamlit as st

from sfuc.common.phrases import money
from sfuc.explain import result_summary
from sfuc.figures.costs import stage_cost_figure, unit_cost_figure
from sfuc.formats.csv_files import result_csv
from sfuc.formats.frames import RESULT_TABLES
from sfuc.formats.result_json import result_json
from sfuc.formats.workbook import result_workbook
from sfuc.report import html_report
from sfuc.result import Result
from sfuc.ui.widgets import elements


def headline(result: Result) -> None:
    """The cost with what is proved about it, and the checker's verdict."""
    cost = result_summary.verdict_of(result).total_cost
    elements.metric("Total cost", money(cost), result_summary.quality_text(result))
    elements.metric(
        "Checker", "Passed", "every rule is kept", help=result_summary.verdict_text(result)
    )
    elements.metric("Solved in", f"{result.seconds:.2f} s", help=result_summary.FIRST_TIMES)


def downloads(result: Result) -> None:
    """Every file that a result can become."""
    name = result.case.name or "result"
    elements.download(
        "Report (HTML)", lambda: html_report(result), f"{name}.html", key="get_report"
    )
    files = {"Workbook": ("xlsx", result_workbook), "JSON": ("json", result_json)}
    for label, (ending, write) in files.items():
        elements.download(
            label, partial(write, result), f"{name} result.{ending}", key=f"get_{ending}"
        )
    for table in RESULT_TABLES:
        make = partial(result_csv, result, table)
        label = f"{table.capitalize()} (CSV)"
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
    with units:
        st.markdown("**By unit and by kind**")
        elements.figure(unit_cost_figure(result, height=230), key="unit_costs", alt="Cost by unit")
        formats = {"Cost": "dollar", "Share": "%.2f%%"}
        elements.table(result_summary.cost_by_kind(result), key="by_kind", formats=formats)
    table = result_summary.cost_by_unit(result)
    formats = dict.fromkeys(table.columns[3:], "dollar") | {"MWh": "%,.0f"}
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
