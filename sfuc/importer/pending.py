"""An import in progress in the dashboard: the files and answers so far, and their reading."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sfuc.case import Tables
from sfuc.formats.recognised import folder_format
from sfuc.importer.questions import IGNORE_UNCLEAR, LEAVE_OUT
from sfuc.importer.reader import read
from sfuc.importer.reading import Reading
from sfuc.importer.sources import Source, case_name
from sfuc.importer.table_groups import REQUIRED_TABLES


class _LastReading(NamedTuple):
    """A reading and the inputs from which it was made."""

    inputs: tuple[list[Source], tuple[str, ...], dict[str, str]]  # sources, take, answers
    base: Tables
    reading: Reading


@dataclass
class PendingImport:
    """The user's files and answers. An answer is forgotten when its file is removed or changed.

    Attributes:
        sources: The files to read.
        take: Which of "units" and "load" to take from them.
        answers: The user's answers, by the question's key.
    """

    sources: list[Source] = field(default_factory=list)
    take: tuple[str, ...] = REQUIRED_TABLES
    answers: dict[str, str] = field(default_factory=dict)
    _place_of_answer: dict[str, str] = field(default_factory=dict)
    _last: _LastReading | None = None

    def use(self, sources: list[Source]) -> None:
        """Read these ``sources`` from now on, and forget the answers about any others."""
        if sources == self.sources:
            return
        unchanged = tuple(source.name for source in self.sources if source in sources)
        for key, place in list(self._place_of_answer.items()):
            if not place.startswith(unchanged):
                self._forget(key)
        # The user agreed to leave out what was listed then, and not what a new file brings.
        self._forget(IGNORE_UNCLEAR)
        self._forget(LEAVE_OUT)
        self.sources = sources

    def answer(self, key: str, place: str, answer: str | None) -> None:
        """Answer the question ``key`` about ``place``. An ``answer`` of ``None`` takes it back."""
        if key.endswith("-table"):
            self._forget_answers_about(key.removesuffix("-table"))
            self._forget(LEAVE_OUT)
        self._forget(key)
        if answer:
            self.answers[key] = answer
            self._place_of_answer[key] = place

    def reading(self, base: Tables) -> Reading:
        """Read the files, with ``base`` as the current case's tables.

        The last reading is returned again if nothing has changed.
        """
        inputs = (list(self.sources), self.take, dict(self.answers))
        if not self._last or self._last.inputs != inputs or self._last.base is not base:
            is_folder = folder_format([source.name for source in self.sources])
            name = "Uploaded folder" if is_folder else case_name(self.sources[0].name)
            reading = read(self.sources, self.answers, name=name, base=base, take=self.take)
            self._last = _LastReading(inputs, base, reading)
        return self._last.reading

    def _forget_answers_about(self, kind: str) -> None:
        """When the user chooses another table, the answers about the old one no longer apply."""
        old_table = self._last.reading.found.get(kind) if self._last else None
        for key, place in list(self._place_of_answer.items()):
            if old_table and place == old_table.place:
                self._forget(key)

    def _forget(self, key: str) -> None:
        self.answers.pop(key, None)
        self._place_of_answer.pop(key, None)
