"""What the reader of another program's format has to say beside the case."""

from dataclasses import dataclass, field

from sfuc.case import CaseError, Fault
from sfuc.common.phrases import listing


@dataclass
class Remarks:
    """Each remark is made once, with the names of all that it concerns.

    ``other_load`` tells the reader that the load comes from elsewhere.
    """

    place: str
    other_load: bool = False
    _notes: dict[str, list[str]] = field(default_factory=dict)
    _omissions: dict[str, list[str]] = field(default_factory=dict)
    _obstacles: dict[str, list[str]] = field(default_factory=dict)

    def note(self, text: str, *names: str) -> None:
        """Say how something was read."""
        self._notes.setdefault(text, []).extend(names)

    def omit(self, what: str, *names: str) -> None:
        """Name something outside the model. The case lacks it, so the user must agree."""
        self._omissions.setdefault(what, []).extend(names)

    def refuse(self, what: str, *names: str) -> None:
        """Name something outside the model, without which the case would mean nothing."""
        self._obstacles.setdefault(what, []).extend(names)

    def check(self) -> None:
        """If anything was refused, raise ``CaseError`` with all that is outside the model."""
        if self._obstacles:
            beyond = [*_worded(self._obstacles), *self.omissions]
            raise CaseError(Fault(self.place, f"outside sfuc's model: {what}") for what in beyond)

    @property
    def notes(self) -> list[str]:
        """The notes, in words."""
        return _worded(self._notes)

    @property
    def omissions(self) -> list[str]:
        """What the case lacks, in words."""
        return _worded(self._omissions)


def _worded(remarks: dict[str, list[str]]) -> list[str]:
    def some(names: list[str]) -> str:
        return listing([name[:60] for name in dict.fromkeys(names)], 4)

    return [f"{text} ({some(names)})" if names else text for text, names in remarks.items()]
