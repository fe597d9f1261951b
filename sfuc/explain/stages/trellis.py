"""Explain forward dynamic programming (DP), and where it loses a cheaper schedule.

A state is a set of running units. The trellis has a column for each hour, which lists the states
reached, cheapest first. A ``place`` is an index into such a column. Hours count from 1.
"""

import numpy as np
import pandas as pd

from sfuc.checker import check
from sfuc.common.arrays import Bools
from sfuc.common.phrases import CENT, count, money
from sfuc.explain.locks import case_lock_text
from sfuc.explain.stages.base import Moment, StageExplainer, UnitHour
from sfuc.explain.violations import time_violations, violation_text
from sfuc.explain.wording import changes_between, changes_text, more_or_less, on_or_off, sentences
from sfuc.records import Stage
from sfuc.records.textbook import Trellis
from sfuc.result import Result

MAX_STATE_DIGITS = 16  # with more units than this, a state is named by how many are on


def state_name(on: Bools) -> str:
    """Name the state ``on``, (units,), with a digit for each unit, such as ``0110``."""
    if len(on) > MAX_STATE_DIGITS:
        return count(int(on.sum()), "unit")
    return "".join("1" if unit_is_on else "0" for unit_is_on in on)


class TrellisExplainer(StageExplainer[Trellis]):
    """Replays the trellis hour by hour."""

    hourly = True

    def outline(self) -> str:
        stage, columns = self.stage, self.stage.columns
        if stage.every_state:
            states = f"all {len(stage.states):,} states"
        else:
            states = f"{count(len(stage.states), 'state')} from the priority list"
        reached = sum(len(column.state) for column in columns)
        dropped = sum(len(column.state) - column.kept for column in columns[:-1])
        return sentences(
            f"Dynamic programming considers {states}, and reaches {count(reached, 'node')} of the "
            f"trellis in {count(self.case.hours, 'hour')}.",
            f"The limit on saved paths drops {dropped:,} of them." if dropped else "",
            f"The cheapest path costs {money(columns[-1].total[0])}.",
        )

    def moment(self, number: int) -> Moment:
        return Moment(self._hour_text(number), self.stage.commitment_to(number), decided=number)

    def reason(self, at: UnitHour) -> tuple[str, int]:
        locked = case_lock_text(self.case, at.j, at.k)
        if locked:
            return locked, at.hour
        place = self.stage.places(self.case.hours)[at.k]
        text = sentences(
            f"The cheapest path passes through the state {self._state_at(at.hour, place)} in this "
            f"hour, at a cumulative cost of {money(self.stage.columns[at.k].total[place])}.",
            self._opposite_state_text(at, place),
        )
        return text, at.hour

    def table(self) -> pd.DataFrame:
        """The cheapest path, with a row for each hour."""
        path = enumerate(self.stage.places(self.case.hours), 1)
        return pd.DataFrame({"Hour": hour} | self._table_row(hour, place) for hour, place in path)

    def states_table(self, hour: int, most: int = 100) -> pd.DataFrame:
        """The ``most`` cheapest states of an ``hour``, with their predecessors and costs in $."""
        places = range(min(len(self.stage.columns[hour - 1].state), most))
        table = pd.DataFrame(self._table_row(hour, place) for place in places)
        table.insert(1, "From", [self._previous_state(hour, place) for place in places])
        return table

    def why_missed(self, better: Result) -> str:
        """Say where the trellis drops the schedule of ``better``; empty unless that is cheaper."""
        cost = better.total_cost or np.inf
        saving = (self.result.total_cost or 0.0) - cost
        if saving < CENT:
            return ""
        lead = f"A schedule exists that costs {money(cost)}, which is {more_or_less(-saving)}."
        for hour in range(1, self.case.hours + 1):
            dropped = self._why_dropped(better.stages[-1], hour)
            if dropped:
                return f"{lead} {dropped}"
        return (
            f"{lead} Its path survives in the trellis, which costs each hour on the blocks and "
            "without ramp limits. The difference arises only in the dispatch."
        )

    def _why_dropped(self, better: Stage, hour: int) -> str:
        """Why the better schedule's path ends in this hour; empty if it survives."""
        column, on = self.stage.columns[hour - 1], better.commitment[:, hour - 1]
        its_state = f"In hour {hour} its state is {state_name(on)}"
        matches = np.flatnonzero((self.stage.units_on(column.state, hour) == on).all(axis=1))
        if not len(matches):
            return f"{its_state}, which the trellis does not try there."
        place = matches[0]
        saved_path = self.stage.commitment_to(hour, place)
        better_path = better.commitment & (np.arange(self.case.hours) < hour)
        if (saved_path != better_path).any():
            changes = changes_text(changes_between(self.case, saved_path, better_path), most=2)
            later_hours = better.commitment & ~better_path
            return sentences(
                f"{its_state}, reached for {money(self._cumulative_cost(better, hour))}.",
                f"The trellis reaches that state for {money(column.total[place])}, and so drops "
                f"this path, in which {changes}.",
                self._why_saved_path_is_worse(saved_path | later_hours),
            )
        if place >= column.kept and hour < self.case.hours:
            kept = count(column.kept, "path")
            return f"{its_state}, which ranks {place + 1:,}, and the trellis keeps only {kept}."
        return ""

    def _cumulative_cost(self, schedule: Stage, hour: int) -> float:
        verdict = check(self.case, schedule.commitment, schedule.power)
        hourly = (verdict.running_cost + verdict.start_cost + verdict.shutdown_cost).sum(axis=0)
        return hourly.cumsum()[hour - 1]

    def _why_saved_path_is_worse(self, continued: Bools) -> str:
        """``continued`` is the saved path, followed by the better schedule's later hours."""
        violations = time_violations(self.case, continued)
        if violations:
            violation = violation_text(self.case, violations[0])
            return f"But the path that it saves cannot continue in the same way. {violation}"
        return (
            "But a state does not record how long units have been off, or their outputs, and "
            "later costs depend on those."
        )

    def _hour_text(self, hour: int) -> str:
        column = self.stage.columns[hour - 1]
        if self._out_of_time(hour):
            parts = [f"Time ran out, so only one state is tried in hour {hour}."]
        elif column.serves:
            parts = [f"{count(len(column.tried), 'state')} can serve hour {hour}."]
        else:
            parts = [f"No state can serve hour {hour}, so those that come nearest are tried."]
        unreachable = len(column.tried) - len(column.state)
        if unreachable:
            parts.append(f"Minimum up and down times rule out {unreachable:,} of them.")
        if not column.keeps_minimum_times:
            parts.append(
                "Every transition violates a minimum up or down time, which is left to recovery."
            )
        parts.append(
            f"The cheapest to reach is {self._state_at(hour, 0)}, from "
            f"{self._previous_state(hour, 0)}. Its running cost of {money(column.running[0])} and "
            f"transition cost of {money(column.switching[0])} bring the cumulative cost to "
            f"{money(column.total[0])}."
        )
        if hour > 1 and column.came_from[0] > 0:
            parts.append(
                "It does not follow the previous hour's cheapest state, so the best path changes."
            )
        dropped = len(column.state) - column.kept
        if dropped > 0 and hour < self.case.hours:
            parts.append(f"The limit on saved paths drops the most expensive {dropped:,}.")
        return sentences(*parts)

    def _opposite_state_text(self, at: UnitHour, place: int) -> str:
        """Compare the state at ``place`` with the best one that has the unit the other way."""
        if self._out_of_time(at.hour):
            return "Time ran out, so no other state was tried."
        stage, column, on = self.stage, self.stage.columns[at.k], self.is_on(at)
        state = "state" if stage.every_state else "priority-list state"
        opposite = f"{state} with the unit {on_or_off(not on)}"
        alternatives = np.flatnonzero(stage.states[column.state, at.j] != on)
        if len(alternatives):
            best = alternatives[0]
            extra_cost = column.total[best] - column.total[place]
            text = (
                f"The best {opposite}, {self._state_at(at.hour, best)}, costs "
                f"{more_or_less(extra_cost)} to reach"
            )
            if extra_cost < CENT:
                return f"{text}, but it is not on the path that is cheapest in the end."
            return f"{text}."
        if (stage.states[column.tried, at.j] != on).any():
            return f"From the saved paths, minimum up and down times rule out every {opposite}."
        return f"No {opposite} can serve the hour."

    def _state_at(self, hour: int, place: int) -> str:
        state = self.stage.columns[hour - 1].state[place]
        return state_name(self.stage.units_on(state, hour))

    def _previous_state(self, hour: int, place: int) -> str:
        if hour == 1:
            return state_name(np.array([unit.history > 0 for unit in self.case.units]))
        return self._state_at(hour - 1, self.stage.columns[hour - 1].came_from[place])

    def _out_of_time(self, hour: int) -> bool:
        return hour >= (self.stage.cut_short or np.inf)

    def _table_row(self, hour: int, place: int) -> dict[str, object]:
        column = self.stage.columns[hour - 1]
        return {
            "State": self._state_at(hour, place),
            "Running ($)": column.running[place],
            "Transition ($)": column.switching[place],
            "Cumulative ($)": column.total[place],
        }
