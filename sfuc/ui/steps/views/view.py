"""``View`` lists what a kind of stage adds to the page, and ``Scene`` is what it draws from.

The parts that several views share are here too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

import pandas as pd
import streamlit as st

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.explain.display import decimals_for
from sfuc.explain.stages.base import Moment, StageExplainer
from sfuc.records import Stage
from sfuc.result import Result
from sfuc.ui.widgets import buttons, compact_table, heatmap, outcome
from sfuc.ui.widgets.walk import ASK, Walk

S = TypeVar("S", bound=Stage)


@dataclass(frozen=True)
class Scene(Generic[S]):
    """A stage at one point of its replay.

    Attributes:
        walk: The walk-through that shows it.
        explainer: The stage's explainer.
        number: The number of the replayed decision or hour, from 1; 0 is the stage as a whole.
        moment: The text and the commitment at that point.
    """

    walk: Walk
    explainer: StageExplainer[S]
    number: int
    moment: Moment

    @property
    def stage(self) -> S:
        """The stage's record."""
        return self.explainer.stage

    @property
    def result(self) -> Result:
        """The result that the stage belongs to."""
        return self.explainer.result

    @property
    def case(self) -> Case:
        """The case that the stage worked on, which may have only the thermal units."""
        return self.explainer.case

    @property
    def replaying(self) -> bool:
        """Whether one decision is shown, and not the stage as a whole."""
        return self.number > 0

    @property
    def selected(self) -> tuple[str, int] | None:
        """The (unit, hour) to outline: the one that is asked about, or else the decision's."""
        position = self.walk.position
        return position.cell if position.tab == ASK else self.moment.cell

    @property
    def has_extra_controls(self) -> bool:
        """Whether a large fleet's filter, or a lesson's buttons, take a row from the figures."""
        return len(self.case.units) > heatmap.SMALL_FLEET or not self.walk.is_own


def draw_capacity(scene: Scene[S]) -> None:
    """Draw the paper's Fig. 3 for the stage: available output against demand plus reserve."""
    st.caption("Click a cell above to ask why. Below is the paper's Fig. 3 after this stage.")
    hour = None
    if scene.explainer.hourly and scene.replaying:
        hour = scene.number
    elif scene.selected:
        _, hour = scene.selected
    outcome.capacity(
        scene.case,
        scene.stage.commitment,
        scene.stage.power,
        hour=hour,
        height=165 if scene.has_extra_controls else 190,
        resources=scene.stage.resources,
        whole=scene.result.case,
    )


def draw_calculation(table: pd.DataFrame | None, *, rows_in_view: int = 6) -> None:
    """Draw a ``table`` of a stage's calculation, if any, with that many rows in view."""
    if table is None:
        return
    numbers = table.select_dtypes("float")
    formats = {name: f"%,.{decimals_for(name, numbers[name])}f" for name in numbers}
    compact_table.draw(table, key="working", formats=formats, rows_in_view=rows_in_view)


def draw_skip_button(scene: Scene[S], label: str, number: int) -> None:
    """Draw a button with that ``label``, which moves the replay to the decision ``number``."""
    buttons.button(
        label,
        icon=":material/skip_next:",
        type="tertiary",
        on_click=partial(scene.walk.position.go, scene.stage.name, number),
    )


@dataclass(frozen=True)
class View(Generic[S]):
    """The functions that draw what is particular to one kind of stage.

    Attributes:
        details: Draws under the text of the "Decisions" tab.
        above: Draws above the heatmap.
        below: Draws below the heatmap.
        marks: Returns further unit-hours to mark on the heatmap, (units, hours), by legend text.
    """

    details: Callable[[Scene[S]], None] | None = None
    above: Callable[[Scene[S]], None] | None = None
    below: Callable[[Scene[S]], None] | None = draw_capacity
    marks: Callable[[Scene[S]], dict[str, Bools]] = lambda scene: {}
