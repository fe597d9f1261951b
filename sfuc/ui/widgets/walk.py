"""Where a reader stands in a walk through a solve, and what is being walked through."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from sfuc.case import Case
from sfuc.explain.beside import Kind, subjects
from sfuc.methods.options import Options
from sfuc.methods.table import METHODS, Method, quick_and_firm, steps_around
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import binding, solving

DECISIONS, ASK, *_ = TABS = ("Decisions", "Ask why", "Equations", "Broken rules")
OWN_KEY = "steps"  # the walk through the user's own case


@dataclass
class Position:
    """Kept apart from the widgets, whose state Streamlit drops between pages."""

    stage: str = ""  # the first
    moment: int = 0
    tab: str = DECISIONS
    unit: str = ""
    hour: int = 1
    beside: tuple[Kind, str] | None = None  # what is asked about in place of the unit
    forced: object = None  # the question that "Force it" was pressed for

    def go(self, stage: str, moment: int | None = None) -> None:
        """Move to a stage, or with ``moment`` to one of its decisions."""
        self.stage, self.moment = stage, moment or 0
        self.tab = self.tab if moment is None else DECISIONS

    # These two count from where the reader is at the click, or quick clicks would be lost.
    def turn(self, steps: list[str], by: int) -> None:
        """Move so many stages along ``steps``."""
        place = steps.index(self.stage) + by if self.stage in steps else 0
        self.go(steps[min(max(place, 0), len(steps) - 1)])

    def advance(self, by: int) -> None:
        """Move so many decisions along. The page holds it to the stage's last."""
        self.go(self.stage, max(self.moment + by, 0))

    def ask(self, unit: str, hour: int) -> None:
        """Ask about a cell."""
        self.unit, self.hour, self.tab, self.beside = unit, hour, ASK, None

    def ask_beside(self, kind: Kind, name: str, hour: int) -> None:
        """Ask about a store, a plant, or the load shed at a bus."""
        self.beside, self.hour, self.tab = (kind, name), hour, ASK

    @property
    def cell(self) -> tuple[str, int] | None:
        """The unit and hour that are asked about, unless something else is."""
        return None if self.beside else (self.unit, self.hour)

    def bound(self, name: str, key: str) -> dict[str, Any]:
        """Arguments that keep a widget and the attribute of that name in step."""
        return binding.bound(key, getattr(self, name), partial(setattr, self, name))


@dataclass(frozen=True)
class Walk:
    """A case to step through. A lesson fixes ``options``; the user's own case has none."""

    case: Case
    position: Position
    key: str = OWN_KEY
    options: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.position.unit not in self.case.unit_names:
            self.position.unit = self.case.unit_names[0]
        if (asked := self.position.beside) and asked[1] not in subjects(self.case).get(
            asked[0], ()
        ):
            self.position.beside = None
        self.position.hour = min(self.position.hour, self.case.hours)

    @property
    def own(self) -> bool:
        """Whether this is the user's case, which the page may then change."""
        return self.key == OWN_KEY

    @property
    def settings(self) -> Options:
        """The options that its solves use."""
        return replace(state.options(), **self.options)

    @property
    def steps(self) -> dict[str, str]:
        """The flowchart of the chosen method: each step, with the method that has it."""
        return steps_around(self.settings.method, self.case)

    @property
    def method(self) -> str:
        """The method with which the flowchart begins."""
        return next(iter(self.steps.values()))

    def solve(self, purpose: str, case: Case | None = None, **changes: Any) -> Result | None:
        """The result for this case or a variant; ``None`` while it is being solved."""
        options = self.options | changes
        return solving.result(case or self.case, key=f"{self.key}_{purpose}", **options)


def own_walk(case: Case) -> Walk:
    """The walk through the user's case, which all pages share."""
    return Walk(case, st.session_state.setdefault("position", Position()))


def own_method() -> Method:
    """The method that this walk goes through."""
    return METHODS[quick_and_firm(state.options().method)[0]]
