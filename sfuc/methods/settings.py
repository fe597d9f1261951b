"""The settings of a solve. Flags, widgets, links and lesson runs follow from these fields."""

import math
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any, NamedTuple

from sfuc.records import Reading, StartCharge
from sfuc.records.textbook import States, StepRule

READINGS: dict[Reading, str] = {"published": "Published", "exact": "Exact"}
START_CHARGES = {"full": "In full", "spread": "Spread", "none": "Not at all"}
_USUAL_CHARGE: dict[Reading, StartCharge] = {"published": "none", "exact": "full"}


class Setting(NamedTuple):
    """A setting that decides the result: one of ``choices``, or else a whole number from 1.

    ``most`` is what a shared server allows.
    """

    title: str
    help: str
    choices: dict[Any, str] | None = None
    most: int = 0


def _setting(default: Any, *about: Any, **more: Any) -> Any:
    return field(default=default, metadata={"setting": Setting(*about, **more)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What ``sfuc.solve`` hands to a method; ``ValueError`` where a value is unknown."""

    reading: Reading = _setting(
        "published",
        "Reading of the paper",
        "Published solves each hour in shares of units and rounds them up, which gives the paper's "
        "results. Exact finds each hour's true minimum in whole units, as (17) is printed.",
        READINGS,
    )
    start_charge: StartCharge | None = _setting(
        None,
        "Charge a start to its hour",
        "How the hour-based subproblem weighs a start: in full, as the exact reading does; spread "
        "over the minimum up time; or not at all, as the published reading does.",
        START_CHARGES,
    )
    blocks: int = _setting(
        10, "Blocks in each cost curve", "Straight pieces for each quadratic cost.", most=50
    )
    states: States = _setting(
        "auto",
        "States to try",
        "Dynamic programming tries every combination of units, or only the stacks of the priority "
        "list. Left to choose, it takes all of them where the case is small enough.",
        {"auto": "By size", "all": "All", "priority": "Priority order"},
    )
    paths: int = _setting(
        1024,
        "Paths kept each hour",
        "Dynamic programming goes on from this many of each hour's cheapest states.",
        most=4096,
    )
    step_rule: StepRule = _setting(
        "adaptive",
        "Step rule",
        "How Lagrangian relaxation moves a price. Adaptive steps follow the gap that is left. The "
        "book's are 0.01 for each MW short and 0.002 for each MW over. Shrinking ones are the "
        "book's, divided by the iteration's number.",
        {"adaptive": "Adaptive", "book": "The book's", "shrinking": "Shrinking"},
    )
    iterations: int = _setting(
        200, "Most iterations", "How often Lagrangian relaxation may set its prices.", most=1000
    )
    time_limit: float = 60.0
    gap: float | None = None

    def __post_init__(self) -> None:
        for name, setting in SETTINGS.items():
            value = getattr(self, name)
            if setting.choices and value not in (*setting.choices, getattr(Settings, name)):
                raise ValueError(f"{name} must be {' or '.join(setting.choices)}, not {value!r}")
        for name in ("paths", "iterations"):
            value, most = getattr(self, name), SETTINGS[name].most
            if not isinstance(value, Integral) or not 1 <= int(value) <= most:
                raise ValueError(f"{name} must be a whole number from 1 to {most}, not {value!r}")
        if not self.time_limit >= 0:
            raise ValueError(f"time_limit must be 0 seconds or more, not {self.time_limit!r}")
        if not 0 <= self.target < math.inf:
            raise ValueError(f"gap must be a fraction of 0 or more, not {self.gap!r}")
        if self.start_charge == _USUAL_CHARGE[self.reading]:  # so that equal settings are equal
            object.__setattr__(self, "start_charge", None)

    @property
    def charge(self) -> StartCharge:
        """``start_charge``, or the reading's own."""
        return self.start_charge or _USUAL_CHARGE[self.reading]

    @property
    def target(self) -> float:
        """``gap``, with its default filled in."""
        return 1e-6 if self.gap is None else self.gap


SETTINGS: dict[str, Setting] = {
    each.name: each.metadata["setting"] for each in fields(Settings) if each.metadata
}


def settings_from(**given: Any) -> Settings:
    """From arguments that may be ``None``. A start charge alone means the exact reading, which
    programs relied on before there was a choice."""
    given = {name: value for name, value in given.items() if value is not None}
    return Settings(**({"reading": "exact", **given} if "start_charge" in given else given))
