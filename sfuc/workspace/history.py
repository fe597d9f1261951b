"""The current case with its past and future, and what the user keeps beside it."""

from dataclasses import dataclass, field, replace

from sfuc.case.samples import samples
from sfuc.methods.options import Options
from sfuc.workspace.attempts import Exercise
from sfuc.workspace.draft import Draft, sample_draft

MAX_STEPS = 100
MAX_SCENARIOS = 8


@dataclass(frozen=True)
class Step:
    """One undoable state. Reset returns to ``origin``; what-ifs are set against ``baseline``."""

    draft: Draft
    origin: Draft
    baseline: Draft


def _first_steps() -> list[Step]:
    draft = sample_draft(samples()[0].name)
    return [Step(draft, draft, draft)]


@dataclass
class Workspace:
    """Every change of case is a step that can be undone, opening another case included."""

    steps: list[Step] = field(default_factory=_first_steps)
    position: int = 0
    options: Options = field(default_factory=Options)
    scenarios: dict[str, Draft] = field(default_factory=dict)
    exercise: Exercise = field(default_factory=Exercise, compare=False)

    @property
    def step(self) -> Step:
        """Where the user stands."""
        return self.steps[self.position]

    @property
    def draft(self) -> Draft:
        """The current case."""
        return self.step.draft

    @property
    def edited(self) -> bool:
        """Whether the case differs from the sample or the file whose name it bears."""
        draft, origin = self.draft, self.step.origin
        if draft.sample:
            return draft.title != draft.name
        return draft.name == origin.name and origin.case is not None and self.can_reset

    @property
    def untouched(self) -> bool:
        """Whether this is still the workspace that a new user gets."""
        return self == Workspace() and not self.exercise.begun

    @property
    def can_undo(self) -> bool:
        return self.position > 0

    @property
    def can_redo(self) -> bool:
        return self.position < len(self.steps) - 1

    @property
    def can_reset(self) -> bool:
        return not self.draft.same_as(self.step.origin)

    def open(self, draft: Draft, baseline: Draft | None = None) -> None:
        """Start on another case."""
        if (step := Step(draft, draft, baseline or draft)) != self.step:
            self.push(step)

    def edit(self, draft: Draft) -> None:
        """Change the current case. A change of nothing is no step."""
        if not draft.same_as(self.draft) or draft.name != self.draft.name:
            self.push(replace(self.step, draft=draft))

    def keep_baseline(self) -> None:
        """Measure later what-ifs against the case as it is now."""
        self.push(replace(self.step, baseline=self.draft))

    def find_baseline(self) -> None:
        """A case that began as blank tables has no baseline until a what-if is first asked."""
        if self.step.baseline.case is None and self.draft.case is not None:
            self.steps[self.position] = replace(self.step, baseline=self.draft)

    def keep_scenario(self, name: str) -> None:
        """Keep the current case under a new name, or raise ``ValueError`` saying why not."""
        if not (name := name.strip()):
            raise ValueError("Give the scenario a name.")
        if name in self.scenarios:
            raise ValueError(f"There is already a scenario named {name}.")
        if len(self.scenarios) >= MAX_SCENARIOS:
            raise ValueError(f"There is room for {MAX_SCENARIOS} scenarios. Delete one first.")
        self.scenarios[name] = self.draft

    def delete_scenario(self, name: str) -> None:
        self.scenarios.pop(name, None)

    def undo(self) -> None:
        self.position -= self.can_undo

    def redo(self) -> None:
        self.position += self.can_redo

    def reset(self) -> None:
        """Return to the case as it was opened."""
        self.edit(self.step.origin)

    def push(self, step: Step) -> None:
        """Take a step, giving up any that were undone."""
        self.steps = [*self.steps[: self.position + 1], step][-MAX_STEPS:]
        self.position = len(self.steps) - 1
