"""The stages that complete and improve any method's draft."""

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import count, money, mw
from sfuc.explain import decisions as say
from sfuc.explain.lines import unit_and_lines
from sfuc.explain.plan import beside_text
from sfuc.explain.prices import price_text
from sfuc.explain.stages.base import Cell, Moment, Teller, first_cell, last_to_touch
from sfuc.explain.words import changes_between, changes_text, gap_text, per_mwh, sentences
from sfuc.records import Dispatch, Improvement, Recovery


class RecoveryTeller(Teller[Recovery]):
    def outline(self) -> str:
        who = "The whole-horizon MILP, as a last resort," if self.stage.used_milp else "Recovery"
        changes = changes_text(changes_between(self.case, self.before, self.stage.commitment))
        did = "tries in vain" if self.result.total_cost is None else "mends the schedule"
        return f"{who} {did}: {changes}."

    def moment(self, number: int) -> Moment:
        *_, last = made = self.stage.decisions[:number]
        on = self.after(d.change for d in made)
        return Moment(say.recovery_text(last), on, first_cell([last.change]))

    def cell(self, cell: Cell) -> tuple[str, int]:
        if not self.changed(cell):
            return super().cell(cell)
        number = last_to_touch(((d.change,) for d in self.stage.decisions), cell)
        return say.recovery_text(self.stage.decisions[number - 1]), number


class DispatchTeller(Teller[Dispatch]):
    hourly = True

    def outline(self) -> str:
        stage, how = self.stage, "Here each hour can be filled by itself, in merit order."
        if stage.solver == "linear_programme":
            how = "A merit order is not enough here, so one linear programme sets all the hours."
        what = "The marginal blocks' slopes" if stage.blocks.error.any() else "Prices"
        if used := stage.resources:
            beside = beside_text(self.case, used)
            what = "Prices on the blocks" if stage.blocks.error.any() else "Prices"
            how = sentences(
                "One linear programme sets all the hours.",
                f"In it, {beside}." * bool(beside),
                "It leaves the lines' limits to the network step." * bool(self.case.lines),
            )
        return f"{how} {what} run from {money(stage.price.min())} to {per_mwh(stage.price.max())}."

    def moment(self, number: int) -> Moment:
        text = say.dispatch_text(self.case, self.stage, number)
        return Moment(text, self.stage.commitment, whole=True)

    def cell(self, cell: Cell) -> tuple[str, int]:
        if self.stage.commitment[cell.j, cell.k]:
            return output_text(self.case, self.stage, cell), cell.hour
        return super().cell(cell)


class ImprovementTeller(Teller[Improvement]):
    def outline(self) -> str:
        stage, did = self.stage, "It finds nothing cheaper."
        if moves := stage.decisions:
            saving = money(moves[0].cost_before - moves[-1].cost_after)
            did = f"It saves {saving} in {count(len(moves), 'move')}."
        if stage.lower_bound is None:
            return f"{did} It ended before it had a bound on the best possible."
        cost = self.result.check(stage).total_cost
        return f"{did} The schedule is {gap_text(cost, stage.lower_bound)}."

    def moment(self, number: int) -> Moment:
        *_, last = made = self.stage.decisions[:number]
        on = self.after(change for move in made for change in move.changes)
        return Moment(say.move_text(last), on, first_cell(last.changes))

    def cell(self, cell: Cell) -> tuple[str, int]:
        stage, text, number = self.stage, "No change.", 0
        if self.changed(cell):
            number = last_to_touch((move.changes for move in stage.decisions), cell)
            text = say.move_text(stage.decisions[number - 1], cell.unit)
        on = stage.commitment[cell.j, cell.k]
        return sentences(text, output_text(self.case, stage, cell) if on else ""), number

    def note(self, cell: Cell) -> str:
        return unit_and_lines(self.case, self.stage, cell.j, cell.k)


def output_text(case: Case, stage: Dispatch | Improvement, cell: Cell) -> str:
    """What a running unit makes, and at what price."""
    unit, power = case.units[cell.j], stage.power[cell.j, cell.k]
    limit = ""
    if power >= unit.p_max - TOLERANCE_MW:
        limit = ", its maximum"
    elif power <= unit.p_min + TOLERANCE_MW:
        limit = ", its minimum"
    return f"It makes {mw(power)}{limit}, and {price_text(case, stage, cell.hour, unit.bus)}."
