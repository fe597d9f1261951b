"""The state of a walk-through, in which a reader steps through the stages of one solve.

``Position`` is where the reader is: the stage, the replayed decision, the open tab and the question
under "Ask why". ``Walk`` joins a position to the case and the solver options. The user's own case
has one walk-through, which all pages share, and each lesson has another.
"""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from sfuc.case import Case
from sfuc.explain.components import ComponentKind, component_names
from sfuc.methods.options import Options
from sfuc.methods.table import METHODS, Method, base_method, flowchart_steps
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import binding, solving

# The labels of the tabs next to a stage's schedule.
DECISIONS = "Decisions"
ASK = "Ask why"
EQUATIONS = "Equations"
VIOLATIONS = "Violations"
TABS = (DECISIONS, ASK, EQUATIONS, VIOLATIONS)

_OWN_KEY = "steps"


class PinRequest(NamedTuple):
    """A request to solve ``case`` again with a unit forced on or off in one hour."""

    case: Case
    unit: str
    hour: int
    on: bool


@dataclass
class Position:
    """Where a reader is in a walk-through.

    It is kept apart from the widgets, because Streamlit drops their state between pages.

    Attributes:
        stage: The name of the step that is shown. An empty name means the first.
        moment: The number of the replayed decision, from 1; 0 shows the stage as a whole.
        tab: The open tab, one of ``TABS``.
        unit: The thermal unit that is asked about.
        hour: The hour that is asked about, counted from 1.
        component: The kind and name of what is asked about instead of the unit, if anything.
        pin_request: What "Force it on" or "Force it off" was last pressed for.
        replay_lengths: The number of decisions in each step, as far as it is known.
    """

    stage: str = ""
    moment: int = 0
    tab: str = DECISIONS
    unit: str = ""
    hour: int = 1
    component: tuple[ComponentKind, str] | None = None
    pin_request: PinRequest | None = None
    replay_lengths: dict[str, int] = field(default_factory=dict)

    def go(self, stage: str, moment: int | None = None) -> None:
        """Move to the named ``stage``. With a ``moment``, also open its replay at that decision."""
        self.stage = stage
        self.moment = moment or 0
        if moment is not None:
            self.tab = DECISIONS

    # The next two count from the position at the time of the click. A target that was fixed when
    # the button was drawn would lose the second of two quick clicks.
    def move_stage(self, steps: list[str], by: int) -> None:
        """Move ``by`` places along the named ``steps``, and stop at either end."""
        index = steps.index(self.stage) + by if self.stage in steps else 0
        self.go(steps[min(max(index, 0), len(steps) - 1)])

    def move_moment(self, by: int) -> None:
        """Move ``by`` decisions along the replay, and stop at either end."""
        last = self.replay_lengths.get(self.stage, 0)
        self.go(self.stage, min(max(self.moment + by, 0), last))

    def press_key(self, steps: list[str], direction: str) -> None:
        """Move by one decision during a replay, and otherwise by one of the named ``steps``.

        Args:
            steps: The steps of the flowchart.
            direction: "back", "forward", or "into", which goes forward but also starts a replay.
        """
        replay_shown = self.tab == DECISIONS
        replaying = replay_shown and self.moment > 0
        has_next = replay_shown and self.moment < self.replay_lengths.get(self.stage, 0)
        if direction == "back":
            if replaying:
                self.move_moment(-1)
            elif self.stage not in steps[:1]:
                self.move_stage(steps, -1)
        elif has_next and (replaying or direction == "into"):
            self.move_moment(1)
        elif self.stage not in steps[-1:]:
            self.move_stage(steps, 1)

    def ask(self, unit: str, hour: int) -> None:
        """Open "Ask why" for the named thermal ``unit`` in an ``hour``, counted from 1."""
        self.unit = unit
        self.component = None
        self.hour = hour
        self.tab = ASK

    def ask_component(self, kind: ComponentKind, name: str, hour: int) -> None:
        """Open "Ask why" for a component, which is named as in ``why_component``."""
        self.component = (kind, name)
        self.hour = hour
        self.tab = ASK

    @property
    def cell(self) -> tuple[str, int] | None:
        """The heatmap's cell (unit, hour) that is asked about; ``None`` for another component."""
        return None if self.component else (self.unit, self.hour)

    def bound(self, attribute: str, key: str) -> dict[str, Any]:
        """Arguments that make the widget with that ``key`` show and set the named ``attribute``."""
        return binding.bound(key, getattr(self, attribute), partial(setattr, self, attribute))


@dataclass(frozen=True)
class Walk:
    """A walk-through of one case.

    Attributes:
        case: The case that is solved.
        position: Where the reader is. It is corrected if it names something that the case lacks.
        key: The prefix of the keys of its solves.
        options: Solver options that override the user's. A lesson sets all of them.
    """

    case: Case
    position: Position
    key: str = _OWN_KEY
    options: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        position = self.position
        if position.unit not in self.case.unit_names:
            position.unit = self.case.unit_names[0]
        if position.component:
            kind, name = position.component
            if name not in component_names(self.case).get(kind, ()):
                position.component = None
        position.hour = min(position.hour, self.case.hours)

    @property
    def is_own(self) -> bool:
        """Whether the case is the user's own, so that the page may edit it and its settings."""
        return self.key == _OWN_KEY

    @property
    def settings(self) -> Options:
        """The options that its solves use."""
        return replace(state.options(), **self.options)

    @property
    def steps(self) -> dict[str, str]:
        """The steps of the flowchart in order, each with the name of the method that it is in."""
        return flowchart_steps(self.settings.method, self.case)

    @property
    def method(self) -> str:
        """The name of the base method, with which the flowchart begins."""
        return base_method(self.settings.method)

    def solve(self, purpose: str, case: Case | None = None, **changes: Any) -> Result | None:
        """Solve in the background, showing progress if that takes long.

        Args:
            purpose: A word that tells this solve apart from the others on the page.
            case: A variant to solve instead of the walk-through's case.
            **changes: Solver options to override, such as ``method="milp"``.

        Returns:
            The result, or ``None`` while it is being solved.
        """
        options = self.options | changes
        return solving.result(case or self.case, key=f"{self.key}_{purpose}", **options)


def own_walk(case: Case) -> Walk:
    """The walk-through of the user's current ``case``."""
    return Walk(case, st.session_state.setdefault("position", Position()))


def own_method() -> Method:
    """The base method of the one that the user has selected."""
    return METHODS[base_method(state.options().method)]
