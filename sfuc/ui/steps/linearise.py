"""The "Linearise" step: one unit's cost curve and the blocks that approximate it (Fig. 1)."""

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.common.phrases import money
from sfuc.components.linearise import linearise
from sfuc.explain.blocks import blocks_text
from sfuc.figures.blocks import blocks_figure
from sfuc.methods.table import guide_to
from sfuc.records import Blocks
from sfuc.result import Result
from sfuc.ui.steps import equations
from sfuc.ui.widgets import compact_table, elements, settings
from sfuc.ui.widgets.walk import EQUATIONS, Walk


def draw(walk: Walk, result: Result | None, left: DeltaGenerator, right: DeltaGenerator) -> None:
    """Draw the step. It needs no result, so its slider stays in view while a case is solved.

    Args:
        walk: Its position names the unit to show.
        result: The base method's result, whose cost is quoted; ``None`` while it is being solved.
        left: The column for the figure.
        right: The column for the text.
    """
    case, position = walk.case, walk.position
    blocks = linearise(case, walk.settings.blocks)
    with left:
        chart = blocks_figure(case, blocks, position.unit, height=440)
        elements.figure(chart, key="curve", alt=f"The cost curve of {position.unit} and its blocks")
    with right:
        st.container(key="stage_summary").markdown(guide_to("linearise").summary)
        blocks_tab, equations_tab = st.tabs(["Blocks", EQUATIONS])
    with equations_tab:
        equations.draw(guide_to("linearise"))
    with blocks_tab:
        unit_column, count_column = st.columns([2, 3])
        unit_column.selectbox("Unit", case.unit_names, **position.bound("unit", "curve_unit"))
        if walk.is_own:
            with count_column:
                settings.choose("blocks", "steps_blocks")
        with st.container(key="moment_text"):
            elements.text(blocks_text(case, blocks, position.unit))
        if result is not None and result.total_cost is not None:
            cost = money(result.total_cost)
            elements.text(f"With these blocks, SF's final schedule costs {cost}.", "caption")
        _draw_blocks_table(blocks, case.unit_names.index(position.unit))


def _draw_blocks_table(blocks: Blocks, j: int) -> None:
    count = int(blocks.count[j])
    if not count:  # the unit's output is fixed
        return
    table = {
        "Block": np.arange(1, count + 1),
        "From (MW)": blocks.edges[j, :count],
        "To (MW)": blocks.edges[j, 1 : count + 1],
        "Incremental cost ($/MWh)": blocks.slopes[j, :count],
    }
    compact_table.draw(
        pd.DataFrame(table),
        key="blocks",
        formats={"From (MW)": "%.1f", "To (MW)": "%.1f", "Incremental cost ($/MWh)": "%.3f"},
        rows_in_view=4,
        row_height=compact_table.STANDARD_ROW,
    )
