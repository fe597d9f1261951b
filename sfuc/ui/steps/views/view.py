"""The places on the stepping page that a stage can fill, and what it is given to fill them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import pandas as pd
import streamlit as st

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.explain.stages.base import Moment, Teller
from sfuc.explain.words import decimals_for
from sfuc.records import Stage
from sfuc.result import Result
from sfuc.ui.widgets import elements, heatmap, outcome
from sfuc.ui.widgets.walk import ASK, Walk

S = TypeVar("S", bound=Stage)


@dataclass(frozen=True)
class Scene(Generic[S]):
    """A stage at moment ``number`` of its replay; 0 is the stage as a whole."""

    walk: Walk
    words: Teller[S]
    number: int
    now: Moment

    @property
    def stage(self) -> S:
        """Its records."""
        return self.words.stage

    @property
    def result(self) -> Result:
        """The result that it belongs to."""
        return self.words.result

    @property
    def case(self) -> Case:
        """The case as the stage saw it."""
        return self.words.case

    @property
    def selected(self) -> tuple[str, int] | None:
        """The cell that is asked about, or else the one that the moment is about."""
        position = self.walk.position
        return position.cell if position.tab == ASK else self.now.cell

    @property
    def crowded(self) -> bool:
        """Whether the page has a row of controls more."""
        return len(self.case.units) > heatmap.SMALL_FLEET or not self.walk.own


def capacity(scene: Scene[S]) -> None:
    """The paper's Fig. 3."""
    st.caption("Click a cell above to ask why. Below, the paper's Fig. 3 after this stage.")
    stage, selected = scene.stage, scene.selected
    hour = scene.number if scene.words.hourly and scene.number else selected and selected[1]
    height = 165 if scene.crowded else 190
    beside = {"resources": stage.resources, "whole": scene.result.case}
    outcome.capacity(scene.case, stage.commitment, stage.power, hour=hour, height=height, **beside)


def working(table: pd.DataFrame | None, rows: int = 6) -> None:
    """A teller's table, of which so many rows show at once."""
    if table is not None:
        numbers = table.select_dtypes("float")
        formats = {name: f"%,.{decimals_for(name, numbers[name])}f" for name in numbers}
        height = 26 * min(len(table), rows) + 38
        elements.table(table, key="working", formats=formats, row_height=26, height=height)


@dataclass(frozen=True)
class View(Generic[S]):
    """``evidence`` goes under the moment's words; the rest around and on the schedule."""

    evidence: Callable[[Scene[S]], None] | None = None
    above: Callable[[Scene[S]], None] | None = None
    below: Callable[[Scene[S]], None] | None = capacity
    marks: Callable[[Scene[S]], dict[str, Bools]] = lambda scene: {}
