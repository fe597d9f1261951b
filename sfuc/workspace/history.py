"""The workspace: one user's current case with its undo history, and all else that they keep."""

from dataclasses import asdict, dataclass, field, replace
from itertools import count
from typing import NamedTuple

from sfuc.case.samples import samples
from sfuc.methods.options import Options
from sfuc.whatif import ReserveRule
from sfuc.workspace.attempts import Exercise
from sfuc.workspace.draft import Draft, sample_draft
from sfuc.workspace.kept_sweeps import KeptSweep
from sfuc.workspace.predictions import LessonProgress
from sfuc.workspace.undo import UndoHistory

MAX_SCENARIOS = 8

_NO_RESERVE = ReserveRule("percent", 0)


class Scenario(NamedTuple):
    """A case that the user has kept, and the baseline that it had then."""

    draft: Draft
    baseline: Draft


class DeletedScenario(NamedTuple):
    """A scenario with the name and the place, counted from 0, to which Undo restores it."""

    name: str
    place: int
    scenario: Scenario


class OptionsChange(NamedTuple):
    """The solver options before and after a case was opened together with its own."""

    before: Options
    after: Options


@dataclass(frozen=True)
class Step:
    """One state in the workspace's undo history.

    The solver options and the scenarios are not part of a state, since undoing an edit must not
    take back a setting or a scenario that came later. A step records only its own change to them.

    Attributes:
        draft: The case as the user has edited it.
        origin: The case as it was opened, to which Reset returns.
        baseline: The case with which what-ifs are compared.
        options_change: How this step changed the solver options, if it did.
        deleted: The scenario that this step deleted, if any.
    """

    draft: Draft
    origin: Draft
    baseline: Draft
    options_change: OptionsChange | None = None
    deleted: DeletedScenario | None = None


def _history_of_new_user() -> list[Step]:
    draft = sample_draft(samples()[0].name)
    return [Step(draft=draft, origin=draft, baseline=draft)]


