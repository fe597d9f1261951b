"""What a lesson holds. ``docs/lessons.md`` describes the file that it is read from."""

from dataclasses import dataclass

from sfuc.case import Case
from sfuc.explain.beside import Kind
from sfuc.methods.options import Options


class LessonError(ValueError):
    """A lesson cannot be used. The message names the place in its file, and the cause."""


@dataclass(frozen=True)
class Run:
    """One solve that the answer draws on."""

    label: str
    case: Case
    options: Options


@dataclass(frozen=True)
class Choice:
    """A prediction. The right one is the first whose ``up_to`` the measure does not exceed."""

    text: str
    up_to: float


@dataclass(frozen=True)
class Opening:
    """Where stepping through starts: at a ``cell`` to ask about, or else at a ``decision``.

    The cell is a unit's, unless ``kind`` says that it is a store's, a plant's or a bus's.
    """

    run: str
    stage: str
    decision: int
    cell: tuple[str, int] | None
    kind: Kind | None = None


@dataclass(frozen=True, eq=False)
class Lesson:
    """``measure`` is a fact, and ``answer`` is text with facts in braces; see ``facts``."""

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
