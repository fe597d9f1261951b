"""The first step, which has no schedule yet: cost curves and their blocks."""

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.common.phrases import money
from sfuc.components.linearise import linearise
from sfuc.explain.decisions import blocks_text
from sfuc.figures.blocks import blocks_figure
from sfuc.methods.table import guide_to
from sfuc.records import Blocks
from sfuc.result import Result
from sfuc.ui.steps import equations
from sfuc.ui.widgets import elements, settings
from sfuc.ui.widgets.walk import Walk


def draw(walk: Walk, result: Result | None, left: DeltaGenerator, right: DeltaGenerator) -> None:
    """Fig. 1 for one unit. It needs no result, so the slider stays while a large case is solved."""
    case, position = walk.case, walk.position
    blocks = linearise(case, walk.settings.blocks)
    with left:
        chart = blocks_figure(case, blocks, position.unit, height=440)
        elements.figure(chart, key="curve", alt=f"The cost curve of {position.unit} and its blocks")
    with right:
        pieces, formulas = st.tabs(["Blocks", "Equations"])
    with formulas:
        equations.draw(guide_to("linearise"))
    with pieces:
        unit, number = st.columns([2, 3])
        unit.selectbox("Unit", case.unit_names, **position.bound("unit", "curve_unit"))
        if walk.own:
            with number:
                settings.choose("blocks", "steps_blocks")
        with st.container(key="moment_text"):
            elements.text(blocks_text(case, blocks, position.unit))
        if result is not None and result.total_cost is not None:
            elements.text(f"With these blocks SF ends at {money(result.total_cost)}.", "caption")
        table = _table(blocks, case.unit_names.index(position.unit))
        formats = {"From, MW": "%.1f", "To, MW": "%.1f", "Slope, $/MWh": "%.3f"}
        if len(table):
            height = 35 * min(len(table), 4) + 38
            elements.table(table, key="blocks", formats=formats, height=height)


def _table(blocks: Blocks, j: int) -> pd.DataFrame:
    pieces = int(blocks.count[j])
    return pd.DataFrame(
        {
            "Block": np.arange(1, pieces + 1),
            "From, MW": blocks.edges[j, :pieces],
            "To, MW": blocks.edges[j, 1 : pieces + 1],
            "Slope, $/MWh": blocks.slopes[j, :pieces],
        }
    )
