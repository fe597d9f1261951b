"""What has been made of the files so far, and what is still open."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import pandas as pd

from sfuc.case import Case, CaseError, Fault
from sfuc.importer.interview import Notice, Question, UnansweredError
from sfuc.importer.sheets.table import Column, Table

KINDS = ("units", "load")


@dataclass
class Reading:
    """There is a ``case`` only where nothing is left open and nothing is wrong.

    ``found`` holds the tables as they stood in the files, with the role of each column;
    ``frames`` holds what was made of them. ``kept`` says which of the units and the load came
    from the base, and ``carried`` which other tables did.
    """

    case: Case | None = None
    found: dict[str, Table] = field(default_factory=dict)
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    kept: list[str] = field(default_factory=list)
    carried: list[str] = field(default_factory=list)
    optional: list[str] = field(default_factory=list)  # the tables that the user may skip
    unused: list[str] = field(default_factory=list)  # the files that gave nothing
    questions: list[Question] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    flawed: dict[str, pd.DataFrame] = field(default_factory=dict)  # with gaps: only to validate

    @property
    def open_questions(self) -> list[Question]:
        """The questions that have no answer yet."""
        return [question for question in self.questions if question.answer is None]

    def unclear(self, kind: str) -> list[Column]:
        """The columns of a table that the user must still name or ignore."""
        return [c for c in self.found[kind].columns if c.doubt] if kind in self.found else []

    @property
    def waiting(self) -> int:
        """How many questions and unclear columns there are."""
        return len(self.open_questions) + sum(len(self.unclear(kind)) for kind in self.found)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """A question or a fault ends one step, and the others go on, so that all show at once."""
        try:
            yield
        except UnansweredError:
            pass
        except CaseError as error:
            self.faults += dict.fromkeys(error.faults)
