"""The "Costs" tab: the cost after each stage, and by kind, by component and by thermal unit."""

import streamlit as st

from sfuc.explain import result_summary
from sfuc.figures.costs import stage_cost_figure, unit_cost_figure
from sfuc.result import Result
from sfuc.ui.widgets import elements

_CHART_PX = 230


def draw(result: Result) -> None:
    """Draw the charts and tables of the costs of ``result``."""
    left, right = st.columns(2, gap="medium")
    with left:
        _by_stage(result)
    with right:
        _by_kind(result)
    _by_component(result)
    _by_unit(result)


def _by_stage(result: Result) -> None:
    st.markdown("**Cost after each stage**")
    chart = stage_cost_figure(result, height=_CHART_PX)
    elements.figure(chart, key="stage_costs", alt="Cost by stage")
    formats = {"Cost": "dollar", "Change": "dollar"}
    elements.table(result_summary.cost_by_stage(result), key="by_stage", formats=formats)
    if not result.case.units_only:
        st.caption(result_summary.SCOPE_KEY)


def _by_kind(result: Result) -> None:
    st.markdown("**Cost by unit and by kind**")
    chart = unit_cost_figure(result, height=_CHART_PX)
    elements.figure(chart, key="unit_costs", alt="Cost by unit")
    formats = {"Cost": "dollar", "Share": "%.2f%%"}
    elements.table(result_summary.cost_by_kind(result), key="by_kind", formats=formats)


def _by_component(result: Result) -> None:
    table = result_summary.cost_by_component(result)
    if table.empty:
        return
    energy_columns = table.columns.drop(["Name", "Kind", "Cost"])
    formats = dict.fromkeys(energy_columns, "%,.1f") | {"Cost": "dollar"}
    elements.table(table, key="by_component", formats=formats)


def _by_unit(result: Result) -> None:
    table = result_summary.cost_by_unit(result)
    amounts = table.columns.drop(["Unit", "Hours on"])
    formats = dict.fromkeys(amounts, "dollar") | {"MWh": "%,.0f", "CO2 (t)": "%,.1f"}
    elements.table(table, key="by_unit", formats=formats)
