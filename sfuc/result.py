"""The answer to a case, with or without a schedule."""

from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from sfuc.case import Case
from sfuc.case.fields import RESULTS, TABLES
from sfuc.checker import Verdict, check
from sfuc.records import Reading, Stage, StoragePlan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Problem:
    """One reason why there is no schedule."""

    message: str
    hours: tuple[int, ...] = ()  # counted from 1
    units: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()  # the checker's names for the constraints involved
    mw: float = 0.0  # the largest shortfall, surplus or overload


@dataclass(frozen=True)
class Remedy:
    """A change of demand and reserve with which a schedule exists."""

    message: str
    demand_change: tuple[float, ...]  # MW to add in each hour
    reserve_change: tuple[float, ...]  # MW to add in each hour
    smallest: bool  # whether no smaller total change can do it


@dataclass(frozen=True)
class Diagnosis:
    """Why there is no schedule."""

    proved: bool  # only then may the case be called infeasible
    problems: tuple[Problem, ...]
    remedy: Remedy | None = None
    shedding_helps: bool = False  # a schedule is known to exist once load may be shed


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What ``solve`` returns. A schedule is the last stage's, and has passed the checker.

    Where there is no schedule, the attributes from ``total_cost`` to ``verdict`` are ``None``. So
    is the table of any component that the case does not have.

    Attributes:
        case: The case that was solved.
        method: The method's name.
        status: ``optimal`` if the cost is proved within the gap that was asked for, else
            ``feasible``. With no schedule: ``infeasible`` if that is proved, else ``unknown``.
        seconds: How long the solve took.
        stages: Each step's schedule and decisions, as far as the method came.
        total_cost: $, on the true cost curves.
        lower_bound: $ below which no schedule can cost, where the method proves one.
        commitment: 1 where a unit is on, (units, hours).
        power: MW, (units, hours).
        price: The marginal price of energy in $/MWh, by hour.
        verdict: The checker's findings, with the costs by unit and hour.
        used_milp_fallback: Whether only the whole-horizon MILP found a schedule.
        diagnosis: Why there is no schedule.
        notices: What a user should know about this solve, in words.
        plan: The storage plan, where the case has renewables, storage or load shedding.
        drafted_for: See ``net_case``.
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
        """The optimality gap: the fraction by which the cost can at most exceed the optimum."""
        if self.total_cost is None or self.lower_bound is None:
            return None
        return (self.total_cost - self.lower_bound) / max(abs(self.lower_bound), 1e-9)

    @property
    def problems(self) -> list[str]:
        """The diagnosis in words; empty where there is a schedule."""
        if self.diagnosis is None:
            return []
        messages = [problem.message for problem in self.diagnosis.problems]
        if self.diagnosis.remedy:
            messages.append(self.diagnosis.remedy.message)
        return messages

    def stage(self, name: str) -> Stage:
        """The stage of that ``name``, or ``KeyError`` if it did not run."""
        return {stage.name: stage for stage in self.stages}[name]

    @property
    def net_case(self) -> Case:
        """What the method's own stages solved: the thermal units on one bus, under the net load."""
        return self.drafted_for or self.case

    def case_for(self, stage: Stage) -> Case:
        """The case that ``stage`` worked on: the whole case, or ``net_case``."""
        return self.case if stage.resources else self.net_case

    def check(self, stage: Stage) -> Verdict:
        """The checker's verdict on ``stage``, against the case that it worked on."""
        tables = stage.resources.tables if stage.resources else {}
        return check(self.case_for(stage), stage.commitment, stage.power, **tables)

    def table(self, name: str) -> pd.DataFrame | None:
        """One component's result table, with a labelled row for each member and a column an hour.

        Args:
            name: One of ``case.result_tables()``, such as ``charge``. The properties below give
                each one's unit.

        Returns:
            A copy of the table; ``None`` if there is no schedule or no such component.
        """
        spec = RESULTS[name]
        if self.total_cost is None or spec not in self.case.result_tables():
            return None
        resources = self.stages[-1].resources
        if resources is None:
            return None
        if name == "curtailed":
            values = (self.case.renewable_availability() - resources.renewable_power).clip(0.0)
        else:
            values = resources.table(name)
        rows = pd.Index(self.case.row_names(spec.rows), name=TABLES[spec.rows].label)
        hours = pd.RangeIndex(1, self.case.hours + 1, name="hour")
        return pd.DataFrame(values, rows, hours, copy=True)

    @property
    def renewable_power(self) -> pd.DataFrame | None:
        """Each renewable plant's output in MW."""
        return self.table("renewable_power")

    @property
    def curtailed(self) -> pd.DataFrame | None:
        """The MW that were available from each renewable plant and not used."""
        return self.table("curtailed")

    @property
    def charge(self) -> pd.DataFrame | None:
        """The MW that each storage unit draws from the grid."""
        return self.table("charge")

    @property
    def discharge(self) -> pd.DataFrame | None:
        """The MW that each storage unit gives to the grid."""
        return self.table("discharge")

    @property
    def energy(self) -> pd.DataFrame | None:
        """Each storage unit's state of charge in MWh, at the end of each hour."""
        return self.table("energy")

    @property
    def shed(self) -> pd.DataFrame | None:
        """The MW of demand not served at each bus, where that is allowed."""
        return self.table("shed")

    @property
    def flows(self) -> pd.DataFrame | None:
        """Each line's flow in MW, from its ``from_bus`` to its ``to_bus``."""
        return self.table("flows")

    @property
    def bus_prices(self) -> pd.DataFrame | None:
        """The locational marginal price (LMP) at each bus of a network, in $/MWh."""
        return self.table("bus_prices")

    @property
    def emissions(self) -> pd.Series | None:
        """Tonnes of CO2 in each hour, where any unit has a ``co2_rate``."""
        if self.price is None or self.verdict is None or self.verdict.emissions is None:
            return None
        return pd.Series(self.verdict.emissions.sum(axis=0), self.price.index, name="emissions")

    def to_dict(self) -> dict[str, Any]:
        """What ``sfuc solve --json`` prints."""
        content = {
            "format": 1,
            "status": self.status,
            "method": self.method,
            "reading": self.reading,
            "seconds": self.seconds,
            "total_cost": self.total_cost,
            "lower_bound": self.lower_bound,
            "units": list(self.case.unit_names),
            "commitment": _as_lists(self.commitment),
            "power": _as_lists(self.power),
            "price": _as_lists(self.price),
            "stages": [
                {"name": stage.name, "commitment": stage.commitment.astype(int).tolist()}
                for stage in self.stages
            ],
            "used_milp_fallback": self.used_milp_fallback,
            "problems": self.problems,
            "notices": list(self.notices),
            **self._component_keys(),
        }
        if self.emissions is not None:
            content["emissions"] = self.emissions.tolist()
        return content

    def _component_keys(self) -> dict[str, Any]:
        """``{table: {row: hourly values}}``, or ``{group: {row: {table: hourly values}}}``."""
        keys: dict[str, Any] = {}
        for spec in self.case.result_tables():
            table = self.table(spec.name)
            if table is None or not spec.in_json:
                continue
            for row, values in zip(table.index, table.to_numpy().tolist(), strict=True):
                if spec.json_group:
                    keys.setdefault(spec.json_group, {}).setdefault(row, {})[spec.name] = values
                else:
                    keys.setdefault(spec.name, {})[row] = values
        return keys


def _as_lists(table: pd.DataFrame | pd.Series | None) -> list[Any] | None:
    return None if table is None else table.to_numpy().tolist()
