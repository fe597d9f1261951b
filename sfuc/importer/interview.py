"""What the reader asks and what it tells. The dashboard and the command line both answer it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal


@dataclass(frozen=True)
class Question:
    """A choice that a file leaves open. ``key`` is also the command line's flag for it.

    ``options`` maps each answer to its wording; with none, the answer is free text. ``answer`` is
    the user's, or else the reader's own where it has good grounds, or else ``None``.
    """

    key: str
    place: str
    text: str
    options: Mapping[str, str]
    answer: str | None


@dataclass(frozen=True)
class Notice:
    """Something that the reader decided or left out. The answer to ``key`` can change it."""

    place: str
    text: str
    key: str | None = None

    def __str__(self) -> str:
        return f"{self.place}: {self.text}"


class UnansweredError(Exception):
    """Reading cannot go on until the user has answered."""


@dataclass
class Interview:
    """The user's answers going in; questions and notices coming out."""

    answers: Mapping[str, str]
    questions: dict[str, Question] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    used: set[str] = field(default_factory=set)  # the answers about columns that found theirs

    def ask(
        self,
        key: str,
        place: str,
        text: str,
        options: Mapping[str, str] | None = None,
        default: str | None = None,
    ) -> str:
        """The answer, or the default. With neither, raise ``UnansweredError``."""
        answer = self.answers.get(key, default)
        valid = answer is None or not options or answer in options
        if key in self.questions and self.questions[key].answer is None:
            raise UnansweredError  # one answer serves both tables, and the first is waiting for it
        self.questions[key] = Question(key, place, text, options or {}, answer if valid else None)
        if answer is None:
            raise UnansweredError
        if not valid:
            known = listing([repr(option) for option in options or ()], 12)
            raise refusal(place, f"{answer!r} is no answer for {key}; there are {known}")
        return answer

    def number(
        self, key: str, place: str, low: float, high: float, *, whole: bool = False
    ) -> float:
        """The answer to ``key``, which must be there, as a number in a range."""
        try:
            value = float(self.answers[key])
        except ValueError:
            value = low - 1
        if not low <= value <= high or (whole and not value.is_integer()):
            wanted = f"a {'whole ' * whole}number from {low:g} to {high:g}"
            raise refusal(place, f"{key} must be {wanted}, not {self.answers[key]!r}")
        return value

    def tell(self, place: str, text: str, key: str | None = None) -> None:
        """Add a notice, once."""
        if (notice := Notice(place, text, key)) not in self.notices:
            self.notices.append(notice)
