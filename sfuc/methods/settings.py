"""The settings of a solve, each with its default, its label and its help text.

The command line's flags, the dashboard's widgets, links and lesson runs are all derived from the
fields of ``Settings``.
"""

import math
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any, NamedTuple

from sfuc.records import Reading, StartCharge
from sfuc.records.textbook import States, StepRule

READINGS: dict[Reading, str] = {"published": "Published", "exact": "Exact"}
START_CHARGES = {"full": "In full", "spread": "Spread", "none": "Ignored"}
_DEFAULT_START_CHARGE: dict[Reading, StartCharge] = {"published": "none", "exact": "full"}
_DEFAULT_GAP = 1e-6


class Setting(NamedTuple):
    """How a setting is offered to the user: as a choice, or as a whole number from 1.

    Attributes:
        title: The label of its widget.
        help: The help text of its widget and of its flag.
        choices: The label of each value that it may take; ``None`` for a whole number.
        maximum: For a whole number, the largest value that a shared server allows.
    """

    title: str
    help: str
    choices: dict[Any, str] | None = None
    maximum: int = 0


def _setting(
    *, default: Any, title: str, help: str, choices: dict[Any, str] | None = None, maximum: int = 0
) -> Any:
    """A dataclass field that carries its ``Setting``."""
    return field(default=default, metadata={"setting": Setting(title, help, choices, maximum)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings that ``sfuc.solve`` passes to a method. The help texts below describe them.

    Raises:
        ValueError: If a value is unknown or out of range.
    """

    reading: Reading = _setting(
        default="published",
        title="Reading of the paper",
        help=(
            "Published solves each hour as an LP with fractional commitments and rounds them up, "
            "which gives the paper's results. Exact finds each hour's true minimum with every "
            "unit fully on or off, as (17) is printed."
        ),
        choices=READINGS,
    )
    start_charge: StartCharge | None = _setting(
        default=None,  # the reading decides
        title="Start-up cost in the hour-based subproblem",
        help=(
            "How the hour-based subproblem counts a start-up cost: in full, as the exact reading "
            "does; spread over the unit's minimum up time; or ignored, as in the published reading."
        ),
        choices=START_CHARGES,
    )
    blocks: int = _setting(
        default=10,
        title="Blocks in each cost curve",
        help="The number of linear segments that approximate each quadratic cost curve.",
        maximum=50,
    )
    states: States = _setting(
        default="auto",
        title="States to try",
        help=(
            "Dynamic programming tries either every combination of units, or only those that "
            "follow the priority list: the first unit, the first two, and so on. The automatic "
            "choice is every combination if the case is small enough."
        ),
        choices={"auto": "Automatic", "all": "All", "priority": "Priority order"},
    )
    paths: int = _setting(
        default=1024,
        title="Paths kept each hour",
        help="Dynamic programming continues from this many of each hour's cheapest states.",
        maximum=4096,
    )
    step_rule: StepRule = _setting(
        default="adaptive",
        title="Subgradient step size",
        help=(
            "How far Lagrangian relaxation moves a price. Adaptive steps are proportional to the "
            "remaining duality gap. The textbook's steps are 0.01 for each MW of shortfall and "
            "0.002 for each MW of surplus. Shrinking steps are the textbook's, divided by the "
            "number of the iteration."
        ),
        choices={"adaptive": "Adaptive", "book": "Textbook", "shrinking": "Shrinking"},
    )
    iterations: int = _setting(
        default=200,
        title="Iteration limit",
        help="The largest number of subgradient iterations in Lagrangian relaxation.",
        maximum=1000,
    )
    time_limit: float = 60.0  # seconds
    gap: float | None = None  # a search stops once it is proved within this fraction of optimal

    def __post_init__(self) -> None:
        self._check_choices()
        self._check_ranges()
        # Naming the reading's own start charge changes nothing, so such settings compare equal.
        if self.start_charge == _DEFAULT_START_CHARGE[self.reading]:
            object.__setattr__(self, "start_charge", None)

    def _check_choices(self) -> None:
        for name, setting in SETTINGS.items():
            value, default = getattr(self, name), getattr(Settings, name)
            if setting.choices and value not in (*setting.choices, default):
                raise ValueError(f"{name} must be {' or '.join(setting.choices)}, not {value!r}")

    def _check_ranges(self) -> None:
        # ``linearise`` checks ``blocks``, and allows more of them than a shared server does.
        for name in ("paths", "iterations"):
            value, maximum = getattr(self, name), SETTINGS[name].maximum
            if not isinstance(value, Integral) or not 1 <= int(value) <= maximum:
                raise ValueError(
                    f"{name} must be a whole number from 1 to {maximum}, not {value!r}"
                )
        if not self.time_limit >= 0:
            raise ValueError(f"time_limit must be 0 seconds or more, not {self.time_limit!r}")
        if not 0 <= self.target_gap < math.inf:
            raise ValueError(f"gap must be a fraction of 0 or more, not {self.gap!r}")

    @property
    def start_charge_in_effect(self) -> StartCharge:
        """``start_charge`` if it was given, and otherwise the reading's default."""
        return self.start_charge or _DEFAULT_START_CHARGE[self.reading]

    @property
    def target_gap(self) -> float:
        """``gap`` if it was given, and otherwise its default."""
        return _DEFAULT_GAP if self.gap is None else self.gap


# The fields of ``Settings`` that have a label and a help text, by name.
SETTINGS: dict[str, Setting] = {
    each.name: each.metadata["setting"] for each in fields(Settings) if each.metadata
}


def settings_from(**given: Any) -> Settings:
    """The ``Settings`` for these keyword arguments, in which ``None`` means the default.

    A ``start_charge`` without a ``reading`` selects the exact reading. Programs written for
    release 0.1.0, which had no other reading, rely on that.
    """
    given = {name: value for name, value in given.items() if value is not None}
    if "start_charge" in given:
        given.setdefault("reading", "exact")
    return Settings(**given)
