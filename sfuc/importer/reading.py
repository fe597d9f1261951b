"""The outcome of an import: the case, or else the questions and faults that stand in its way."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import pandas as pd

from sfuc.case import Case, CaseError, Fault
from sfuc.importer.omissions import Omission
from sfuc.importer.overview import Overview, overview_of
from sfuc.importer.questions import Notice, Question, UnansweredError
from sfuc.importer.sheets.raw_table import RawColumn, RawTable


@dataclass
class Reading:
    """What the importer has made of the files. Dictionaries are by the name of the case's table.

    Attributes:
        case: The case, if there is no fault, open question or unclear column.
        found: The tables as they stood in the files, with the role of each column.
        frames: The same tables in the case's columns and units.
        frames_with_gaps: Converted tables that have gaps, kept only to report their other faults.
        kept: Which of the units and the load came from the current case.
        carried: Which optional tables came from the current case.
        optional: The tables that the user may skip.
        unused: The names of the files that gave nothing to the case.
        questions: Every question asked, answered or not.
        notices: What the importer decided or left out.
        faults: What is wrong with the input.
    """

    case: Case | None = None
    found: dict[str, RawTable] = field(default_factory=dict)
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    frames_with_gaps: dict[str, pd.DataFrame] = field(default_factory=dict)
    kept: list[str] = field(default_factory=list)
    carried: list[str] = field(default_factory=list)
    optional: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    @property
    def open_questions(self) -> list[Question]:
        """The questions that have no answer yet."""
        return [question for question in self.questions if question.answer is None]

    @property
    def overview(self) -> Overview:
        """The headline figures of what has been read so far."""
        return overview_of(self.frames, self.found.get("units"))

    @property
    def left_out(self) -> list[Omission]:
        """The parts of the files that are not in the case. The weightiest are first."""
        omissions = [omission for notice in self.notices for omission in notice.omissions]
        return sorted(omissions, key=lambda item: (item.is_harmless, -(item.megawatts or 0)))

    @property
    def other_notices(self) -> list[Notice]:
        """The notices that are not about something in ``left_out``."""
        return [notice for notice in self.notices if not notice.omissions]

    def unclear(self, kind: str) -> list[RawColumn]:
        """The columns of the table named ``kind`` that the user must still name or ignore."""
        if kind not in self.found:
            return []
        return [column for column in self.found[kind].columns if column.doubt]

    @property
    def waiting(self) -> int:
        """How many open questions and unclear columns there are."""
        return len(self.open_questions) + sum(len(self.unclear(kind)) for kind in self.found)

    def has(self, kind: str) -> bool:
        """Whether the table named ``kind`` was found, whether or not it could be converted."""
        return kind in self.frames or kind in self.found

    def allow_skipping(self, kind: str) -> None:
        """List the table named ``kind`` among those that the user may skip."""
        if kind not in self.optional:
            self.optional.append(kind)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Run one step of the import, and keep its faults.

        An open question or a fault ends only that step, so the user sees all of them at once.
        """
        try:
            yield
        except UnansweredError:
            pass
        except CaseError as error:
            self.faults += dict.fromkeys(error.faults)
