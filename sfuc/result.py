"""The answer to a case, with or without a schedule."""

from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from sfuc.case import Case
from sfuc.checker import Verdict
from sfuc.records import Reading, Stage

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Problem:
    """One reason why there is no schedule. ``rules`` are the checker's names for them."""

    message: str
    hours: tuple[int, ...] = ()
    units: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    mw: float = 0.0


@dataclass(frozen=True)
class Remedy:
    """MW to add to each hour's demand and reserve so that a schedule exists.

    ``smallest`` is true where no smaller total change can do it.
    """

    message: str
    demand_change: tuple[float, ...]
    reserve_change: tuple[float, ...]
    smallest: bool


@dataclass(frozen=True)
class Diagnosis:
    """Why there is no schedule. Only where ``proved`` may the case be called infeasible."""

    proved: bool
    problems: tuple[Problem, ...]
    remedy: Remedy | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Where there is a schedule, it is the last stage's and ``verdict`` says that it passed.

    Otherwise the schedule's fields are ``None``, ``stages`` shows how far SF came, and
    ``diagnosis`` says why.
    """

    case: Case
    method: str
    status: Status
    seconds: float
    stages: tuple[Stage, ...]
    total_cost: float | None = None
    lower_bound: float | None = None
    commitment: pd.DataFrame | None = None
    power: pd.DataFrame | None = None
    price: pd.Series | None = None
    verdict: Verdict | None = None
    used_milp_fallback: bool = False
    diagnosis: Diagnosis | None = None
    notices: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Result({self.method!r}, {self.status!r}, total_cost={self.total_cost})"

    @property
    def reading(self) -> Reading | None:
        """How SF's stages read the paper; ``None`` where they did not run."""
        return self.stages[0].reading if self.stages else None

    @property
    def gap(self) -> float | None:
        """The fraction by which the cost can at most lie above the best possible."""
        if self.total_cost is None or self.lower_bound is None:
            return None
        return (self.total_cost - self.lower_bound) / max(abs(self.lower_bound), 1e-9)

    @property
    def problems(self) -> list[str]:
        """The diagnosis in words; empty where there is a schedule."""
        if self.diagnosis is None:
            return []
        remedy = [self.diagnosis.remedy.message] if self.diagnosis.remedy else []
        return [problem.message for problem in self.diagnosis.problems] + remedy

    def stage(self, name: str) -> Stage:
        """The stage of that name, or ``KeyError`` if it did not run."""
        return {stage.name: stage for stage in self.stages}[name]

    def to_dict(self) -> dict[str, Any]:
        """What ``sfuc solve --json`` prints."""
        tables = {"commitment": self.commitment, "power": self.power, "price": self.price}
        return {
            "format": 1,
            "status": self.status,
            "method": self.method,
            "reading": self.reading,
            "seconds": self.seconds,
            "total_cost": self.total_cost,
            "lower_bound": self.lower_bound,
            "units": list(self.case.unit_names),
            **{key: None if t is None else t.to_numpy().tolist() for key, t in tables.items()},
            "stages": [
                {"name": stage.name, "commitment": stage.commitment.astype(int).tolist()}
                for stage in self.stages
            ],
            "used_milp_fallback": self.used_milp_fallback,
            "problems": self.problems,
            "notices": list(self.notices),
        }
