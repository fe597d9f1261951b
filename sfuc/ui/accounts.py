"""The Results page's parts: the headline, costs, checks and downloads."""

from functools import partial

import streamlit as st

from sfuc.explain import accounts
from sfuc.figures.costs import stage_cost_figure, unit_cost_figure
from sfuc.io import export
from sfuc.phrases import money
from sfuc.report import html_report
from sfuc.result import Result
from sfuc.ui import show


def headline(result: Result) -> None:
    """The cost with what is proved about it, and the checker's verdict."""
    cost = accounts.verdict_of(result).total_cost
    show.metric("Total cost", money(cost), accounts.quality_text(result))
    show.metric("Checker", "Passed", "every rule is kept", help=accounts.verdict_text(result))
    show.metric("Solved in", f"{result.seconds:.2f} s", help=accounts.FIRST_TIMES)


def downloads(result: Result) -> None:
    """Every file that a result can become."""
    name = result.case.name or "result"
    show.download("Report (HTML)", lambda: html_report(result), f"{name}.html", key="get_report")
    files = {"Workbook": ("xlsx", export.result_workbook), "JSON": ("json", export.result_json)}
    for label, (ending, write) in files.items():
        show.download(label, partial(write, result), f"{name} result.{ending}", key=f"get_{ending}")
    for table in export.RESULT_TABLES:
        make = partial(export.result_csv, result, table)
        label = f"{table.capitalize()} (CSV)"
        show.download(label, make, f"{name} {table}.csv", key=f"get_{table}")


def costs(result: Result) -> None:
    """Cost by stage, by kind and by unit."""
    stages, units = st.columns(2, gap="medium")
    with stages:
        st.markdown("**After each stage**")
        show.figure(stage_cost_figure(result, height=230), key="stage_costs", alt="Cost by stage")
        formats = {"Cost": "dollar", "Change": "dollar"}
        show.table(accounts.cost_by_stage(result), key="by_stage", formats=formats)
    with units:
        st.markdown("**By unit and by kind**")
        show.figure(unit_cost_figure(result, height=230), key="unit_costs", alt="Cost by unit")
        formats = {"Cost": "dollar", "Share": "%.2f%%"}
        show.table(accounts.cost_by_kind(result), key="by_kind", formats=formats)
    table = accounts.cost_by_unit(result)
    formats = dict.fromkeys(table.columns[3:], "dollar") | {"MWh": "%,.0f"}
    show.table(table, key="by_unit", formats=formats)


def checks(result: Result) -> None:
    """The checker's verdict, the solver's notices, and the hours owed past the horizon."""
    show.text(accounts.verdict_text(result), "success")
    for notice in result.notices:
        show.text(notice, "info")
    st.markdown("**Hours still owed after the last hour**")
    owed = accounts.hours_owed(result)
    if owed.empty:
        st.markdown("None: every unit has served its minimum up or down time.")
        return
    st.markdown("The horizon cuts these minimum times short, so the next schedule inherits them.")
    show.table(owed, key="owed", width=480)
