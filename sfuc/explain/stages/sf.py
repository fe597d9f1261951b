"""The paper's four stages."""

from sfuc.common.phrases import count, listing, mw
from sfuc.explain import decisions as say
from sfuc.explain.hourly import hourly_reason
from sfuc.explain.stages.base import Cell, Moment, Teller, first_cell
from sfuc.explain.words import changes_between, changes_text, more_or_less, sentences
from sfuc.records import Change, FeasibilityCheck, HourBased, Lock, ReserveBased, UnitBased


class HourBasedTeller(Teller[HourBased]):
    hourly = True

    def outline(self) -> str:
        stage, running = self.stage, self.stage.commitment.sum(axis=0)
        starts = count(sum(len(d.started) for d in stage.decisions), "start")
        span = "" if running.min() == running.max() else f"{running.min():,} to "
        units = f"Each hour has {span}{count(running.max(), 'unit')} on, with {starts} in all."
        rounded = [
            (d, p) for d in stage.decisions if (p := d.programme) and p.rounded and p.in_part
        ]
        if not rounded:
            return units
        cells = count(sum(len(programme.in_part) for _, programme in rounded), "cell")
        change = more_or_less(sum(hour.cost - programme.cost for hour, programme in rounded))
        return f"{units} Rounding up the shares in {cells} costs {change}."

    def moment(self, number: int) -> Moment:
        text = say.hour_text(self.case, self.stage, number, net=self.net)
        return Moment(text, self.up_to(number), power=self.stage.power, decided=number)

    def cell(self, cell: Cell) -> tuple[str, int]:
        return hourly_reason(self.case, self.stage, cell.j, cell.k, net=self.net), cell.hour


class CheckTeller(Teller[FeasibilityCheck]):
    @classmethod
    def count(cls, stage: FeasibilityCheck) -> int:
        return len(stage.decisions) + bool(_acted_on(stage, "force_off"))

    def outline(self) -> str:
        stage, off = self.stage, ~self.stage.commitment
        if stage.decisions:
            verbs = {"promote": "promotes", "force_off": "forces off", "unresolved": "cannot mend"}
            acts = [
                f"{v} {listing(units, 3)}"
                for a, v in verbs.items()
                if (units := _acted_on(stage, a))
            ]
            return f"The check {', and '.join(acts)}."
        if not off.any():
            return "Every unit runs in every hour, so the check passes with no change."
        return (
            f"The next stage may switch on {int((off & stage.committable).sum()):,} of the "
            f"{count(int(off.sum()), 'off cell')}. "
            "No unit needs more, so the check passes with no change."
        )

    def moment(self, number: int) -> Moment:
        stage = self.stage
        if number > len(stage.decisions):
            changes = changes_text(changes_between(self.case, self.before, stage.commitment))
            text = f"With those cells held off, the hours are solved again. In the end {changes}."
            return Moment(text, stage.commitment)
        forced = [d for d in stage.decisions[:number] if d.action == "force_off"]
        on, act = (
            self.after(Change(d.unit, (), d.hours) for d in forced),
            stage.decisions[number - 1],
        )
        text = f"Round {act.round}. {say.check_text(act)}"
        return Moment(text, on, (act.unit, min(act.hours, default=1)))

    def cell(self, cell: Cell) -> tuple[str, int]:
        stage = self.stage
        if not (self.changed(cell) or self.posed_anew(cell)):
            return self._standing(cell), 0
        if stage.hourly.lock[cell.j, cell.k] == Lock.FORCED_OFF:
            for number, act in enumerate(stage.decisions, 1):
                if act.action == "force_off" and act.unit == cell.unit and cell.hour in act.hours:
                    return say.check_text(act), number
        forced = listing(_acted_on(stage, "force_off"), 3)
        reason = hourly_reason(self.case, stage.hourly, cell.j, cell.k, net=self.net)
        text = f"The hour was solved again after the check forced off {forced}. {reason}"
        return text, self.count(stage)

    def posed_anew(self, cell: Cell) -> bool:
        """Whether the check changed this hour's problem, so that the first reason may not hold."""
        first, again = self.result.stages[0], self.stage.hourly
        return isinstance(first, HourBased) and any(
            (getattr(again, table)[:, cell.k] != getattr(first, table)[:, cell.k]).any()
            for table in ("lock", "low", "high", "switch_cost", "commitment")
        )

    def _standing(self, cell: Cell) -> str:
        stage = self.stage
        rank = f"It ranks {stage.ranking.index(cell.unit) + 1:,} of {len(stage.ranking):,}"
        if stage.commitment[cell.j, cell.k]:
            return f"No change. {rank}."
        if stage.committable[cell.j, cell.k]:
            return f"{rank} and is committable here: the next stage may switch it on."
        if stage.hourly.lock[cell.j, cell.k] != Lock.FREE:
            return f"{rank}, but it is held off here, so it is not committable."
        room = self.case.demand[cell.k] - self.case.renewable_min[cell.k]
        return (
            f"{rank} and is not committable here: with those ranked above it, minimum outputs "
            f"would exceed the {mw(room)} that the hour can take."
        )


