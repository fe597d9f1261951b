"""The answer to a case, with or without a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from sfuc.case import Case
from sfuc.checker import Verdict, check
from sfuc.common.arrays import Floats
from sfuc.records import Reading, Stage, StoragePlan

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
    """Why there is no schedule. Only where ``proved`` may the case be called infeasible.

    ``shedding_helps`` says that a schedule is known to exist once load may be shed.
    """

    proved: bool
    problems: tuple[Problem, ...]
    remedy: Remedy | None = None
    shedding_helps: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Where there is a schedule, it is the last stage's and ``verdict`` says that it passed.

    Otherwise the schedule's fields are ``None``, ``stages`` shows how far SF came, and
    ``diagnosis`` says why. The tables of plants, stores, buses and lines are ``None`` too where
    the case has no such thing.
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
    plan: StoragePlan | None = None
    drafted_for: Case | None = None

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

    @property
    def net_case(self) -> Case:
        """What the method's own stages saw: units on one bus, under the load that is left them."""
        return self.drafted_for or self.case

    def case_for(self, stage: Stage) -> Case:
        """The case that a stage worked on."""
        return self.case if stage.resources else self.net_case

    def check(self, stage: Stage) -> Verdict:
        """The checker's verdict on a stage, against the case that it worked on."""
        beside = stage.resources.tables if stage.resources else {}
        return check(self.case_for(stage), stage.commitment, stage.power, **beside)

    def _beside(self, name: str, kind: str, rows: Sequence[Any]) -> pd.DataFrame | None:
        if self.total_cost is None or not rows or not (resources := self.stages[-1].resources):
            return None
        index = pd.Index([row if isinstance(row, str) else row.name for row in rows], name=kind)
        hours = pd.RangeIndex(1, self.case.hours + 1, name="hour")
        values: Floats = getattr(resources, name)
        return pd.DataFrame(values, index, hours, copy=True)

    @property
    def renewable_power(self) -> pd.DataFrame | None:
        """Each plant's MW."""
        return self._beside("renewable_power", "plant", self.case.renewables)

    @property
    def curtailed(self) -> pd.DataFrame | None:
        """The MW that each plant could have given, and did not."""
        taken = self.renewable_power
        return None if taken is None else (self.case.on_offer() - taken).clip(lower=0.0)

    @property
    def charge(self) -> pd.DataFrame | None:
        """The MW that each store takes from the grid."""
        return self._beside("charge", "store", self.case.storage)

    @property
    def discharge(self) -> pd.DataFrame | None:
        """The MW that each store gives the grid."""
        return self._beside("discharge", "store", self.case.storage)

    @property
    def energy(self) -> pd.DataFrame | None:
        """The MWh in each store at each hour's end."""
        return self._beside("energy", "store", self.case.storage)

    @property
    def shed(self) -> pd.DataFrame | None:
        """The MW of demand not served at each bus, where that is allowed."""
        allowed = self.case.shedding_cost is not None
        return self._beside("shed", "bus", self.case.bus_names if allowed else ())

    @property
    def flows(self) -> pd.DataFrame | None:
        """Each line's MW, from its ``from_bus`` to its ``to_bus``."""
        return self._beside("flows", "line", self.case.lines)

    @property
    def bus_prices(self) -> pd.DataFrame | None:
        """The marginal price at each bus of a network, $/MWh."""
        return self._beside("bus_prices", "bus", self.case.bus_names if self.case.lines else ())

    @property
    def emissions(self) -> pd.Series | None:
        """Tonnes of CO2 in each hour, where any unit has a ``co2_rate``."""
        if self.price is None or self.verdict is None or self.verdict.emissions is None:
            return None
        return pd.Series(self.verdict.emissions.sum(axis=0), self.price.index, name="emissions")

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
            **self._wider_keys(),
        }

    def _wider_keys(self) -> dict[str, Any]:
        def by_name(name: str) -> dict[str, list[float]]:
            table = getattr(self, name)
            return (
                {}
                if table is None
                else dict(zip(table.index, table.to_numpy().tolist(), strict=True))
            )

        keys: dict[str, Any] = {
            name: by_name(name) for name in ("renewable_power", "shed", "flows", "bus_prices")
        }
        parts = {name: by_name(name) for name in ("charge", "discharge", "energy")}
        keys["storage"] = {s: {name: parts[name][s] for name in parts} for s in parts["charge"]}
        keys["emissions"] = None if self.emissions is None else self.emissions.tolist()
        return {key: value for key, value in keys.items() if value}
