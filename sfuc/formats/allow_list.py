"""Name every field of another program's file that is not known to give that program's answer.

A reader takes the fields that sfuc's model has. Each of the others must be on the ``AllowList`` of
its kind of component, or it is an omission, to which the user must agree. So a field from a later
version of the program, or a misspelt one, is asked about although no reader has heard of it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from sfuc.formats.limits import MAX_QUOTED
from sfuc.formats.remarks import Remarks
from sfuc.formats.source_row import SourceRow


@dataclass(frozen=True)
class AllowList:
    """The fields of one kind of component that a reader may leave unread.

    Attributes:
        kind: What messages call these components, such as "generators".
        harmless: Fields that cannot change the answer, whatever they hold: labels, results, and
            data for other studies. In a name, ``*`` is any text and ``?`` any one character.
        neutral: Fields that sfuc's model lacks, each with the value at which it has no effect.
        features: What to call a field in a message, where its own name would not be clear.
    """

    kind: str
    harmless: tuple[str, ...] = ()
    neutral: Mapping[str, float] = field(default_factory=dict)
    features: Mapping[str, str] = field(default_factory=dict)

    def is_harmless(self, key: str) -> bool:
        """Whether the field ``key`` cannot change the answer, whatever it holds."""
        return any(fnmatchcase(key, pattern) for pattern in self.harmless)

    def check(self, row: SourceRow, unread: Iterable[str], remarks: Remarks, name: str) -> None:
        """Record an omission for each unread field that has a value and is not allowed.

        Args:
            row: One component.
            unread: The keys or column headings that the reader has not used.
            remarks: Takes the omissions.
            name: The component's name, for the message.
        """
        for key in unread:
            if self.is_harmless(key) or not row.has_any_value(key):
                continue
            if key in self.neutral and row.always_equals(key, self.neutral[key]):
                continue
            remarks.omit_field(self._feature(key), name, key, row.numbers_if_any(key))

    def _feature(self, key: str) -> str:
        if key in self.features:
            return self.features[key]
        if key in self.neutral:
            return f"{key} of {self.kind}"
        return f"the field {key[:MAX_QUOTED]!r} of {self.kind}"
