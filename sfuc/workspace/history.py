"""The workspace: one user's current case with its undo history, solver options and scenarios."""

from dataclasses import dataclass, field, replace

from sfuc.case.samples import samples
from sfuc.methods.options import Options
from sfuc.workspace.attempts import Exercise
from sfuc.workspace.draft import Draft, sample_draft
from sfuc.workspace.undo import UndoHistory

MAX_SCENARIOS = 8


@dataclass(frozen=True)
class Step:
    """One state in the workspace's undo history.

    Attributes:
        draft: The case as the user has edited it.
        origin: The case as it was opened, to which Reset returns.
        baseline: The case with which what-ifs are compared.
    """

    draft: Draft
    origin: Draft
    baseline: Draft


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
        exercise: The user's attempts at the commitment exercise.
    """

    steps: list[Step] = field(default_factory=_history_of_new_user)
    options: Options = field(default_factory=Options)
    scenarios: dict[str, Draft] = field(default_factory=dict)
    exercise: Exercise = field(default_factory=Exercise, compare=False)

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
        """Whether this is still the workspace that a new user gets."""
        return self == Workspace() and not self.exercise.begun

    @property
    def can_reset(self) -> bool:
        """Whether the case differs from how it was opened."""
        return not self.draft.same_as(self.step.origin)

    def open(self, draft: Draft, baseline: Draft | None = None) -> None:
        """Switch to another case.

        Args:
            draft: The case to open.
            baseline: The case with which to compare what-ifs; by default ``draft`` itself.
        """
        step = Step(draft=draft, origin=draft, baseline=baseline or draft)
        if step != self.step:
            self.push(step)

    def edit(self, draft: Draft) -> None:
        """Replace the current case by ``draft``. If nothing changes, no undo step is added."""
        if not draft.same_as(self.draft) or draft.name != self.draft.name:
            self.push(replace(self.step, draft=draft))

    def reset(self) -> None:
        """Return to the case as it was opened, as an undoable step."""
        self.edit(self.step.origin)

    def keep_baseline(self) -> None:
        """Make the current case the baseline of later what-ifs."""
        self.push(replace(self.step, baseline=self.draft))

    def ensure_baseline(self) -> None:
        """Make the current case the baseline if the baseline is not valid. This is no undo step.

        A case that was started from blank tables has no valid baseline until this is called.
        """
        if self.step.baseline.case is None and self.draft.case is not None:
            self.steps[self.position] = replace(self.step, baseline=self.draft)

    def keep_scenario(self, name: str) -> None:
        """Keep the current case as a scenario called ``name``.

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
        self.scenarios[name] = self.draft

    def delete_scenario(self, name: str) -> None:
        """Delete the scenario called ``name``, if there is one."""
        self.scenarios.pop(name, None)
