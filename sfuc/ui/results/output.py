"""The "Output and prices" tab: the stacked output, the capacity chart and the marginal price."""

import streamlit as st

from sfuc.figures.output import dispatch_figure, result_price_figure
from sfuc.figures.supply import has_non_thermal_supply
from sfuc.result import Result
from sfuc.ui.widgets import elements, outcome

_CAPACITY_PX = 215
_CAPACITY_WITH_GAP_PX = 220  # the price chart takes the rest of the output chart's height


def draw(result: Result) -> None:
    """Draw the three charts of ``result``."""
    case, stage = result.case, result.stages[-1]
    is_grouped = has_non_thermal_supply(case) or any(unit.fuel for unit in case.units)
    height = 385 if case.units_only else 435  # pixels; other components lengthen the legends
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**Output by source**" if is_grouped else "**Output by unit**")
        chart = dispatch_figure(case, stage.power, resources=stage.resources, height=height)
        elements.figure(chart, key="dispatch", alt="Output, stacked by hour")
    with right, st.container(gap="xsmall"):
        st.markdown(outcome.CAPACITY_HEADING)
        outcome.final_capacity(result, height=_CAPACITY_PX)
        heading = "Marginal price and state of charge" if case.storage else "Marginal price"
        st.markdown(f"**{heading}**")
        chart = result_price_figure(result, height=height - _CAPACITY_WITH_GAP_PX)
        elements.figure(chart, key="price", alt="Price by hour")
