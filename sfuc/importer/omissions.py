"""What an import leaves out of the case: a column, a row, a table or a feature, and its size."""

from dataclasses import dataclass

from sfuc.formats.amounts import Amount, CostRange

# The reason for an omission that could change the answer.
USERS_CHOICE = "you chose to leave it out"


@dataclass(frozen=True)
class Omission:
    """A part of the user's files that is not in the case.

    Attributes:
        place: The file or table in which it is.
        what: Which part it is, such as ``column 'Water use'``.
        reason: Why it cannot change the answer, or else ``USERS_CHOICE``.
        megawatts: The total of its capacity, or the peak of its hourly MW, if it has either.
        costs: The range of its costs, if it has any.
        is_column: Whether it is one column of a table that was read.
    """

    place: str
    what: str
    reason: str = USERS_CHOICE
    megawatts: float | None = None
    costs: CostRange | None = None
    is_column: bool = False

    @property
    def is_harmless(self) -> bool:
        """Whether it is known not to change the answer. Anything else needs the user's word."""
        return self.reason != USERS_CHOICE

    @property
    def amount(self) -> str:
        """Its MW and its costs in words; empty if it has neither."""
        return str(Amount(self.megawatts, self.costs))

    def __str__(self) -> str:
        text = f"{self.place}: {self.what}"
        return f"{text}: {self.amount}" if self.amount else text
