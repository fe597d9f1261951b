"""The importer's questions and notices, and the user's answers.

An import never waits for the user. It records a question and gives up that step; the dashboard
or the command line then runs the whole import again with the answer.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.omissions import Omission

# The key of the answer that leaves out whatever is unclear, unread or outside the model.
IGNORE_UNCLEAR = "ignore-unclear"
# The key of the question about unread tables and rows. ``IGNORE_UNCLEAR`` answers it too.
LEAVE_OUT = "leave-out"
# The start of the key of each question about what is outside the model, which it also answers.
OUTSIDE_MODEL = "outside-model"


@dataclass(frozen=True)
class Question:
    """A choice that a file leaves open.

    Attributes:
        key: Identifies the question, and is the command line's flag for it.
        place: The file or table that it is about.
        text: The question in words.
        options: Each allowed answer and its wording. If empty, the answer is free text.
        answer: The user's answer, or else a safe default, or else ``None``.
    """

    key: str
    place: str
    text: str
    options: Mapping[str, str]
    answer: str | None

    @property
    def asks_to_leave_out(self) -> bool:
        """Whether it asks only for the user's consent, which ``IGNORE_UNCLEAR`` also gives."""
        return self.key == LEAVE_OUT or self.key.startswith(OUTSIDE_MODEL)


@dataclass(frozen=True)
class Notice:
    """Something that the importer decided or left out.

    Attributes:
        place: The file or table that it is about.
        text: The notice in words.
        key: The question whose answer can change it, if there is one.
        omissions: What it says was left out, if that is its subject.
    """

    place: str
    text: str
    key: str | None = None
    omissions: tuple[Omission, ...] = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.text}"


class UnansweredError(Exception):
    """This step of the import cannot go on until the user has answered a question."""


@dataclass
class ImportDialog:
    """Holds the user's answers, and collects the questions and notices of one import.

    Attributes:
        answers: The answers so far, by the question's key. The key for a column is
            ``table:label``.
        questions: The questions asked, answered or not, by key.
        notices: The notices, in order.
        matched_column_keys: The keys of the answers about columns whose column was found.
    """

    answers: Mapping[str, str]
    questions: dict[str, Question] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    matched_column_keys: set[str] = field(default_factory=set)

    def ask(
        self,
        key: str,
        place: str,
        text: str,
        options: Mapping[str, str] | None = None,
        default: str | None = None,
    ) -> str:
        """Record a question and return its answer.

        Args:
            key: Identifies the question, and is the command line's flag for it.
            place: The file or table that it is about.
            text: The question in words.
            options: Each allowed answer and its wording; ``None`` for free text.
            default: The answer to use if the user has given none.

        Raises:
            UnansweredError: If there is neither an answer nor a default.
            CaseError: If the answer is not one of the options.
        """
        if key in self.questions and self.questions[key].answer is None:
            # Another table is waiting for the same answer, which will serve both.
            raise UnansweredError
        options = options or {}
        answer = self.answers.get(key, default)
        valid = answer is None or not options or answer in options
        self.questions[key] = Question(
            key=key, place=place, text=text, options=options, answer=answer if valid else None
        )
        if answer is None:
            raise UnansweredError
        if not valid:
            choices = listing([repr(option) for option in options], 12)
            message = f"{answer!r} is not a valid answer for {key}; the choices are {choices}"
            raise refusal(place, message)
        return answer

    def numeric_answer(
        self, key: str, place: str, low: float, high: float, *, whole: bool = False
    ) -> float:
        """The user's answer as a number.

        Args:
            key: A question that the user has answered.
            place: The file or table to name in an error.
            low: The smallest number allowed.
            high: The largest number allowed.
            whole: Whether it must be a whole number.

        Raises:
            CaseError: If the answer is not such a number.
        """
        answer = self.answers[key]
        try:
            value = float(answer)
        except ValueError:
            value = None
        if value is None or not low <= value <= high or (whole and not value.is_integer()):
            wanted = "a whole number" if whole else "a number"
            raise refusal(place, f"{key} must be {wanted} from {low:g} to {high:g}, not {answer!r}")
        return value

    def notify(self, place: str, text: str, key: str | None = None) -> None:
        """Add the notice ``text`` about ``place``, once. The answer to ``key`` can change it."""
        self._add(Notice(place, text, key))

    def leave_out(self, place: str, text: str, *omissions: Omission) -> None:
        """Add the notice ``text`` about ``place``, which says that ``omissions`` are left out."""
        self._add(Notice(place, text, omissions=omissions))

    def _add(self, notice: Notice) -> None:
        if notice not in self.notices:
            self.notices.append(notice)
