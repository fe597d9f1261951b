"""One component in another program's file: a row of a table, or an object in JSON.

``SourceRow`` decides what every such reader must decide: when a default applies, what counts as
a usable number, and how an error names the place. A subclass says only how its kind of file
stores a value. ``JsonRow`` reads Egret and UnitCommitment.jl, ``PypsaRow`` reads PyPSA, and the
importer's ``RawTableRow`` reads RTS-GMLC and GenX.
"""

import math
import sys
from abc import ABC, abstractmethod

from sfuc.case import CaseError
from sfuc.formats.limits import refusal


class SourceRow(ABC):
    """The values of one component, looked up by key: a column heading or a JSON key.

    Attributes:
        place: The file or table, as error messages name it.
        max_magnitude: ``number`` refuses anything larger than this, of either sign. By
            default, only infinity is.
    """

    max_magnitude = sys.float_info.max

    def __init__(self, place: str) -> None:
        self.place = place

    @abstractmethod
    def has(self, key: str) -> bool:
        """Whether the row gives a value for ``key``: not absent, blank, null or "n/a"."""

    @abstractmethod
    def locate(self, key: str) -> str:
        """Where the value of ``key`` is in the file, such as ``line 4, 'PMax MW'``."""

    @abstractmethod
    def parse_text(self, key: str) -> str | None:
        """The value of ``key`` as text, or ``None`` if the row has no such key."""

    @abstractmethod
    def parse_number(self, key: str) -> object:
        """The value of ``key`` as a float. Called only if ``has(key)``.

        A table's reader parses the cell's text here, with its decimal mark and unit. If the cell
        holds no number, return what it does hold, and ``number`` reports it.
        """

    def text(self, key: str, default: str | None = None) -> str:
        """The name or label under ``key``. Without a ``default``, the key is required."""
        text = self.parse_text(key)
        if text is not None:
            return text
        if default is None:
            raise self.fault(key, "a value is required")
        return default

    def number(self, key: str, default: float | None = None) -> float:
        """The number under ``key``. Without a ``default``, a value is required."""
        value = self.parse_number(key) if self.has(key) else None
        if value is None:
            if default is None or self.has(key):
                raise self.fault(key, "a number is required")
            return default
        if isinstance(value, float) and abs(value) <= self.max_magnitude:  # false for NaN
            return value
        raise self.fault(key, f"{value!r} is not a usable number")

    def numbers_if_any(self, key: str) -> list[float]:
        """The numbers under ``key``, for a message about it; none if it holds anything else."""
        try:
            return [number for number in self._all_numbers(key) if math.isfinite(number)]
        except CaseError:
            return []

    def peak(self, key: str) -> float:
        """The largest magnitude among ``numbers_if_any``, or else 0."""
        return max(map(abs, self.numbers_if_any(key)), default=0.0)

    def _all_numbers(self, key: str) -> list[float]:
        return [self.number(key)]

    def has_any_value(self, key: str) -> bool:
        """Like ``has``, but also counts hourly values that are stored apart from the row."""
        return self.has(key)

    def always_equals(self, key: str, value: float) -> bool:
        """Whether the number under ``key`` is ``value``, in every hour if it has one for each."""
        return self.parse_number(key) == value

    def fault(self, key: str, problem: str) -> CaseError:
        """The error to raise for a ``problem`` with the value of ``key``."""
        return refusal(self.place, f"{self.locate(key)}: {problem}")