@dataclass
class Workspace(UndoHistory[Step]):
    """Everything that one user is working on. A new workspace holds the first sample.

    Every change of the case can be undone, including opening another case.

    Attributes:
        options: The solution method and its settings.
        scenarios: Cases that the user has kept for comparison, by name.
        sweeps: The latest sweeps, oldest first.
        heuristic_only: Whether what-ifs use a heuristic alone, without refining its result.
        exercise: The user's attempts at the commitment exercise.
        lessons: The user's progress in the lessons, by ``predictions.lesson_key``.
    """

    steps: list[Step] = field(default_factory=_history_of_new_user)
    options: Options = field(default_factory=Options)
    scenarios: dict[str, Scenario] = field(default_factory=dict)
    sweeps: list[KeptSweep] = field(default_factory=list)
    heuristic_only: bool = False
    exercise: Exercise = field(default_factory=Exercise, compare=False)
    lessons: dict[str, LessonProgress] = field(default_factory=dict)

    @property
    def draft(self) -> Draft:
        """The current case."""
        return self.step.draft

    @property
    def edited(self) -> bool:
        """Whether the case still has the name of a sample or a file, but no longer its data."""
        draft, origin = self.draft, self.step.origin
        if draft.sample:
            return draft.title != draft.name
        return draft.name == origin.name and origin.case is not None and self.can_reset

    @property
    def untouched(self) -> bool:
        """Whether this is still the workspace that a new user gets, but for ``has_choices``."""
        if len(self.steps) > 1 or self.scenarios or self.sweeps or self.exercise.begun:
            return False
        (first,) = _history_of_new_user()
        same_case = self.draft.name == first.draft.name and self.draft.same_as(first.draft)
        return same_case and self.options == Options()

    @property
    def has_choices(self) -> bool:
        """Whether it holds a prediction or a choice of the heuristic alone. Each is one click."""
        return self.heuristic_only or any(lesson.begun for lesson in self.lessons.values())

    @property
    def can_reset(self) -> bool:
        """Whether the case differs from how it was opened."""
        return not self.draft.same_as(self.step.origin)

    @property
    def ended_reserve_rule(self) -> ReserveRule | None:
        """The rule that this case's reserve followed, if an edit has since fixed it in MW."""
        origin = self.step.origin
        if self.draft.reserve.kind != "hourly":
            return None
        earlier = [step.draft for step in self.steps[: self.position] if step.origin is origin]
        rules = [draft.reserve for draft in (origin, *earlier) if draft.reserve.kind != "hourly"]
        if not rules or rules[-1] == _NO_RESERVE or not self.can_reset:
            return None
        return rules[-1]

    def open(
        self, draft: Draft, baseline: Draft | None = None, options: Options | None = None
    ) -> None:
        """Switch to another case.

        Args:
            draft: The case to open.
            baseline: The case with which to compare what-ifs; by default ``draft`` itself.
            options: Solver options that come with the case. Undo restores the present ones.
        """
        step = Step(draft=draft, origin=draft, baseline=baseline or draft)
        if options and options != self.options:
            self.push(replace(step, options_change=OptionsChange(self.options, options)))
            self.options = options
        elif step != self._next_step():
            self.push(step)

    def edit(self, draft: Draft) -> None:
        """Replace the current case by ``draft``. If nothing changes, no undo step is added."""
        if not draft.same_as(self.draft) or draft.name != self.draft.name:
            self.push(replace(self._next_step(), draft=draft))

    def undo(self) -> None:
        """Go back one step, if there is one, and take back what else that step changed."""
        if not self.can_undo:
            return
        if change := self.step.options_change:
            self._change_options(old=change.after, new=change.before)
        if self.step.deleted:
            self._restore_scenario(self.step.deleted)
        super().undo()

    def redo(self) -> None:
        """Go forward one step, if there is one, and repeat what else that step changed."""
        if not self.can_redo:
            return
        super().redo()
        if change := self.step.options_change:
            self._change_options(old=change.before, new=change.after)
        if self.step.deleted:
            self.scenarios.pop(self.step.deleted.name, None)

    def reset(self) -> None:
        """Return to the case as it was opened, as an undoable step."""
        self.edit(self.step.origin)

    def keep_baseline(self) -> None:
        """Make the current case the baseline of later what-ifs."""
        self.push(replace(self._next_step(), baseline=self.draft))

    def ensure_baseline(self) -> None:
        """Make the current case the baseline if the baseline is not valid. This is no undo step.

        A case that was started from blank tables has no valid baseline until this is called.
        """
        if self.step.baseline.case is None and self.draft.case is not None:
            self.steps[self.position] = replace(self.step, baseline=self.draft)

    def keep_scenario(self, name: str) -> None:
        """Keep the current case as a scenario called ``name``, with the current baseline.

        Raises:
            ValueError: If the name is blank or taken, or there are too many scenarios.
        """
        name = name.strip()
        if not name:
            raise ValueError("Give the scenario a name.")
        if name in self.scenarios:
            raise ValueError(f"There is already a scenario named {name}.")
        if len(self.scenarios) >= MAX_SCENARIOS:
            raise ValueError(f"There is room for {MAX_SCENARIOS} scenarios. Delete one first.")
        self.scenarios[name] = Scenario(draft=self.draft, baseline=self.step.baseline)

    def open_scenario(self, scenario: Scenario) -> None:
        """Make the case of ``scenario`` the current one, with its own baseline."""
        if scenario.baseline.same_as(self.step.baseline):
            self.edit(scenario.draft)
        else:
            baseline = scenario.baseline
            self.push(Step(draft=scenario.draft, origin=baseline, baseline=baseline))

    def delete_scenario(self, name: str) -> None:
        """Delete the scenario called ``name``, if there is one, as an undoable step."""
        if name in self.scenarios:
            place = list(self.scenarios).index(name)
            deleted = DeletedScenario(name=name, place=place, scenario=self.scenarios.pop(name))
            self.push(replace(self._next_step(), deleted=deleted))

    def _next_step(self) -> Step:
        """A step that changes nothing, from which to make the next."""
        return replace(self.step, options_change=None, deleted=None)

    def _change_options(self, old: Options, new: Options) -> None:
        """Set only the options in which the two differ, so that other choices are kept."""
        differing = {
            name: value for name, value in asdict(new).items() if value != getattr(old, name)
        }
        self.options = replace(self.options, **differing)

    def _restore_scenario(self, deleted: DeletedScenario) -> None:
        """It comes back even beyond ``MAX_SCENARIOS``, and is numbered if its name is taken."""
        if deleted.name in self.scenarios:
            names = (f"{deleted.name} ({number})" for number in count(2))
            deleted = deleted._replace(name=next(n for n in names if n not in self.scenarios))
            self.steps[self.position] = replace(self.step, deleted=deleted)  # for Redo
        scenarios = list(self.scenarios.items())
        scenarios.insert(deleted.place, (deleted.name, deleted.scenario))
        self.scenarios = dict(scenarios)
