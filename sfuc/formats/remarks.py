"""Collect what the user must be told when a case is converted from or to another format.

There are three kinds of remark:

* A note says how something was interpreted. It is only shown.
* An omission is a feature that the model cannot represent. The user must agree to leave it out.
* A refusal is a feature without which the case would be meaningless. The file is not read.
"""

from dataclasses import dataclass, field

from sfuc.case import CaseError, Fault
from sfuc.common.phrases import listing, mw
from sfuc.formats.limits import MAX_QUOTED

_MAX_NAMES_SHOWN = 4


@dataclass
class Remarks:
    """The remarks on one file. Each text appears once, with the names of all that it concerns.

    Attributes:
        place: The file or folder, as messages name it.
        other_load: Whether the user has given a load in another file, to replace this file's.
    """

    place: str
    other_load: bool = False
    _notes: dict[str, list[str]] = field(default_factory=dict)
    _omissions: dict[str, list[str]] = field(default_factory=dict)
    _refusals: dict[str, list[str]] = field(default_factory=dict)
    _megawatts: dict[str, float] = field(default_factory=dict)

    def note(self, text: str, *names: str) -> None:
        """Record ``text``, a sentence on how the components with these ``names`` were read."""
        self._notes.setdefault(text, []).extend(names)

    def omit(self, feature: str, *names: str) -> None:
        """Record that a ``feature`` of the components with these ``names`` is left out."""
        self._omissions.setdefault(feature, []).extend(names)

    def omit_capacity(self, feature: str, name: str, megawatts: float) -> None:
        """Record that the component ``name``, of that many MW, is left out as a ``feature``."""
        self.omit(feature, name)
        self._megawatts[feature] = self._megawatts.get(feature, 0.0) + megawatts

    def refuse(self, feature: str, *names: str) -> None:
        """Record a ``feature`` of the components with these ``names`` that makes ``check`` fail."""
        self._refusals.setdefault(feature, []).extend(names)

    def check(self) -> None:
        """If anything was refused, raise ``CaseError`` with every refusal and omission."""
        if self._refusals:
            features = [*_with_names(self._refusals), *self.omissions]
            raise CaseError(Fault(self.place, f"outside sfuc's model: {each}") for each in features)

    @property
    def notes(self) -> list[str]:
        """The text of each note, followed by the names that it concerns."""
        return _with_names(self._notes)

    @property
    def omissions(self) -> list[str]:
        """Each feature that was left out, followed by the names that it concerns and their MW."""
        return [
            text if megawatts is None else f"{text}: {mw(megawatts)}"
            for text, megawatts in self.omitted_capacity.items()
        ]

    @property
    def omitted_capacity(self) -> dict[str, float | None]:
        """The MW of each omission, or ``None``, by its feature and the names that it concerns."""
        megawatts = (self._megawatts.get(feature) for feature in self._omissions)
        return dict(zip(_with_names(self._omissions), megawatts, strict=True))


def _with_names(remarks: dict[str, list[str]]) -> list[str]:
    lines = []
    for text, names in remarks.items():
        if names:
            distinct = [name[:MAX_QUOTED] for name in dict.fromkeys(names)]
            lines.append(f"{text} ({listing(distinct, _MAX_NAMES_SHOWN)})")
        else:
            lines.append(text)
    return lines
