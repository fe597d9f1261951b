"""The parts of a lesson, as ``reading`` builds them from a file. See ``docs/lessons.md``."""

from dataclasses import dataclass

from sfuc.case import Case
from sfuc.explain.components import ComponentKind
from sfuc.methods.options import Options


class LessonError(ValueError):
    """A lesson cannot be used. The message names the place in its file, and the cause."""


@dataclass(frozen=True)
class Run:
    """One solve whose result the lesson's answer can quote.

    Attributes:
        label: The caption under which its total cost is shown.
        case: The lesson's case, or a variant of it.
        options: The method and its settings.
    """

    label: str
    case: Case
    options: Options


@dataclass(frozen=True)
class Choice:
    """One possible answer to the lesson's question.

    The right choice is the first whose ``up_to`` is at least the value of the lesson's measure.
    """

    text: str
    up_to: float


@dataclass(frozen=True)
class Opening:
    """Where the step-by-step view opens when the reader asks to see the solve.

    Attributes:
        run: The name of the run to show.
        stage: The name of the stage to show.
        decision: The number of the decision in that stage, or 0 for its beginning.
        subject: A name and an hour (from 1) to ask "why?" about, in place of a decision.
        kind: Whether that name is a storage unit's, a renewable plant's or that of a bus with load
            shedding. ``None`` means a thermal unit.
    """

    run: str
    stage: str
    decision: int
    subject: tuple[str, int] | None
    kind: ComponentKind | None = None


@dataclass(frozen=True, eq=False)
class Lesson:
    """A case, a multiple-choice question about it, and an answer that quotes its solves.

    Attributes:
        file: The name of the lesson's file, for messages.
        title: The lesson's title, which is also the name of its case.
        story: The text that introduces the case.
        question: What the reader is asked to predict.
        measure: The fact (see ``facts``) whose value decides the right choice.
        choices: The possible answers, in ascending order of ``up_to``.
        answer: The explanation. Each fact in braces is replaced by its value.
        case: The case.
        runs: The solves, by the names that the facts use.
        opening: Where the step-by-step view opens.
        topic: The group in which the lesson is listed.
    """

    file: str
    title: str
    story: str
    question: str
    measure: str
    choices: tuple[Choice, ...]
    answer: str
    case: Case
    runs: dict[str, Run]
    opening: Opening
    topic: str