def _acted_on(stage: FeasibilityCheck, action: str) -> list[str]:
    return list(dict.fromkeys(d.unit for d in stage.decisions if d.action == action))


class UnitBasedTeller(Teller[UnitBased]):
    def outline(self) -> str:
        if not (decisions := self.stage.decisions):
            return "No unit breaks a minimum time, so there is nothing to mend."
        mended = sum(d.chosen is not None for d in decisions)
        left = len(decisions) - mended
        rest = f" It cannot mend {count(left, 'unit')}." if left else ""
        return f"SF mends {count(mended, 'unit')} by switching on {self.added}.{rest}"

    def moment(self, number: int) -> Moment:
        made = self.stage.decisions[:number]
        repairs = [
            Change(d.unit, say.added_hours(d, d.chosen) if d.chosen else (), ()) for d in made
        ]
        text = say.pattern_text(self.case, self.before, made[-1])
        return Moment(text, self.after(repairs), first_cell(repairs[-1:]))

    def cell(self, cell: Cell) -> tuple[str, int]:
        for number, repair in enumerate(self.stage.decisions, 1):
            if repair.unit == cell.unit and self.changed(cell):
                return say.pattern_text(self.case, self.before, repair, cell.hour), number
            if repair.unit == cell.unit:
                return "No change in this hour.", number
        return super().cell(cell)


class ReserveBasedTeller(Teller[ReserveBased]):
    def outline(self) -> str:
        if not (decisions := self.stage.decisions):
            return "No run begins or ends within the horizon, so there is nothing to switch off."
        tried, kept = count(len(decisions), "cell"), sum(d.rule == "cost" for d in decisions)
        return sentences(
            f"SF looks at {tried} at the ends of runs, and switches off {self.dropped}.",
            f"It keeps {count(kept, 'cell')} without which an hour would cost more." * bool(kept),
        )

    def moment(self, number: int) -> Moment:
        *_, trial = made = self.stage.decisions[:number]
        on = self.after(Change(d.unit, (), (d.hour,)) for d in made if d.rule == "switched_off")
        return Moment(say.reserve_text(self.case, trial), on, (trial.unit, trial.hour))

    def cell(self, cell: Cell) -> tuple[str, int]:
        if not self.before[cell.j, cell.k]:
            return super().cell(cell)
        for number, trial in enumerate(self.stage.decisions, 1):
            if (trial.unit, trial.hour) == (cell.unit, cell.hour):
                return say.reserve_text(self.case, trial), number
        if cell.hour == self.case.hours:
            return "It stays on: the last hour is not the end of a run, so (32) keeps it.", 0
        return "It stays on: the sweep found it in the middle of a run, where (32) keeps it.", 0
