"""Dynamic programming's trellis, and where it loses a better schedule."""

import numpy as np
import pandas as pd

from sfuc.checker import check
from sfuc.common.arrays import Bools
from sfuc.common.phrases import CENT, count, money
from sfuc.explain.hourly import held_reason
from sfuc.explain.rules import time_violations, violation_text
from sfuc.explain.stages.base import Cell, Moment, Teller
from sfuc.explain.words import changes_between, changes_text, more_or_less, sentences, state
from sfuc.records.textbook import Trellis
from sfuc.result import Result

MOST_DIGITS = 16


def state_name(on: Bools) -> str:
    """A digit for each unit, 1 where it is on; in a large fleet, how many are on."""
    if len(on) > MOST_DIGITS:
        return count(int(on.sum()), "unit")
    return "".join("01"[int(each)] for each in on)


class TrellisTeller(Teller[Trellis]):
    hourly = True

    def outline(self) -> str:
        stage, last = self.stage, self.case.hours
        states = f"all {len(stage.states):,} states"
        if not stage.every_state:
            states = f"{count(len(stage.states), 'stack')} of the priority list"
        reached = sum(len(column.state) for column in stage.columns)
        dropped = (
            reached
            - sum(column.kept for column in stage.columns[:-1])
            - len(stage.columns[-1].state)
        )
        return sentences(
            f"The trellis has {states}, and reaches {count(reached, 'point')} in "
            f"{count(last, 'hour')}.",
            f"The limit on paths drops {dropped:,} of them." * bool(dropped),
            f"The cheapest path costs {money(stage.columns[-1].total[0])}.",
        )

    def moment(self, number: int) -> Moment:
        column, on = self.stage.columns[number - 1], self.stage.commitment_to(number)
        served = f"{count(len(column.tried), 'state')} can serve hour {number}"
        if not column.serves:
            served = f"No state can serve hour {number}, so the nearest are tried"
        if self._hurried(number):
            served = f"Time was up, so hour {number} tries one state"
        barred, dropped = len(column.tried) - len(column.state), len(column.state) - column.kept
        origin = self.origin(number, 0)
        turned = number > 1 and column.came_from[0] > 0
        text = sentences(
            served + f", but minimum times bar the way to {barred:,}" * bool(barred) + ".",
            "Every way in breaks a minimum time, which is left for recovery." * (not column.legal),
            f"The cheapest to reach is {self.name(number, 0)}, from {origin}: "
            f"{money(column.running[0])} to run and {money(column.switching[0])} to switch make "
            f"{money(column.total[0])} so far.",
            "That was not the cheapest state an hour ago, so the best path changes." * bool(turned),
            f"The limit on paths drops the dearest {dropped:,}."
            * (dropped > 0 and number < self.case.hours),
        )
        return Moment(text, on, decided=number)

    def cell(self, cell: Cell) -> tuple[str, int]:
        if held := held_reason(self.case, cell.j, cell.k):
            return held, cell.hour
        stage, column = self.stage, self.stage.columns[cell.k]
        place, on = stage.places(self.case.hours)[cell.k], stage.commitment[cell.j, cell.k]
        other, kind = f"with it {state(not on)}", "state" if stage.every_state else "stack"
        rivals = np.flatnonzero(stage.states[column.state, cell.j] != on)
        if self._hurried(cell.hour):
            verdict = "Time was up, so no other was tried."
        elif len(rivals):
            change = column.total[rivals[0]] - column.total[place]
            verdict = f"The best {other}, {self.name(cell.hour, rivals[0])}, costs "
            verdict += f"{more_or_less(change)} to reach"
            verdict += (
                ", but the path that ends cheapest does not use it." if change < CENT else "."
            )
        elif (stage.states[column.tried, cell.j] != on).any():
            verdict = f"From the paths that were kept, minimum times bar every {kind} {other}."
        else:
            verdict = f"No {kind} {other} can serve the hour."
        return (
            f"The cheapest path has {self.name(cell.hour, place)} in this hour, reached for "
            f"{money(column.total[place])}. {verdict}"
        ), cell.hour

    def table(self) -> pd.DataFrame:
        path = enumerate(self.stage.places(self.case.hours), 1)
        return pd.DataFrame({"Hour": hour} | self._row(hour, place) for hour, place in path)

    def states_table(self, hour: int, most: int = 100) -> pd.DataFrame:
        """The cheapest states of one hour, each with the way to it."""
        places = range(min(len(self.stage.columns[hour - 1].state), most))
        table = pd.DataFrame(self._row(hour, place) for place in places)
        table.insert(1, "From", [self.origin(hour, place) for place in places])
        return table

    def name(self, hour: int, place: int) -> str:
        """The state at that place in an hour's column."""
        return state_name(self.stage.units_on(self.stage.columns[hour - 1].state[place], hour))

    def origin(self, hour: int, place: int) -> str:
        """The state before it on its path."""
        if hour == 1:
            return state_name(np.array([unit.history > 0 for unit in self.case.units]))
        return self.name(hour - 1, self.stage.columns[hour - 1].came_from[place])

    def lost(self, better: Result) -> str:
        """Where the trellis gives up the path of a schedule that costs less."""
        if (saving := (self.result.total_cost or 0.0) - (better.total_cost or np.inf)) < CENT:
            return ""
        stage, theirs = self.stage, better.stages[-1]
        lead = f"A schedule exists for {money(better.total_cost or 0.0)}, {more_or_less(-saving)}."
        verdict = check(self.case, theirs.commitment, theirs.power)
        so_far = (
            (verdict.running_cost + verdict.start_cost + verdict.shutdown_cost).sum(axis=0).cumsum()
        )
        for hour, column in enumerate(stage.columns, 1):
            on = theirs.commitment[:, hour - 1]
            found = np.flatnonzero((stage.units_on(column.state, hour) == on).all(axis=1))
            has = f"In hour {hour} it has {state_name(on)}"
            if not len(found):
                return f"{lead} {has}, a set of units that the trellis does not try there."
            ours = stage.commitment_to(hour, found[0])
            if (ours != (wanted := theirs.commitment & (np.arange(self.case.hours) < hour))).any():
                how = changes_text(changes_between(self.case, ours, wanted), 2)
                return (
                    f"{lead} {has}, reached for {money(so_far[hour - 1])}. The trellis reaches "
                    f"that state for {money(column.total[found[0]])}, and so drops this path, in "
                    f"which {how}. {self._regret(ours | (theirs.commitment & ~wanted))}"
                )
            if found[0] >= column.kept and hour < self.case.hours:
                kept = count(column.kept, "path")
                return f"{lead} {has}, which ranks {found[0] + 1:,}, and the trellis keeps {kept}."
        return (
            f"{lead} Its path gets through the trellis, which prices each hour on blocks and "
            "without ramps. The difference arises only in the dispatch."
        )

    def _regret(self, spliced: Bools) -> str:
        """Why the path that was kept, continued like the better one, does not do as well."""
        if broken := time_violations(self.case, spliced):
            why = violation_text(self.case, broken[0])
            return f"But the path that it keeps may not go on in the same way. {why}"
        return "But a state holds no hours off and no outputs, on which later costs depend."

    def _hurried(self, hour: int) -> bool:
        return hour >= (self.stage.cut_short or np.inf)

    def _row(self, hour: int, place: int) -> dict[str, object]:
        column = self.stage.columns[hour - 1]
        return {
            "State": self.name(hour, place),
            "Running ($)": column.running[place],
            "Switching ($)": column.switching[place],
            "To reach ($)": column.total[place],
        }
